/* Accented letters are put together from a base and a mark, which covers most of Latin. */
#include "proto/font/font5x7.h"

#include <stdlib.h>
#include <string.h>
#include <uchar.h>
#include <utf8proc.h>

#include "base/arith.h"
#include "proto/font/glyphs.h"

enum { MARK_ROWS = 2, PARTS_MAX = 4, HORN = 0x031B };

/* Each character is drawn as the one at the same place in the second string. */
static const char32_t twins[] =
	U"АВЕКМНОРСТХІЈЅаеорсухіјѕĐ‘’‚“”„‐‑–—−ー・μ\u00A0\u00AD\u3000\u3099\u309A"
	U"ΑΒΓΕΖΗΙΚΜΝΟΠΡΤΥΦΧκνοћҮүһӨƏəʻʼ\u05BE\u05F3\u05F4\u066A\u06D4"
	U"\u06F0\u06F1\u06F2\u06F3\u06F7\u06F8\u06F9";
static const char32_t twins_of[] = U"ABEKMHOPCTXIJSaeopcyxijsÐ'',\"\"\"------·µ - ゛゜"
				   U"ABГEZHIKMNOПPTYФXкvoħYγhΘӘә''-'\"%-"
				   U"\u0660\u0661\u0662\u0663\u0667\u0668\u0669";
_Static_assert(sizeof(twins) == sizeof(twins_of), "every twin has its partner");

/* Two marks above have to share the two rows, so each pair that is known has its own picture. */
static const struct mark {
	int32_t code, second;
	const char *rows;
} marks_above[] =
	{
		{0x0300, 0, ".#... ..#.."}, /* grave */
		{0x0301, 0, "...#. ..#.."}, /* acute */
		{0x0302, 0, "..#.. .#.#."}, /* circumflex */
		{0x0303, 0, ".##.# #..#."}, /* tilde */
		{0x0304, 0, ".###. ....."}, /* macron */
		{0x0306, 0, "#...# .###."}, /* breve */
		{0x0307, 0, "..#.. ....."}, /* dot */
		{0x0308, 0, ".#.#. ....."}, /* diaeresis */
		{0x0309, 0, ".###. ...#."}, /* hook */
		{0x030A, 0, ".###. .#.#."}, /* ring */
		{0x030B, 0, ".#..# #..#."}, /* double acute */
		{0x030C, 0, ".#.#. ..#.."}, /* caron */
		{0x0302, 0x0300, "#..#. ..#.#"}, {0x0302, 0x0301, ".#..# #.#.."},
		{0x0302, 0x0303, "##.## .#.#."}, {0x0302, 0x0309, ".#.## #.#.#"},
		{0x0306, 0x0300, "##..# .###."}, {0x0306, 0x0301, "#..## .###."},
		{0x0306, 0x0303, "##.## .###."}, {0x0306, 0x0309, "#.#.# .###."},
		{0x0308, 0x0301, "..#.. #...#"},
},
  marks_below[] = {
	  {0x0323, 0, "..#.."}, /* dot */
	  {0x0326, 0, ".##.."}, /* comma */
	  {0x0327, 0, ".##.."}, /* cedilla */
	  {0x0328, 0, "...##"}, /* ogonek */
};

static void parse_rows(uint8_t *rows, const char *art)
{
	for (*rows = 0; *art; art++) {
		if (*art == ' ')
			*++rows = 0;
		else
			*rows = (uint8_t)(*rows << 1 | (*art == '#'));
	}
}

static int32_t resolve_twin(int32_t code)
{
	for (size_t i = 0; code > 0x7F && twins[i]; i++)
		if (twins[i] == (char32_t)code)
			return (int32_t)twins_of[i];
	return code;
}

static int compare_art(const void *code, const void *art)
{
	return *(const int32_t *)code - ((const struct glyph_art *)art)->code;
}

static bool find_drawn(int32_t code, struct glyph5x7 *glyph)
{
	code = resolve_twin(code);
	const struct glyph_art *art =
		bsearch(&code, glyph_arts, glyph_art_count, sizeof(glyph_arts[0]), compare_art);

	*glyph = (struct glyph5x7){0};
	if (art)
		parse_rows(glyph->rows, art->rows);
	return art != NULL;
}

/* Takes out the inner row that will be missed least, and lets the rows above it drop. */
static void squeeze(struct glyph5x7 *glyph, int top)
{
	uint8_t *rows = glyph->rows;
	int spare = top + 1, least = 2 * GLYPH_WIDTH + 1;

	for (int y = top + 1; y < GLYPH_HEIGHT - 1; y++) {
		int loss = min_int(__builtin_popcount(rows[y] ^ rows[y - 1]),
				   __builtin_popcount(rows[y] ^ rows[y + 1]));
		if (loss < least) {
			least = loss;
			spare = y;
		}
	}
	memmove(rows + 1, rows, (size_t)spare);
	rows[0] = 0;
}

static const char *find_mark(const struct mark *marks, size_t count, int32_t code, int32_t second)
{
	for (size_t i = 0; i < count; i++)
		if (marks[i].code == code && marks[i].second == second)
			return marks[i].rows;
	return NULL;
}

static void add_above(struct glyph5x7 *glyph, int32_t base, const char *rows)
{
	base = resolve_twin(base);
	if (base != 'i' && base != 'j') /* their dot gives way to the mark */
		for (int top = 0; top < MARK_ROWS; top++)
			if (glyph->rows[top])
				squeeze(glyph, top);
	parse_rows(glyph->rows, rows);
}

/* In canonical order, which has a horn first, then a mark below, then those above. */
static bool assemble(int32_t *parts, int count, struct glyph5x7 *glyph)
{
	int32_t base = parts[0];
	int next = 1;

	if (count > 1 && parts[1] == HORN) {
		if (utf8proc_normalize_utf32(parts, 2, UTF8PROC_COMPOSE) != 1)
			return false;
		base = parts[0];
		next++;
	}
	if (!find_drawn(base, glyph))
		return false;
	const char *rows =
		next < count ? find_mark(marks_below, COUNT(marks_below), parts[next], 0) : NULL;
	if (rows) {
		parse_rows(&glyph->rows[GLYPH_HEIGHT], rows);
		next++;
	}
	if (next == count)
		return true;
	rows = find_mark(marks_above, COUNT(marks_above), parts[next],
			 next + 1 < count ? parts[next + 1] : 0);
	if (!rows || next + 2 < count)
		return false;
	add_above(glyph, base, rows);
	return true;
}

bool font5x7_compose(const int32_t *codes, int count, struct glyph5x7 *glyph)
{
	int32_t parts[PARTS_MAX];
	utf8proc_ssize_t length = 0;

	for (int i = 0; i < count; i++) {
		utf8proc_ssize_t more =
			utf8proc_decompose_char(codes[i], parts + length, PARTS_MAX - length,
						UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT, NULL);

		length += more;
		if (more < 1 || length > PARTS_MAX)
			return false;
	}
	return length > 0 && assemble(parts, (int)length, glyph);
}

bool font5x7_find(int32_t code, struct glyph5x7 *glyph)
{
	if (find_drawn(code, glyph) || font5x7_compose(&code, 1, glyph))
		return true;
	*glyph = (struct glyph5x7){{0x1F, 0x11, 0x11, 0x11, 0x11, 0x11, 0x1F}};
	return false;
}

bool glyph5x7_sample(const struct glyph5x7 *glyph, int width, int height, int x, int y)
{
	return glyph5x7_get(glyph, (2 * x + 1) * GLYPH_WIDTH / (2 * width),
			    (2 * y + 1) * GLYPH_HEIGHT / (2 * height));
}
