/* Where a widget asks to be, and the size that it has of its own. */
#ifndef DAEMON_SCENE_WIDGETS_PLACE_H
#define DAEMON_SCENE_WIDGETS_PLACE_H

#include "base/clock.h"
#include "base/field.h"
#include "daemon/limits.h"
#include "proto/bitmap.h"

/* w and h may be UNSET. */
struct place {
	struct length x, y, w, h;
};

#define PLACE_DEFAULTS                       \
	{                                    \
		.w = {UNSET}, .h = { UNSET } \
	}

/* The sizes of screen on which a widget is shown. */
struct only {
	json_t *source; /* NULL for all */
	int min_w, max_w, min_h, max_h;
};

/* What a row or a column can offer. */
struct room {
	int w, h;
	bool whole_height;  /* the widget will get all of h, whatever it asks for */
	struct rect screen; /* for `only` */
};

/* What a widget would like of that room. */
struct extent {
	struct want {
		int own;   /* UNSET if any size suits it */
		int least; /* to which it may be squeezed */
	} w, h;
	int bearing; /* dark columns that it needs before a neighbour */
	nsec until;  /* the calendar time at which this may change, or 0 */
	int uncut;   /* the least width at which text loses nothing; 0 if it can adapt to any */
};

/*
 * For moving text that has to go up or down by one row before a module can letter it. A module
 * letters only where the row below the glyphs is dark.
 */
struct leeway {
	bool headroom; /* it may use the row above its box */
	bool pressed;  /* something is right below its box, so it may not go down */
};

/* Where it has been put, on its screen. */
struct placing {
	bool drawn; /* not if it is left out, or only holds others */
	struct leeway leeway;
	struct rect box;
	struct rect parent,
		bounds; /* the box that holds it, and the part of that which is not cut off */
};

extern const struct field only_fields[];

/* In pixels, or UNSET. */
int length_resolve(struct length length, int parent);

/* Within a parent of that size, with what was left UNSET reaching to its far edge. */
struct rect place_resolve(struct place place, int width, int height);

bool place_equal(struct place a, struct place b);

/* Fills in the rest from only->source. */
bool only_parse(struct only *only, struct error *error);
bool only_admits(const struct only *only, struct rect screen);

#define POSITION_RANGE .min = -LIMIT_COORDINATE, .max = LIMIT_COORDINATE
#define SIZE_RANGE .min = 0, .max = LIMIT_COORDINATE
#define GROW_RANGE .min = 0, .max = 1000

#endif
