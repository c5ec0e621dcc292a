/* A kind of widget is one record: its name, its fields, and how it draws. */
#ifndef DAEMON_SCENE_WIDGETS_WIDGET_H
#define DAEMON_SCENE_WIDGETS_WIDGET_H

#include <stddef.h>

#include "base/arith.h"
#include "base/clock.h"
#include "base/field.h"
#include "daemon/scene/text/font.h"
#include "daemon/scene/text/stride.h"
#include "daemon/scene/widgets/memo.h"

/* The start of every widget's own struct. It does not change once it has been parsed. */
struct widget {
	const struct widget_type *type;
	json_t *source;
	const char *type_name, *id;
	struct rect place;    /* w and h may be UNSET */
	size_t weight;	      /* bytes that it keeps */
	size_t layout_weight; /* and that its memo for each size does */
	bool caches_picture, letters;
	bool still;	  /* it looks the same at every time, and on every line */
	bool needs_fonts; /* other than the built-in one, perhaps */
	bool erases;	  /* it also puts pixels out */
	bool in_backdrop; /* it is still, and can be drawn before all that is not */
};

/* It is chosen when the widget starts, and kept, so that text does not change its way in mid-pass.
 */
enum way { WAY_UNDECIDED, WAY_STEPS, WAY_PAGES, WAY_SCROLLER };

struct movement {
	enum way way;
	bool crossed;  /* something else is in its box */
	bool measured; /* the rest is up to date */
	bool scroller_fits;
	int nudge; /* rows by which it has to move for the module's glyphs */
	struct travel travel;
};

/* What a widget's motion gets, for the display's status. */
struct motion_report {
	enum way way; /* WAY_UNDECIDED if nothing moves */
	struct stride stride;
	double rate, speed; /* steps and pixels a second */
};

/* What one widget keeps for one canvas. */
struct slot {
	nsec started; /* the view's age when the widget began to move */
	struct memo *memo;
	struct movement movement;
	bool overflows; /* its text cannot all be seen at once */
};

struct paint {
	struct bitmap *bitmap;
	struct rect box, clip; /* the widget's place, and the part of it that can be drawn */
	struct rect screen_clip;
	struct lettering *lettering; /* NULL unless a widget of the screen has a ROM font */
	struct slot *slot;
	struct shelf *shelf;
	const struct part *parts;
	int part_count;
	bool alone;	 /* nothing else is on its displays */
	bool may_letter; /* its screen is not blended */
	bool has_turns;	 /* its screen waits for the end of a pass */
	struct instant now;
	nsec time, last; /* since slot->started: now, and when the turn will end (or NEVER) */
	nsec lasts;	 /* out: for how long the picture stays right */
};

/*
 * The most time that a widget takes of the loop, estimated for a desktop's core. It decides which
 * screens are refused, so it must depend on nothing but the widget and its box.
 */
struct cost {
	nsec memo;   /* once for each size */
	nsec draw;   /* for each frame of each canvas, or once for each size if it is still */
	nsec start;  /* once for each canvas */
	bool recurs; /* its memo is made again as time passes */
};

struct widget_context {
	const struct fonts *fonts;
	struct instant now;
	struct album *album; /* or NULL */
	struct rect room;    /* the screen at its largest */
};

enum { WIDGET_TABLES = 3 };

struct widget_type {
	const char *name, *help;
	size_t size;
	const void *defaults;
	const struct field *fields[WIDGET_TABLES + 1];

	void (*draw)(const struct widget *widget, struct paint *paint);

	bool still; /* or else `prepare` says */

	/* The rest may be NULL. */

	/* `paint` has only its rectangles. Without this, it costs as much as a few fills. */
	struct cost (*cost)(const struct widget *widget, const struct paint *paint);
	/* Makes its memo ahead of the first frame. It draws nothing, and `paint` is of no view. */
	void (*warm)(const struct widget *widget, struct paint *paint);
	/* Rewrites shorthand in the source before it is parsed. */
	bool (*expand)(json_t *source, const struct widget_context *context, struct error *error);
	/* Checks and decodes. `old` is the widget of this type that it replaces, or NULL. */
	bool (*prepare)(struct widget *widget, const struct widget *old,
			const struct widget_context *context, struct error *error);
	void (*release)(struct widget *widget);
	/* Whether its movement goes on from where `old` was. Without this, only if they are equal.
	 */
	bool (*continues)(const struct widget *widget, const struct widget *old);
	/* The first time from paint->time on that its scrolling ends a pass; NEVER if it is still.
	 */
	nsec (*pass_end)(const struct widget *widget, struct paint *paint);
	/* Books the time that its motion needs of the lines; and says what it gets. */
	void (*book)(const struct widget *widget, struct paint *paint);
	struct motion_report (*report)(const struct widget *widget, struct paint *paint);
};

extern const struct widget_type text_widget, clock_widget, countdown_widget, bar_widget,
	graph_widget, image_widget, icon_widget, line_widget, rect_widget;
extern const struct widget_type *const widget_types[]; /* ends with NULL */
extern const struct field widget_fields[];

struct widget *widget_parse(json_t *source, const struct widget *old,
			    const struct widget_context *context, struct error *error);
void widget_destroy(struct widget *widget);

/* A place within a parent of that size, with what was left UNSET reaching to its far edge. */
static inline struct rect place_resolve(struct rect place, int width, int height)
{
	place.w = place.w == UNSET ? max_int(0, width - place.x) : place.w;
	place.h = place.h == UNSET ? max_int(0, height - place.y) : place.h;
	return place;
}

static inline nsec paint_area(const struct paint *paint)
{
	return (nsec)paint->clip.w * paint->clip.h;
}

/* The block that was last kept under that key, on this canvas or another of its size; or NULL. */
static inline void *paint_recall(struct paint *paint, uint64_t key)
{
	return shelf_find(paint->shelf, &paint->slot->memo, key);
}

static inline void *paint_keep(struct paint *paint, uint64_t key, void *block)
{
	return shelf_add(paint->shelf, &paint->slot->memo, key, block);
}

static inline void paint_again_after(struct paint *paint, nsec delay)
{
	paint->lasts = earlier(paint->lasts, delay);
}

/* For want of memory, the widget is left out for now. */
static inline void paint_retry(struct paint *paint)
{
	paint_again_after(paint, SEC);
}

static inline void paint_fill(struct paint *paint, struct rect area)
{
	bitmap_fill(paint->bitmap, rect_intersect(area, paint->clip), true);
}

#define COST_OF_LINE_PIXEL ((nsec)6)

#define ALIGN_CHOICES CHOICES("left", "center", "right")
#define VALIGN_CHOICES CHOICES("top", "middle", "bottom")
#define POSITION_RANGE .min = -LIMIT_COORDINATE, .max = LIMIT_COORDINATE
#define SIZE_RANGE .min = 0, .max = LIMIT_COORDINATE

#endif
