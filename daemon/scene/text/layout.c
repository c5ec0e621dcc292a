/*
 * Three stages: a text becomes graphemes (prose.c), those become glyphs (shape.c), and those are
 * put in lines (lines.c). This file chooses the fonts, by trying the last two stages with them.
 */
#include "daemon/scene/text/layout.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/arith.h"
#include "daemon/scene/text/ellipsis.h"
#include "daemon/scene/text/lines.h"
#include "daemon/scene/text/seams.h"
#include "daemon/scene/text/shape.h"

enum { SCALE_MAX = 8, CANDIDATES_MAX = 2 * SCALE_MAX, NARROWEST_CELL = 2, LOWEST_LINE = 6 };

/* What "auto" weighs, apart from size. */
enum {
	MERIT_FITS = 2000,
	MERIT_SCROLLS = 1000,
	COST_OF_BOX = 4000,
	COST_OF_NEAR = 500,
	COST_OF_SPLIT = 100
};

struct task {
	struct prose *prose;
	const struct typesetting *setting;
	int width, height;
};

/* How many lines of a layout have a letter that is a box, and one that is a box or only near. */
struct wants {
	int unreadable, imperfect;
};

int align_offset(int align, int size, int room)
{
	return max_int(0, room - size) * align / 2;
}

static struct layout *set_in(const struct task *task, struct font *font,
			     const struct palette palettes[2], int scale, bool *uneven)
{
	struct layout *layout = shape(task->prose, palettes, task->setting->proportional, uneven);

	if (layout) {
		layout->font = font;
		layout->scale = scale;
		lines_arrange(layout, task->prose, palettes, task->setting, task->width,
			      task->height);
	}
	return layout;
}

/* With no line taller than the font's. It leaves the palette that it has used in both places. */
static struct layout *set_level(const struct task *task, struct font *font, int scale,
				struct palette palettes[2])
{
	const struct fonts *fonts = task->setting->fonts;
	bool uneven;

	for (int i = 0; i < task->prose->count; i++)
		task->prose->graphemes[i].tall = false;
	palettes[0] = palettes[1] = palette_make(fonts, font, 0, false);
	struct layout *layout = set_in(task, font, palettes, scale, &uneven);
	if (!layout || !uneven)
		return layout;
	free(layout);
	int size = palette_choose_size(fonts, font, task->prose, GRAPHEME_LETTER, 0, font->height);
	palettes[0] = palettes[1] = palette_make(fonts, font, size, false);
	return set_in(task, font, palettes, scale, &uneven);
}

static struct wants count_wants(const struct layout *layout, const struct prose *prose)
{
	struct wants wants = {0};
	int worst = MATCH_OWN;

	for (int i = 0; i < layout->count; i++) {
		const struct grapheme *g = &prose->graphemes[layout->glyphs[i].grapheme];

		if (g->kind == GRAPHEME_LETTER)
			worst = max_int(worst, g->match);
		if (i + 1 == layout->count || layout->glyphs[i + 1].y != layout->glyphs[i].y) {
			wants.unreadable += worst == MATCH_BOX;
			wants.imperfect += worst >= MATCH_NEAR;
			worst = MATCH_OWN;
		}
	}
	return wants;
}

/*
 * Makes each paragraph tall that has a grapheme of that kind, matched so or worse. One box among
 * other letters does not move the paragraphs below it.
 */
static void mark_tall(struct prose *prose, enum grapheme_kind kind, enum match match)
{
	int all = 0, poor = 0;

	for (int first = 0, i = 0; i < prose->count; i++) {
		const struct grapheme *g = &prose->graphemes[i];
		bool last = i + 1 == prose->count;

		all += g->kind == kind;
		poor += g->kind == kind && g->match >= match;
		if (g->kind != GRAPHEME_NEWLINE && !last)
			continue;
		bool stray = match == MATCH_BOX && poor == 1 && all > 1 && !last;
		while (first <= i)
			prose->graphemes[first++].tall = poor > 0 && !stray;
		all = poor = 0;
	}
}

