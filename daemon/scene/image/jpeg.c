/*
 * libjpeg scales as it decodes. For a progressive file it would still keep 64 coefficients for each
 * block of 8 by 8 pixels, which for a photograph is more memory than all the rest of the daemon. At
 * an eighth of the size only the first of them counts, so then we keep only that one for it.
 */
#include <setjmp.h>
#include <stdio.h>

#include <jpeglib.h>

#include <jerror.h>

#include "daemon/scene/image/format.h"

enum { MOST_SCANS = 64, COEFFICIENT_BYTES = 40 << 20, EXIF_MARKER = JPEG_APP0 + 1 };

struct reader {
	struct jpeg_decompress_struct jpeg;
	struct jpeg_error_mgr errors;
	jmp_buf escape;
	struct cursor file;
	struct image_header *header;
	struct reducer *reducer; /* NULL to stop after the header */
	struct error *error;
};

/* One component's blocks. libjpeg sees a few rows of them at a time, through `window`. */
struct jvirt_barray_control {
	JDIMENSION width, top, rows;
	JBLOCKARRAY window, means;
};

static bool matches(struct cursor file)
{
	return cursor_take(&file, "\xFF\xD8\xFF");
}

static void on_error(j_common_ptr jpeg)
{
	struct reader *r = (struct reader *)jpeg;
	char message[JMSG_LENGTH_MAX];

	jpeg->err->format_message(jpeg, message);
	if (jpeg->err->msg_code == JERR_NO_BACKING_STORE)
		error_set(r->error, ERR_TOO_LARGE,
			  "the JPEG is too large to be progressive; save it as baseline");
	else if (jpeg->err->msg_code == JERR_OUT_OF_MEMORY)
		error_memory(r->error);
	else
		error_set(r->error, ERR_BAD_IMAGE, "bad JPEG: %s" MANGLED_HINT, message);
	longjmp(r->escape, 1);
}

/* After these, libjpeg would make up the rest of the picture. */
static void on_message(j_common_ptr jpeg, int level)
{
	if (jpeg->err->msg_code == JWRN_HIT_MARKER || jpeg->err->msg_code == JWRN_HUFF_BAD_CODE)
		on_error(jpeg);
}

static JCOEF *mean_of(jvirt_barray_ptr array, JDIMENSION x, JDIMENSION y)
{
	return &array->means[y][x / DCTSIZE2][x % DCTSIZE2];
}

static jvirt_barray_ptr request_means(j_common_ptr jpeg, int pool, boolean zeroed, JDIMENSION width,
				      JDIMENSION height, JDIMENSION most_rows)
{
	jvirt_barray_ptr array = jpeg->mem->alloc_small(jpeg, pool, sizeof(*array));
	JDIMENSION packed = width / DCTSIZE2 + 1;

	*array = (struct jvirt_barray_control){
		.width = width,
		.window = jpeg->mem->alloc_barray(jpeg, pool, width, most_rows),
		.means = jpeg->mem->alloc_barray(jpeg, pool, packed, height),
	};
	for (JDIMENSION y = 0; y < height; y++)
		memset(array->means[y], 0, packed * sizeof(JBLOCK));
	return array;
}

static JBLOCKARRAY access_means(j_common_ptr jpeg, jvirt_barray_ptr array, JDIMENSION top,
				JDIMENSION rows, boolean writes)
{
	for (JDIMENSION y = 0; y < array->rows; y++)
		for (JDIMENSION x = 0; x < array->width; x++)
			*mean_of(array, x, array->top + y) = array->window[y][x][0];
	array->top = top;
	array->rows = rows;
	for (JDIMENSION y = 0; y < rows; y++) {
		memset(array->window[y], 0, array->width * sizeof(JBLOCK));
		for (JDIMENSION x = 0; x < array->width; x++)
			array->window[y][x][0] = *mean_of(array, x, top + y);
	}
	return array->window;
}

static bool has_every_mean(const struct jpeg_decompress_struct *jpeg)
{
	for (int i = 0; i < jpeg->num_components; i++)
		if (!jpeg->coef_bits || jpeg->coef_bits[i][0] < 0)
			return false;
	return true;
}

static bool read_scans(struct reader *r)
{
	struct jpeg_decompress_struct *jpeg = &r->jpeg;

	for (int status = 0; status != JPEG_REACHED_EOI;) {
		status = jpeg_consume_input(jpeg);
		if (status == JPEG_SUSPENDED || jpeg->input_scan_number > MOST_SCANS)
			return failure(r->error, ERR_BAD_IMAGE, "bad JPEG: it has over %d scans",
				       MOST_SCANS);
		if (status == JPEG_SCAN_COMPLETED && jpeg->scale_denom == DCTSIZE &&
		    has_every_mean(jpeg))
			break;
	}
	return jpeg_start_output(jpeg, jpeg->input_scan_number);
}

