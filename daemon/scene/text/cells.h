/* A layout's glyphs as cells that a module may draw from its own font. */
#ifndef DAEMON_SCENE_TEXT_CELLS_H
#define DAEMON_SCENE_TEXT_CELLS_H

#include "daemon/scene/text/layout.h"
#include "proto/pace.h"

/* A layout in its place, and the ROM font that has its glyphs' size. */
struct cells {
	const struct layout *layout;
	int x, y;
	enum rom_font font;
};

/* False if the glyph is not a cell of that font. */
bool cells_find(const struct cells *cells, const struct placed *placed, struct cell *cell);

/* Adds those that lie wholly within `clip`. Moving ones get a space at each end, to wipe their
 * trail. */
void cells_offer(const struct cells *cells, struct lettering *lettering, struct rect clip,
		 bool moving);

/* As layout_draw(), but a cell that the left or right edge of `clip` cuts stays dark. */
void cells_draw_whole(const struct cells *cells, struct bitmap *bitmap, struct rect clip);

/*
 * The most that the module lacks in any `width` pixels of a text that comes round every `repeat`:
 * separate stretches, and their columns.
 */
void cells_count_lacking(const struct cells *cells, const struct pace *pace, int width, int repeat,
			 int *runs, int *columns);

#endif
