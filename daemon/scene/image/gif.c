/*
 * A GIF as browsers show it. The canvas starts transparent, and grows to hold the first frame;
 * later ones are clipped. A frame whose data is damaged shows as far as it goes. Where the file is
 * cut short, the animation ends with the last whole frame.
 */
#include <gif_lib.h>
#include <stdlib.h>

#include "base/arith.h"
#include "daemon/scene/image/format.h"

/* Browsers show a frame with a shorter delay than the first for as long as the second. */
enum { SHORTEST_DELAY = 2, USUAL_DELAY = 10 };

/* The canvas has one byte for a pixel, so black has to make way for transparent. */
enum { CLEAR, BLACK };

struct reader {
	struct cursor file;
	enum { IN_RECORDS, AT_LENGTH, IN_BLOCK } place; /* the last two within a frame's data */
	GifFileType *gif;
	GraphicsControlBlock control;
	int width, height;
	uint8_t *canvas, *saved;
	GifPixelType line[UINT16_MAX];
	struct reducer *reducer;
};

static bool matches(struct cursor file)
{
	return cursor_take(&file, "GIF87a") || cursor_take(&file, "GIF89a");
}

/* A block that the end of the file cuts short is passed off as a shorter one. */
static uint8_t take_length(struct reader *r)
{
	size_t length = cursor_left(r->file) ? *r->file.at++ : 0;

	length = length < cursor_left(r->file) ? length : cursor_left(r->file);
	r->place = length ? IN_BLOCK : IN_RECORDS;
	return (uint8_t)length;
}

static int read_bytes(GifFileType *gif, GifByteType *bytes, int count)
{
	struct reader *r = gif->UserData;

	if (r->place == AT_LENGTH) {
		*bytes = take_length(r);
		return 1;
	}
	count = min_int(count, (int)cursor_left(r->file));
	memcpy(bytes, r->file.at, (size_t)count);
	r->file.at += count;
	r->place = r->place == IN_BLOCK ? AT_LENGTH : IN_RECORDS;
	return count;
}

static void skip_pixels(struct reader *r)
{
	while (r->place != IN_RECORDS) {
		uint8_t length = take_length(r);

		r->file.at += length;
	}
}

static bool broken(int code, struct error *error)
{
	const char *cause = GifErrorString(code);

	return failure(error, ERR_BAD_IMAGE, "bad GIF: %s" MANGLED_HINT,
		       cause ? cause : "it has no picture");
}

static struct reader *open_reader(struct cursor file, struct error *error)
{
	struct reader *r = calloc(1, sizeof(*r));
	int code = 0;

	if (!r) {
		error_memory(error);
		return NULL;
	}
	r->file = file;
	r->gif = DGifOpen(r, read_bytes, &code);
	if (r->gif)
		return r;
	broken(code, error);
	free(r);
	return NULL;
}

static void close_reader(struct reader *r)
{
	/* It fails only to close a file, and there is none. */
	(void)DGifCloseFile(r->gif, NULL);
	free(r->canvas);
	free(r->saved);
	free(r);
}

static bool read_extension(struct reader *r)
{
	GifByteType *block;
	int code;

	if (DGifGetExtension(r->gif, &code, &block) != GIF_OK ||
	    (block && code == GRAPHICS_EXT_FUNC_CODE && block[0] >= 4 &&
	     DGifExtensionToGCB(4, block + 1, &r->control) != GIF_OK))
		return false;
	while (block)
		if (DGifGetExtensionNext(r->gif, &block) != GIF_OK)
			return false;
	return true;
}

/* False at the end, or at whatever stands in its place. */
static bool next_frame(struct reader *r)
{
	const GifImageDesc *frame = &r->gif->Image;
	GifRecordType type;

	skip_pixels(r);
	r->control = (GraphicsControlBlock){.TransparentColor = NO_TRANSPARENT_COLOR};
	do {
		if (DGifGetRecordType(r->gif, &type) != GIF_OK || type == TERMINATE_RECORD_TYPE)
			return false;
	} while (type == EXTENSION_RECORD_TYPE && read_extension(r));
	if (type != IMAGE_DESC_RECORD_TYPE || DGifGetImageDesc(r->gif) != GIF_OK)
		return false;
	r->place = AT_LENGTH;
	if (r->gif->ImageCount == 1) {
		r->width = max_int(r->gif->SWidth, frame->Left + frame->Width);
		r->height = max_int(r->gif->SHeight, frame->Top + frame->Height);
	}
	return true;
}

static bool survey(struct cursor file, struct image_header *header, struct error *error)
{
	struct reader *r = open_reader(file, error);

	if (!r)
		return false;
	for (header->frames = 0; header->frames <= LIMIT_ANIMATION_FRAMES && next_frame(r);
	     header->frames++)
		header->overhead += later(0, (int64_t)r->gif->Image.Width * r->gif->Image.Height -
						     (int64_t)r->width * r->height);
	header->width = r->width;
	header->height = r->height;
	int code = r->gif->Error;
	close_reader(r);
	if (header->frames > LIMIT_ANIMATION_FRAMES ||
	    header->width * header->height > LIMIT_GIF_PIXELS)
		return failure(error, ERR_TOO_LARGE,
			       "the limit for a GIF is %d frames of %d pixels",
			       LIMIT_ANIMATION_FRAMES, LIMIT_GIF_PIXELS);
	return header->frames > 0 || broken(code, error);
}

