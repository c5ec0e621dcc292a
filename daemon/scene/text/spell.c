#include "daemon/scene/text/spell.h"

#include <string.h>
#include <uchar.h>
#include <utf8proc.h>

#include "base/arith.h"
#include "daemon/scene/text/arabic.h"
#include "daemon/scene/text/icons.h"

enum {
	NEGATION = 0x338,
	LAST_DEVANAGARI = 0x97F,
	FIRST_WITHOUT_HEADLINE = 0xA80,
	JOINER = 0x200D,
	KEYCAP = 0x20E3,
	FIRST_HIRAGANA = 0x3041,
	LAST_HIRAGANA = 0x3096,
	VOICED = 0x3099,
	LAST_KANA = 0x30FF,
	SEMI_VOICED = 0x309A,
	SPACING_VOICED = 0x309B,
	TO_KATAKANA = 0x60,
	FIRST_IDEOGRAPH = 0x3400,
	LAST_IDEOGRAPH = 0x9FFF,
	AS_EMOJI = 0xFE0F,
	REPLACEMENT = 0xFFFD,
	FLAG_A = 0x1F1E6,
	FLAG_Z = 0x1F1FF,
	FIRST_SKIN_TONE = 0x1F3FB,
	LAST_SKIN_TONE = 0x1F3FF,
	ZOOM_MAX = 8,
};

/* Unicode gives these no decomposition. Each is near the one at its place in the second string. */
static const char32_t variants[] =
	U"ŦŧŊŋẞƁɓƊɗƘƙƐɛƆɔƒҲҳҶҷҖҗҘҙҪҫҠҡʹʺ′‹›‒―⁃⁄∕∗∙〜〈〉《》『』【】〔〕❗❕❓❔➕➖➗";
static const char32_t variants_of[] =
	U"TtNnßBbDdKkEεOofХхЧчЖжЗзСсКк'\"'<>---//*·~<>«»「」[][]!!??+-÷";
_Static_assert(sizeof(variants) == sizeof(variants_of), "every variant has its partner");

struct speller {
	struct layout *layout;
	const struct palette *palette;
	const struct font *from;
};

struct spelling spelling_of(const int32_t *codes, int length)
{
	struct spelling spelling;

	spelling.count = 0;
	for (int i = 0; i < length; i++) {
		int32_t code = codes[i];

		/* Of emoji that are joined into one, such as a family, the first stands for all. */
		if (code == JOINER && i > 0 && utf8proc_category(codes[0]) == UTF8PROC_CATEGORY_SO)
			break;
		if (code_is_hidden(code) || (i > 0 && (code == KEYCAP || (code >= FIRST_SKIN_TONE &&
									  code <= LAST_SKIN_TONE))))
			continue;
		/* A flag is written with its country's letters. */
		spelling.codes[spelling.count++] =
			code >= FLAG_A && code <= FLAG_Z ? code - FLAG_A + 'A' : code;
	}
	return spelling;
}

struct placed *spell_glyph(struct layout *layout, const struct palette *palette,
			   const struct font *font, int32_t code, struct glyph glyph)
{
	struct placed *placed = &layout->glyphs[layout->count++];

	if (font)
		glyph.top = (int16_t)(glyph.top - max_int(0, font->ascent - palette->ascent) +
				      max_int(0, font->height - font->ascent -
							 (palette->height - palette->ascent)));
	*placed = (struct placed){.glyph = glyph, .code = code};
	return placed;
}

static struct placed *add(struct speller *s, const struct font *font, int32_t code,
			  struct glyph glyph)
{
	s->from = font;
	return spell_glyph(s->layout, s->palette, font, code, glyph);
}

/* Whether the mark has a dot on one of `other`, or just above one. `pen` is the other's. */
static bool collides(const struct glyph *mark, const struct glyph *other, int pen, int gap)
{
	int dx = mark->left - pen - other->left, dy = other->top - mark->top;

	for (int y = 0; y < mark->ink->height; y++)
		for (int x = 0; x < mark->ink->width; x++)
			if (bitmap_get(mark->ink, x, y) &&
			    (bitmap_get(other->ink, x + dx, y + dy) ||
			     bitmap_get(other->ink, x + dx, y + dy + gap)))
				return true;
	return false;
}

