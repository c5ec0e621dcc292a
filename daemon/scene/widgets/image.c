#include <stdlib.h>
#include <string.h>

#include "base/arith.h"
#include "base/base64.h"
#include "daemon/scene/image/image.h"
#include "daemon/scene/text/layout.h"
#include "daemon/scene/widgets/widget.h"

enum { FIT_SHRINK, FIT_CONTAIN, FIT_STRETCH, FIT_NONE };

struct picture {
	struct widget widget;
	const char *data;
	int fit, threshold, align, valign;
	bool dither, invert;
	struct image *image;
};

#define AT(member) offsetof(struct picture, member)

static const struct field fields[] = {
	{"data", FIELD_TEXT, AT(data),
	 "A PNG, GIF or PBM file in base64. In PBM, 1 is lit; in the others, bright is.",
	 .max = LIMIT_LINE_BYTES, .required = true},
	{"fit", FIELD_CHOICE, AT(fit),
	 "shrink, the default, scales down only; contain also up; stretch ignores the shape.",
	 .choices = CHOICES("shrink", "contain", "stretch", "none")},
	{"threshold", FIELD_INT, AT(threshold), "The least brightness that is lit. Default: 128.",
	 1, 255},
	{"dither", FIELD_BOOL, AT(dither), "Shows greys as a scatter of dots."},
	{"invert", FIELD_BOOL, AT(invert), "Dark is lit."},
	{"align", FIELD_CHOICE, AT(align), "Default: left.", .choices = ALIGN_CHOICES},
	{"valign", FIELD_CHOICE, AT(valign), "Default: top.", .choices = VALIGN_CHOICES},
	{0},
};

static bool continues(const struct widget *widget, const struct widget *old)
{
	const char *a = ((const struct picture *)widget)->data,
		   *b = ((const struct picture *)old)->data;

	return a == b || strcmp(a, b) == 0;
}

static struct image *decode(const char *text, struct error *error)
{
	const char *comma = strncmp(text, "data:", 5) == 0 ? strchr(text, ',') : NULL;
	size_t size;
	uint8_t *bytes = base64_decode(comma ? comma + 1 : text, &size, error);
	struct image *image = bytes ? image_decode(bytes, size, error) : NULL;

	free(bytes);
	return image;
}

static bool prepare(struct widget *widget, const struct widget *old,
		    const struct widget_context *context, struct error *error)
{
	struct picture *picture = (struct picture *)widget;

	if (old && continues(widget, old)) {
		picture->image = ((const struct picture *)old)->image;
		picture->image->references++;
	} else if (!(picture->image = decode(picture->data, error))) {
		return failure_under(error, "data");
	}
	widget->caches_picture = true;
	widget->weight += sizeof(struct image) +
			  image_frame_size(picture->image) * (size_t)picture->image->frames;
	return true;
}

static void release(struct widget *widget)
{
	image_release(((struct picture *)widget)->image);
}

static struct rect place(const struct picture *picture, struct rect box)
{
	int64_t w = picture->image->width, h = picture->image->height;

	if (picture->fit == FIT_STRETCH)
		return box;
	if (picture->fit == FIT_CONTAIN ||
	    (picture->fit == FIT_SHRINK && (w > box.w || h > box.h))) {
		bool wide = w * box.h > h * box.w;
		int64_t across = wide ? box.w : later(1, (w * box.h + h / 2) / h);

		h = wide ? later(1, (h * box.w + w / 2) / w) : box.h;
		w = across;
	}
	return (struct rect){box.x + align_offset(picture->align, (int)w, box.w),
			     box.y + align_offset(picture->valign, (int)h, box.h), (int)w, (int)h};
}

/* The mean brightness of what falls on pixel (x, y) when the image is scaled to `size`. */
static int sample(const struct image *image, const uint8_t *frame, struct rect size, int64_t x,
		  int64_t y)
{
	int64_t left = x * image->width / size.w, top = y * image->height / size.h;
	int64_t right = later(left + 1, (x + 1) * image->width / size.w);
	int64_t bottom = later(top + 1, (y + 1) * image->height / size.h), sum = 0;

	for (int64_t row = top; row < bottom; row++)
		for (int64_t column = left; column < right; column++)
			sum += frame[row * image->width + column];
	return (int)(sum / ((right - left) * (bottom - top)));
}

/* Only the part that can be seen is made. Dithering is Floyd and Steinberg's. */
static struct bitmap *render(const struct picture *picture, int index, struct rect whole,
			     struct rect seen)
{
	const uint8_t *frame =
		picture->image->pixels + (size_t)index * image_frame_size(picture->image);
	struct bitmap *bitmap = bitmap_create(seen.w, seen.h);
	size_t stride = (size_t)seen.w + 2;
	int *errors = calloc(2 * stride, sizeof(int));

	for (int y = 0; bitmap && errors && y < seen.h; y++) {
		int *here = errors + (y % 2 ? stride : 0) + 1,
		    *below = errors + (y % 2 ? 0 : stride) + 1;

		memset(below - 1, 0, stride * sizeof(int));
		for (int x = 0; x < seen.w; x++) {
			int level =
				here[x] / 16 + sample(picture->image, frame, whole,
						      seen.x - whole.x + x, seen.y - whole.y + y);
			bool lit = level >= picture->threshold;
			int miss = picture->dither ? level - (lit ? 255 : 0) : 0;

			bitmap_set(bitmap, x, y, lit != picture->invert);
			here[x + 1] += 7 * miss;
			below[x - 1] += 3 * miss;
			below[x] += 5 * miss;
			below[x + 1] += miss;
		}
	}
	if (!errors) {
		bitmap_destroy(bitmap);
		return NULL;
	}
	free(errors);
	return bitmap;
}

static int frame_at(const struct image *image, struct paint *paint)
{
	int index = 0;

	if (image->frames == 1)
		return 0;
	nsec time = paint->time % image->ends[image->frames - 1];
	while (image->ends[index] <= time)
		index++;
	paint_again_after(paint, image->ends[index] - time);
	return index;
}

static void draw(const struct widget *widget, struct paint *paint)
{
	const struct picture *picture = (const struct picture *)widget;
	struct slot *slot = paint->slot;

	if (rect_is_empty(paint->clip))
		return;
	struct rect whole = place(picture, paint->box), seen = rect_intersect(whole, paint->clip);
	int index = frame_at(picture->image, paint);
	if (!slot->cache || slot->key != index) {
		free(slot->cache);
		slot->cache = render(picture, index, whole, seen);
		slot->key = index;
	}
	if (slot->cache)
		bitmap_blit(paint->bitmap, slot->cache, seen.x, seen.y, seen, BLEND_OR);
	else
		paint_retry(paint);
}

const struct widget_type image_widget = {
	.name = "image",
	.help = "A picture. An animated GIF plays for ever.",
	.size = sizeof(struct picture),
	.defaults = &(const struct picture){.threshold = 128},
	.fields = {widget_fields, fields},
	.draw = draw,
	.prepare = prepare,
	.release = release,
	.continues = continues,
};