static bool taller_is_better(const struct task *task, const struct layout *tall,
			     const struct layout *level, struct wants wants)
{
	bool fits = tall->height <= task->height;
	/* Text that moves loses nothing by growing, unless its lines were written to fill the box.
	 */
	bool may_flow = task->setting->scrolls && (task->prose->paragraphs == 1 ||
						   level->height - level->scale > task->height);
	/* Text that stands still loses the lines that are pushed out. */
	bool mostly_boxes = task->setting->scrolls || task->prose->paragraphs == 1
				    ? 2 * wants.unreadable > level->lines
				    : wants.unreadable == level->lines;

	if (tall->missing < level->missing)
		return fits || may_flow || mostly_boxes;
	return tall->missing == level->missing && tall->inexact < level->inexact && fits &&
	       (tall->width <= task->width || level->width > task->width);
}

/*
 * A taller fallback needs a taller line. An accent or a symbol is not worth moving another line
 * for, so that is left to words which could not be read at all, and to text that wants it
 * throughout.
 */
static struct layout *set(const struct task *task, struct font *font, int scale)
{
	const struct fonts *fonts = task->setting->fonts;
	struct palette palettes[2];
	struct layout *level = set_level(task, font, scale, palettes);
	bool uneven;

	if (!level || level->missing + level->inexact == 0)
		return level;
	struct wants wants = count_wants(level, task->prose);
	bool throughout = wants.imperfect == level->lines || level->lines == 1;
	if (!throughout && wants.unreadable == 0)
		return level;
	enum grapheme_kind kind = wants.imperfect > 0 ? GRAPHEME_LETTER : GRAPHEME_SYMBOL;
	int size = palette_choose_size(fonts, font, task->prose, kind, font->height,
				       task->height / scale);
	if (size == 0)
		return level;
	mark_tall(task->prose, kind, throughout ? MATCH_NEAR : MATCH_BOX);
	palettes[1] = palette_make(fonts, font, size, kind == GRAPHEME_LETTER);
	struct layout *tall = set_in(task, font, palettes, scale, &uneven);
	bool keep_level = tall && !taller_is_better(task, tall, level, wants);
	free(keep_level ? tall : level);
	return keep_level ? level : tall;
}

struct candidate {
	struct font *font;
	int scale;
	int hope; /* the most merit that it could have */
};

/* Higher is better: a fit, then size. */
static int merit(const struct task *task, const struct candidate *c, bool fits, bool one_low_line)
{
	int size = c->font->capitals * c->scale;

	if (size < GLYPH_HEIGHT) /* hard to read, so only where nothing else is low enough */
		return task->height < GLYPH_HEIGHT ? 500 : 0;
	if (fits)
		return MERIT_FITS + size;
	return one_low_line && task->setting->scrolls ? MERIT_SCROLLS + size : 200 - size;
}

static int flaws(const struct layout *layout)
{
	return COST_OF_BOX * layout->missing + COST_OF_NEAR * (layout->inexact > 0);
}

/* The built-in font's eighth row may lie outside the box. */
static int rows_for(const struct task *task, const struct candidate *c)
{
	return task->height + (c->font->file ? 0 : c->scale);
}

static int find_hope(const struct task *task, const struct candidate *c)
{
	const struct prose *prose = task->prose;
	int lines = rows_for(task, c) / (c->font->height * c->scale);
	int cells = (task->width / c->scale + 1) / NARROWEST_CELL;
	bool wrap = task->setting->wrap;

	return merit(task, c,
		     prose->paragraphs <= lines &&
			     prose->inked <= cells * (wrap ? lines : prose->paragraphs),
		     prose->paragraphs == 1 && (!wrap || prose->inked <= 1));
}