static bool is_thai_or_lao(int32_t code)
{
	return code >= 0xE00 && code <= 0xEFF;
}

/* Hebrew's points, the vowels of India and strokes through a letter are meant to touch it. */
static bool stands_clear(int32_t code)
{
	const utf8proc_property_t *property = utf8proc_get_property(code);

	return property->category == UTF8PROC_CATEGORY_MN &&
	       (property->combining_class == 220 || property->combining_class == 230 ||
		(code >= 0x600 && code <= 0x8FF) || is_thai_or_lao(code));
}

/* A bitmap font has one place for each mark. It moves from there until it is clear, if it can. */
static void stack(const struct palette *palette, const struct placed *first, struct placed *mark)
{
	struct glyph moved = mark->glyph;
	int up = moved.top - moved.ink->height > 0 ? 1 : -1;

	for (; moved.top <= palette->ascent &&
	       moved.top - moved.ink->height >= palette->ascent - palette->height;
	     moved.top = (int16_t)(moved.top + up)) {
		const struct placed *other = first;

		while (other < mark && !collides(&moved, &other->glyph, -other->glyph.advance, up))
			other++;
		if (other == mark) {
			mark->glyph = moved;
			return;
		}
	}
}

/* Unifont draws the vowels of India's scripts in their letter's cell, where few have room. */
static void set_beside(struct placed *base, struct placed *mark)
{
	struct glyph *letter = &base->glyph, *vowel = &mark->glyph;
	int gap = mark->code >= FIRST_WITHOUT_HEADLINE, width = vowel->ink->width;
	int right = -letter->advance, more;
	bool crowded = false;

	for (const struct placed *p = base; p < mark; p++) {
		crowded |= collides(vowel, &p->glyph, -p->glyph.advance, 0);
		right = max_int(right, p->glyph.left - p->glyph.advance + p->glyph.ink->width);
	}
	if (!crowded)
		return;
	if (2 * vowel->left + width < -letter->advance) {
		vowel->left = (int16_t)(letter->left - letter->advance - gap - width);
		more = max_int(0, gap + width - letter->left);
		letter->left = (int16_t)(letter->left + more);
	} else {
		vowel->left = (int16_t)(right + gap);
		more = max_int(0, vowel->left + width + gap);
		for (struct placed *p = base + 1; p <= mark; p++)
			p->glyph.left = (int16_t)(p->glyph.left - more);
	}
	letter->advance = (int16_t)(letter->advance + more);
}

/* A mark is placed from the end of its letter's cell. */
static void add_mark(struct speller *s, const struct font *font, struct placed *base, int32_t code,
		     struct glyph mark)
{
	if (mark.advance > 0) /* it has a cell of its own, to be drawn over its letter's */
		mark.left = (int16_t)(mark.left - (base->glyph.advance + mark.advance) / 2);
	else if (mark.left >= 0) /* it is meant for a pen that moves to the left */
		mark.left = (int16_t)(mark.left - base->glyph.advance);
	mark.advance = 0;
	struct placed *placed = add(s, font, code, mark);
	/* A Thai vowel may cross its letter's stem, as it must leave room for the tone above. */
	if (stands_clear(code))
		stack(s->palette, base + is_thai_or_lao(code), placed);
	else if (code > LAST_DEVANAGARI && utf8proc_category(code) == UTF8PROC_CATEGORY_MC)
		set_beside(base, placed);
}

/* Some vowels have a part on each side of their letter. */
static bool add_mark_in_parts(struct speller *s, struct font *font, struct placed *base,
			      int32_t code)
{
	struct glyph first, second;
	int32_t parts[2];

	if (utf8proc_decompose_char(code, parts, 2, UTF8PROC_DECOMPOSE, NULL) != 2 ||
	    !font_glyph(font, parts[0], &first) || !font_glyph(font, parts[1], &second))
		return false;
	add_mark(s, font, base, parts[0], first);
	add_mark(s, font, base, parts[1], second);
	return true;
}

