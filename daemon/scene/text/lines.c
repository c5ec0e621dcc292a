#include "daemon/scene/text/lines.h"

#include "base/arith.h"
#include "base/field.h"
#include "daemon/scene/text/tabs.h"

/* Its glyphs run from `first` to `end`. Between there and `next` are the spaces at the break. */
struct line {
	int first, end, next;
};

static int ink_end(const struct placed *placed)
{
	return placed->x + placed->glyph.advance - glyph_gap(&placed->glyph);
}

/* Gives x to the glyphs of the line that starts at `first`. */
static struct line fill_line(struct layout *layout, const struct prose *prose, int first, int room)
{
	const struct grapheme *graphemes = prose->graphemes;
	struct placed *glyphs = layout->glyphs;
	int x = 0, at;
	int good = first, syllable = first, fair = first,
	    last = first; /* the latest break of each quality */
	bool after_space = false;

	for (at = first; at < layout->count; x += glyphs[at++].glyph.advance) {
		const struct grapheme *g = &graphemes[glyphs[at].grapheme];
		bool space = g->kind == GRAPHEME_SPACE;

		glyphs[at].x = x;
		if (g->kind == GRAPHEME_NEWLINE)
			return (struct line){first, at, at + 1};
		if (at > first && glyphs[at].grapheme != glyphs[at - 1].grapheme) {
			last = at;
			fair = g->seam != SEAM_TIGHT ? at : fair;
			syllable = g->seam == SEAM_SYLLABLE ? at : syllable;
			good = !after_space && (space || g->seam == SEAM_OPEN) ? at : good;
		}
		after_space = space;
		if (!space && last > first && glyphs[at].glyph.advance > 0 &&
		    ink_end(&glyphs[at]) > room)
			break;
	}
	if (at == layout->count)
		return (struct line){first, at, at};
	/* A syllable may be in the middle of a word, which is worth it only to save half a line. */
	if (syllable > good && 2 * glyphs[good].x < room)
		good = syllable;
	layout->splits_word |= good == first;
	struct line line = {first, good > first ? good : fair > first ? fair : last};
	for (line.next = line.end; graphemes[glyphs[line.next].grapheme].kind == GRAPHEME_SPACE;)
		line.next++;
	return line;
}

static void reverse(struct placed *first, struct placed *end)
{
	while (first + 1 < end) {
		struct placed kept = *first;

		*first++ = *--end;
		*end = kept;
	}
}

/* Rule L2 of the bidi algorithm. The glyphs within a grapheme are in their order already. */
static void reorder(struct placed *first, struct placed *end, const struct grapheme *graphemes)
{
	int highest = 0, x = 0;

	for (struct placed *p = first, *q; p < end; p = q) {
		for (q = p; q < end && q->grapheme == p->grapheme;)
			q++;
		highest = max_int(highest, graphemes[p->grapheme].level);
		if (graphemes[p->grapheme].level % 2)
			reverse(p, q);
	}
	for (int level = highest; level > 0; level--) {
		for (struct placed *p = first, *q; p < end; p = q + (q < end)) {
			for (q = p; q < end && graphemes[q->grapheme].level >= level;)
				q++;
			reverse(p, q);
		}
	}
	for (struct placed *p = first; p < end; x += p++->glyph.advance)
		p->x = x;
}

/* Too wide a line keeps to the side from which the text is read. */
static int find_indent(const struct layout *layout, const struct grapheme *g, int align, int width,
		       int box_width)
{
	if (layout->right_to_left && width > box_width)
		return box_width - width;
	if (align == UNSET)
		align = g->right_to_left ? ALIGN_END : ALIGN_START;
	return align_offset(align, width, box_width);
}

/* Lines with tabs are aligned as if all were as wide as `block`, or their columns would part. */
static int indent_in_block(const struct layout *layout, const struct grapheme *g, int align,
			   int width, int block, int box_width)
{
	return find_indent(layout, g, align, block, box_width) +
	       (g->right_to_left ? block - width : 0);
}

static bool has_tab(const struct layout *layout, const struct prose *prose, struct line line)
{
	for (int i = line.first; prose->has_tabs && i < line.end; i++)
		if (prose->graphemes[layout->glyphs[i].grapheme].tab)
			return true;
	return false;
}

/* Until now, a glyph's y has been the number of its line. */
static void stack_lines(struct layout *layout, const struct prose *prose,
			const struct palette palettes[2], bool all_tall, int shift)
{
	int line = -1, baseline = 0;

	for (struct placed *p = layout->glyphs; p < layout->glyphs + layout->count; p++) {
		if (p->y != line) {
			const struct palette *palette =
				&palettes[all_tall || prose->graphemes[p->grapheme].tall];

			line = p->y;
			baseline = layout->height + palette->ascent * layout->scale;
			layout->height += palette->height * layout->scale;
		}
		p->x += shift;
		p->y = baseline;
	}
}

void lines_arrange(struct layout *layout, const struct prose *prose,
		   const struct palette palettes[2], const struct typesetting *setting,
		   int box_width, int box_height)
{
	struct placed *glyphs = layout->glyphs;
	int scale = layout->scale, room = setting->wrap ? box_width / scale : INT32_MAX, rows = 0;
	int block = prose->has_tabs ? min_int(room, tabs_widen(layout, prose)) * scale : 0;

	layout->right_to_left = prose->count > 0 && prose->graphemes[0].right_to_left;
	for (struct line line = {0}; line.next < layout->count; layout->lines++) {
		line = fill_line(layout, prose, line.next, room);
		const struct grapheme *g = &prose->graphemes[glyphs[line.first].grapheme];
		if (prose->bidi)
			reorder(glyphs + line.first, glyphs + line.end, prose->graphemes);
		int width = line.end > line.first ? ink_end(&glyphs[line.end - 1]) * scale : 0;
		int outer = has_tab(layout, prose, line) ? max_int(width, block) : width;
		int indent = indent_in_block(layout, g, setting->align, width, outer, box_width);

		for (int i = line.first; i < line.next; i++) {
			glyphs[i].x = glyphs[i].x * scale + indent;
			glyphs[i].y = layout->lines;
		}
		layout->width = max_int(layout->width, width);
		rows += palettes[g->tall].height;
	}
	layout->line_height = palettes[1].height * scale;
	/* Pages are counted in lines, so text that overflows has all of one height. */
	stack_lines(layout, prose, palettes, rows * scale > box_height,
		    layout->right_to_left ? max_int(0, layout->width - box_width) : 0);
}
