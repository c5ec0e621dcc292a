#include <utf8proc.h>

#include "daemon/scene/text/icons.h"
#include "daemon/scene/text/layout.h"
#include "daemon/scene/widgets/widget.h"

enum { SCALE_MAX = 8 };

struct icon {
	struct widget widget;
	int which, scale, align, valign;
};

static const struct field fields[] = {
	{"name", FIELD_CHOICE, offsetof(struct icon, which), "Which icon. Its emoji will do too.",
	 .choices = icon_names, .required = true},
	{"scale", FIELD_INT, offsetof(struct icon, scale),
	 "Enlarges the icon this many times. Default: 1. In a row or a column, or with a size in "
	 "percent, the largest that fits.",
	 1, SCALE_MAX},
	{"align", FIELD_CHOICE, offsetof(struct icon, align), "Default: left.",
	 .choices = ALIGN_CHOICES},
	{"valign", FIELD_CHOICE, offsetof(struct icon, valign), "Default: top.",
	 .choices = VALIGN_CHOICES},
	{0},
};

static bool expand(json_t *source, const struct widget_context *context, struct error *error)
{
	const char *name = json_string_value(json_object_get(source, "name"));
	int32_t code = 0;

	if (!name || utf8proc_iterate((const uint8_t *)name, -1, &code) < 0 ||
	    icon_of_emoji(code) < 0)
		return true;
	return json_object_set_new(source, "name", json_string(icon_names[icon_of_emoji(code)])) ==
		       0 ||
	       failure_memory(error);
}

static int scale_for(const struct icon *icon, int width, int height)
{
	const struct widget *widget = &icon->widget;

	if (icon->scale != UNSET)
		return icon->scale;
	bool fits = widget->parent || widget->place.w.relative || widget->place.h.relative;
	return fits ? clamp_int(min_int(width, height) / ICON_SIDE, 1, SCALE_MAX) : 1;
}

/* It is as high as a line of text at its scale, and makes no row higher than one. */
static struct extent measure(const struct widget *widget, struct room room, struct instant now)
{
	const struct icon *icon = (const struct icon *)widget;
	int scale = scale_for(icon, room.w, room.whole_height ? room.h : 0);
	int least = scale_for(icon, 0, 0) * ICON_SIDE;

	return (struct extent){{scale * ICON_SIDE, least}, {scale * GLYPH_ROWS, least}, scale};
}

static void draw(const struct widget *widget, struct paint *paint)
{
	const struct icon *icon = (const struct icon *)widget;
	struct rect box = paint->box;
	int scale = scale_for(icon, box.w, box.h);
	int left = box.x + align_offset(icon->align, scale * ICON_SIDE, box.w);
	int top = box.y + align_offset(icon->valign, scale * ICON_SIDE, box.h);

	for (int y = 0; y < ICON_SIDE; y++)
		for (int x = 0; x < ICON_SIDE; x++)
			if (icon_get(icon->which, x, y))
				paint_fill(paint, (struct rect){left + x * scale, top + y * scale,
								scale, scale});
}

const struct widget_type icon_widget = {
	.name = "icon",
	.help = "A small picture, 7 by 7.",
	.size = sizeof(struct icon),
	.defaults = &(const struct icon){.scale = UNSET},
	.fields = {widget_fields, fields},
	.draw = draw,
	.still = true,
	.measure = measure,
	.expand = expand,
};