/* In a small font, a voiced kana takes two cells, as it does on any character display. */
static bool add_voiced(struct speller *s, struct font *font, int32_t code)
{
	struct glyph glyph, mark;
	int32_t parts[2];

	if (code < FIRST_HIRAGANA || code > LAST_KANA ||
	    utf8proc_decompose_char(code, parts, 2, UTF8PROC_DECOMPOSE, NULL) != 2 ||
	    (parts[1] != VOICED && parts[1] != SEMI_VOICED) ||
	    !font_glyph(font, parts[0], &glyph) ||
	    !font_glyph(font, parts[1] - VOICED + SPACING_VOICED, &mark))
		return false;
	add(s, font, parts[0], glyph);
	add(s, font, parts[1] - VOICED + SPACING_VOICED, mark);
	return true;
}

/* All of the codes, or none. */
static bool add_from(struct speller *s, struct font *font, const int32_t *codes, int count)
{
	struct glyph glyph = {.top = GLYPH_HEIGHT, .advance = GLYPH_WIDTH + 1};
	struct placed *base = NULL;
	int before = s->layout->count;

	if (count > 1 && !font->file && !font->rom && font5x7_compose(codes, count, &glyph.dots))
		return add(s, font, codes[0], glyph);
	for (int i = 0; i < count; i++) {
		if (!font_glyph(font, codes[i], &glyph)) {
			s->layout->count = before;
			return count == 1 && add_voiced(s, font, codes[0]);
		}
		if (!base || !glyph.ink || !code_is_mark(codes[i]))
			base = add(s, font, codes[i], glyph);
		else if (!add_mark_in_parts(s, font, base, codes[i]))
			add_mark(s, font, base, codes[i], glyph);
	}
	return true;
}

static bool add_from_fonts(struct speller *s, int first, int end, const int32_t *codes, int count)
{
	for (int i = first; i < end; i++)
		if (add_from(s, s->palette->fonts[i], codes, count))
			return true;
	return false;
}

static bool add_icon(struct speller *s, int32_t code)
{
	int icon = icon_of_emoji(code), zoom = min_int(s->palette->ascent / ICON_SIDE, ZOOM_MAX);

	if (icon < 0 || zoom == 0)
		return false;
	struct glyph glyph = {.top = (int16_t)(ICON_SIDE * zoom),
			      .advance = (int16_t)(ICON_SIDE * zoom + 1),
			      .columns = ICON_SIDE,
			      .zoom = (unsigned)zoom - 1};
	for (int y = 0; y < ICON_SIDE; y++)
		for (int x = 0; x < ICON_SIDE; x++)
			glyph.dots.rows[y] =
				(uint8_t)(glyph.dots.rows[y] << 1 | icon_get(icon, x, y));
	return add(s, NULL, code, glyph);
}

static bool add_arabic(struct speller *s, int32_t code)
{
	struct glyph glyph;

	for (int i = 0; i < s->palette->count; i++)
		if (!s->palette->fonts[i]->file && !s->palette->fonts[i]->rom)
			return arabic_glyph(code, &glyph) &&
			       add(s, s->palette->fonts[i], code, glyph);
	return false;
}

/* 0 if there is none. */
static int32_t find_lookalike(int32_t code)
{
	if (code >= FIRST_HIRAGANA && code <= LAST_HIRAGANA)
		return code + TO_KATAKANA;
	for (size_t i = 0; variants[i]; i++)
		if (variants[i] == (char32_t)code)
			return (int32_t)variants_of[i];
	return 0;
}

/* A letter, with as many of its marks as some font has. */
static bool add_near_letter(struct speller *s, const int32_t *codes, int count)
{
	int32_t composed[SPELLING_MAX], lookalike = find_lookalike(codes[0]);

	for (; count > 0; count--) {
		memcpy(composed, codes, (size_t)count * sizeof(*codes));
		int length = (int)utf8proc_normalize_utf32(composed, count,
							   UTF8PROC_COMPOSE | UTF8PROC_STABLE);
		if (length > 0 && add_from_fonts(s, 0, s->palette->count, composed, length))
			return true;
		if (codes[count - 1] == NEGATION) /* without it, the sign would say the opposite */
			return false;
	}
	return add_arabic(s, codes[0]) ||
	       (lookalike && add_from_fonts(s, 0, s->palette->count, &lookalike, 1));
}

