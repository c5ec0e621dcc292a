/* Three stages: characters become glyphs, glyphs are broken into lines, lines are placed. */
#include "daemon/scene/text/layout.h"

#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#include "base/arith.h"
#include "base/field.h"

enum {
	SCALE_MAX = 8,
	VOICED = 0x3099,
	SEMI_VOICED = 0x309A,
	SPACING_VOICED = 0x309B,
	TO_KATAKANA = 0x60
};

struct shaper {
	const struct typesetting *setting;
	struct font *font;
	int room; /* the box's height, in unscaled pixels */
	int ascent, descent;
	struct layout *layout;
};

int align_offset(int align, int size, int room)
{
	return max_int(0, room - size) * align / 2;
}

static void trim(struct glyph *glyph)
{
	int first = glyph_width(glyph), last = -1;

	for (int x = 0; x < glyph_width(glyph); x++) {
		for (int y = 0; y < glyph_height(glyph); y++) {
			if (glyph_get(glyph, x, y)) {
				first = min_int(first, x);
				last = x;
			}
		}
	}
	glyph->left = (int16_t)-first;
	glyph->advance = (int16_t)(last < 0 ? (glyph->advance + 1) / 2 : last - first + 2);
}

static void add(struct shaper *s, const struct font *font, int32_t code, struct glyph glyph)
{
	/* Digits keep one width, so that a number does not shake as it changes. */
	if (s->setting->proportional && glyph.advance > 0 && (code < '0' || code > '9'))
		trim(&glyph);
	s->ascent = max_int(s->ascent, font->ascent);
	s->descent = max_int(s->descent, font->height - font->ascent);
	s->layout->glyphs[s->layout->count++] = (struct placed){.glyph = glyph, .code = code};
}

static bool add_from(struct shaper *s, struct font *font, int32_t code)
{
	struct glyph glyph, mark;
	int32_t parts[2];

	if (font_glyph(font, code, &glyph)) {
		add(s, font, code, glyph);
		return true;
	}
	/* In a small font, a voiced kana takes two cells, as it does on any character display. */
	if (utf8proc_decompose_char(code, parts, 2, UTF8PROC_DECOMPOSE, NULL) != 2 ||
	    (parts[1] != VOICED && parts[1] != SEMI_VOICED) ||
	    !font_glyph(font, parts[0], &glyph) ||
	    !font_glyph(font, parts[1] - VOICED + SPACING_VOICED, &mark))
		return false;
	add(s, font, parts[0], glyph);
	add(s, font, parts[1] - VOICED + SPACING_VOICED, mark);
	return true;
}

static bool add_from_chain(struct shaper *s, int32_t code)
{
	const struct font_chain *chain =
		s->font->fallback.count >= 0 ? &s->font->fallback : &s->setting->fonts->fallback;

	if (add_from(s, s->font, code))
		return true;
	for (int i = 0; i < chain->count; i++)
		if (chain->fonts[i]->height <= s->font->height &&
		    add_from(s, chain->fonts[i], code))
			return true;
	/* A taller font is better than a box, if there is room for it. */
	for (int height = s->font->height + 1; height <= min_int(s->room, 2 * LIMIT_FONT_SIZE);
	     height++)
		for (int i = 0; i < chain->count; i++)
			if (chain->fonts[i]->height == height && add_from(s, chain->fonts[i], code))
				return true;
	return false;
}

/* What normalising has left uncombined goes over the glyph before it. */
static void add_mark(struct shaper *s, int32_t code)
{
	struct placed *base = &s->layout->glyphs[s->layout->count - 1];
	struct glyph mark;

	if (!base->glyph.ink && font5x7_add_mark(&base->glyph.dots, base->code, code))
		return;
	if (!font_glyph(s->font, code, &mark))
		return;
	mark.left = (int16_t)(mark.left - (mark.advance > 0 ? base->glyph.advance : 0));
	mark.advance = 0;
	add(s, s->font, code, mark);
}

static void shape(struct shaper *s, int32_t code)
{
	utf8proc_category_t category = utf8proc_category(code);
	bool kana_mark = code == VOICED || code == SEMI_VOICED;
	bool hiragana = code >= 0x3041 && code <= 0x3096;
	struct glyph box;

	if (code == '\n' || category == UTF8PROC_CATEGORY_ZL || category == UTF8PROC_CATEGORY_ZP) {
		add(s, s->font, '\n', (struct glyph){0});
	} else if (category == UTF8PROC_CATEGORY_MN && !kana_mark && s->layout->count > 0) {
		add_mark(s, code);
	} else if (code == '\r' || category == UTF8PROC_CATEGORY_CF) {
		return;
	} else if (category == UTF8PROC_CATEGORY_CC ||
		   !(add_from_chain(s, code) ||
		     (hiragana && add_from_chain(s, code + TO_KATAKANA)))) {
		font_glyph(s->setting->fonts->builtin, 0, &box);
		add(s, s->font, 0xFFFD, box);
		s->layout->missing++;
	}
}

/* The built-in font's last column is only a gap, which the end of a line does not need. */
static int ink_end(const struct placed *placed)
{
	return placed->x + placed->glyph.advance -
	       (!placed->glyph.ink && placed->glyph.advance > 0);
}

