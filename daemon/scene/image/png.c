/* An interlaced PNG is taken pass by pass, so that no more than a row of it is ever held. */
#include <png.h>
#include <stdlib.h>

#include "daemon/scene/image/format.h"

struct reader {
	struct cursor file;
	png_structp png;
	png_infop info;
	uint8_t *row;
	struct image_header *header;
	struct reducer *reducer; /* NULL to stop after the header */
	struct error *error;
};

static bool matches(struct cursor file)
{
	return cursor_take(&file, "\x89PNG");
}

static void on_error(png_structp png, const char *message)
{
	const struct reader *r = png_get_error_ptr(png);

	error_set(r->error, ERR_BAD_IMAGE, "bad PNG: %s" MANGLED_HINT, message);
	png_longjmp(png, 1);
}

static void on_warning(png_structp png, const char *message)
{
}

static void read_bytes(png_structp png, png_bytep bytes, size_t count)
{
	struct reader *r = png_get_io_ptr(png);

	if (count > cursor_left(r->file))
		png_error(png, "it ends early");
	memcpy(bytes, r->file.at, count);
	r->file.at += count;
}

static void read_header(struct reader *r)
{
	static const png_byte wanted[] = "gAMA\0sRGB\0eXIf";
	png_uint_32 size;
	png_bytep exif;

	png_set_read_fn(r->png, r, read_bytes);
	png_set_user_limits(r->png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
	/* Text and profiles are compressed, and can be made to inflate without end. */
	png_set_keep_unknown_chunks(r->png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
	png_set_keep_unknown_chunks(r->png, PNG_HANDLE_CHUNK_AS_DEFAULT, wanted,
				    sizeof(wanted) / 5);
	png_read_info(r->png, r->info);
	r->header->width = png_get_image_width(r->png, r->info);
	r->header->height = png_get_image_height(r->png, r->info);
	if (png_get_eXIf_1(r->png, r->info, &size, &exif))
		r->header->orientation = exif_orientation((struct cursor){exif, exif + size});
}

static void read_row(struct reader *r, int count)
{
	int channels = png_get_channels(r->png, r->info);
	const uint8_t *in = r->row;

	png_read_row(r->png, r->row, NULL);
	for (int x = 0; x < count; x++, in += channels)
		r->reducer->row[x] =
			(struct tone){channels < 3 ? in[0] : grey_of(in[0], in[1], in[2]),
				      channels % 2 ? 255 : in[channels - 1]};
}

static bool read_pixels(struct reader *r)
{
	int width = (int)r->header->width, height = (int)r->header->height;
	bool interlaced = png_get_interlace_type(r->png, r->info) != PNG_INTERLACE_NONE;

	png_set_expand(r->png);
	png_set_scale_16(r->png);
	png_set_alpha_mode_fixed(r->png, PNG_ALPHA_PNG, PNG_DEFAULT_sRGB);
	png_read_update_info(r->png, r->info);
	if (!(r->row = malloc(png_get_rowbytes(r->png, r->info))))
		return failure_memory(r->error);
	if (!reducer_start(r->reducer, width, height, r->error))
		return false;
	for (int pass = 0; pass < (interlaced ? PNG_INTERLACE_ADAM7_PASSES : 1); pass++) {
		int left = interlaced ? PNG_PASS_START_COL(pass) : 0;
		int across = interlaced ? PNG_PASS_COL_OFFSET(pass) : 1;
		int down = interlaced ? PNG_PASS_ROW_OFFSET(pass) : 1;

		for (int y = interlaced ? PNG_PASS_START_ROW(pass) : 0; left < width && y < height;
		     y += down) {
			read_row(r, (width - left + across - 1) / across);
			reducer_add(r->reducer, y, left, across);
		}
	}
	reducer_end_frame(r->reducer, 0);
	return true;
}

static bool attempt(struct reader *r)
{
	if (setjmp(png_jmpbuf(r->png)))
		return false;
	read_header(r);
	return !r->reducer || read_pixels(r);
}

static bool run(struct reader *r)
{
	r->png = png_create_read_struct(PNG_LIBPNG_VER_STRING, r, on_error, on_warning);
	r->info = png_create_info_struct(r->png);
	bool ok = r->info ? attempt(r) : failure_memory(r->error);
	png_destroy_read_struct(&r->png, &r->info, NULL);
	free(r->row);
	return ok;
}

static bool survey(struct cursor file, struct image_header *header, struct error *error)
{
	return run(&(struct reader){.file = file, .header = header, .error = error});
}

static bool read_png(struct cursor file, struct reducer *reducer, struct error *error)
{
	struct image_header header;

	return run(&(struct reader){
		.file = file, .header = &header, .reducer = reducer, .error = error});
}

const struct image_format png_format = {matches, NULL, survey, read_png};
