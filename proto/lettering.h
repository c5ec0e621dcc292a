/*
 * Text that a module may draw with its own glyphs. A frame always holds our stand-ins for them, so
 * a planner is free to ignore any of this, and the host's picture is what is drawn.
 */
#ifndef PROTO_LETTERING_H
#define PROTO_LETTERING_H

#include "proto/bitmap.h"

enum rom_font { ROM_MINI, ROM_5X7, ROM_7X7, ROM_10X14, ROM_7X15, ROM_20X28, ROM_FONTS };

struct rom_metrics {
	const char *name;
	int width, height; /* a cell is one column wider */
	bool exact; /* a glyph is known to overwrite its cell, and to leave the cursor at the next
		     */
};

extern const struct rom_metrics rom_fonts[ROM_FONTS];

enum { CELLS_MAX = 256, MARQUEE_MAX = 254 };

struct cell {
	int16_t x, y; /* top left */
	uint16_t code;
	uint8_t font;
	bool moving; /* it will soon be written again, a little further on */
};

/* One line that goes round and round in its area, leftwards. */
struct marquee {
	int count; /* 0 for none */
	struct rect area;
	int font, speed; /* pixels a second */
	uint16_t codes[MARQUEE_MAX];
};

struct lettering {
	struct marquee marquee;
	bool any_font; /* the whole frame is 5x7 text, whose exact shapes nobody has asked for */
	int count;
	struct cell cells[CELLS_MAX]; /* no two overlap */
};

static inline struct rect cell_rect(const struct cell *cell)
{
	return (struct rect){cell->x, cell->y, rom_fonts[cell->font].width + 1,
			     rom_fonts[cell->font].height};
}

void lettering_clear(struct lettering *lettering);
void lettering_copy(struct lettering *to, const struct lettering *from);

/* The same glyph in the same place, or NULL. */
const struct cell *lettering_find(const struct lettering *lettering, const struct cell *cell);

static inline bool lettering_has(const struct lettering *lettering, const struct cell *cell)
{
	return lettering_find(lettering, cell) != NULL;
}

bool lettering_moves(const struct lettering *lettering);

/* Drops whatever touches the area. */
void lettering_erase(struct lettering *lettering, struct rect area);

/* Adds what, once moved, lies wholly within `clip`, for as long as there is room. */
void lettering_add(struct lettering *to, const struct lettering *from, int dx, int dy,
		   struct rect clip);

bool marquee_equal(const struct marquee *a, const struct marquee *b);

/* Whether the cell holds exactly its stand-in, and so has not been drawn over. */
bool cell_is_intact(const struct cell *cell, const struct bitmap *bitmap);
void cell_draw(const struct cell *cell, struct bitmap *bitmap);

#endif
