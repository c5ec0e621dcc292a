/* A picture of any size, one byte for each pixel: 0 is dark and 1 is lit. */
#ifndef PROTO_BITMAP_H
#define PROTO_BITMAP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct rect {
	int x, y, w, h;
};

/* How a source pixel meets what is there. */
enum blend { BLEND_OPAQUE, BLEND_OR, BLEND_XOR, BLEND_AND };

struct bitmap {
	int width, height;
	uint8_t pixels[];
};

struct rect rect_intersect(struct rect a, struct rect b);

static inline bool rect_is_empty(struct rect r)
{
	return r.w <= 0 || r.h <= 0;
}

static inline bool rect_equal(struct rect a, struct rect b)
{
	return a.x == b.x && a.y == b.y && a.w == b.w && a.h == b.h;
}

static inline bool rect_contains(struct rect r, int x, int y)
{
	return x >= r.x && y >= r.y && x < r.x + r.w && y < r.y + r.h;
}

static inline bool rect_touches(struct rect a, struct rect b)
{
	return a.x < b.x + b.w && b.x < a.x + a.w && a.y < b.y + b.h && b.y < a.y + a.h &&
	       !rect_is_empty(a) && !rect_is_empty(b);
}

static inline bool rect_within(struct rect inner, struct rect outer)
{
	return inner.x >= outer.x && inner.y >= outer.y && inner.x + inner.w <= outer.x + outer.w &&
	       inner.y + inner.h <= outer.y + outer.h;
}

static inline struct rect rect_moved(struct rect r, int dx, int dy)
{
	return (struct rect){r.x + dx, r.y + dy, r.w, r.h};
}

/* All dark; NULL for want of memory. */
struct bitmap *bitmap_create(int width, int height);
void bitmap_destroy(struct bitmap *bitmap);

static inline struct rect bitmap_bounds(const struct bitmap *b)
{
	return (struct rect){0, 0, b->width, b->height};
}

static inline size_t bitmap_size(const struct bitmap *b)
{
	return (size_t)b->width * (size_t)b->height;
}

/* Everything below clips: what lies outside reads as dark and is not written. */

static inline bool bitmap_get(const struct bitmap *b, int x, int y)
{
	return rect_contains(bitmap_bounds(b), x, y) && b->pixels[y * b->width + x];
}

static inline void bitmap_set(struct bitmap *b, int x, int y, bool lit)
{
	if (rect_contains(bitmap_bounds(b), x, y))
		b->pixels[y * b->width + x] = lit;
}

void bitmap_blend_pixel(struct bitmap *bitmap, int x, int y, bool lit, enum blend blend);
void bitmap_clear(struct bitmap *bitmap);
void bitmap_fill(struct bitmap *bitmap, struct rect area, bool lit);
void bitmap_invert(struct bitmap *bitmap, struct rect area);
void bitmap_outline(struct bitmap *bitmap, struct rect area, struct rect clip, bool lit);
void bitmap_line(struct bitmap *bitmap, int x1, int y1, int x2, int y2, struct rect clip, bool lit);

/* Puts the top left of `source` at (x, y), touching only what is within `clip`. */
void bitmap_blit(struct bitmap *bitmap, const struct bitmap *source, int x, int y, struct rect clip,
		 enum blend blend);

bool bitmap_equal(const struct bitmap *a, const struct bitmap *b);

#endif