static bool add_near(struct speller *s, const struct spelling *spelling)
{
	int before = s->layout->count;

	for (int first = 0, end; first < spelling->count; first = end) {
		for (end = first + 1; end < spelling->count && code_is_mark(spelling->codes[end]);)
			end++;
		if (!add_near_letter(s, spelling->codes + first, end - first)) {
			s->layout->count = before;
			return false;
		}
	}
	return spelling->count > 0;
}

/* Empty where the parts would not read as the whole. */
static struct spelling decompose(const struct spelling *whole)
{
	const utf8proc_property_t *first = utf8proc_get_property(whole->codes[0]);
	int most = GLYPHS_PER_CODE * whole->count;
	struct spelling parts = {0};

	if (first->boundclass == UTF8PROC_BOUNDCLASS_LV ||
	    first->boundclass == UTF8PROC_BOUNDCLASS_LVT)
		return parts;
	for (int i = 0; i < whole->count && parts.count <= most; i++)
		parts.count += (int)utf8proc_decompose_char(
			whole->codes[i], parts.codes + parts.count, most - parts.count,
			UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT, NULL);
	bool accent = parts.codes[0] == ' ' && first->category != UTF8PROC_CATEGORY_ZS;
	bool arabic_word = first->bidi_class == UTF8PROC_BIDI_CLASS_AL && parts.count > 1 &&
			   !code_is_mark(parts.codes[1]);
	if (parts.count > most || accent || arabic_word)
		parts.count = 0;
	return parts;
}

static void add_box(struct speller *s)
{
	struct glyph box = {.top = GLYPH_HEIGHT, .advance = GLYPH_WIDTH + 1};

	font5x7_find(0, &box.dots);
	add(s, NULL, REPLACEMENT, box);
}

static enum match add_best(struct speller *s, const struct spelling *spelling, bool as_emoji)
{
	const struct palette *palette = s->palette;
	const int32_t *codes = spelling->codes;

	if ((as_emoji && !palette->fonts[0]->file && add_icon(s, codes[0])) ||
	    add_from_fonts(s, 0, palette->own, codes, spelling->count) || add_icon(s, codes[0]))
		return MATCH_OWN;
	if (add_from_fonts(s, palette->own, palette->count, codes, spelling->count))
		return MATCH_BORROWED;
	if (codes[0] >= FIRST_IDEOGRAPH && codes[0] <= LAST_IDEOGRAPH && spelling->count == 1)
		return MATCH_BOX; /* nothing is near, and a text may have a thousand of them */
	if (add_near(s, spelling))
		return MATCH_NEAR;
	struct spelling parts = decompose(spelling);
	return add_near(s, &parts) ? MATCH_NEAR : MATCH_BOX;
}

enum match spell(struct layout *layout, const struct palette *palette, const struct prose *prose,
		 const struct grapheme *g, const struct font **from)
{
	struct speller s = {layout, palette};
	const int32_t *forms = prose->forms + g->first;
	struct spelling spelling = spelling_of(forms, g->length);
	/* The built-in font would draw U+2139 as the letter that it decomposes to. */
	bool as_emoji = (g->length > 1 && forms[1] == AS_EMOJI) || forms[0] == U'ℹ';
	enum match match = MATCH_OWN;

	if (g->kind == GRAPHEME_NEWLINE)
		add(&s, NULL, '\n', (struct glyph){0});
	else if (g->kind == GRAPHEME_CONTROL)
		match = MATCH_BOX;
	else if (spelling.count > 0)
		match = add_best(&s, &spelling, as_emoji);
	if (match == MATCH_BOX)
		add_box(&s);
	*from = s.from;
	return match;
}
