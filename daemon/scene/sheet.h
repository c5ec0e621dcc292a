/*
 * A screen at one size: what is worked out once, however many displays have that size. That is each
 * widget's memos, and the backdrop, which is the picture of those that are still.
 */
#ifndef DAEMON_SCENE_SHEET_H
#define DAEMON_SCENE_SHEET_H

#include "daemon/scene/content.h"

/* What any display may take for a frame. A screen is answerable only for what it takes beyond. */
#define ORDINARY_FRAME (50 * USEC)

struct sheet {
	const struct content *content;
	struct rect whole, area; /* on the canvas: all of the screen, and what of it is there */
	int views;
	struct placing *placings;	  /* for each widget */
	nsec arranged_at, arranged_until; /* calendar times */
	struct {
		nsec memos, recurring; /* the second is part of the first */
		nsec backdrop, start, frame;
	} cost;
	struct bitmap *backdrop; /* NULL until it has been drawn, and where it would save nothing */
	struct sheet *next;
	struct shelf shelves[];
};

/* The one for a canvas of that size, which is added to the list if need be. NULL for want of
 * memory. */
struct sheet *sheet_for(struct sheet **list, const struct content *content, struct rect canvas,
			struct instant now);
void sheets_destroy(struct sheet *list);

/* Places the widgets again if a clock or a countdown among them may have changed its size. */
void sheet_keep_arranged(struct sheet *sheet, struct instant now);

/* About how many bytes it can come to keep. */
size_t sheet_weight(const struct sheet *sheet);

/* Takes what an old one of the same size has worked out for widgets that are unchanged. */
void sheet_inherit(struct sheet *sheet, const struct sheet *old, const struct descent *descent);

/* If it is dear, it is worked out now, so that many cannot fall due at once when they are
 * uncovered. */
void sheet_warm(struct sheet *sheet);

/* Lays out the text that may need an installed font. */
void sheet_try_fonts(struct sheet *sheet);

/* NULL if the still widgets are to be drawn with the rest. */
const struct bitmap *sheet_backdrop(struct sheet *sheet);

/* For a widget, with nothing yet that depends on a view. */
struct paint sheet_paint(struct sheet *sheet, int index);

#endif
