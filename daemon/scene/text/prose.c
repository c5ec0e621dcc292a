#include "daemon/scene/text/prose.h"

#include <fribidi.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#include "base/arith.h"

enum { FIRST_MARK = 0x300, LAM = 0x644, REPLACEMENT = 0xFFFD, UTF8_MAX = 4, PARTS_MAX = 4 };

bool code_is_mark(int32_t code)
{
	utf8proc_category_t category = code < FIRST_MARK ? 0 : utf8proc_category(code);

	return category >= UTF8PROC_CATEGORY_MN && category <= UTF8PROC_CATEGORY_ME;
}

bool code_is_hidden(int32_t code)
{
	const utf8proc_property_t *property = utf8proc_get_property(code);

	return property->ignorable || property->category == UTF8PROC_CATEGORY_CF;
}

static enum grapheme_kind kind_of_ascii(int32_t code)
{
	if ((code >= '0' && code <= '9') || ((code | 0x20) >= 'a' && (code | 0x20) <= 'z'))
		return GRAPHEME_LETTER;
	if (code == ' ' || code == '\n')
		return code == ' ' ? GRAPHEME_SPACE : GRAPHEME_NEWLINE;
	return code < ' ' || code == 0x7F ? GRAPHEME_CONTROL : GRAPHEME_SYMBOL;
}

static enum grapheme_kind kind_of(int32_t code)
{
	const utf8proc_property_t *property = utf8proc_get_property(code);

	if (code_is_hidden(code))
		return GRAPHEME_HIDDEN;
	switch (property->category) {
	case UTF8PROC_CATEGORY_ZL:
	case UTF8PROC_CATEGORY_ZP:
		return GRAPHEME_NEWLINE;
	case UTF8PROC_CATEGORY_ZS:
		return property->decomp_type == UTF8PROC_DECOMP_TYPE_NOBREAK ? GRAPHEME_SYMBOL
									     : GRAPHEME_SPACE;
	case UTF8PROC_CATEGORY_CC:
		return code == '\n' ? GRAPHEME_NEWLINE : GRAPHEME_CONTROL;
	case UTF8PROC_CATEGORY_LU:
	case UTF8PROC_CATEGORY_LL:
	case UTF8PROC_CATEGORY_LT:
	case UTF8PROC_CATEGORY_LM:
	case UTF8PROC_CATEGORY_LO:
	case UTF8PROC_CATEGORY_ND:
		return GRAPHEME_LETTER;
	default:
		return GRAPHEME_SYMBOL;
	}
}

static bool needs_bidi(int32_t code)
{
	int class = utf8proc_get_property(code)->bidi_class;

	return class == UTF8PROC_BIDI_CLASS_R || class == UTF8PROC_BIDI_CLASS_AL ||
	       class == UTF8PROC_BIDI_CLASS_AN || class == UTF8PROC_BIDI_CLASS_RLE ||
	       class == UTF8PROC_BIDI_CLASS_RLO || class == UTF8PROC_BIDI_CLASS_RLI;
}

/* One grapheme at a time, because sorting a long run of marks takes quadratic time. */
static int normalise(int32_t *codes, int length)
{
	uint8_t bytes[GRAPHEME_MAX * UTF8_MAX];
	int32_t parts[GRAPHEME_MAX * PARTS_MAX];
	utf8proc_ssize_t size = 0;

	for (int i = 0; i < length; i++)
		size += utf8proc_encode_char(codes[i], bytes + size);
	utf8proc_ssize_t count =
		utf8proc_decompose(bytes, size, parts, COUNT(parts), UTF8PROC_DECOMPOSE);
	if (count > 0 && count <= (utf8proc_ssize_t)COUNT(parts))
		count = utf8proc_normalize_utf32(parts, count, UTF8PROC_COMPOSE | UTF8PROC_STABLE);
	if (count < 1 || count > GRAPHEME_MAX || count > size)
		return length;
	memcpy(codes, parts, (size_t)count * sizeof(*codes));
	return (int)count;
}

/* Makes a grapheme of the codes from `first` on. */
static void end_grapheme(struct prose *prose, int first)
{
	int32_t *codes = prose->codes + first;
	int length = prose->length - first;
	enum grapheme_kind kind = GRAPHEME_HIDDEN;

	if (length > 1)
		length = normalise(codes, length);
	for (int i = 0; i < length && kind == GRAPHEME_HIDDEN; i++)
		kind = kind_of(codes[i]);
	prose->length = first + length;
	prose->inked += kind <= GRAPHEME_SYMBOL;
	prose->graphemes[prose->count++] = (struct grapheme){first, (uint8_t)length, kind};
}

static void read_ascii(struct prose *prose, const uint8_t *text, int most)
{
	int count = 0;

	for (; *text && prose->inked < most; text++) {
		int32_t code = *text;

		if (code == '\r')
			continue;
		prose->codes[count] = code;
		prose->graphemes[count] = (struct grapheme){count, 1, kind_of_ascii(code)};
		prose->inked += prose->graphemes[count++].kind <= GRAPHEME_SYMBOL;
	}
	prose->count = prose->length = count;
}

