#include "proto/bitmap.h"

#include <stdlib.h>
#include <string.h>

#include "base/arith.h"

struct rect rect_intersect(struct rect a, struct rect b)
{
	int x = max_int(a.x, b.x), y = max_int(a.y, b.y);
	struct rect both = {x, y, min_int(a.x + a.w, b.x + b.w) - x,
			    min_int(a.y + a.h, b.y + b.h) - y};

	return rect_is_empty(both) ? (struct rect){0} : both;
}

struct bitmap *bitmap_create(int width, int height)
{
	struct bitmap *bitmap = calloc(1, sizeof(*bitmap) + (size_t)width * (size_t)height);

	if (bitmap) {
		bitmap->width = width;
		bitmap->height = height;
	}
	return bitmap;
}

void bitmap_destroy(struct bitmap *bitmap)
{
	free(bitmap);
}

static void blend_row(uint8_t *to, const uint8_t *from, int count, enum blend blend)
{
	switch (blend) {
	case BLEND_OPAQUE:
		memcpy(to, from, (size_t)count);
		break;
	case BLEND_OR:
		for (int i = 0; i < count; i++)
			to[i] |= from[i];
		break;
	case BLEND_XOR:
		for (int i = 0; i < count; i++)
			to[i] ^= from[i];
		break;
	case BLEND_AND:
		for (int i = 0; i < count; i++)
			to[i] &= from[i];
		break;
	}
}

void bitmap_blend_pixel(struct bitmap *bitmap, int x, int y, bool lit, enum blend blend)
{
	uint8_t pixel = lit;

	if (rect_contains(bitmap_bounds(bitmap), x, y))
		blend_row(&bitmap->pixels[y * bitmap->width + x], &pixel, 1, blend);
}

void bitmap_clear(struct bitmap *bitmap)
{
	memset(bitmap->pixels, 0, bitmap_size(bitmap));
}

void bitmap_fill(struct bitmap *bitmap, struct rect area, bool lit)
{
	area = rect_intersect(area, bitmap_bounds(bitmap));
	for (int y = area.y; y < area.y + area.h; y++)
		memset(&bitmap->pixels[y * bitmap->width + area.x], lit, (size_t)area.w);
}

void bitmap_invert(struct bitmap *bitmap, struct rect area)
{
	area = rect_intersect(area, bitmap_bounds(bitmap));
	for (int y = area.y; y < area.y + area.h; y++)
		for (int x = area.x; x < area.x + area.w; x++)
			bitmap->pixels[y * bitmap->width + x] ^= 1;
}

void bitmap_outline(struct bitmap *bitmap, struct rect area, struct rect clip, bool lit)
{
	const struct rect sides[] = {
		{area.x, area.y, area.w, 1},
		{area.x, area.y + area.h - 1, area.w, 1},
		{area.x, area.y, 1, area.h},
		{area.x + area.w - 1, area.y, 1, area.h},
	};

	clip = rect_intersect(clip, area);
	for (size_t i = 0; i < COUNT(sides); i++)
		bitmap_fill(bitmap, rect_intersect(sides[i], clip), lit);
}

/* The share `step` of `steps` of `distance`, to the nearest pixel. */
static int along(int distance, int step, int steps)
{
	int64_t share = (2 * (int64_t)abs(distance) * step + steps) / (2 * (int64_t)steps);

	return (int)(distance < 0 ? -share : share);
}

void bitmap_line(struct bitmap *bitmap, int x1, int y1, int x2, int y2, struct rect clip, bool lit)
{
	bool steep = abs(y2 - y1) > abs(x2 - x1);
	int from = steep ? y1 : x1, to = steep ? y2 : x2, steps = max_int(1, abs(to - from));

	/* Each step is one pixel along the longer side, so those outside the clip can be skipped.
	 */
	clip = rect_intersect(clip, bitmap_bounds(bitmap));
	int low = steep ? clip.y : clip.x, high = low + (steep ? clip.h : clip.w) - 1;
	int last = min_int(steps, to < from ? from - low : high - from);
	for (int step = max_int(0, to < from ? from - high : low - from); step <= last; step++) {
		int x = x1 + along(x2 - x1, step, steps), y = y1 + along(y2 - y1, step, steps);

		if (rect_contains(clip, x, y))
			bitmap_set(bitmap, x, y, lit);
	}
}

void bitmap_blit(struct bitmap *bitmap, const struct bitmap *source, int x, int y, struct rect clip,
		 enum blend blend)
{
	struct rect area = rect_intersect(rect_intersect(clip, bitmap_bounds(bitmap)),
					  rect_moved(bitmap_bounds(source), x, y));

	for (int row = area.y; row < area.y + area.h; row++)
		blend_row(&bitmap->pixels[row * bitmap->width + area.x],
			  &source->pixels[(row - y) * source->width + area.x - x], area.w, blend);
}

bool bitmap_equal(const struct bitmap *a, const struct bitmap *b)
{
	return a->width == b->width && a->height == b->height &&
	       memcmp(a->pixels, b->pixels, bitmap_size(a)) == 0;
}
