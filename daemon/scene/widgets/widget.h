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
#include "daemon/scene/widgets/place.h"

/* The start of every widget's own struct. It does not change once it has been parsed. */
struct widget {
	const struct widget_type *type;
	json_t *source;
	const char *type_name, *id;
	struct place place;
	double grow;
	struct only only;
	/* A screen lists its widgets in one array, with each row or column before those in it. */
	const struct widget *parent; /* or NULL */
	int inside;		     /* how many it holds, at any depth */
	int cell_count;		     /* the most that its slot has */
	size_t weight;		     /* bytes that it keeps */
	size_t layout_weight;	     /* and that its memo for each size does */
	bool caches_picture, letters;
	bool still;	  /* it looks the same at every time, and on every line */
	bool needs_fonts; /* other than the built-in one, perhaps */
	bool ends_in_gap; /* it is lit text, whose last row is all but dark */
	bool erases;	  /* it also puts pixels out */
	bool in_backdrop; /* it is still, and can be drawn before all that is not */
	nsec reading;	  /* an estimate of what parsing it took, if that can be much */
	int slot;	  /* its place among a view's slots */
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

static inline struct motion_report motion_worse(struct motion_report a, struct motion_report b)
{
	return b.way != WAY_UNDECIDED && (a.way == WAY_UNDECIDED || b.rate < a.rate) ? b : a;
}

/* What one widget keeps for one canvas. */
struct slot {
	nsec started; /* the view's age when the widget began to move */
	struct memo *memo;
	struct movement movement;
	struct pager *pager; /* a table's page, with a slot for each cell; or NULL */
	bool overflows;	     /* its text cannot all be seen at once */
};

struct paint {
	struct bitmap *bitmap;
	struct rect box, clip;	     /* the widget's place, and the part of it that can be drawn */
	struct rect parent, bounds;  /* the same for its row, column or screen */
	struct rect screen;	     /* for `only` */
	struct lettering *lettering; /* NULL unless a widget of the screen has a ROM font */
	struct slot *slot;
	struct shelf *shelf;
	const struct part *parts;
	int part_count;
	bool alone;	 /* nothing else is on its displays */
	bool may_letter; /* its screen is not blended */
	bool has_turns;	 /* its screen waits for the end of a pass */
	struct leeway leeway;
	bool hurries;	      /* it is on a page of a table that pixels would be slow to paint */
	bool books_newcomers; /* for `book`: those that have yet to choose a way, or else the others
			       */
	struct instant now;
	nsec time, last; /* since slot->started: now, and when the turn will end (or NEVER) */
	nsec lasts;	 /* out: for how long the picture, or the booking, stays right */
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
	bool judged;	     /* it is refused if it takes too long to read */
};

enum { WIDGET_TABLES = 3 };

struct widget_type {
	const char *name, *help;
	size_t size;
	const void *defaults;
	const struct field *fields[WIDGET_TABLES + 1];

	/* NULL for a row or a column. */
	void (*draw)(const struct widget *widget, struct paint *paint);

	bool still;	/* or else `prepare` says */
	bool has_cells; /* each of which moves in a way of its own */

	/* The rest may be NULL. */

	/* `paint` has only its rectangles. Without this, it costs as much as a few fills. */
	struct cost (*cost)(const struct widget *widget, const struct paint *paint);
	/* Makes its memo ahead of the first frame. It draws nothing, and `paint` is of no view. */
	void (*warm)(const struct widget *widget, struct paint *paint);
	/* Its own size, in a row or a column. Without this, it has none and grows. */
	struct extent (*measure)(const struct widget *widget, struct room room, struct instant now);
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
	graph_widget, image_widget, icon_widget, line_widget, rect_widget, row_widget,
	column_widget, table_widget;
extern const struct widget_type *const widget_types[]; /* ends with NULL */
extern const struct field widget_fields[], table_column_fields[];

/* Without the widgets that it holds. */
struct widget *widget_parse(json_t *source, const struct widget *parent, const struct widget *old,
			    const struct widget_context *context, struct error *error);
void widget_destroy(struct widget *widget);

/* Whether it is a line that may leave its box. */
bool line_may_stray(const struct widget *widget);

void slot_release(struct slot *slot);

/* Its own at 0, and then those of its cells; NULL after the last. */
struct movement *slot_movement(struct slot *slot, int index);

/* It will choose its way of moving afresh. */
void slot_forget_way(struct slot *slot);

static inline nsec paint_area(const struct paint *paint)
{
	return (nsec)paint->clip.w * paint->clip.h;
}

/* The block that was last kept under that key, on this canvas or another of its size; or NULL. */
static inline void *paint_recall(struct paint *paint, uint64_t key)
{
	return shelf_find(paint->shelf, &paint->slot->memo, (struct memo_key){key, paint->box});
}

static inline void *paint_keep(struct paint *paint, uint64_t key, void *block)
{
	return shelf_add(paint->shelf, &paint->slot->memo, (struct memo_key){key, paint->box},
			 block);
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

#endif
