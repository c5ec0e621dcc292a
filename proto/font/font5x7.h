/* The built-in font. The emulators use it too, to stand in for ROM glyphs that we cannot know. */
#ifndef PROTO_FONT_FONT5X7_H
#define PROTO_FONT_FONT5X7_H

#include <stdbool.h>
#include <stdint.h>

enum { GLYPH_WIDTH = 5, GLYPH_HEIGHT = 7, GLYPH_ROWS = 8 };

/* The left dot is bit 4. Only a mark below, or a Hebrew letter's tail, reaches the eighth row. */
struct glyph5x7 {
	uint8_t rows[GLYPH_ROWS];
};

/* False if the font lacks it, and then the glyph is a box. */
bool font5x7_find(int32_t code, struct glyph5x7 *glyph);

/* A letter and its combining marks as one glyph. False if the font cannot show them all. */
bool font5x7_compose(const int32_t *codes, int count, struct glyph5x7 *glyph);

static inline bool glyph5x7_get(const struct glyph5x7 *glyph, int x, int y)
{
	return glyph->rows[y] >> (GLYPH_WIDTH - 1 - x) & 1;
}

/* The glyph's dot at (x, y) once it is stretched or squeezed to width by height. */
bool glyph5x7_sample(const struct glyph5x7 *glyph, int width, int height, int x, int y);

#endif
