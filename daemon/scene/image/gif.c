/* A GIF is read a record at a time, so that the limits apply before memory is taken. */
#include <gif_lib.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/scene/image/image.h"
#include "proto/bitmap.h"

/* Browsers show a frame with a shorter delay than the first for as long as the second. */
enum { SHORTEST_DELAY = 2, USUAL_DELAY = 10 };

struct reader {
	const uint8_t *at, *end;
	GifFileType *gif;
	GraphicsControlBlock control;
	struct image *canvas; /* what the next frame is drawn over */
	struct image *image;
	struct error *error;
};

static int read_bytes(GifFileType *gif, GifByteType *bytes, int count)
{
	struct reader *r = gif->UserData;

	if (count > r->end - r->at)
		count = (int)(r->end - r->at);
	memcpy(bytes, r->at, (size_t)count);
	r->at += count;
	return count;
}

static bool broken(struct reader *r, int code)
{
	const char *cause = GifErrorString(code);

	return failure(r->error, ERR_BAD_IMAGE, "bad GIF: %s", cause ? cause : "it has no picture");
}

static bool read_extension(struct reader *r)
{
	GifByteType *block;
	int code;

	if (DGifGetExtension(r->gif, &code, &block) != GIF_OK)
		return broken(r, r->gif->Error);
	if (block && code == GRAPHICS_EXT_FUNC_CODE &&
	    DGifExtensionToGCB(block[0], block + 1, &r->control) != GIF_OK)
		return broken(r, D_GIF_ERR_IMAGE_DEFECT);
	while (block)
		if (DGifGetExtensionNext(r->gif, &block) != GIF_OK)
			return broken(r, r->gif->Error);
	return true;
}

/* Makes room for a new last frame. */
static bool add_frame(struct reader *r)
{
	size_t size = image_frame_size(r->canvas), count = r->image ? (size_t)r->image->frames : 0;

	if (count == LIMIT_ANIMATION_FRAMES || (count + 1) * size > LIMIT_ANIMATION_PIXELS) {
		error_set(r->error, ERR_TOO_LARGE,
			  "the limit for a GIF is %d frames and %d pixels in all",
			  LIMIT_ANIMATION_FRAMES, LIMIT_ANIMATION_PIXELS);
		return false;
	}
	struct image *image = realloc(r->image, sizeof(*image) + (count + 1) * size);
	if (!image) {
		error_memory(r->error);
		return false;
	}
	if (count == 0)
		*image = *r->canvas;
	int delay = r->control.DelayTime < SHORTEST_DELAY ? USUAL_DELAY : r->control.DelayTime;
	image->ends[count] = (count ? image->ends[count - 1] : 0) + 10 * MSEC * delay;
	image->frames = (int)count + 1;
	r->image = image;
	return true;
}

static bool read_row(struct reader *r, const ColorMapObject *map, uint8_t *pixels, int width)
{
	for (int x = 0; x < width; x++) {
		GifPixelType index;

		if (DGifGetLine(r->gif, &index, 1) != GIF_OK)
			return broken(r, r->gif->Error);
		if (index == r->control.TransparentColor || index >= map->ColorCount)
			continue;
		const GifColorType *c = &map->Colors[index];
		pixels[x] = (uint8_t)((54 * c->Red + 183 * c->Green + 19 * c->Blue) >> 8);
	}
	return true;
}

static void dispose(struct reader *r, const uint8_t *frame, struct rect area)
{
	if (r->control.DisposalMode != DISPOSE_PREVIOUS)
		memcpy(r->canvas->pixels, frame, image_frame_size(r->canvas));
	for (int y = area.y; r->control.DisposalMode == DISPOSE_BACKGROUND && y < area.y + area.h;
	     y++)
		memset(&r->canvas->pixels[y * r->canvas->width + area.x], 0, (size_t)area.w);
	r->control = (GraphicsControlBlock){.TransparentColor = NO_TRANSPARENT_COLOR};
}

static bool read_frame(struct reader *r)
{
	static const int interlaced[][2] = {{0, 8}, {4, 8}, {2, 4}, {1, 2}}, plain[][2] = {{0, 1}};

	if (DGifGetImageDesc(r->gif) != GIF_OK)
		return broken(r, r->gif->Error);
	const GifImageDesc *desc = &r->gif->Image;
	const ColorMapObject *map = desc->ColorMap ? desc->ColorMap : r->gif->SColorMap;
	struct rect area = {desc->Left, desc->Top, desc->Width, desc->Height};
	if (!map || rect_is_empty(area) || area.x + area.w > r->canvas->width ||
	    area.y + area.h > r->canvas->height)
		return broken(r, map ? D_GIF_ERR_IMAGE_DEFECT : D_GIF_ERR_NO_COLOR_MAP);
	if (!add_frame(r))
		return false;
	size_t size = image_frame_size(r->canvas);
	uint8_t *frame = r->image->pixels + (size_t)(r->image->frames - 1) * size;
	memcpy(frame, r->canvas->pixels, size);
	for (int pass = 0; pass < (desc->Interlace ? 4 : 1); pass++) {
		const int *rows = desc->Interlace ? interlaced[pass] : plain[0];

		for (int y = area.y + rows[0]; y < area.y + area.h; y += rows[1])
			if (!read_row(r, map, &frame[y * r->canvas->width + area.x], area.w))
				return false;
	}
	dispose(r, frame, area);
	return true; // NOLINT(clang-analyzer-unix.Malloc): r->image still holds it
}

static bool read_records(struct reader *r)
{
	for (GifRecordType type;;) {
		if (DGifGetRecordType(r->gif, &type) != GIF_OK)
			return broken(r, r->gif->Error);
		if (type == TERMINATE_RECORD_TYPE)
			return r->image || broken(r, 0);
		if (!(type == IMAGE_DESC_RECORD_TYPE ? read_frame(r) : read_extension(r)))
			return false;
	}
}

struct image *image_decode_gif(const uint8_t *data, size_t size, struct error *error)
{
	struct reader r = {.at = data,
			   .end = data + size,
			   .error = error,
			   .control = {.TransparentColor = NO_TRANSPARENT_COLOR}};
	int code = 0;

	r.gif = DGifOpen(&r, read_bytes, &code);
	if (!r.gif) {
		broken(&r, code);
		return NULL;
	}
	r.canvas = image_create(r.gif->SWidth, r.gif->SHeight, error);
	bool ok = r.canvas && read_records(&r);
	if (DGifCloseFile(r.gif, &code) != GIF_OK && ok)
		ok = broken(&r, code);
	image_release(r.canvas);
	if (!ok)
		image_release(r.image);
	return ok ? r.image : NULL;
}
