#include "daemon/scene/text/ellipsis.h"

#include <string.h>

#include "base/arith.h"
#include "base/field.h"

enum { ELLIPSIS = 0x2026 };

struct cutter {
	struct layout *layout;
	const struct grapheme *graphemes;
	struct glyph mark;
	int width, align;
};

/* Some of a layout's glyphs. */
struct run {
	struct placed *first, *end;
};

static bool has_ink(const struct cutter *c, const struct placed *p)
{
	return c->graphemes[p->grapheme].kind <= GRAPHEME_SYMBOL ||
	       c->graphemes[p->grapheme].kind == GRAPHEME_CONTROL;
}

static struct run trimmed(const struct cutter *c, struct run run, bool left, bool right)
{
	while (left && run.first < run.end && !has_ink(c, run.first))
		run.first++;
	while (right && run.first < run.end && !has_ink(c, run.end - 1))
		run.end--;
	return run;
}

/* Up to where the next glyph would start. */
static int advance_of(const struct cutter *c, struct run run)
{
	return run.first == run.end ? 0
				    : run.end[-1].x + run.end[-1].glyph.advance * c->layout->scale -
					      run.first->x;
}

static int width_of(const struct cutter *c, struct run run)
{
	return run.first == run.end
		       ? 0
		       : advance_of(c, run) - glyph_gap(&run.end[-1].glyph) * c->layout->scale;
}

static int marked_width(const struct cutter *c, struct run run, bool right_to_left)
{
	int mark = c->mark.advance * c->layout->scale;

	if (right_to_left && run.first < run.end)
		return mark + width_of(c, run);
	return advance_of(c, run) + mark - glyph_gap(&c->mark) * c->layout->scale;
}

/* A letter goes with its marks. */
static struct run without_last_letter(const struct cutter *c, struct run run, bool right_to_left)
{
	int grapheme = (right_to_left ? run.first : run.end - 1)->grapheme;

	while (right_to_left && run.first < run.end && run.first->grapheme == grapheme)
		run.first++;
	while (!right_to_left && run.first < run.end && run.end[-1].grapheme == grapheme)
		run.end--;
	return trimmed(c, run, right_to_left, !right_to_left);
}

static struct placed *copy(struct placed *to, struct run run, int shift)
{
	for (const struct placed *p = run.first; p < run.end; p++) {
		*to = *p;
		to++->x += shift;
	}
	return to;
}

/*
 * Moves the line down to `to`, and returns its new end. The mark takes the place of a glyph that
 * is dropped: from this line, or from those below it if it `goes_on`.
 */
static struct placed *cut_line(const struct cutter *c, struct placed *to, struct run line,
			       bool goes_on)
{
	struct placed mark = {c->mark, ELLIPSIS, 0, line.first->y, line.first->grapheme};
	bool right_to_left = c->graphemes[line.first->grapheme].right_to_left;
	struct run run = trimmed(c, line, right_to_left, true);
	int align = c->align != UNSET ? c->align : right_to_left ? ALIGN_END : ALIGN_START;

	if (run.first == run.end && !goes_on)
		return copy(to, line, 0);
	if (!goes_on && width_of(c, run) <= c->width) {
		int x = clamp_int(run.first->x, 0, c->width - width_of(c, run));

		return copy(to, line, x - run.first->x);
	}
	while (run.first < run.end && marked_width(c, run, right_to_left) > c->width)
		run = without_last_letter(c, run, right_to_left);
	c->layout->cut = true;
	int x = align_offset(align, marked_width(c, run, right_to_left), c->width);
	int start = x + (right_to_left ? mark.glyph.advance * c->layout->scale : 0);
	mark.x = right_to_left ? x : x + advance_of(c, run);
	struct placed *end = copy(to, run, run.first < run.end ? start - run.first->x : 0);
	if (right_to_left)
		memmove(to + 1, to, (size_t)(end - to) * sizeof(*to));
	*(right_to_left ? to : end) = mark;
	return end + 1;
}

void ellipsis_cut(struct layout *layout, const struct prose *prose,
		  const struct typesetting *setting, int width, int height)
{
	struct cutter c = {layout, prose->graphemes, .width = width, .align = setting->align};
	struct placed *to = layout->glyphs, *end = to + layout->count;
	int overhang = layout->right_to_left ? max_int(0, layout->width - width) : 0, lines = 0;

	if (!font_glyph(layout->font, ELLIPSIS, &c.mark) &&
	    !font_glyph(setting->fonts->builtin, ELLIPSIS, &c.mark))
		return;
	copy(to, (struct run){to, end}, -overhang);
	for (struct run line = {to, to}; line.end < end; line.first = line.end) {
		while (line.end < end && line.end->y == line.first->y)
			line.end++;
		/* A line needs its rows down to the baseline. */
		bool last = line.end < end && line.end->y > height;
		bool goes_on =
			last && trimmed(&c, (struct run){line.end, end}, true, false).first < end;
		to = cut_line(&c, to, line, goes_on);
		lines++;
		if (last) {
			layout->height = min_int(layout->height, lines * layout->line_height);
			layout->lines = lines;
			break;
		}
	}
	layout->count = (int)(to - layout->glyphs);
	layout->width = min_int(layout->width, width);
}
