#include "proto/k612/sight.h"

#include "proto/font/font5x7.h"
#include "proto/k612/encode.h"

enum { CELL = GLYPH_WIDTH + 1, LAST_CODE = 0xFF };

/* A cell's columns, a byte for each. */
static uint64_t shape_of(int32_t code)
{
	struct glyph5x7 glyph;
	uint64_t shape = 0;

	font5x7_find(code, &glyph);
	for (int x = 0; x < GLYPH_WIDTH; x++)
		for (int y = 0; y < GLYPH_ROWS; y++)
			shape = shape << 1 | glyph5x7_get(&glyph, x, y);
	return shape << 8;
}

/* The byte that draws the cell at x, or UNKNOWN. */
static int recognise(const uint64_t *shapes, const struct goal *goal, int x)
{
	uint64_t shape = 0;

	for (int i = 0; i < CELL; i++)
		shape = shape << 8 | goal->columns[x + i] >> 56;
	for (int32_t code = ' '; code <= LAST_CODE; code++)
		if (shapes[code] == shape && k612_character(code) != UNKNOWN)
			return k612_character(code);
	return UNKNOWN;
}

static void draw_columns(struct plan *plan, const struct goal *goal, int from, int to)
{
	struct run run = {.area = {from, 0, to - from, 8}};

	run_load(&run, goal);
	k612_graphic(plan, run.bytes, run.area.w);
}

void k612_draw_by_sight(struct plan *plan, struct shadow *shadow, const struct goal *goal)
{
	uint64_t shapes[LAST_CODE + 1];
	int width = shadow->model->width, drawn = 0;

	for (int32_t code = ' '; code <= LAST_CODE; code++)
		shapes[code] = shape_of(code);
	for (int x = 0; x + CELL <= width; x++) {
		int byte = recognise(shapes, goal, x);

		if (byte == UNKNOWN)
			continue;
		draw_columns(plan, goal, drawn, x);
		k612_put(plan, byte, K612_BUSY);
		drawn = x + CELL;
		x = drawn - 1;
	}
	draw_columns(plan, goal, drawn, width);
	shadow_accept(shadow, goal, shadow_bounds(shadow));
	shadow->lookalikes = shadow_bounds(shadow);
	shadow->cursor_x = UNKNOWN;
}
