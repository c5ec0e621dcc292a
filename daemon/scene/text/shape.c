#include "daemon/scene/text/shape.h"

#include <stdlib.h>

#include "base/arith.h"
#include "daemon/scene/text/font_file.h"
#include "daemon/scene/text/spell.h"

enum { MEMO_SIZE = 256, FIRST_COMPLEX = 0x590, LAST_COMPLEX = 0x1DFF };

struct shaper {
	struct prose *prose;
	const struct palette *palettes;
	bool proportional, uneven;
	int borrowed_size;
	struct layout *layout;
	hb_buffer_t *buffer;
	/* Letters recur, so each is looked up once and then copied. */
	struct memo {
		int32_t code;
		int glyph;
	} memos[2][MEMO_SIZE];
};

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

/* Digits keep one width, so that a number does not shake as it changes; and joins stay closed. */
static bool keeps_width(int32_t code)
{
	return (code >= '0' && code <= '9') || (code >= 0x600 && code <= 0xDFF) ||
	       (code >= 0xFB50 && code <= 0xFEFC);
}

/* Marks are placed from the end of their letter's cell, so they follow what happens to it. */
static void close_up(struct placed *first, const struct placed *end)
{
	int shift = 0;

	for (struct placed *p = first; p < end; p++) {
		int from_end = p->glyph.left - p->glyph.advance;

		if (p->glyph.advance == 0) {
			p->glyph.left = (int16_t)(p->glyph.left + shift);
		} else if (!keeps_width(p->code)) {
			trim(&p->glyph);
			shift = p->glyph.left - p->glyph.advance - from_end;
		}
	}
}

static void note_font(struct shaper *s, const struct grapheme *g, const struct font *font)
{
	if (g->match != MATCH_BORROWED || g->kind != GRAPHEME_LETTER)
		return;
	s->uneven |= s->borrowed_size && s->borrowed_size != font->height;
	s->borrowed_size = font->height;
}

static void add_simply(struct shaper *s, int index)
{
	struct layout *layout = s->layout;
	struct grapheme *g = &s->prose->graphemes[index];
	int32_t code = s->prose->forms[g->first];
	struct memo *memo = &s->memos[g->tall][code % MEMO_SIZE];
	struct placed *first = &layout->glyphs[layout->count];
	const struct font *font;

	if (g->length == 1 && memo->code == code) {
		*first = layout->glyphs[memo->glyph];
		g->match = s->prose->graphemes[first->grapheme].match;
		first->grapheme = index;
		layout->count++;
		return;
	}
	g->match = spell(layout, &s->palettes[g->tall], s->prose, g, &font);
	note_font(s, g, font);
	struct placed *end = &layout->glyphs[layout->count];
	for (struct placed *p = first; p < end; p++)
		p->grapheme = index;
	if (s->proportional)
		close_up(first, end);
	if (g->length == 1 && end == first + 1)
		*memo = (struct memo){code, layout->count - 1};
}

/* The place in its palette of the outline font whose rules the grapheme needs, or -1. */
static int find_ruling_font(const struct shaper *s, const struct grapheme *g)
{
	const struct palette *palette = &s->palettes[g->tall];
	int32_t code = s->prose->codes[g->first];
	int end = palette->count;

	if (g->kind != GRAPHEME_LETTER ||
	    (g->length > 1 ? code < 'A' : code < FIRST_COMPLEX || code > LAST_COMPLEX))
		return -1;
	while (end > 0 && !palette->fonts[end - 1]->outline)
		end--;
	for (int i = 0; i < end; i++)
		if (palette_font_has(palette->fonts[i], s->prose, g))
			return palette->fonts[i]->outline ? i : -1;
	return -1;
}

static hb_script_t script_of(const struct prose *prose, const struct grapheme *g)
{
	return hb_unicode_script(hb_unicode_funcs_get_default(),
				 (hb_codepoint_t)prose->codes[g->first]);
}

static int end_of_run(const struct shaper *s, int first, int font)
{
	const struct grapheme *graphemes = s->prose->graphemes;
	hb_script_t script = script_of(s->prose, &graphemes[first]);
	int end = first + 1;

	for (; end < s->prose->count; end++) {
		hb_script_t its = script_of(s->prose, &graphemes[end]);

		if (graphemes[end].level != graphemes[first].level ||
		    (its != script && its != HB_SCRIPT_COMMON) ||
		    find_ruling_font(s, &graphemes[end]) != font)
			break;
	}
	return end;
}

