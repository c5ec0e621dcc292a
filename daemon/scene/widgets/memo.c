#include "daemon/scene/widgets/memo.h"

#include <stdlib.h>

#include "base/arith.h"

struct memo *memo_hold(struct memo *memo)
{
	if (memo)
		memo->references++;
	return memo;
}

void memo_release(struct memo *memo)
{
	if (!memo || --memo->references > 0)
		return;
	free(memo->block);
	free(memo);
}

void *shelf_find(const struct shelf *shelf, struct memo **held, struct memo_key key)
{
	for (size_t i = 0; i < COUNT(shelf->memos) && !memo_is(*held, key); i++) {
		struct memo *before = *held;

		if (!memo_is(shelf->memos[i], key))
			continue;
		*held = memo_hold(shelf->memos[i]);
		memo_release(before);
	}
	return memo_is(*held, key) ? (*held)->block : NULL;
}

void *shelf_add(struct shelf *shelf, struct memo **held, struct memo_key key, void *block)
{
	struct memo *memo = block ? malloc(sizeof(*memo)) : NULL;

	if (!memo) {
		free(block);
		return NULL;
	}
	*memo = (struct memo){1, key, block};
	memo_release(shelf->memos[1]);
	*shelf = (struct shelf){{memo_hold(memo), shelf->memos[0]}};
	memo_release(*held);
	*held = memo;
	return block;
}

struct shelf shelf_copy(const struct shelf *shelf)
{
	return (struct shelf){{memo_hold(shelf->memos[0]), memo_hold(shelf->memos[1])}};
}

void shelf_clear(struct shelf *shelf)
{
	memo_release(shelf->memos[0]);
	memo_release(shelf->memos[1]);
	*shelf = (struct shelf){0};
}
