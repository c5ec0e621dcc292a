/* Accented letters are put together from a base and a mark, which covers most of Latin. */
#include "proto/font/font5x7.h"

#include <stdlib.h>
#include <string.h>
#include <uchar.h>
#include <utf8proc.h>

#include "base/arith.h"
#include "proto/font/glyphs.h"

enum { MARK_ROWS = 2, PARTS_MAX = 4 };

/* Each character is drawn as the one at the same place in the second string. */
static const char32_t twins[] =
	U"АВЕКМНОРСТХІЈЅаеорсухіјѕĐ‘’‚“”„‐‑–—−ー・μ\u00A0\u00AD\u3000\u3099\u309A";
static const char32_t twins_of[] = U"ABEKMHOPCTXIJSaeopcyxijsÐ'',\"\"\"------·µ - ゛゜";
_Static_assert(sizeof(twins) == sizeof(twins_of), "every twin has its partner");

static const struct mark {
	int32_t code;
	const char *above, *below;
} marks[] = {
	{0x0300, ".#... ..#..", NULL}, /* grave */
	{0x0301, "...#. ..#..", NULL}, /* acute */
	{0x0302, "..#.. .#.#.", NULL}, /* circumflex */
	{0x0303, ".##.# #..#.", NULL}, /* tilde */
	{0x0304, ".###. .....", NULL}, /* macron */
	{0x0306, "#...# .###.", NULL}, /* breve */
	{0x0307, "..#.. .....", NULL}, /* dot */
	{0x0308, ".#.#. .....", NULL}, /* diaeresis */
	{0x030A, ".###. .#.#.", NULL}, /* ring */
	{0x030B, ".#..# #..#.", NULL}, /* double acute */
	{0x030C, ".#.#. ..#..", NULL}, /* caron */
	{0x0323, NULL, "..#.."},       /* dot below */
	{0x0326, NULL, ".##.."},       /* comma below */
	{0x0327, NULL, ".##.."},       /* cedilla */
	{0x0328, NULL, "...##"},       /* ogonek */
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

bool font5x7_add_mark(struct glyph5x7 *glyph, int32_t base, int32_t code)
{
	const struct mark *mark = marks;

	while (mark < marks + COUNT(marks) && mark->code != code)
		mark++;
	if (mark == marks + COUNT(marks))
		return false;
	if (mark->below) {
		parse_rows(&glyph->rows[GLYPH_HEIGHT], mark->below);
		return true;
	}
	base = resolve_twin(base);
	if (base != 'i' && base != 'j') /* their dot gives way to the mark */
		for (int top = 0; top < MARK_ROWS; top++)
			if (glyph->rows[top])
				squeeze(glyph, top);
	parse_rows(glyph->rows, mark->above);
	return true;
}

static bool find_composed(int32_t code, struct glyph5x7 *glyph)
{
	int32_t parts[PARTS_MAX];
	utf8proc_ssize_t count = utf8proc_decompose_char(
		code, parts, PARTS_MAX, UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT, NULL);

	if (count < 1 || count > 2 || !find_drawn(parts[0], glyph))
		return false;
	return count == 1 || font5x7_add_mark(glyph, parts[0], parts[1]);
}

bool font5x7_find(int32_t code, struct glyph5x7 *glyph)
{
	if (find_drawn(code, glyph) || find_composed(code, glyph))
		return true;
	*glyph = (struct glyph5x7){{0x1F, 0x11, 0x11, 0x11, 0x11, 0x11, 0x1F}};
	return false;
}

bool glyph5x7_sample(const struct glyph5x7 *glyph, int width, int height, int x, int y)
{
	return glyph5x7_get(glyph, (2 * x + 1) * GLYPH_WIDTH / (2 * width),
			    (2 * y + 1) * GLYPH_HEIGHT / (2 * height));
}