static int16_t to_pixels(hb_position_t distance)
{
	return (int16_t)((distance + (distance < 0 ? -32 : 32)) / 64);
}

/* False, with nothing added, if HarfBuzz fails or makes more glyphs than there is room for. */
static bool add_run(struct shaper *s, int first, int end, struct font *font)
{
	const struct prose *prose = s->prose;
	const struct grapheme *g = &prose->graphemes[first], *last = &prose->graphemes[end - 1];
	int length = last->first + last->length - g->first, index = first;
	hb_buffer_t *buffer = s->buffer ? s->buffer : (s->buffer = hb_buffer_create());
	unsigned count;

	hb_buffer_clear_contents(buffer);
	hb_buffer_set_flags(buffer, HB_BUFFER_FLAG_REMOVE_DEFAULT_IGNORABLES);
	hb_buffer_add_utf32(buffer, (const uint32_t *)prose->codes, prose->length,
			    (unsigned)g->first, length);
	hb_buffer_set_direction(buffer, g->level % 2 ? HB_DIRECTION_RTL : HB_DIRECTION_LTR);
	hb_buffer_set_script(buffer, script_of(prose, g));
	hb_shape(font_file_harfbuzz(font->file), buffer, NULL, 0);
	if (g->level % 2)
		hb_buffer_reverse_clusters(buffer);
	const hb_glyph_info_t *infos = hb_buffer_get_glyph_infos(buffer, &count);
	const hb_glyph_position_t *places = hb_buffer_get_glyph_positions(buffer, NULL);
	if (!hb_buffer_allocation_successful(buffer) ||
	    count > (unsigned)(GLYPHS_PER_CODE * length))
		return false;
	for (unsigned i = 0; i < count; i++) {
		struct glyph glyph;

		while (index + 1 < end &&
		       prose->graphemes[index + 1].first <= (int)infos[i].cluster)
			index++;
		if (!font_file_glyph_at(font->file, infos[i].codepoint, &glyph))
			continue;
		glyph.left = (int16_t)(glyph.left + to_pixels(places[i].x_offset));
		glyph.top = (int16_t)(glyph.top + to_pixels(places[i].y_offset));
		glyph.advance = to_pixels(places[i].x_advance);
		spell_glyph(s->layout, &s->palettes[g->tall], font, prose->codes[infos[i].cluster],
			    glyph)
			->grapheme = index;
	}
	return true;
}

/* Returns the first grapheme that it has not dealt with. */
static int add_next(struct shaper *s, int first)
{
	struct grapheme *graphemes = s->prose->graphemes;
	const struct palette *palette = &s->palettes[graphemes[first].tall];
	int font = s->prose->plain ? -1 : find_ruling_font(s, &graphemes[first]);
	int end = font < 0 ? first + 1 : end_of_run(s, first, font);

	if (font >= 0 && add_run(s, first, end, palette->fonts[font])) {
		for (int i = first; i < end; i++)
			graphemes[i].match = font < palette->own ? MATCH_OWN : MATCH_BORROWED;
		note_font(s, &graphemes[first], palette->fonts[font]);
	} else {
		for (int i = first; i < end; i++)
			add_simply(s, i);
	}
	return end;
}

static size_t size_for(int glyphs)
{
	return sizeof(struct layout) + (size_t)glyphs * sizeof(struct placed);
}

struct layout *shape(struct prose *prose, const struct palette palettes[2], bool proportional,
		     bool *uneven)
{
	int most = prose->length * (prose->plain ? 1 : GLYPHS_PER_CODE);
	struct layout *layout = malloc(size_for(most));
	struct shaper s = {prose, palettes, proportional, .layout = layout};

	if (!layout)
		return NULL;
	*layout = (struct layout){0};
	for (int i = 0; i < prose->count;)
		i = add_next(&s, i);
	hb_buffer_destroy(s.buffer);
	for (int i = 0; i < prose->count; i++) {
		layout->inexact += prose->graphemes[i].match == MATCH_NEAR;
		layout->missing += prose->graphemes[i].match == MATCH_BOX;
	}
	*uneven = s.uneven;
	struct layout *snug =
		layout->count < most ? realloc(layout, size_for(layout->count)) : NULL;
	return snug ? snug : layout;
}
