#include "proto/lettering.h"

#include <string.h>

#include "proto/font/font5x7.h"

const struct rom_metrics rom_fonts[ROM_FONTS] = {
	[ROM_MINI] = {"rom-mini", 5, 5, false},	 [ROM_5X7] = {"rom-5x7", 5, 7, true},
	[ROM_7X7] = {"rom-7x7", 7, 7, false},	 [ROM_10X14] = {"rom-10x14", 10, 14, true},
	[ROM_7X15] = {"rom-7x15", 7, 15, false}, [ROM_20X28] = {"rom-20x28", 20, 28, false},
};

void lettering_clear(struct lettering *lettering)
{
	lettering->count = lettering->marquee.count = 0;
	lettering->any_font = false;
}

void lettering_copy(struct lettering *to, const struct lettering *from)
{
	lettering_clear(to);
	if (from->marquee.count > 0)
		to->marquee = from->marquee;
	to->any_font = from->any_font;
	to->count = from->count;
	memcpy(to->cells, from->cells, (size_t)from->count * sizeof(from->cells[0]));
}

const struct cell *lettering_find(const struct lettering *lettering, const struct cell *cell)
{
	for (const struct cell *c = lettering->cells; c < lettering->cells + lettering->count; c++)
		if (c->x == cell->x && c->y == cell->y)
			return c->code == cell->code && c->font == cell->font ? c : NULL;
	return NULL;
}

bool lettering_moves(const struct lettering *lettering)
{
	for (int i = 0; i < lettering->count; i++)
		if (lettering->cells[i].moving)
			return true;
	return false;
}

void lettering_erase(struct lettering *lettering, struct rect area)
{
	int kept = 0;

	for (int i = 0; i < lettering->count; i++)
		if (!rect_touches(cell_rect(&lettering->cells[i]), area))
			lettering->cells[kept++] = lettering->cells[i];
	lettering->count = kept;
	lettering->any_font = false;
	if (lettering->marquee.count > 0 && rect_touches(lettering->marquee.area, area))
		lettering->marquee.count = 0;
}

void lettering_add(struct lettering *to, const struct lettering *from, int dx, int dy,
		   struct rect clip)
{
	to->any_font = from->any_font;
	for (int i = 0; i < from->count && to->count < CELLS_MAX; i++) {
		struct cell cell = from->cells[i];

		cell.x = (int16_t)(cell.x + dx);
		cell.y = (int16_t)(cell.y + dy);
		if (rect_within(cell_rect(&cell), clip))
			to->cells[to->count++] = cell;
	}
	if (from->marquee.count > 0 && rect_within(rect_moved(from->marquee.area, dx, dy), clip)) {
		to->marquee = from->marquee;
		to->marquee.area = rect_moved(from->marquee.area, dx, dy);
	}
}

bool marquee_equal(const struct marquee *a, const struct marquee *b)
{
	if (a->count == 0 || a->count != b->count)
		return a->count == b->count;
	return rect_within(a->area, b->area) && rect_within(b->area, a->area) &&
	       a->font == b->font && a->speed == b->speed &&
	       memcmp(a->codes, b->codes, (size_t)a->count * sizeof(a->codes[0])) == 0;
}

static bool dot(const struct glyph5x7 *glyph, struct rect area, int x, int y)
{
	return x < area.w - 1 && glyph5x7_sample(glyph, area.w - 1, area.h, x, y);
}

bool cell_is_intact(const struct cell *cell, const struct bitmap *bitmap)
{
	struct rect area = cell_rect(cell);
	struct glyph5x7 glyph;

	font5x7_find(cell->code, &glyph);
	for (int y = 0; y < area.h; y++)
		for (int x = 0; x < area.w; x++)
			if (bitmap_get(bitmap, area.x + x, area.y + y) != dot(&glyph, area, x, y))
				return false;
	return true;
}

void cell_draw(const struct cell *cell, struct bitmap *bitmap)
{
	struct rect area = cell_rect(cell);
	struct glyph5x7 glyph;

	font5x7_find(cell->code, &glyph);
	for (int y = 0; y < area.h; y++)
		for (int x = 0; x < area.w; x++)
			bitmap_set(bitmap, area.x + x, area.y + y, dot(&glyph, area, x, y));
}