/* Where the frame's part of that row starts on the canvas, and how much of it is there. */
static uint8_t *span(const struct reader *r, int row, int *count)
{
	const GifImageDesc *frame = &r->gif->Image;
	int y = frame->Top + row;

	*count = y < r->height ? clamp_int(r->width - frame->Left, 0, frame->Width) : 0;
	return r->canvas + (*count ? y * r->width + frame->Left : 0);
}

/* Returns how many of its rows were there. */
static int draw_frame(struct reader *r)
{
	static const int interlaced[][2] = {{0, 8}, {4, 8}, {2, 4}, {1, 2}}, plain[][2] = {{0, 1}};
	const GifImageDesc *frame = &r->gif->Image;
	const ColorMapObject *map = frame->ColorMap ? frame->ColorMap : r->gif->SColorMap;
	uint8_t greys[UINT8_MAX + 1] = {CLEAR};
	int done = 0, count;

	for (int i = 0; map && i < map->ColorCount; i++) {
		const GifColorType *c = &map->Colors[i];

		if (i != r->control.TransparentColor)
			greys[i] = (uint8_t)max_int(BLACK, grey_of(c->Red, c->Green, c->Blue));
	}
	for (int pass = 0; map && frame->Width > 0 && pass < (frame->Interlace ? 4 : 1); pass++) {
		const int *rows = frame->Interlace ? interlaced[pass] : plain[0];

		for (int y = rows[0]; y < frame->Height; y += rows[1], done++) {
			uint8_t *pixels = span(r, y, &count);

			if (DGifGetLine(r->gif, r->line, frame->Width) != GIF_OK)
				return done;
			for (int x = 0; x < count; x++)
				pixels[x] =
					greys[r->line[x]] == CLEAR ? pixels[x] : greys[r->line[x]];
		}
	}
	return done;
}

static void emit_frame(struct reader *r)
{
	int delay = r->control.DelayTime < SHORTEST_DELAY ? USUAL_DELAY : r->control.DelayTime;
	const uint8_t *pixel = r->canvas;

	for (int y = 0; y < r->height; y++) {
		for (int x = 0; x < r->width; x++, pixel++)
			r->reducer->row[x] = (struct tone){*pixel == BLACK ? 0 : *pixel,
							   *pixel == CLEAR ? 0 : 255};
		reducer_add(r->reducer, y, 0, 1);
	}
	reducer_end_frame(r->reducer, 10 * MSEC * delay);
}

static bool play_frame(struct reader *r, struct error *error)
{
	size_t size = (size_t)r->width * (size_t)r->height;
	/* Some old programs wrote 4 for 3. */
	bool restores = r->control.DisposalMode == DISPOSE_PREVIOUS || r->control.DisposalMode == 4;
	int count;

	if (restores && !r->saved && !(r->saved = malloc(size)))
		return failure_memory(error);
	if (restores)
		memcpy(r->saved, r->canvas, size);
	int rows = draw_frame(r);
	skip_pixels(r);
	bool cut = rows < r->gif->Image.Height && cursor_left(r->file) == 0;
	if (r->gif->ImageCount == 1 ? rows > 0 || !(cut || r->gif->Error) : !cut)
		emit_frame(r);
	if (restores)
		memcpy(r->canvas, r->saved, size);
	for (int y = 0; r->control.DisposalMode == DISPOSE_BACKGROUND && y < r->gif->Image.Height;
	     y++) {
		uint8_t *pixels = span(r, y, &count);

		memset(pixels, CLEAR, (size_t)count);
	}
	return r->reducer->image->frames > 0 || broken(r->gif->Error, error);
}

static bool play(struct reader *r, struct error *error)
{
	if (!next_frame(r))
		return broken(r->gif->Error, error);
	if (!r->gif->Image.ColorMap && !r->gif->SColorMap)
		return broken(D_GIF_ERR_NO_COLOR_MAP, error);
	if (!(r->canvas = calloc((size_t)r->width, (size_t)r->height)))
		return failure_memory(error);
	bool ok = reducer_start(r->reducer, r->width, r->height, error) && play_frame(r, error);
	while (ok && r->reducer->image->frames < r->reducer->most_frames && next_frame(r))
		ok = play_frame(r, error);
	return ok;
}

static bool read_gif(struct cursor file, struct reducer *reducer, struct error *error)
{
	struct reader *r = open_reader(file, error);

	if (!r)
		return false;
	r->reducer = reducer;
	bool ok = play(r, error);
	close_reader(r);
	return ok;
}

const struct image_format gif_format = {matches, cursor_is_binary, survey, read_gif};
