#include "daemon/scene/image/image.h"

#include <ctype.h>
#include <png.h>
#include <stdlib.h>
#include <string.h>

struct cursor {
	const uint8_t *at, *end;
};

struct image *image_create(long width, long height, struct error *error)
{
	if (width < 1 || height < 1) {
		error_set(error, ERR_BAD_IMAGE, "the image is empty");
		return NULL;
	}
	if (width > LIMIT_IMAGE_PIXELS / height) {
		error_set(error, ERR_TOO_LARGE, "the image is %ld by %ld; the limit is %d pixels",
			  width, height, LIMIT_IMAGE_PIXELS);
		return NULL;
	}
	struct image *image = calloc(1, sizeof(*image) + (size_t)(width * height));
	if (!image) {
		error_memory(error);
		return NULL;
	}
	image->references = image->frames = 1;
	image->width = (int)width;
	image->height = (int)height;
	return image;
}

void image_release(struct image *image)
{
	if (image && --image->references == 0)
		free(image);
}

static struct image *decode_png(const uint8_t *data, size_t size, struct error *error)
{
	png_image png = {.version = PNG_IMAGE_VERSION};
	struct image *image = NULL;

	if (png_image_begin_read_from_memory(&png, data, size)) {
		image = image_create((long)png.width, (long)png.height, error);
		if (!image) {
			png_image_free(&png);
			return NULL;
		}
		png.format = PNG_FORMAT_GRAY;
		png.flags |= PNG_IMAGE_FLAG_16BIT_sRGB;
		if (png_image_finish_read(&png, &(png_color){0}, image->pixels, 0, NULL))
			return image;
	}
	error_set(error, ERR_BAD_IMAGE, "bad PNG: %s (curl needs --data-binary, not -d)",
		  png.message);
	png_image_free(&png);
	image_release(image);
	return NULL;
}

/* True if there was anything to skip. */
static bool skip_blanks(struct cursor *c)
{
	const uint8_t *start = c->at;

	for (bool comment = false; c->at < c->end; c->at++) {
		comment = *c->at == '#' || (comment && *c->at != '\n' && *c->at != '\r');
		if (!comment && !isspace(*c->at))
			break;
	}
	return c->at > start;
}

static long pbm_number(struct cursor *c)
{
	long value = 0;

	if (!skip_blanks(c) || c->at == c->end || !isdigit(*c->at))
		return -1;
	for (; c->at < c->end && isdigit(*c->at); c->at++)
		if (value <= LIMIT_IMAGE_PIXELS)
			value = 10 * value + *c->at - '0';
	return value;
}

/* Returns the digit after the P, with the cursor on the first pixel; 0 if this is no PBM. */
static int pbm_header(struct cursor *c, long *width, long *height)
{
	if (c->end - c->at > 3 && memcmp(c->at, "\xEF\xBB\xBF", 3) == 0)
		c->at += 3;
	if (c->end - c->at < 2 || c->at[0] != 'P' || (c->at[1] != '1' && c->at[1] != '4'))
		return 0;
	int kind = c->at[1];
	c->at += 2;
	*width = pbm_number(c);
	*height = pbm_number(c);
	return *width >= 0 && *height >= 0 && c->at < c->end && isspace(*c->at++) ? kind : 0;
}

static bool pbm_pixels(struct cursor *c, int kind, struct image *image, struct error *error)
{
	size_t stride = ((size_t)image->width + 7) / 8;

	for (size_t i = 0; i < image_frame_size(image); i++) {
		size_t x = i % (size_t)image->width, y = i / (size_t)image->width;

		if (kind == '1')
			skip_blanks(c);
		size_t ahead = kind == '1' ? 0 : y * stride + x / 8;
		if (ahead >= (size_t)(c->end - c->at))
			return failure(error, ERR_BAD_IMAGE, "the PBM ends in row %zu of %d", y + 1,
				       image->height);
		if (kind == '1' && *c->at != '0' && *c->at != '1')
			return failure(error, ERR_BAD_IMAGE,
				       "row %zu of the PBM is not all 0 and 1", y + 1);
		bool lit = kind == '1' ? *c->at++ == '1' : c->at[ahead] & 0x80 >> x % 8;
		image->pixels[i] = lit ? 255 : 0;
	}
	return true;
}

static bool starts(const void *data, size_t size, const char *magic)
{
	return size >= strlen(magic) && memcmp(data, magic, strlen(magic)) == 0;
}

static bool is_gif(const void *data, size_t size)
{
	return starts(data, size, "GIF87a") || starts(data, size, "GIF89a");
}

bool image_sniff(const void *data, size_t size)
{
	struct cursor cursor = {data, (const uint8_t *)data + size};
	long width, height;

	return starts(data, size, "\x89PNG") || is_gif(data, size) ||
	       starts(data, size, "\xFF\xD8\xFF") || pbm_header(&cursor, &width, &height);
}

struct image *image_decode(const void *data, size_t size, struct error *error)
{
	struct cursor cursor = {data, (const uint8_t *)data + size};
	long width, height;

	if (starts(data, size, "\x89PNG"))
		return decode_png(data, size, error);
	if (is_gif(data, size))
		return image_decode_gif(data, size, error);
	int kind = pbm_header(&cursor, &width, &height);
	if (!kind) {
		error_set(error, ERR_BAD_IMAGE, "the image is not a PNG, GIF or PBM");
		return NULL;
	}
	struct image *image = image_create(width, height, error);
	if (image && !pbm_pixels(&cursor, kind, image, error)) {
		image_release(image);
		return NULL;
	}
	return image;
}
