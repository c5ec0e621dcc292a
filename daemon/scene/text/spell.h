/* The glyphs for one grapheme: its own, or else the nearest that the fonts have. */
#ifndef DAEMON_SCENE_TEXT_SPELL_H
#define DAEMON_SCENE_TEXT_SPELL_H

#include "daemon/scene/text/layout.h"
#include "daemon/scene/text/palette.h"

/* "(10)" for U+247D is as long as a stand-in may get. */
enum { GLYPHS_PER_CODE = 4, SPELLING_MAX = GLYPHS_PER_CODE * (GRAPHEME_MAX + 1) };

struct spelling {
	int count;
	int32_t codes[SPELLING_MAX];
};

/* The characters of a grapheme that need a glyph. */
struct spelling spelling_of(const int32_t *codes, int length);

/* Appends at most GLYPHS_PER_CODE for each code, and sets `*from` to their font or to NULL. */
enum match spell(struct layout *layout, const struct palette *palette, const struct prose *prose,
		 const struct grapheme *g, const struct font **from);

/* Appends one glyph, raised or lowered if its font would stick out of the line. */
struct placed *spell_glyph(struct layout *layout, const struct palette *palette,
			   const struct font *font, int32_t code, struct glyph glyph);

#endif
