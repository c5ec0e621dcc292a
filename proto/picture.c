#include "proto/picture.h"

#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#include "base/arith.h"
#include "base/str.h"

enum { HEADER_MAX = 32, CELL_BYTES = 3, BORDERS = 2, NARROWEST = 20 };

static char *rows(const struct bitmap *bitmap, const char *header, const char *inks)
{
	char *text = malloc(strlen(header) + bitmap_size(bitmap) + (size_t)bitmap->height + 1);

	if (!text)
		return NULL;
	char *out = stpcpy(text, header);
	for (int y = 0; y < bitmap->height; y++) {
		for (int x = 0; x < bitmap->width; x++)
			*out++ = inks[bitmap_get(bitmap, x, y)];
		*out++ = '\n';
	}
	*out = '\0';
	return text;
}

char *picture_pbm(const struct bitmap *bitmap)
{
	char header[HEADER_MAX];

	str_format(header, sizeof(header), "P1\n%d %d\n", bitmap->width, bitmap->height);
	return rows(bitmap, header, "01");
}

char *picture_text(const struct bitmap *bitmap)
{
	return rows(bitmap, "", ".#");
}

static char *put_half_block(char *out, const struct bitmap *bitmap, int column, int row)
{
	static const char *const blocks[] = {" ", "▀", "▄", "█"};

	return stpcpy(out, blocks[bitmap_get(bitmap, column, 2 * row) +
				  2 * bitmap_get(bitmap, column, 2 * row + 1)]);
}

static char *put_braille(char *out, const struct bitmap *bitmap, int column, int row)
{
	static const uint8_t dots[4][2] = {{0x01, 0x08}, {0x02, 0x10}, {0x04, 0x20}, {0x40, 0x80}};
	int32_t code = 0x2800;

	for (int y = 0; y < 4; y++)
		for (int x = 0; x < 2; x++)
			if (bitmap_get(bitmap, 2 * column + x, 4 * row + y))
				code |= dots[y][x];
	return out + utf8proc_encode_char(code, (uint8_t *)out);
}

static char *put_rule(char *out, const char *left, int cells, const char *right)
{
	out = stpcpy(out, left);
	for (int i = 0; i < cells; i++)
		out = stpcpy(out, "─");
	return stpcpy(out, right);
}

char *picture_terminal(const struct bitmap *bitmap, int columns)
{
	int room = max_int(columns, NARROWEST) - BORDERS;
	bool braille = bitmap->width > room;
	int width = braille ? (bitmap->width + 1) / 2 : bitmap->width;
	int height = braille ? (bitmap->height + 3) / 4 : (bitmap->height + 1) / 2;
	/* What is still too wide goes on in further strips below. */
	int strips = max_int(1, (width + room - 1) / room);
	int strip_width = (width + strips - 1) / strips;
	size_t line_size = (size_t)(strip_width + BORDERS) * CELL_BYTES + 1;
	char *text = malloc((size_t)strips * (size_t)(height + BORDERS) * line_size + 1),
	     *out = text;

	if (!text)
		return NULL;
	*out = '\0';
	for (int first = 0; first < width; first += strip_width) {
		int cells = min_int(strip_width, width - first);

		out = put_rule(out, "┌", cells, "┐\n");
		for (int row = 0; row < height; row++) {
			out = stpcpy(out, "│");
			for (int column = first; column < first + cells; column++)
				out = (braille ? put_braille : put_half_block)(out, bitmap, column,
									       row);
			out = stpcpy(out, "│\n");
		}
		out = put_rule(out, "└", cells, "┘\n");
	}
	return text;
}
