#include "daemon/scene/widgets/share.h"

#include <math.h>

#include "base/arith.h"

int shares_total(const struct share *shares, int count)
{
	int total = 0;

	for (int i = 0; i < count; i++)
		total += shares[i].size;
	return total;
}

static int capped(const struct share *share, int cap)
{
	return min_int(share->size, max_int(share->least, cap));
}

static int saved_by(const struct share *shares, int count, int cap)
{
	int saved = 0;

	for (int i = 0; i < count; i++)
		saved += shares[i].size - capped(&shares[i], cap);
	return saved;
}

void shares_shrink(struct share *shares, int count, int excess)
{
	int cap = 0, too_high = shares_total(shares, count);

	if (excess <= 0)
		return;
	while (cap + 1 < too_high) {
		int middle = (cap + too_high) / 2;

		*(saved_by(shares, count, middle) >= excess ? &cap : &too_high) = middle;
	}
	/* That may save a little too much, which goes back to the first. */
	int over = saved_by(shares, count, cap) - excess;
	for (int i = 0; i < count; i++) {
		int size = capped(&shares[i], cap + (over > 0));

		over -= size - capped(&shares[i], cap);
		shares[i].size = size;
	}
}

void shares_grow(struct share *shares, int count, int spare)
{
	double total = 0, so_far = 0;

	for (int i = 0; i < count; i++)
		total += shares[i].grow;
	for (int i = 0, given = 0; spare > 0 && total > 0 && i < count; i++) {
		so_far += shares[i].grow;
		int due = (int)lround(spare * so_far / total);
		shares[i].size += due - given;
		given = due;
	}
}
