#include "daemon/scene/widgets/widget.h"

struct line {
	struct widget widget;
	int x2, y2;
};

static const struct field line_fields[] = {
	{"x2", FIELD_INT, offsetof(struct line, x2), "The column of the far end, measured as x is.",
	 POSITION_RANGE},
	{"y2", FIELD_INT, offsetof(struct line, y2), "The row of the far end, measured as y is.",
	 POSITION_RANGE},
	{0},
};

/* As it was asked for, in pixels, with w and h perhaps UNSET. */
static struct rect asked_place(const struct widget *widget, const struct paint *paint)
{
	struct rect place = place_resolve(widget->place, paint->parent.w, paint->parent.h);
	bool upright = widget->parent && widget->parent->type == &row_widget && widget->grow <= 0;

	if (widget->place.w.amount == UNSET)
		place.w = upright ? 1 : UNSET;
	if (widget->place.h.amount == UNSET)
		place.h = UNSET;
	return place;
}

/* In a row or a column, it is a rule between its neighbours. */
static struct extent measure_line(const struct widget *widget, struct room room, struct instant now)
{
	struct want thin = {1, 1}, any = {UNSET};

	return widget->parent->type == &row_widget ? (struct extent){thin, any}
						   : (struct extent){any, thin};
}

static void draw_line(const struct widget *widget, struct paint *paint)
{
	const struct line *line = (const struct line *)widget;
	struct rect place = asked_place(widget, paint), box = paint->box;
	int dx, dy;

	if (line->x2 != UNSET || line->y2 != UNSET) {
		dx = line->x2 == UNSET ? 0 : line->x2 - place.x;
		dy = line->y2 == UNSET ? 0 : line->y2 - place.y;
	} else if (!rect_is_empty(box)) {
		dx = place.w == UNSET && place.h > 1 ? 0 : box.w - 1;
		dy = place.h == UNSET && place.w != 1 ? 0 : box.h - 1;
	} else {
		return;
	}
	bitmap_line(paint->bitmap, box.x, box.y, box.x + dx, box.y + dy, paint->bounds, true);
}

bool line_may_stray(const struct widget *widget)
{
	const struct line *line = (const struct line *)widget;

	return widget->type == &line_widget &&
	       (!widget->parent || line->x2 != UNSET || line->y2 != UNSET);
}

static struct cost cost_of_line(const struct widget *widget, const struct paint *paint)
{
	return (struct cost){.draw = COST_OF_LINE_PIXEL *
				     max_int(paint->bounds.w, paint->bounds.h)};
}

const struct widget_type line_widget = {
	.name = "line",
	.help = "From (x, y) to (x2, y2). Without those: across, or down if only h is given, or "
		"corner to corner if both w and h are.",
	.size = sizeof(struct line),
	.defaults = &(const struct line){.x2 = UNSET, .y2 = UNSET},
	.fields = {widget_fields, line_fields},
	.draw = draw_line,
	.still = true,
	.cost = cost_of_line,
	.measure = measure_line,
};

struct box {
	struct widget widget;
	bool fill;
};

static const struct field rect_fields[] = {
	{"fill", FIELD_BOOL, offsetof(struct box, fill), "Solid, not an outline."},
	{0},
};

static void draw_rect(const struct widget *widget, struct paint *paint)
{
	if (((const struct box *)widget)->fill)
		paint_fill(paint, paint->box);
	else
		bitmap_outline(paint->bitmap, paint->box, paint->clip, true);
}

const struct widget_type rect_widget = {
	.name = "rect",
	.help = "A rectangle.",
	.size = sizeof(struct box),
	.defaults = &(const struct box){.fill = false},
	.fields = {widget_fields, rect_fields},
	.draw = draw_rect,
	.still = true,
};
