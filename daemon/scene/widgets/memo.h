/* What a widget has worked out, such as a layout. Canvases of one size share it. */
#ifndef DAEMON_SCENE_WIDGETS_MEMO_H
#define DAEMON_SCENE_WIDGETS_MEMO_H

#include <stdbool.h>
#include <stdint.h>

#include "proto/bitmap.h"

struct memo_key {
	uint64_t name;	 /* the widget's own note of what it is */
	struct rect box; /* for which it was made */
};

struct memo {
	int references;
	struct memo_key key;
	void *block;
};

/* A widget's newest for one size. Text may be in pages on some lines, and scroll on others. */
struct shelf {
	struct memo *memos[2];
};

/* Both take NULL. */
struct memo *memo_hold(struct memo *memo);
void memo_release(struct memo *memo);

static inline bool memo_is(const struct memo *memo, struct memo_key key)
{
	return memo && memo->key.name == key.name && rect_equal(memo->key.box, key.box);
}

/* Makes *held the memo with that key and returns its block; NULL if there is none. */
void *shelf_find(const struct shelf *shelf, struct memo **held, struct memo_key key);

/* The same for a new one. It takes the block, which free() releases, and which may be NULL. */
void *shelf_add(struct shelf *shelf, struct memo **held, struct memo_key key, void *block);

struct shelf shelf_copy(const struct shelf *shelf);
void shelf_clear(struct shelf *shelf);

#endif
