#include "daemon/scene/text/tabs.h"

#include "base/arith.h"

/* Further tabs in a line are only spaces. */
enum { STOPS_MAX = 32 };

/* With `widths` of zero, it only finds them. */
static int widen(struct layout *layout, const struct prose *prose, const int *widths, int *found)
{
	int column = 0, width = 0, x = 0, longest = 0, space = 0;

	for (struct placed *p = layout->glyphs; p < layout->glyphs + layout->count; p++) {
		const struct grapheme *g = &prose->graphemes[p->grapheme];

		if (g->kind == GRAPHEME_NEWLINE) {
			column = width = x = 0;
			continue;
		}
		width += p->glyph.advance;
		/* The last cell of a short line counts too, with the space that a tab would add. */
		if (column > 0 && column < STOPS_MAX && !g->tab)
			found[column] = max_int(found[column], width + space);
		if (g->tab && column < STOPS_MAX) {
			int missing = max_int(0, widths[column] - width);

			space = p->glyph.advance;
			p->glyph.advance = (int16_t)min_int(INT16_MAX, p->glyph.advance + missing);
			found[column] = max_int(found[column], width);
			column++;
			width = 0;
		}
		x += p->glyph.advance;
		longest = column > 0 ? max_int(longest, x - glyph_gap(&p->glyph)) : longest;
	}
	return longest;
}

int tabs_widen(struct layout *layout, const struct prose *prose)
{
	int none[STOPS_MAX] = {0}, widths[STOPS_MAX] = {0};

	widen(layout, prose, none, widths);
	return widen(layout, prose, widths, none);
}