static void choose_output(struct reader *r)
{
	struct jpeg_decompress_struct *jpeg = &r->jpeg;

	jpeg->out_color_space = jpeg->num_components == 4 ? JCS_CMYK : JCS_GRAYSCALE;
	jpeg->buffered_image = jpeg_has_multiple_scans(jpeg);
	jpeg->do_block_smoothing = FALSE;
	jpeg->mem->max_memory_to_use = COEFFICIENT_BYTES;
	jpeg->scale_num = 1;
	jpeg->scale_denom = DCTSIZE;
	while (jpeg->scale_denom > 1 &&
	       (jpeg->image_width < jpeg->scale_denom * (unsigned)r->reducer->width ||
		jpeg->image_height < jpeg->scale_denom * (unsigned)r->reducer->height))
		jpeg->scale_denom /= 2;
	if (jpeg->scale_denom == DCTSIZE) {
		jpeg->mem->request_virt_barray = request_means;
		jpeg->mem->access_virt_barray = access_means;
	}
}

/* Adobe's programs store ink inverted, and nothing else writes CMYK without their marker. */
static uint8_t grey_of_inks(const JSAMPLE *ink, bool inverted)
{
	unsigned flip = inverted ? 0 : 255;

	return (uint8_t)(grey_of(ink[0] ^ flip, ink[1] ^ flip, ink[2] ^ flip) * (ink[3] ^ flip) /
			 255);
}

static bool read_pixels(struct reader *r)
{
	struct jpeg_decompress_struct *jpeg = &r->jpeg;

	choose_output(r);
	if (!jpeg_start_decompress(jpeg))
		return failure(r->error, ERR_BAD_IMAGE, "bad JPEG: it ends early");
	if ((jpeg->buffered_image && !read_scans(r)) ||
	    !reducer_start(r->reducer, (int)jpeg->output_width, (int)jpeg->output_height, r->error))
		return false;
	JSAMPARRAY rows =
		jpeg->mem->alloc_sarray((j_common_ptr)jpeg, JPOOL_IMAGE,
					jpeg->output_width * (unsigned)jpeg->output_components, 1);
	for (int y = 0; y < (int)jpeg->output_height; y++) {
		if (jpeg_read_scanlines(jpeg, rows, 1) != 1)
			return failure(r->error, ERR_BAD_IMAGE, "bad JPEG: it ends early");
		for (size_t x = 0; x < jpeg->output_width; x++)
			r->reducer->row[x] = (struct tone){
				jpeg->output_components == 1
					? rows[0][x]
					: grey_of_inks(&rows[0][4 * x], jpeg->saw_Adobe_marker),
				255};
		reducer_add(r->reducer, y, 0, 1);
	}
	reducer_end_frame(r->reducer, 0);
	return true;
}

/* libjpeg's own way to keep markers takes time that grows with the square of their number. */
static boolean read_exif(j_decompress_ptr jpeg)
{
	struct reader *r = (struct reader *)jpeg;
	const uint8_t *at = jpeg->src->next_input_byte;
	size_t left = jpeg->src->bytes_in_buffer, size = left < 2 ? 0 : (size_t)at[0] << 8 | at[1];

	if (size < 2 || size > left)
		ERREXIT(jpeg, JERR_BAD_LENGTH);
	if (r->header->orientation == 1 &&
	    cursor_has((struct cursor){at, at + size}, 2, "Exif\0", 6))
		r->header->orientation = exif_orientation((struct cursor){at + 8, at + size});
	jpeg->src->skip_input_data(jpeg, (long)size);
	return TRUE;
}

static bool attempt(struct reader *r)
{
	if (setjmp(r->escape))
		return false;
	jpeg_create_decompress(&r->jpeg);
	jpeg_mem_src(&r->jpeg, r->file.at, cursor_left(r->file));
	jpeg_set_marker_processor(&r->jpeg, EXIF_MARKER, read_exif);
	if (jpeg_read_header(&r->jpeg, TRUE) != JPEG_HEADER_OK)
		return failure(r->error, ERR_BAD_IMAGE, "bad JPEG: it has no picture");
	r->header->width = r->jpeg.image_width;
	r->header->height = r->jpeg.image_height;
	/* A small file can go over the whole picture again and again. */
	r->header->overhead = r->jpeg.progressive_mode ? r->header->width * r->header->height : 0;
	return !r->reducer || read_pixels(r);
}

static bool run(struct reader *r)
{
	r->jpeg.err = jpeg_std_error(&r->errors);
	r->errors.error_exit = on_error;
	r->errors.emit_message = on_message;
	bool ok = attempt(r);
	jpeg_destroy_decompress(&r->jpeg);
	return ok;
}

static bool survey(struct cursor file, struct image_header *header, struct error *error)
{
	return run(&(struct reader){.file = file, .header = header, .error = error});
}

static bool read_jpeg(struct cursor file, struct reducer *reducer, struct error *error)
{
	struct image_header header = {0};

	return run(&(struct reader){
		.file = file, .header = &header, .reducer = reducer, .error = error});
}

const struct image_format jpeg_format = {matches, NULL, survey, read_jpeg};
