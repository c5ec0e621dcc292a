#include <stdlib.h>

#include "base/arith.h"
#include "daemon/scene/image/format.h"

bool reducer_init(struct reducer *r, int width, int height, const struct image_header *header,
		  struct error *error)
{
	size_t size = (size_t)width * (size_t)height, all = size * (size_t)header->frames;
	bool turned = header->orientation > 4;

	*r = (struct reducer){.width = width,
			      .height = height,
			      .orientation = header->orientation,
			      .most_frames = header->frames};
	r->image = malloc(sizeof(*r->image) + all);
	if (!r->image)
		return failure_memory(error);
	*r->image = (struct image){.references = 1,
				   .width = turned ? height : width,
				   .height = turned ? width : height,
				   .reduced = width != header->width || height != header->height,
				   .cover = malloc(all)};
	r->sums = calloc(size, sizeof(*r->sums));
	return (r->sums && r->image->cover) || failure_memory(error);
}

void reducer_release(struct reducer *r)
{
	free(r->row);
	free(r->columns);
	free(r->sums);
	image_release(r->image);
}

bool reducer_start(struct reducer *r, int width, int height, struct error *error)
{
	r->source_width = width;
	r->source_height = height;
	r->row = calloc((size_t)width, sizeof(*r->row));
	r->columns = calloc((size_t)width, sizeof(*r->columns));
	if (!r->row || !r->columns)
		return failure_memory(error);
	for (int x = 0; x < width; x++)
		r->columns[x] = (int)((int64_t)x * r->width / width);
	return true;
}

void reducer_add(struct reducer *r, int y, int left, int step)
{
	struct reducer_sum *sums = r->sums + (int64_t)y * r->height / r->source_height * r->width;
	const struct tone *tone = r->row;

	for (int x = left; x < r->source_width; x += step, tone++) {
		sums[r->columns[x]].light += (tone->grey * tone->alpha + 127U) / 255;
		sums[r->columns[x]].cover += tone->alpha;
	}
}

/* How many of the source's rows or columns fall on this one. */
static uint32_t share(int64_t index, int size, int source)
{
	return (uint32_t)(((index + 1) * source + size - 1) / size -
			  (index * source + size - 1) / size);
}

static size_t upright_index(const struct reducer *r, int x, int y)
{
	static const struct {
		bool mirrored, upside_down;
	} flips[] = {[2] = {true, false}, [3] = {true, true}, [4] = {false, true},
		     [6] = {false, true}, [7] = {true, true}, [8] = {true, false}};

	x = flips[r->orientation].mirrored ? r->width - 1 - x : x;
	y = flips[r->orientation].upside_down ? r->height - 1 - y : y;
	return (size_t)(r->orientation > 4 ? x * r->height + y : y * r->width + x);
}

void reducer_end_frame(struct reducer *r, nsec duration)
{
	struct image *image = r->image;
	size_t start = (size_t)image->frames * image_frame_size(image);
	struct reducer_sum *sum = r->sums;

	for (int y = 0; y < r->height; y++) {
		uint32_t rows = share(y, r->height, r->source_height);

		for (int x = 0; x < r->width; x++, sum++) {
			uint32_t count =
				image->reduced ? rows * share(x, r->width, r->source_width) : 1;
			size_t at = start + upright_index(r, x, y);

			image->light[at] = (uint8_t)((sum->light + count / 2) / count);
			image->cover[at] = (uint8_t)((sum->cover + count / 2) / count);
			*sum = (struct reducer_sum){0};
		}
	}
	image->ends[image->frames] =
		(image->frames ? image->ends[image->frames - 1] : 0) + duration;
	image->frames++;
}

struct image *reducer_finish(struct reducer *r)
{
	struct image *image = r->image;
	uint8_t darkest = 255, brightest = 0, blackest = 0, cover = 255;

	for (size_t i = 0, all = image_frame_size(image) * (size_t)image->frames; i < all; i++) {
		darkest = image->light[i] < darkest ? image->light[i] : darkest;
		brightest = image->light[i] > brightest ? image->light[i] : brightest;
		blackest = (uint8_t)max_int(blackest, image->cover[i] - image->light[i]);
		cover &= image->cover[i];
	}
	image->darkest = darkest;
	image->brightest = brightest;
	image->blackest = blackest;
	if (cover == 255) {
		free(image->cover);
		image->cover = NULL;
	}
	r->image = NULL;
	return image;
}
