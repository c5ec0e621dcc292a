#include "daemon/scene/widgets/widget.h"

struct line {
	struct widget widget;
	int x2, y2;
};

static const struct field line_fields[] = {
	{"x2", FIELD_INT, offsetof(struct line, x2),
	 "The column of the far end, within the screen.", POSITION_RANGE},
	{"y2", FIELD_INT, offsetof(struct line, y2), "The row of the far end, within the screen.",
	 POSITION_RANGE},
	{0},
};

static void draw_line(const struct widget *widget, struct paint *paint)
{
	const struct line *line = (const struct line *)widget;
	struct rect place = widget->place, box = paint->box;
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
	bitmap_line(paint->bitmap, box.x, box.y, box.x + dx, box.y + dy, paint->screen_clip, true);
}

static struct cost cost_of_line(const struct widget *widget, const struct paint *paint)
{
	return (struct cost){.draw = COST_OF_LINE_PIXEL *
				     max_int(paint->screen_clip.w, paint->screen_clip.h)};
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
