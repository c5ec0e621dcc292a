#include "daemon/scene/sheet.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/scene/arrange.h"

#define DEAR_MEMOS (4 * ORDINARY_FRAME)

struct paint sheet_paint(struct sheet *sheet, int index)
{
	const struct placing *placing = &sheet->placings[index];
	int dx = sheet->whole.x - sheet->area.x, dy = sheet->whole.y - sheet->area.y;
	struct rect box = rect_moved(placing->box, dx, dy);
	struct rect bounds = rect_intersect(rect_moved(placing->bounds, dx, dy),
					    (struct rect){0, 0, sheet->area.w, sheet->area.h});

	return (struct paint){
		.box = box,
		.clip = rect_intersect(box, bounds),
		.parent = rect_moved(placing->parent, dx, dy),
		.bounds = bounds,
		.screen = sheet->whole,
		.leeway = placing->leeway,
		.shelf = &sheet->shelves[index],
		.last = NEVER,
		.lasts = NEVER,
	};
}

static void price(struct sheet *sheet)
{
	sheet->cost.memos = arrange_cost(sheet->content);
	sheet->cost.recurring = sheet->arranged_until == NEVER ? 0 : sheet->cost.memos;
	for (int i = 0; i < sheet->content->widget_count; i++) {
		const struct widget *widget = sheet->content->widgets[i];

		if (!sheet->placings[i].drawn)
			continue;
		struct paint paint = sheet_paint(sheet, i);
		struct cost cost = widget->type->cost
					   ? widget->type->cost(widget, &paint)
					   : (struct cost){.draw = 1000 + paint_area(&paint) / 8};

		sheet->cost.memos += cost.memo;
		sheet->cost.start += cost.start;
		sheet->cost.recurring += cost.recurs ? cost.memo : 0;
		*(widget->in_backdrop ? &sheet->cost.backdrop : &sheet->cost.frame) += cost.draw;
	}
}

static void arrange(struct sheet *sheet, struct placing *placings, struct instant now)
{
	sheet->arranged_at = now.wall;
	sheet->arranged_until =
		arrange_widgets(sheet->content, placings, sheet->whole.w, sheet->whole.h, now);
}

void sheet_keep_arranged(struct sheet *sheet, struct instant now)
{
	struct placing placings[LIMIT_WIDGETS];

	if (sheet->arranged_until == NEVER ||
	    (now.wall >= sheet->arranged_at && now.wall < sheet->arranged_until))
		return;
	arrange(sheet, placings, now);
	for (int i = 0; i < sheet->content->widget_count; i++) {
		if (!rect_equal(placings[i].box, sheet->placings[i].box) ||
		    !rect_equal(placings[i].bounds, sheet->placings[i].bounds)) {
			bitmap_destroy(sheet->backdrop);
			sheet->backdrop = NULL;
		}
		sheet->placings[i] = placings[i];
	}
}

struct sheet *sheet_for(struct sheet **list, const struct content *content, struct rect canvas,
			struct instant now)
{
	struct rect whole = place_resolve(content->place, canvas.w, canvas.h);
	struct rect area = rect_intersect(whole, canvas);
	struct sheet *sheet = *list;

	while (sheet && (memcmp(&sheet->whole, &whole, sizeof(whole)) != 0 ||
			 memcmp(&sheet->area, &area, sizeof(area)) != 0))
		sheet = sheet->next;
	if (!sheet) {
		sheet = calloc(1, sizeof(*sheet) +
					  (size_t)content->widget_count *
						  (sizeof(struct shelf) + sizeof(struct placing)));
		if (!sheet)
			return NULL;
		*sheet = (struct sheet){content, whole, area, .next = *list};
		*list = sheet;
		sheet->placings = (struct placing *)(sheet->shelves + content->widget_count);
		arrange(sheet, sheet->placings, now);
		price(sheet);
	}
	sheet->views++;
	return sheet;
}

void sheets_destroy(struct sheet *list)
{
	for (struct sheet *sheet = list, *next; sheet; sheet = next) {
		next = sheet->next;
		for (int i = 0; i < sheet->content->widget_count; i++)
			shelf_clear(&sheet->shelves[i]);
		bitmap_destroy(sheet->backdrop);
		free(sheet);
	}
}

static bool needs_backdrop(const struct sheet *sheet)
{
	return sheet->cost.backdrop > (sheet->views > 1 ? 0 : ORDINARY_FRAME);
}

size_t sheet_weight(const struct sheet *sheet)
{
	size_t picture = (size_t)sheet->area.w * (size_t)sheet->area.h;
	size_t weight = sizeof(*sheet) + (needs_backdrop(sheet) ? picture : 0);

	for (int i = 0; i < sheet->content->widget_count; i++) {
		const struct widget *widget = sheet->content->widgets[i];
		/* Each view may be at another frame of an animation. */
		size_t pictures = !widget->caches_picture ? 0
				  : widget->still	  ? 1
							  : (size_t)sheet->views;

		weight += sizeof(struct shelf) + sizeof(struct placing) + widget->layout_weight +
			  pictures * picture;
	}
	return weight;
}

void sheet_inherit(struct sheet *sheet, const struct sheet *old, const struct descent *descent)
{
	for (int i = 0; i < sheet->content->widget_count; i++)
		if (descent->widgets[i].same && !sheet->shelves[i].memos[0])
			sheet->shelves[i] = shelf_copy(&old->shelves[descent->widgets[i].before]);
}

/* On no view. False if it has been left out for want of memory. */
static bool call_widget(struct sheet *sheet, int index,
			void (*hook)(const struct widget *widget, struct paint *paint))
{
	struct paint paint = sheet_paint(sheet, index);
	struct slot slot = {0};

	if (!sheet->placings[index].drawn)
		return true;
	paint.bitmap = sheet->backdrop;
	paint.slot = &slot;
	hook(sheet->content->widgets[index], &paint);
	memo_release(slot.memo);
	return paint.lasts == NEVER;
}

const struct bitmap *sheet_backdrop(struct sheet *sheet)
{
	struct widget *const *widgets = sheet->content->widgets;

	if (sheet->backdrop || !needs_backdrop(sheet))
		return sheet->backdrop;
	sheet->backdrop = bitmap_create(sheet->area.w, sheet->area.h);
	for (int i = 0; sheet->backdrop && i < sheet->content->widget_count; i++) {
		if (widgets[i]->in_backdrop && !call_widget(sheet, i, widgets[i]->type->draw)) {
			bitmap_destroy(sheet->backdrop);
			sheet->backdrop = NULL;
		}
	}
	return sheet->backdrop;
}

void sheet_try_fonts(struct sheet *sheet)
{
	struct widget *const *widgets = sheet->content->widgets;

	for (int i = 0; i < sheet->content->widget_count; i++)
		if (widgets[i]->needs_fonts)
			call_widget(sheet, i, widgets[i]->type->warm);
}

void sheet_warm(struct sheet *sheet)
{
	struct widget *const *widgets = sheet->content->widgets;

	if (sheet->cost.memos + sheet->cost.backdrop < DEAR_MEMOS)
		return;
	for (int i = 0; i < sheet->content->widget_count; i++)
		if (widgets[i]->type->warm)
			call_widget(sheet, i, widgets[i]->type->warm);
	sheet_backdrop(sheet);
}
