#include <stdlib.h>
#include <string.h>

#include "base/arith.h"
#include "daemon/scene/image/album.h"
#include "daemon/scene/image/dots.h"
#include "daemon/scene/text/layout.h"
#include "daemon/scene/widgets/widget.h"

enum { FIT_SHRINK, FIT_CONTAIN, FIT_STRETCH, FIT_NONE };

struct picture {
	struct widget widget;
	const char *data;
	int fit, align, valign;
	struct dot_style style;
	struct image_room room;
	struct image *image;
};

#define AT(member) offsetof(struct picture, member)

static const struct field fields[] = {
	{"data", FIELD_TEXT, AT(data),
	 "A PNG, JPEG, GIF, PBM, PGM, PPM or XBM file in base64. In PBM and XBM, 1 is lit; in the "
	 "others, bright is.",
	 .max = LIMIT_MESSAGE_BYTES, .required = true},
	{"fit", FIELD_CHOICE, AT(fit),
	 "How it is sized to its box. shrink, the default, only makes it smaller; contain also "
	 "enlarges it; stretch fills the box whatever the shape; none leaves it as it is.",
	 .choices = CHOICES("shrink", "contain", "stretch", "none")},
	{"threshold", FIELD_INT, AT(style.threshold),
	 "The least brightness that is lit. Default: 128, unless that would light nothing.", 1,
	 255},
	{"dither", FIELD_BOOL, AT(style.dither), "Shows greys as a scatter of dots."},
	{"invert", FIELD_BOOL, AT(style.invert),
	 "Lights the dark parts of the picture instead of the bright ones."},
	{"align", FIELD_CHOICE, AT(align), "Where it stands across its box. Default: left.",
	 .choices = ALIGN_CHOICES},
	{"valign", FIELD_CHOICE, AT(valign),
	 "Where it stands from top to bottom of its box. Default: top.", .choices = VALIGN_CHOICES},
	{0},
};

static bool continues(const struct widget *widget, const struct widget *old)
{
	const char *a = ((const struct picture *)widget)->data,
		   *b = ((const struct picture *)old)->data;

	return a == b || strcmp(a, b) == 0;
}

/* In a row or a column its box is not known yet, but is no larger than this. */
static struct image_room room_for(const struct picture *picture, struct rect screen)
{
	struct rect box = place_resolve(picture->widget.place, screen.w, screen.h);

	return (struct image_room){box.w, box.h,
				   picture->fit == FIT_NONE	 ? IMAGE_UNSCALED
				   : picture->fit == FIT_STRETCH ? IMAGE_FILLS
								 : IMAGE_INSIDE};
}

/* A source that is already in use is left as it is. */
static bool decode(struct picture *picture, bool is_new, struct album *album, struct error *error)
{
	json_t *source = picture->widget.source, *smaller;

	if (!album_get(album, json_object_get(source, "data"), picture->room, &picture->image,
		       &smaller, error))
		return false;
	if (!smaller || !is_new)
		return true;
	picture->data = json_string_value(smaller);
	return json_object_set(source, "data", smaller) == 0 || failure_memory(error);
}

static bool prepare(struct widget *widget, const struct widget *old,
		    const struct widget_context *context, struct error *error)
{
	struct picture *picture = (struct picture *)widget;
	const struct picture *was =
		old && continues(widget, old) ? (const struct picture *)old : NULL;

	picture->room = room_for(picture, context->room);
	if (was &&
	    (!was->image->reduced || memcmp(&was->room, &picture->room, sizeof(was->room)) == 0)) {
		picture->image = was->image;
		picture->image->references++;
	} else if (!decode(picture, !was, context->album, error)) {
		return failure_under(error, "data");
	}
	if (!picture->image)
		return true;
	widget->caches_picture = true;
	widget->still = picture->image->frames == 1;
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

static struct extent measure(const struct widget *widget, struct room room, struct instant now)
{
	const struct picture *picture = (const struct picture *)widget;
	struct rect whole =
		place(picture, (struct rect){0, 0, max_int(1, room.w), max_int(1, room.h)});
	bool rigid = picture->fit == FIT_NONE;

	if (picture->fit == FIT_STRETCH)
		return (struct extent){{UNSET}, {UNSET}};
	whole.w = min_int(whole.w, LIMIT_COORDINATE);
	whole.h = min_int(whole.h, LIMIT_COORDINATE);
	return (struct extent){{whole.w, rigid ? whole.w : 0}, {whole.h, rigid ? whole.h : 0}};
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

/* NULL if none of it is in view, or for want of memory. */
static const struct bitmap *find_dots(const struct picture *picture, struct paint *paint,
				      struct rect *seen)
{
	if (rect_is_empty(paint->clip))
		return NULL;
	struct rect whole = place(picture, paint->box);
	int index = frame_at(picture->image, paint);
	const struct bitmap *dots = paint_recall(paint, (uint64_t)index);
	*seen = rect_intersect(whole, paint->clip);
	if (!dots)
		dots = paint_keep(paint, (uint64_t)index,
				  dots_render(picture->image, index, whole, *seen, picture->style));
	if (!dots)
		paint_retry(paint);
	return dots;
}

static void warm(const struct widget *widget, struct paint *paint)
{
	find_dots((const struct picture *)widget, paint, &(struct rect){0});
}

static void draw(const struct widget *widget, struct paint *paint)
{
	struct rect seen;
	const struct bitmap *dots = find_dots((const struct picture *)widget, paint, &seen);

	if (dots)
		bitmap_blit(paint->bitmap, dots, seen.x, seen.y, seen, BLEND_OR);
}

static struct cost cost(const struct widget *widget, const struct paint *paint)
{
	const struct picture *picture = (const struct picture *)widget;

	if (rect_is_empty(paint->clip))
		return (struct cost){0};
	struct rect whole = place(picture, paint->box), seen = rect_intersect(whole, paint->clip);
	nsec dots = (nsec)seen.w * seen.h, planes = picture->image->cover ? 2 : 1;
	nsec pixels = (nsec)image_frame_size(picture->image) * dots / ((nsec)whole.w * whole.h);
	return (struct cost){planes * (pixels + 5 * dots) + (picture->style.dither ? 8 : 2) * dots,
			     200 + dots / 2, .recurs = !widget->still};
}

const struct widget_type image_widget = {
	.name = "image",
	.help = "A picture. An animated GIF plays for ever.",
	.size = sizeof(struct picture),
	.defaults = &(const struct picture){.fit = FIT_SHRINK},
	.fields = {widget_fields, fields},
	.draw = draw,
	.cost = cost,
	.warm = warm,
	.measure = measure,
	.prepare = prepare,
	.release = release,
	.continues = continues,
};
