#include "proto/shadow.h"

#include <assert.h>
#include <string.h>

static uint64_t row_mask(int y, int rows)
{
	return rows > 0 ? ~UINT64_C(0) << (64 - rows) >> y : 0;
}

static uint64_t difference(const struct shadow *shadow, const struct look *look, int x)
{
	return (shadow->lit[x] ^ look->columns[x]) | shadow->unsure[x];
}

void look_set_pixels(struct look *look, const struct bitmap *bitmap)
{
	const uint8_t *pixel = bitmap->pixels;

	assert(bitmap->width <= MODEL_WIDTH_MAX && bitmap->height <= MODEL_HEIGHT_MAX);
	memset(look->columns, 0, (size_t)bitmap->width * sizeof(look->columns[0]));
	for (int y = 0; y < bitmap->height; y++)
		for (int x = 0; x < bitmap->width; x++)
			look->columns[x] |= (uint64_t)*pixel++ << (63 - y);
}

bool look_is_blank(const struct look *look, int width)
{
	for (int x = 0; x < width; x++)
		if (look->columns[x])
			return false;
	return true;
}

void shadow_init(struct shadow *shadow, const struct model *model, int address)
{
	*shadow = (struct shadow){
		.model = model, .address = address, .width = model->width, .height = model->height};
	shadow_forget(shadow);
}

void shadow_forget(struct shadow *shadow)
{
	shadow->initialised = false;
	shadow->level = shadow->power = UNKNOWN;
	shadow_doubt(shadow, 0, shadow->width);
}

void shadow_doubt(struct shadow *shadow, int x, int width)
{
	shadow->cursor_x = shadow->cursor_y = UNKNOWN;
	for (int i = x; i < x + width && i < shadow->width; i++)
		shadow->unsure[i] = row_mask(0, shadow->height);
}

void shadow_clear(struct shadow *shadow)
{
	memset(shadow->lit, 0, sizeof(shadow->lit));
	memset(shadow->unsure, 0, sizeof(shadow->unsure));
}

void shadow_apply(struct shadow *shadow, const struct run *run)
{
	uint64_t mask = row_mask(run->y, run->rows) & row_mask(0, shadow->height);

	for (int i = 0; i < run->width; i++) {
		uint64_t bits = (uint64_t)run->bytes[i] << 56 >> run->y;
		int x = run->x + i;

		shadow->lit[x] = (shadow->lit[x] & ~mask) | (bits & mask);
		shadow->unsure[x] &= ~mask;
	}
}

struct rect shadow_damage(const struct shadow *shadow, const struct look *look, int y)
{
	uint64_t mask = row_mask(y, shadow->height - y), rows = 0;
	int left = 0, right = 0;

	for (int x = 0; x < shadow->width; x++) {
		uint64_t bits = difference(shadow, look, x) & mask;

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

bool shadow_next_run(const struct shadow *shadow, const struct look *look, int gap, struct run *run)
{
	uint64_t mask = row_mask(run->y, run->rows);
	int first = run->x + run->width;

	while (first < shadow->width && !(difference(shadow, look, first) & mask))
		first++;
	if (first >= shadow->width)
		return false;
	int last = first;
	for (int x = first + 1; x < shadow->width && x - last - 1 <= gap; x++)
		if (difference(shadow, look, x) & mask)
			last = x;
	run->x = first;
	run->width = last - first + 1;
	run_load(run, look);
	return true;
}

void run_load(struct run *run, const struct look *look)
{
	uint64_t mask = row_mask(run->y, run->rows);

	for (int i = 0; i < run->width; i++)
		run->bytes[i] = (uint8_t)((look->columns[run->x + i] & mask) << run->y >> 56);
}