/* The most hopeful first. */
static int list_candidates(const struct task *task, struct candidate *list)
{
	int count = 0;

	for (struct font *font = task->setting->fonts->all; font; font = font->next) {
		int most = font->file ? font->height <= task->height
				      : clamp_int(task->height / GLYPH_HEIGHT, 1, SCALE_MAX);

		for (int scale = 1; font->capitals > 0 && scale <= most && count < CANDIDATES_MAX;
		     scale++) {
			struct candidate c = {font, scale};
			int at = count++;

			for (c.hope = find_hope(task, &c); at > 0 && list[at - 1].hope < c.hope;
			     at--)
				list[at] = list[at - 1];
			list[at] = c;
		}
	}
	return count;
}

/* What the built-in font cannot mend at its smallest, with all the room for fallbacks, none will.
 */
static int least_flaws(const struct task *task, const struct candidate *tried,
		       const struct layout *result)
{
	struct font *builtin = task->setting->fonts->builtin;

	if (flaws(result) == 0 || (tried->font == builtin && tried->scale == 1))
		return flaws(result);
	struct layout *layout = set(task, builtin, 1);
	int least = layout ? flaws(layout) : 0;
	free(layout);
	return least;
}

static struct layout *set_largest(const struct task *task)
{
	struct candidate list[CANDIDATES_MAX];
	int count = list_candidates(task, list), best_merit = 0, unavoidable = 0;
	struct layout *best = NULL;

	for (struct candidate *c = list;
	     c < list + count && (!best || c->hope - unavoidable > best_merit); c++) {
		struct layout *layout = set(task, c->font, c->scale);

		if (!layout) {
			free(best);
			return NULL;
		}
		/* Text too long to fit in any font is too long to try in all of them. */
		if (!best && c->hope < MERIT_FITS)
			unavoidable = least_flaws(task, c, layout);
		bool low = layout->height <= rows_for(task, c);
		int its_merit = merit(task, c, low && layout->width <= task->width,
				      low && layout->lines == 1) -
				flaws(layout) - COST_OF_SPLIT * layout->splits_word;
		bool better = !best || its_merit > best_merit;
		free(better ? best : layout);
		if (better) {
			best = layout;
			best_merit = its_merit;
		}
	}
	return best;
}

/* More graphemes than the box could ever show. Text that stands still needs none after them. */
static int find_enough(const char *text, const struct typesetting *setting, int width, int height)
{
	int lowest = setting->font ? max_int(1, setting->font->height) : LOWEST_LINE;

	if (setting->scrolls || (!setting->wrap && strchr(text, '\n')))
		return INT_MAX;
	return (width / NARROWEST_CELL + 2) * (setting->wrap ? height / lowest + 2 : 2);
}

struct layout *layout_create(const char *text, const struct typesetting *setting, int width,
			     int height)
{
	struct task task = {prose_create(text, find_enough(text, setting, width, height)), setting,
			    width, height};

	if (!task.prose)
		return NULL;
	if (setting->wrap)
		seams_find(task.prose);
	struct layout *layout =
		setting->font ? set(&task, setting->font, setting->scale) : set_largest(&task);
	if (layout && setting->ellipsis)
		ellipsis_cut(layout, task.prose, setting, width, height);
	free(task.prose);
	return layout;
}

void layout_draw(const struct layout *layout, struct bitmap *bitmap, int x, int y, struct rect clip,
		 bool lit)
{
	int scale = layout->scale;

	for (const struct placed *p = layout->glyphs; p < layout->glyphs + layout->count; p++) {
		struct rect ink = {x + p->x + p->glyph.left * scale,
				   y + p->y - p->glyph.top * scale, glyph_width(&p->glyph) * scale,
				   glyph_height(&p->glyph) * scale};

		if (!rect_touches(ink, clip))
			continue;
		struct rect seen = rect_intersect(ink, clip);
		for (int row = seen.y; row < seen.y + seen.h; row++)
			for (int column = seen.x; column < seen.x + seen.w; column++)
				if (glyph_get(&p->glyph, (column - ink.x) / scale,
					      (row - ink.y) / scale))
					bitmap_set(bitmap, column, row, lit);
	}
}
