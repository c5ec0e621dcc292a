/* A reduced picture is kept as an ordinary file, which any release and any viewer can open. */
#include <gif_lib.h>
#include <png.h>
#include <stdio.h>
#include <stdlib.h>

#include "daemon/scene/image/image.h"

/* Fewer greys than there could be make a much smaller file. */
enum { GIF_COLOURS = 64, GIF_CLEAR = GIF_COLOURS - 1, GIF_WHITE = GIF_COLOURS - 2 };

/* Its own brightness, whatever its opacity. */
static unsigned grey_at(const struct image *image, size_t i)
{
	unsigned cover = image->cover ? image->cover[i] : 255;

	return cover ? (image->light[i] * 255U + cover / 2) / cover : 0;
}

static bool write_png(const struct image *image, FILE *file)
{
	png_image png = {.version = PNG_IMAGE_VERSION,
			 .width = (png_uint_32)image->width,
			 .height = (png_uint_32)image->height,
			 .format = image->cover ? PNG_FORMAT_GA : PNG_FORMAT_GRAY};

	if (!image->cover)
		return png_image_write_to_stdio(&png, file, 0, image->light, 0, NULL);
	uint8_t *pairs = malloc(2 * image_frame_size(image));
	for (size_t i = 0; pairs && i < image_frame_size(image); i++) {
		pairs[2 * i] = (uint8_t)grey_at(image, i);
		pairs[2 * i + 1] = image->cover[i];
	}
	bool ok = pairs && png_image_write_to_stdio(&png, file, 0, pairs, 0, NULL);
	free(pairs);
	return ok;
}

static int write_bytes(GifFileType *gif, const GifByteType *bytes, int count)
{
	return (int)fwrite(bytes, 1, (size_t)count, gif->UserData);
}

static bool write_frame(const struct image *image, int index, GifFileType *gif)
{
	nsec duration = image->ends[index] - (index ? image->ends[index - 1] : 0);
	GraphicsControlBlock control = {DISPOSE_BACKGROUND, false, (int)(duration / (10 * MSEC)),
					GIF_CLEAR};
	size_t size = image_frame_size(image), start = (size_t)index * size;
	GifByteType block[4];
	bool ok = EGifPutExtension(gif, GRAPHICS_EXT_FUNC_CODE,
				   (int)EGifGCBToExtension(&control, block), block) == GIF_OK &&
		  EGifPutImageDesc(gif, 0, 0, image->width, image->height, false, NULL) == GIF_OK;

	for (size_t i = start; ok && i < start + size; i++) {
		bool clear = image->cover && image->cover[i] < 128;
		unsigned colour = clear ? GIF_CLEAR : (grey_at(image, i) * GIF_WHITE + 127) / 255;

		ok = EGifPutPixel(gif, (GifPixelType)colour) == GIF_OK;
	}
	return ok;
}

static bool write_gif(const struct image *image, FILE *file)
{
	GifColorType colours[GIF_COLOURS] = {{0}};
	ColorMapObject map = {.ColorCount = GIF_COLOURS,
			      .BitsPerPixel = GifBitSize(GIF_COLOURS),
			      .Colors = colours};
	GifFileType *gif = EGifOpen(file, write_bytes, NULL);

	if (!gif)
		return false;
	for (int i = 0; i <= GIF_WHITE; i++)
		colours[i].Red = colours[i].Green = colours[i].Blue =
			(GifByteType)((i * 255 + GIF_WHITE / 2) / GIF_WHITE);
	EGifSetGifVersion(gif, true);
	bool ok = EGifPutScreenDesc(gif, image->width, image->height, 8, GIF_CLEAR, &map) == GIF_OK;
	for (int i = 0; ok && i < image->frames; i++)
		ok = write_frame(image, i, gif);
	return EGifCloseFile(gif, NULL) == GIF_OK && ok;
}

void *image_encode(const struct image *image, size_t *size)
{
	char *bytes = NULL;
	FILE *file = open_memstream(&bytes, size);

	if (!file)
		return NULL;
	bool ok = (image->frames > 1 ? write_gif : write_png)(image, file) && !ferror(file);
	if (fclose(file) == 0 && ok)
		return bytes;
	free(bytes);
	return NULL;
}
