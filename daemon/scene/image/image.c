#include "daemon/scene/image/image.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "base/arith.h"
#include "base/decode.h"
#include "daemon/scene/image/format.h"

#define READABLE "PNG, JPEG, GIF, PBM, PGM, PPM or XBM"

/* A picture that is nearly small enough is left alone, so that none is reduced twice. */
#define SLIGHT 0.75

enum { SNIFF_BYTES = 64 };

struct file {
	struct cursor bytes;
	char *converted; /* which `bytes` is in, if the file was UTF-16 */
	const struct image_format *format;
	struct image_header header;
	int width, height; /* to reduce it to */
};

bool cursor_is_binary(struct cursor c)
{
	for (size_t i = 0; i < cursor_left(c) && i < SNIFF_BYTES; i++)
		if (c.at[i] == 0xFF || (c.at[i] < ' ' && !isspace(c.at[i])))
			return true;
	return false;
}

/* Some formats are text, and are saved as editors and shells save text. */
static struct file identify(const void *data, size_t size)
{
	static const struct image_format *const formats[] = {&png_format, &jpeg_format, &gif_format,
							     &pnm_format, &xbm_format};
	struct file file = {.bytes = {data, (const uint8_t *)data + size},
			    .header = {.frames = 1, .orientation = 1}};
	struct error ignored;

	if (cursor_has(file.bytes, 0, "\xFF\xFE", 2) || cursor_has(file.bytes, 0, "\xFE\xFF", 2))
		file.converted = decode_text(data, size, &ignored);
	if (file.converted) {
		file.bytes.at = (const uint8_t *)file.converted;
		file.bytes.end = file.bytes.at + strlen(file.converted);
	}
	cursor_take(&file.bytes, "\xEF\xBB\xBF");
	for (size_t i = 0; i < COUNT(formats) && !file.format; i++)
		if (formats[i]->matches(file.bytes))
			file.format = formats[i];
	return file;
}

bool image_sniff(const void *data, size_t size)
{
	struct file file = identify(data, size);
	bool picture = file.format ? !file.format->convinces || file.format->convinces(file.bytes)
				   : foreign_name(file.bytes) != NULL;

	free(file.converted);
	return picture;
}

static int64_t decoded_pixels(const struct image_header *h)
{
	return h->width * h->height * h->frames + h->overhead;
}

static bool check_size(const struct image_header *h, struct error *error)
{
	if (h->width < 1 || h->height < 1)
		return failure(error, ERR_BAD_IMAGE, "the image is empty");
	if (h->width > LIMIT_IMAGE_PIXELS || h->height > LIMIT_IMAGE_PIXELS ||
	    decoded_pixels(h) > LIMIT_DECODED_PIXELS)
		return failure(error, ERR_TOO_LARGE,
			       "the image is %" PRId64 " by %" PRId64 "; the limit is %d pixels%s",
			       h->width, h->height, LIMIT_DECODED_PIXELS,
			       h->frames > 1 ? " in all its frames" : "");
	return true;
}

static bool choose_size(struct file *file, struct image_room room, struct error *error)
{
	const struct image_header *h = &file->header;
	bool turned = h->orientation > 4;
	double width = (double)h->width, height = (double)h->height, pixels = width * height;
	double across = (turned ? room.height : room.width) / width;
	double down = (turned ? room.width : room.height) / height;
	double usual = fmin(LIMIT_REDUCED_PIXELS, (double)LIMIT_REDUCED_ANIMATION / h->frames);
	double most = fmin(LIMIT_IMAGE_PIXELS, (double)LIMIT_ANIMATION_PIXELS / h->frames);
	double scale = fmax(sqrt(usual / pixels),
			    room.use == IMAGE_FILLS ? fmax(across, down) : fmin(across, down));

	if (room.use == IMAGE_UNSCALED && pixels > most)
		return failure(error, ERR_TOO_LARGE,
			       "the image is %.0f by %.0f; with fit none, the limit is %.0f pixels",
			       width, height, most);
	if (room.use == IMAGE_UNSCALED || scale > SLIGHT)
		scale = 1;
	scale = fmin(scale, sqrt(most / pixels));
	file->width = (int)fmax(1, round(width * scale));
	file->height = (int)fmax(1, round(height * scale));
	return true;
}

static bool survey(struct file *file, struct image_room room, struct error *error)
{
	if (file->format)
		return file->format->survey(file->bytes, &file->header, error) &&
		       check_size(&file->header, error) && choose_size(file, room, error);
	const char *name = foreign_name(file->bytes);
	if (name)
		return failure(error, ERR_BAD_IMAGE,
			       "this is %s, which vfdd does not read; convert it to PNG or JPEG",
			       name);
	return failure(error, ERR_BAD_IMAGE, "the image is not a " READABLE);
}

bool image_price(const void *data, size_t size, struct image_room room, struct image_cost *cost,
		 struct error *error)
{
	struct file file = identify(data, size);
	bool ok = survey(&file, room, error);

	if (ok)
		*cost = (struct image_cost){decoded_pixels(&file.header),
					    (int64_t)file.width * file.height * file.header.frames};
	free(file.converted);
	return ok;
}

struct image *image_decode(const void *data, size_t size, struct image_room room,
			   struct error *error)
{
	struct file file = identify(data, size);
	struct reducer reducer = {0};
	bool ok = survey(&file, room, error) &&
		  reducer_init(&reducer, file.width, file.height, &file.header, error) &&
		  file.format->read(file.bytes, &reducer, error);
	struct image *image = ok ? reducer_finish(&reducer) : NULL;

	reducer_release(&reducer);
	free(file.converted);
	return image;
}

void image_release(struct image *image)
{
	if (!image || --image->references > 0)
		return;
	free(image->cover);
	free(image);
}