static void read_unicode(struct prose *prose, const uint8_t *text, int most)
{
	int32_t code, last = 0, state = 0;
	int first = 0;

	while (*text && prose->inked < most) {
		utf8proc_ssize_t size = utf8proc_iterate(text, -1, &code);

		text += size > 0 ? size : 1;
		code = size <= 0 ? REPLACEMENT : code;
		if (code == '\r')
			continue;
		if (last && utf8proc_grapheme_break_stateful(last, code, &state)) {
			end_grapheme(prose, first);
			first = prose->length;
			state = 0;
		}
		if (prose->length - first < GRAPHEME_MAX)
			prose->codes[prose->length++] = code;
		prose->bidi |= code >= FIRST_MARK && needs_bidi(code);
		last = code;
	}
	if (last)
		end_grapheme(prose, first);
}

/* FriBidi's arrays, with an item for each code of a paragraph. */
struct bidi {
	FriBidiCharType *types;
	FriBidiBracketType *brackets;
	FriBidiLevel *levels;
	FriBidiArabicProp *joins;
	FriBidiParType direction;
	bool in_columns; /* the last paragraph had a tab */
};

static bool direct_paragraph(struct prose *prose, struct bidi *bidi, struct grapheme *first,
			     struct grapheme *last)
{
	FriBidiChar *forms = (FriBidiChar *)prose->forms + first->first;
	int length = last->first + last->length - first->first;
	bool has_tab = false;

	for (int i = 0; i < length; i++)
		has_tab |= forms[i] == '\t';
	/* A paragraph of digits alone runs as the one before it, and so does the next row of
	 * columns. */
	if (!has_tab || !bidi->in_columns)
		bidi->direction =
			FRIBIDI_IS_RTL(bidi->direction) ? FRIBIDI_PAR_WRTL : FRIBIDI_PAR_WLTR;
	bidi->in_columns = has_tab;
	fribidi_get_bidi_types(forms, length, bidi->types);
	fribidi_get_bracket_types(forms, length, bidi->types, bidi->brackets);
	if (!fribidi_get_par_embedding_levels_ex(bidi->types, bidi->brackets, length,
						 &bidi->direction, bidi->levels))
		return false;
	fribidi_get_joining_types(forms, length, bidi->joins);
	fribidi_join_arabic(bidi->types, length, bidi->levels, bidi->joins);
	fribidi_shape(FRIBIDI_FLAG_SHAPE_MIRRORING | FRIBIDI_FLAGS_ARABIC, bidi->levels, length,
		      bidi->joins, forms);
	for (struct grapheme *g = first; g <= last; g++) {
		g->level = (uint8_t)bidi->levels[g->first - first->first];
		g->right_to_left = FRIBIDI_IS_RTL(bidi->direction);
	}
	return true;
}

/* Lam and alef have become one form, so they must come from one font. */
static void merge_ligatures(struct prose *prose)
{
	int count = 0;

	for (int i = 0; i < prose->count; i++) {
		struct grapheme g = prose->graphemes[i];

		if (prose->codes[g.first] == LAM && prose->forms[g.first] == FRIBIDI_CHAR_FILL &&
		    i + 1 < prose->count)
			g.length += prose->graphemes[++i].length;
		prose->graphemes[count++] = g;
	}
	prose->count = count;
}

static bool direct(struct prose *prose)
{
	size_t length = (size_t)prose->length;
	struct bidi bidi = {
		calloc(length, sizeof(*bidi.types)),
		calloc(length, sizeof(*bidi.brackets)),
		calloc(length, sizeof(*bidi.levels)),
		calloc(length, sizeof(*bidi.joins)),
		FRIBIDI_PAR_LTR,
	};
	bool ok = bidi.types && bidi.brackets && bidi.levels && bidi.joins;

	prose->forms = memcpy(prose->codes + length, prose->codes, length * sizeof(int32_t));
	for (int first = 0, i = 0; ok && i < prose->count; i++) {
		if (prose->graphemes[i].kind != GRAPHEME_NEWLINE && i + 1 < prose->count)
			continue;
		ok = direct_paragraph(prose, &bidi, &prose->graphemes[first], &prose->graphemes[i]);
		first = i + 1;
	}
	merge_ligatures(prose);
	free(bidi.types);
	free(bidi.brackets);
	free(bidi.levels);
	free(bidi.joins);
	return ok;
}

/* Not before the text has its direction: a tab keeps the columns on each side of it in order. */
static void find_tabs(struct prose *prose)
{
	for (struct grapheme *g = prose->graphemes; g < prose->graphemes + prose->count; g++) {
		if (prose->codes[g->first] != '\t')
			continue;
		prose->codes[g->first] = prose->forms[g->first] = ' ';
		g->kind = GRAPHEME_SPACE;
		g->tab = prose->has_tabs = true;
	}
}

struct prose *prose_create(const char *text, int most)
{
	size_t size = strlen(text);
	struct prose *prose =
		malloc(sizeof(*prose) + size * (sizeof(struct grapheme) + 2 * sizeof(int32_t)));
	uint8_t bits = 0;

	if (!prose)
		return NULL;
	for (size_t i = 0; i < size; i++)
		bits |= (uint8_t)text[i];
	*prose = (struct prose){.plain = bits < 0x80};
	prose->codes = prose->forms = (int32_t *)(prose->graphemes + size);
	(prose->plain ? read_ascii : read_unicode)(prose, (const uint8_t *)text, most);
	if (prose->bidi && !direct(prose)) {
		free(prose);
		return NULL;
	}
	find_tabs(prose);
	for (int i = 0; i < prose->count; i++)
		prose->paragraphs +=
			prose->graphemes[i].kind == GRAPHEME_NEWLINE || i + 1 == prose->count;
	return prose;
}
