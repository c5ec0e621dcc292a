#include "daemon/scene/image/dots.h"

#include <stdlib.h>
#include <string.h>

#include "base/arith.h"

/* Less contrast than FAINTEST is noise, and not a shape. */
enum { HALF = 128, FAINTEST = 24 };

/* What is seen, at the size of the dots. */
struct greys {
	int width, height;
	uint8_t *ink, *cover; /* the more ink, the likelier it is to be lit */
};

struct range {
	int least, most;
};

/* The source's first row or column that falls on this one. */
static int edge(int index, int size, int source)
{
	return (int)((int64_t)index * source / size);
}

/* Each dot is the mean of what falls on it. `edges` has those of the columns. */
static void scale(const struct image *image, const uint8_t *plane, const int *edges,
		  struct rect whole, struct rect seen, uint8_t *out)
{
	for (int y = seen.y - whole.y; y < seen.y - whole.y + seen.h; y++) {
		int top = edge(y, whole.h, image->height);
		int rows = max_int(1, edge(y + 1, whole.h, image->height) - top);

		for (int x = 0; x < seen.w; x++) {
			const uint8_t *corner = &plane[top * image->width + edges[x]];
			int columns = max_int(1, edges[x + 1] - edges[x]), sum = 0;

			for (int i = 0; i < rows; i++)
				for (int k = 0; k < columns; k++)
					sum += corner[i * image->width + k];
			*out++ = (uint8_t)(rows * columns > 1 ? sum / (rows * columns) : sum);
		}
	}
}

static struct range range_of(const uint8_t *levels, size_t count)
{
	struct range range = {255, 0};

	for (size_t i = 0; i < count; i++)
		range = (struct range){min_int(range.least, levels[i]),
				       max_int(range.most, levels[i])};
	return range;
}

/* Floyd and Steinberg's. `errors` has two rows, each with a margin at both ends. */
static void dither(const struct greys *greys, int threshold, int *errors, uint8_t *dots)
{
	size_t stride = (size_t)greys->width + 2, i = 0;

	for (int y = 0; y < greys->height; y++) {
		int *here = errors + (y % 2 ? stride : 0) + 1,
		    *below = errors + (y % 2 ? 0 : stride) + 1;

		memset(below - 1, 0, stride * sizeof(int));
		for (int x = 0; x < greys->width; x++, i++) {
			int level = greys->cover[i] ? here[x] / 16 + greys->ink[i] : 0;

			dots[i] = level >= threshold;
			int miss = level - (dots[i] ? 255 : 0);
			here[x + 1] += 7 * miss;
			below[x - 1] += 3 * miss;
			below[x] += 5 * miss;
			below[x + 1] += miss;
		}
	}
}

/* One frame, or one part, may be meant to be dark, so it is judged by all of the picture. */
static struct range range_of_ink(const struct greys *greys, const struct image *image, bool whole,
				 bool invert)
{
	if (whole)
		return range_of(greys->ink, (size_t)greys->width * (size_t)greys->height);
	return invert ? (struct range){255 - image->brightest, image->blackest}
		      : (struct range){image->darkest, image->brightest};
}

/* With no threshold given, a picture is not left all dark or all lit if it has a shape. */
static int choose_threshold(struct greys *greys, const struct image *image, bool whole,
			    struct dot_style style)
{
	if (style.threshold)
		return style.invert ? 256 - style.threshold : style.threshold;
	struct range ink = range_of_ink(greys, image, whole, style.invert);
	/* Scaling makes thin lines faint, so they are measured against the strongest. */
	int solid =
		whole && image->cover
			? range_of(greys->cover, (size_t)greys->width * (size_t)greys->height).most
			: 255;
	bool has_dark_lines = style.invert && image->blackest >= HALF;

	if (image->cover && ink.most < HALF && !has_dark_lines) {
		greys->ink = greys->cover;
		ink = (struct range){0, solid};
	}
	if (style.dither || ink.most - ink.least < FAINTEST)
		return HALF;
	return ink.most < HALF || ink.least >= HALF ? (ink.least + ink.most + 1) / 2
						    : (solid + 1) / 2;
}

struct bitmap *dots_render(const struct image *image, int frame, struct rect whole,
			   struct rect seen, struct dot_style style)
{
	size_t start = (size_t)frame * image_frame_size(image);
	size_t count = (size_t)seen.w * (size_t)seen.h, stride = (size_t)seen.w + 2;
	int *edges = calloc(3 * stride + count / 2 + 1, sizeof(int));
	struct bitmap *bitmap = edges ? bitmap_create(seen.w, seen.h) : NULL;

	if (!bitmap) {
		free(edges);
		return NULL;
	}
	int *errors = edges + stride;
	uint8_t *planes = (uint8_t *)(errors + 2 * stride);
	struct greys greys = {seen.w, seen.h, planes, planes + count};
	for (int x = 0; x <= seen.w; x++)
		edges[x] = edge(seen.x - whole.x + x, whole.w, image->width);
	scale(image, image->light + start, edges, whole, seen, greys.ink);
	if (image->cover)
		scale(image, image->cover + start, edges, whole, seen, greys.cover);
	else
		memset(greys.cover, 255, count);
	for (size_t i = 0; style.invert && i < count; i++)
		greys.ink[i] = (uint8_t)(greys.cover[i] - greys.ink[i]);
	int threshold = choose_threshold(&greys, image,
					 image->frames == 1 && rect_within(whole, seen), style);
	if (style.dither)
		dither(&greys, threshold, errors, bitmap->pixels);
	for (size_t i = 0; !style.dither && i < count; i++)
		bitmap->pixels[i] = greys.ink[i] >= threshold;
	free(edges);
	return bitmap;
}
