#include "proto/shadow.h"

#include <assert.h>
#include <string.h>

#include "base/arith.h"

void goal_set_pixels(struct goal *goal, const struct bitmap *bitmap)
{
	const uint8_t *pixel = bitmap->pixels;

	assert(bitmap->width <= MODEL_WIDTH_MAX && bitmap->height <= MODEL_HEIGHT_MAX);
	memset(goal->columns, 0, (size_t)bitmap->width * sizeof(goal->columns[0]));
	for (int y = 0; y < bitmap->height; y++)
		for (int x = 0; x < bitmap->width; x++)
			goal->columns[x] |= (uint64_t)*pixel++ << (63 - y);
	lettering_clear(&goal->lettering);
	goal->changes_at = 0;
	goal->moves = false;
}

bool goal_is_dark(const struct goal *goal, struct rect area)
{
	for (int x = area.x; x < area.x + area.w; x++)
		if (goal->columns[x] & row_mask(area.y, area.h))
			return false;
	return true;
}

void shadow_init(struct shadow *shadow, const struct model *model, int address)
{
	/* Field by field, so that the pages of columns which a narrow model lacks stay untouched.
	 */
	shadow->model = model;
	shadow->address = address;
	shadow->notes = (struct notes){0};
	shadow_forget(shadow);
}

void shadow_copy(struct shadow *to, const struct shadow *from)
{
	memcpy(to, from,
	       offsetof(struct shadow, columns) +
		       (size_t)from->model->width * sizeof(from->columns[0]));
	lettering_copy(&to->lettering, &from->lettering);
}

void shadow_forget(struct shadow *shadow)
{
	shadow->initialised = shadow->repairing = shadow->confined = shadow->renewing = false;
	shadow->level = shadow->power = shadow->font = UNKNOWN;
	shadow->scrolls = shadow->backwards = UNKNOWN;
	shadow_clear(shadow);
	shadow_doubt(shadow, shadow_bounds(shadow));
}

/* Glyphs that something touches are no longer whole. A marquee runs on over whatever is below it.
 */
static void lose_cells(struct shadow *shadow, struct rect area)
{
	int marquee = shadow->lettering.marquee.count;

	lettering_erase(&shadow->lettering, area);
	shadow->lettering.marquee.count = marquee;
}

void shadow_doubt(struct shadow *shadow, struct rect area)
{
	struct rect touched = area = rect_intersect(area, shadow_bounds(shadow));

	shadow->cursor_x = shadow->cursor_y = UNKNOWN;
	for (int i = 0; i <= shadow->lettering.count; i++) {
		if (i > 0)
			touched = cell_rect(&shadow->lettering.cells[i - 1]);
		for (int x = touched.x; rect_touches(touched, area) && x < touched.x + touched.w;
		     x++)
			shadow->columns[x].unsure |= row_mask(touched.y, touched.h);
	}
	lose_cells(shadow, area);
}

void shadow_doubt_still(struct shadow *shadow, struct rect area)
{
	uint64_t moving[MODEL_WIDTH_MAX] = {0};
	struct lettering *held = &shadow->lettering;

	area = rect_intersect(area, shadow_bounds(shadow));
	for (int i = held->count - 1; i >= 0; i--) {
		struct rect cell = cell_rect(&held->cells[i]);
		bool moves = held->cells[i].moving;

		if (!moves && rect_touches(cell, area))
			shadow_doubt(shadow, cell);
		/* The spaces beside them, too. */
		for (int x = max_int(0, cell.x - cell.w);
		     moves && x < min_int(cell.x + 2 * cell.w, MODEL_WIDTH_MAX); x++)
			moving[x] |= row_mask(cell.y, cell.h);
	}
	for (int x = area.x; x < area.x + area.w; x++)
		shadow->columns[x].unsure |= row_mask(area.y, area.h) & ~moving[x];
	shadow->cursor_x = shadow->cursor_y = UNKNOWN;
}

void shadow_clear(struct shadow *shadow)
{
	shadow->lookalikes = (struct rect){0};
	memset(shadow->columns, 0, (size_t)shadow->model->width * sizeof(shadow->columns[0]));
	lettering_clear(&shadow->lettering);
}

static void set_column(struct shadow *shadow, int x, uint64_t mask, uint64_t bits)
{
	shadow->columns[x].lit = (shadow->columns[x].lit & ~mask) | (bits & mask);
	shadow->columns[x].unsure &= ~mask;
}

void shadow_accept(struct shadow *shadow, const struct goal *goal, struct rect area)
{
	area = rect_intersect(area, shadow_bounds(shadow));
	for (int x = area.x; x < area.x + area.w; x++)
		set_column(shadow, x, row_mask(area.y, area.h), goal->columns[x]);
	lose_cells(shadow, area);
}

void shadow_apply(struct shadow *shadow, const struct run *run)
{
	struct rect area = rect_intersect(run->area, shadow_bounds(shadow));

	for (int i = 0; i < area.w; i++)
		set_column(shadow, area.x + i, row_mask(area.y, area.h),
			   (uint64_t)run->bytes[i] << 56 >> area.y);
	lose_cells(shadow, area);
}

struct rect shadow_damage(const struct shadow *shadow, const struct goal *goal)
{
	uint64_t rows = 0;
	int left = 0, right = 0;

	for (int x = 0; x < shadow->model->width; x++) {
		uint64_t bits = shadow_difference(shadow, goal, x);

		if (bits) {
			left = rows ? left : x;
			right = x;
			rows |= bits;
		}
	}
	if (!rows)
		return (struct rect){0};
	int top = __builtin_clzll(rows), bottom = 63 - __builtin_ctzll(rows);
	return (struct rect){left, top, right - left + 1, bottom - top + 1};
}

void run_load(struct run *run, const struct goal *goal)
{
	uint64_t mask = row_mask(run->area.y, run->area.h);

	for (int i = 0; i < run->area.w; i++)
		run->bytes[i] =
			(uint8_t)((goal->columns[run->area.x + i] & mask) << run->area.y >> 56);
}
