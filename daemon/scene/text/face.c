#include "daemon/scene/text/face.h"

#include <stdlib.h>
#include <string.h>

#include "base/arith.h"
#include "base/decode.h"
#include "base/log.h"

enum { OUTLINE_SIZE = 12, GLYPH_SIDE_MAX = 4 * LIMIT_FONT_SIZE };

#define COST_OF_BITMAP (3 * USEC)
#define COST_OF_OUTLINE (15 * USEC)
#define COST_OF_PIXEL ((nsec)12)

static bool parse(struct face *face, FT_Library library)
{
	if (FT_New_Memory_Face(library, face->bytes->data, (FT_Long)face->bytes->size, 0,
			       &face->ft) != 0)
		face->ft = NULL;
	return face->ft != NULL;
}

/* A BDF file is text, and an editor may have given it a mark or another encoding. */
static bool parse_as_text(struct face *face, FT_Library library, struct error *error)
{
	char *text = decode_text(face->bytes->data, face->bytes->size, error);
	struct font_bytes *clean = font_bytes_wrap(text, text ? strlen(text) : 0);

	if (!clean)
		return false;
	font_bytes_release(face->bytes);
	face->bytes = clean;
	return parse(face, library);
}

static bool choose_size(FT_Face ft, int size, struct error *error)
{
	char sizes[80] = "";

	for (int i = 0; i < ft->num_fixed_sizes; i++) {
		const FT_Bitmap_Size *strike = &ft->available_sizes[i];

		if (size ? strike->height == size || strike->y_ppem >> 6 == size
			 : !FT_IS_SCALABLE(ft))
			return FT_Select_Size(ft, i) == 0 ||
			       failure(error, ERR_BAD_VALUE, "its bitmaps cannot be read");
		str_append(sizes, sizeof(sizes), " %d", strike->height);
	}
	if (FT_IS_SCALABLE(ft) &&
	    FT_Set_Pixel_Sizes(ft, 0, (FT_UInt)(size ? size : OUTLINE_SIZE)) == 0)
		return true;
	return failure(error, ERR_BAD_VALUE, "it has no size %d, only:%s", size, sizes);
}

bool face_open(struct face *face, FT_Library library, struct error *error)
{
	if (!face->bytes || !(parse(face, library) || parse_as_text(face, library, error)))
		return failure(error, ERR_BAD_VALUE, "not a PCF, BDF, OTB, TTF or OTF font");
	if (FT_Select_Charmap(face->ft, FT_ENCODING_UNICODE) != 0)
		return failure(error, ERR_BAD_VALUE,
			       "the font is not encoded in Unicode or Latin-1");
	if (!choose_size(face->ft, face->size, error))
		return false;
	face->drawn = calloc((size_t)face->ft->num_glyphs + 1, sizeof(struct drawn *));
	if (!face->drawn)
		return failure_memory(error);
	face->count = (unsigned)face->ft->num_glyphs;
	return true;
}

void face_release(struct face *face)
{
	for (unsigned i = 0; i < face->count; i++) {
		if (face->drawn[i])
			bitmap_destroy(face->drawn[i]->ink);
		free(face->drawn[i]);
	}
	free(face->drawn);
	if (face->ft && FT_Done_Face(face->ft) != 0)
		log_warning("cannot release a font");
	font_bytes_release(face->bytes);
}

static bool is_lit(const FT_Bitmap *from, int x, int y)
{
	bool mono = from->pixel_mode == FT_PIXEL_MODE_MONO;

	return from->buffer[y * from->pitch + (mono ? x / 8 : x)] & 0x80 >> (mono ? x % 8 : 0);
}

static struct rect find_ink(const FT_Bitmap *from)
{
	int left = (int)from->width, top = (int)from->rows, right = 0, bottom = 0;

	for (int y = 0; y < (int)from->rows; y++) {
		for (int x = 0; x < (int)from->width; x++) {
			if (is_lit(from, x, y)) {
				left = min_int(left, x);
				top = min_int(top, y);
				right = max_int(right, x + 1);
				bottom = y + 1;
			}
		}
	}
	return (struct rect){left, top, max_int(0, right - left), max_int(0, bottom - top)};
}

static bool load(const struct face *face, unsigned index)
{
	FT_Int32 flags =
		FT_LOAD_RENDER | FT_LOAD_TARGET_MONO | (face->traced ? FT_LOAD_NO_HINTING : 0);
	const FT_Bitmap *from = &face->ft->glyph->bitmap;

	return FT_Load_Glyph(face->ft, index, flags) == 0 && from->width <= GLYPH_SIDE_MAX &&
	       from->rows <= GLYPH_SIDE_MAX && from->pitch >= 0 &&
	       (from->pixel_mode == FT_PIXEL_MODE_MONO || from->pixel_mode == FT_PIXEL_MODE_GRAY);
}

/* Only the part that has ink is kept. False for want of memory. */
static bool copy(struct drawn *drawn, FT_GlyphSlot slot)
{
	struct rect area = find_ink(&slot->bitmap);
	struct bitmap *ink = bitmap_create(area.w, area.h);

	if (!ink)
		return false;
	for (int y = 0; y < area.h; y++)
		for (int x = 0; x < area.w; x++)
			bitmap_set(ink, x, y, is_lit(&slot->bitmap, area.x + x, area.y + y));
	*drawn = (struct drawn){
		.glyph = {.ink = ink,
			  .left = (int16_t)(slot->bitmap_left + area.x),
			  .top = (int16_t)(slot->bitmap_top - area.y),
			  .advance = (int16_t)((slot->advance.x + 32) / 64)},
		.ink = ink,
		.advance = slot->advance.x,
	};
	return true;
}

const struct drawn *face_draw(struct face *face, unsigned index)
{
	struct drawn *drawn = calloc(1, sizeof(*drawn));

	if (drawn && load(face, index) && !copy(drawn, face->ft->glyph)) {
		free(drawn);
		return NULL;
	}
	return face->drawn[index] = drawn;
}

nsec face_cost(const struct face *face, const struct drawn *drawn)
{
	return (FT_IS_SCALABLE(face->ft) ? COST_OF_OUTLINE : COST_OF_BITMAP) +
	       (drawn->ink ? COST_OF_PIXEL * drawn->ink->width * drawn->ink->height : 0);
}