/* Gives x to the glyphs of the line that starts at `first`, and returns where the next starts. */
static int fill_line(struct layout *layout, int first, int room, int *end)
{
	struct placed *glyphs = layout->glyphs;
	int x = 0, space = -1;

	for (*end = first; *end < layout->count; ++*end) {
		struct placed *placed = &glyphs[*end];

		placed->x = x;
		if (placed->code == '\n')
			return *end + 1;
		if (placed->code == ' ') {
			space = *end > first && placed[-1].code == ' ' ? space : *end;
		} else if (*end > first && placed->glyph.advance > 0 && ink_end(placed) > room) {
			*end = space > first ? space : *end;
			int next = *end;
			while (glyphs[next].code == ' ')
				next++;
			return next;
		}
		x += placed->glyph.advance;
	}
	return *end;
}

static void arrange(struct shaper *s, int box_width)
{
	struct layout *layout = s->layout;
	int scale = layout->scale, room = s->setting->wrap ? box_width / scale : INT32_MAX;

	layout->line_height = (s->ascent + s->descent) * scale;
	for (int first = 0, end; first < layout->count; layout->lines++) {
		int next = fill_line(layout, first, room, &end);
		int width = end > first ? ink_end(&layout->glyphs[end - 1]) * scale : 0;
		int align = s->setting->align == UNSET ? ALIGN_START : s->setting->align;
		int indent = align_offset(align, width, box_width);

		for (int i = first; i < next; i++) {
			layout->glyphs[i].x = layout->glyphs[i].x * scale + indent;
			layout->glyphs[i].y =
				layout->lines * layout->line_height + s->ascent * scale;
		}
		layout->width = max_int(layout->width, width);
		first = next;
	}
	layout->height = layout->lines * layout->line_height;
}

static struct layout *set(const uint8_t *text, const struct typesetting *setting, struct font *font,
			  int scale, int width, int height)
{
	/* Only a kana makes two glyphs, and it takes three bytes. */
	size_t most = strlen((const char *)text);
	struct shaper shaper = {
		.setting = setting,
		.font = font,
		.room = height / scale,
		.ascent = font->ascent,
		.descent = font->height - font->ascent,
		.layout = malloc(sizeof(struct layout) + most * sizeof(struct placed)),
	};

	if (!shaper.layout)
		return NULL;
	*shaper.layout = (struct layout){.scale = scale};
	for (int32_t code; *text;) {
		text += utf8proc_iterate(text, -1, &code);
		shape(&shaper, code == '\t' ? ' ' : code);
	}
	arrange(&shaper, width);
	return shaper.layout;
}

/* Higher is better: no boxes, then a fit, then size. */
static int merit(const struct layout *layout, const struct font *font,
		 const struct typesetting *setting, int width, int height)
{
	int size = font->capitals * layout->scale;
	int spare_row = font->file ? 0 : layout->scale; /* the built-in font's eighth */
	bool low = layout->height - spare_row <= height, narrow = layout->width <= width;
	int fit;

	if (size < GLYPH_HEIGHT) /* hard to read, so only where nothing else is low enough */
		fit = height < GLYPH_HEIGHT ? 500 : 0;
	else if (low && narrow)
		fit = 2000 + size;
	else
		fit = low && setting->scrolls && layout->lines == 1 ? 1000 + size : 200 - size;
	return fit - 4000 * layout->missing;
}

static struct layout *set_largest(const uint8_t *text, const struct typesetting *setting, int width,
				  int height)
{
	struct layout *best = NULL;
	int best_merit = 0;

	for (struct font *font = setting->fonts->all; font; font = font->next) {
		int most = font->file ? font->height <= height && font->capitals > 0
				      : clamp_int(height / GLYPH_HEIGHT, 1, SCALE_MAX) *
						(font->capitals > 0);

		for (int scale = 1; scale <= most; scale++) {
			struct layout *layout = set(text, setting, font, scale, width, height);

			if (!layout) {
				free(best);
				return NULL;
			}
			int its_merit = merit(layout, font, setting, width, height);
			bool better = !best || its_merit > best_merit;
			free(better ? best : layout);
			if (better) {
				best = layout;
				best_merit = its_merit;
			}
		}
	}
	return best;
}

struct layout *layout_create(const char *text, const struct typesetting *setting, int width,
			     int height)
{
	uint8_t *normal = utf8proc_NFC((const uint8_t *)text);

	if (!normal)
		return NULL;
	struct layout *layout =
		setting->font ? set(normal, setting, setting->font, setting->scale, width, height)
			      : set_largest(normal, setting, width, height);
	free(normal);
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

		if (ink.x >= clip.x + clip.w || ink.x + ink.w <= clip.x)
			continue;
		struct rect seen = rect_intersect(ink, clip);
		for (int row = seen.y; row < seen.y + seen.h; row++)
			for (int column = seen.x; column < seen.x + seen.w; column++)
				if (glyph_get(&p->glyph, (column - ink.x) / scale,
					      (row - ink.y) / scale))
					bitmap_set(bitmap, column, row, lit);
	}
}

void layout_letter(const struct layout *layout, struct lettering *lettering, int x, int y,
		   struct rect clip)
{
	for (const struct placed *p = layout->glyphs;
	     layout->scale == 1 && p < layout->glyphs + layout->count; p++) {
		struct rect area = {x + p->x, y + p->y - p->glyph.top, p->glyph.advance,
				    p->glyph.top};

		if (!p->glyph.rom || p->code > UINT16_MAX || p->glyph.left != 0 ||
		    area.w != glyph_width(&p->glyph) + 1 || !rect_within(area, clip))
			continue;
		lettering_erase(lettering, area);
		if (lettering->count < CELLS_MAX)
			lettering->cells[lettering->count++] =
				(struct cell){(int16_t)area.x, (int16_t)area.y, (uint16_t)p->code,
					      p->glyph.rom - 1};
	}
}
