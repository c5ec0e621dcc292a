/* The fonts from which a line takes its glyphs, in the order in which they are tried. */
#ifndef DAEMON_SCENE_TEXT_PALETTE_H
#define DAEMON_SCENE_TEXT_PALETTE_H

#include "daemon/scene/text/font.h"
#include "daemon/scene/text/prose.h"

struct palette {
	int ascent, height; /* of the line */
	int own;	    /* how many of the fonts are not mere fallbacks */
	int count;
	struct font *fonts[1 + LIMIT_FALLBACKS];
};

/*
 * `font` and those of its fallbacks that fit the line. Any that are `size` rows high come first
 * among them, and with `replaces`, even before `font`. A `size` above the font's sets the line's.
 */
struct palette palette_make(const struct fonts *fonts, struct font *font, int size, bool replaces);

/*
 * The height of the fallbacks that have most of the graphemes of that kind which `font` was found
 * to lack, so that all may have one size. It is above `least`, and no more than `most`; or it is 0.
 */
int palette_choose_size(const struct fonts *fonts, const struct font *font,
			const struct prose *prose, enum grapheme_kind kind, int least, int most);

bool palette_font_has(struct font *font, const struct prose *prose, const struct grapheme *g);

#endif
