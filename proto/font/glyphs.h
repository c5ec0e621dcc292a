#ifndef PROTO_FONT_GLYPHS_H
#define PROTO_FONT_GLYPHS_H

#include <stddef.h>
#include <stdint.h>

struct glyph_art {
	int32_t code;
	char rows[48];
};

extern const struct glyph_art glyph_arts[];
extern const size_t glyph_art_count;

#endif
