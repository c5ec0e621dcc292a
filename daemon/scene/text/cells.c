#include "daemon/scene/text/cells.h"

#include "base/arith.h"

/* A run's header costs about as much as this many columns. */
enum { RUN_COLUMNS = 12 };

/* The box, for a character that no font has. */
enum { REPLACEMENT = 0xFFFD };

bool cells_find(const struct cells *cells, const struct placed *placed, struct cell *cell)
{
	const struct rom_metrics *font = &rom_fonts[cells->font];
	const struct glyph *glyph = &placed->glyph;
	int x = cells->x + placed->x, y = cells->y + placed->y - font->height;

	*cell = (struct cell){(int16_t)clamp_int(x, INT16_MIN, INT16_MAX),
			      (int16_t)clamp_int(y, INT16_MIN, INT16_MAX), (uint16_t)placed->code,
			      (uint8_t)cells->font};
	return cells->layout->scale == 1 && !glyph->ink && placed->code < REPLACEMENT &&
	       glyph->left == 0 && glyph->top == font->height &&
	       glyph->advance == font->width + 1 && !glyph->dots.rows[GLYPH_HEIGHT];
}

static void offer(struct lettering *lettering, struct cell cell, struct rect clip)
{
	if (!rect_within(cell_rect(&cell), clip))
		return;
	lettering_erase(lettering, cell_rect(&cell));
	if (lettering->count < CELLS_MAX)
		lettering->cells[lettering->count++] = cell;
}

static void offer_space(struct lettering *lettering, struct cell beside, int side, struct rect clip)
{
	beside.x = (int16_t)(beside.x + side * cell_rect(&beside).w);
	beside.code = ' ';
	for (int i = 0; i < lettering->count; i++)
		if (rect_touches(cell_rect(&lettering->cells[i]), cell_rect(&beside)))
			return;
	offer(lettering, beside, clip);
}

void cells_offer(const struct cells *cells, struct lettering *lettering, struct rect clip,
		 bool moving)
{
	const struct placed *first = cells->layout->glyphs, *end = first + cells->layout->count;
	struct cell cell;

	for (const struct placed *p = first; p < end; p++) {
		if (!cells_find(cells, p, &cell) || !rect_within(cell_rect(&cell), clip))
			continue;
		cell.moving = moving;
		if (moving && (p == first || p[-1].y != p->y))
			offer_space(lettering, cell, -1, clip);
		offer(lettering, cell, clip);
		if (moving && (p + 1 == end || p[1].code == '\n'))
			offer_space(lettering, cell, 1, clip);
	}
}

void cells_draw_whole(const struct cells *cells, struct bitmap *bitmap, struct rect clip)
{
	const struct layout *layout = cells->layout;
	const struct placed *p = layout->glyphs, *end = p + layout->count;

	for (int top = 0; top < layout->height; top += layout->line_height) {
		int left = clip.x, right = clip.x + clip.w;
		struct cell cell;

		for (; p < end && (p->y <= top + layout->line_height || p->glyph.advance == 0);
		     p++) {
			if (!cells_find(cells, p, &cell))
				continue;
			struct rect area = cell_rect(&cell);
			if (area.x < clip.x)
				left = max_int(left, area.x + area.w);
			else if (area.x + area.w > clip.x + clip.w)
				right = min_int(right, area.x);
		}
		struct rect line =
			rect_intersect(clip, (struct rect){left, cells->y + top, right - left,
							   layout->line_height});
		if (!rect_is_empty(line))
			layout_draw(layout, bitmap, cells->x, cells->y, line, true);
	}
}

/* One line of text, taken twice round. */
struct ring {
	const struct cells *cells;
	const struct pace *pace;
	const struct placed *glyphs;
	int count, repeat;
};

static int place_of(const struct ring *ring, int i)
{
	return ring->glyphs[i % ring->count].x + i / ring->count * ring->repeat;
}

static bool is_lacking(const struct ring *ring, int i)
{
	const struct placed *placed = &ring->glyphs[i % ring->count];
	struct cell cell;

	if (placed->code == '\n')
		return false;
	if (!cells_find(ring->cells, placed, &cell))
		return true;
	cell.x = cell.y = 0;
	return !ring->pace->can_letter(ring->pace->context, &cell);
}

static void count_glyph(const struct ring *ring, int i, int sign, int *runs, int *columns)
{
	if (!is_lacking(ring, i))
		return;
	*runs += sign * (i == 0 || !is_lacking(ring, i - 1));
	*columns += sign * ring->glyphs[i % ring->count].glyph.advance;
}

/* Most often none is, and each member of a group asks. So each ASCII letter is tried once. */
static int first_lacking(const struct ring *ring)
{
	bool tried[128] = {0};

	for (int i = 0; i < ring->count; i++) {
		size_t code = (size_t)ring->glyphs[i].code;

		if (code < COUNT(tried) && tried[code])
			continue;
		if (is_lacking(ring, i))
			return i;
		if (code < COUNT(tried))
			tried[code] = true;
	}
	return ring->count;
}

/* A longer line is judged by this much of it, from the first that is lacking. */
enum { SAMPLE_GLYPHS = 512 };

static void count_line(const struct ring *ring, int width, int *most_runs, int *most_columns)
{
	int runs = 0, columns = 0, worst_runs = 0, worst_columns = 0;
	int first = first_lacking(ring);

	if (first == ring->count)
		return;
	int start = ring->count > SAMPLE_GLYPHS ? first : 0;
	int end = min_int(ring->count, start + SAMPLE_GLYPHS);
	for (int head = start, tail = start; head < 2 * ring->count && tail < end; head++) {
		count_glyph(ring, head, 1, &runs, &columns);
		for (; place_of(ring, head) - place_of(ring, tail) >= width; tail++)
			count_glyph(ring, tail, -1, &runs, &columns);
		if (runs * RUN_COLUMNS + columns > worst_runs * RUN_COLUMNS + worst_columns) {
			worst_runs = max_int(1, runs);
			worst_columns = columns;
		}
	}
	*most_runs += worst_runs;
	*most_columns += worst_columns;
}

void cells_count_lacking(const struct cells *cells, const struct pace *pace, int width, int repeat,
			 int *runs, int *columns)
{
	const struct placed *glyphs = cells->layout->glyphs;
	int count = cells->layout->count;

	*runs = *columns = 0;
	for (int first = 0, end = 0; first < count; first = end) {
		while (end < count && glyphs[end++].code != '\n')
			continue;
		count_line(&(struct ring){cells, pace, glyphs + first, end - first, repeat},
			   max_int(1, width), runs, columns);
	}
}
