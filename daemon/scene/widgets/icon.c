#include <utf8proc.h>

#include "daemon/scene/text/icons.h"
#include "daemon/scene/widgets/widget.h"

struct icon {
	struct widget widget;
	int which, scale;
};

static const struct field fields[] = {
	{"name", FIELD_CHOICE, offsetof(struct icon, which), "Which icon. Its emoji will do too.",
	 .choices = icon_names, .required = true},
	{"scale", FIELD_INT, offsetof(struct icon, scale),
	 "Enlarges the icon this many times. Default: 1.", 1, 8},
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

static void draw(const struct widget *widget, struct paint *paint)
{
	const struct icon *icon = (const struct icon *)widget;
	int scale = icon->scale;

	for (int y = 0; y < ICON_SIDE; y++)
		for (int x = 0; x < ICON_SIDE; x++)
			if (icon_get(icon->which, x, y))
				paint_fill(paint,
					   (struct rect){paint->box.x + x * scale,
							 paint->box.y + y * scale, scale, scale});
}

const struct widget_type icon_widget = {
	.name = "icon",
	.help = "A small picture, 7 by 7.",
	.size = sizeof(struct icon),
	.defaults = &(const struct icon){.scale = 1},
	.fields = {widget_fields, fields},
	.draw = draw,
	.still = true,
	.expand = expand,
};
