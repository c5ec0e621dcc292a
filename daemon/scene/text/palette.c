#include "daemon/scene/text/palette.h"

#include "base/arith.h"
#include "daemon/scene/text/spell.h"

static void add_sized(struct palette *palette, const struct font_chain *chain, int size)
{
	for (int i = 0; i < chain->count; i++) {
		if (chain->fonts[i]->height != size)
			continue;
		palette->fonts[palette->count++] = chain->fonts[i];
		if (size > palette->height) {
			palette->ascent = chain->fonts[i]->ascent;
			palette->height = size;
		}
	}
}

struct palette palette_make(const struct fonts *fonts, struct font *font, int size, bool replaces)
{
	const struct font_chain *chain = font_fallback(fonts, font);
	struct palette palette = {.ascent = font->ascent, .height = font->height};

	if (replaces)
		add_sized(&palette, chain, size);
	palette.fonts[palette.count++] = font;
	palette.own = palette.count;
	if (!replaces)
		add_sized(&palette, chain, size);
	for (int i = 0; i < chain->count; i++)
		if (chain->fonts[i] != font && chain->fonts[i]->height != size &&
		    chain->fonts[i]->height <= palette.height)
			palette.fonts[palette.count++] = chain->fonts[i];
	return palette;
}

bool palette_font_has(struct font *font, const struct prose *prose, const struct grapheme *g)
{
	struct spelling spelling =
		spelling_of((font->outline ? prose->codes : prose->forms) + g->first, g->length);

	for (int i = 0; i < spelling.count; i++)
		if (!font_has(font, spelling.codes[i]))
			return false;
	return true;
}

/* It stops counting at `enough`. */
static int count_lacking(const struct font_chain *chain, int size, const struct prose *prose,
			 enum grapheme_kind kind, int enough)
{
	int lacking = 0;

	for (const struct grapheme *g = prose->graphemes;
	     g < prose->graphemes + prose->count && lacking < enough; g++) {
		bool found = g->kind != kind || g->match == MATCH_OWN;

		for (int i = 0; !found && i < chain->count; i++)
			found = chain->fonts[i]->height == size &&
				palette_font_has(chain->fonts[i], prose, g);
		lacking += !found;
	}
	return lacking;
}

/* Sizes that fit the font's line go in the chain's order, and taller ones from the lowest up. */
static int list_sizes(const struct font_chain *chain, const struct font *font, int least, int most,
		      int *sizes)
{
	int count = 0;

	for (int i = 0; i < chain->count; i++) {
		int size = chain->fonts[i]->height, at = 0;

		while (at < count && sizes[at] != size)
			at++;
		if (at < count || size <= least || size > most)
			continue;
		for (count++; at > 0 && sizes[at - 1] > max_int(size, font->height); at--)
			sizes[at] = sizes[at - 1];
		sizes[at] = size;
	}
	return count;
}

int palette_choose_size(const struct fonts *fonts, const struct font *font,
			const struct prose *prose, enum grapheme_kind kind, int least, int most)
{
	const struct font_chain *chain = font_fallback(fonts, font);
	int sizes[LIMIT_FALLBACKS], count = list_sizes(chain, font, least, most, sizes);
	int best = 0, fewest = prose->count;

	/* Most often one size has them all, and each of the others is ruled out at once. */
	for (int i = 0; i < count; i++)
		if (count_lacking(chain, sizes[i], prose, kind, 1) == 0)
			return sizes[i];
	for (int i = 0; i < count; i++) {
		int lacking = count_lacking(chain, sizes[i], prose, kind, fewest);

		if (lacking < fewest) {
			fewest = lacking;
			best = sizes[i];
		}
	}
	return best;
}
