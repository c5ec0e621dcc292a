#include "daemon/scene/widgets/widget.h"

#include <stdlib.h>
#include <string.h>

#include "base/arith.h"

const struct widget_type *const widget_types[] = {
	&text_widget,  &clock_widget, &countdown_widget, &bar_widget,  &graph_widget,
	&image_widget, &icon_widget,  &line_widget,	 &rect_widget, NULL,
};

#define AT(member) offsetof(struct widget, member)

const struct field widget_fields[] = {
	{"type", FIELD_NAME, AT(type_name), "The kind of widget.", .required = true},
	{"id", FIELD_NAME, AT(id), "A name by which a patch can reach it."},
	{"x", FIELD_INT, AT(place.x), "Left edge, within the screen. Default: 0.", POSITION_RANGE},
	{"y", FIELD_INT, AT(place.y), "Top edge, within the screen. Default: 0.", POSITION_RANGE},
	{"w", FIELD_INT, AT(place.w), "Width. Default: the rest of the screen.", SIZE_RANGE},
	{"h", FIELD_INT, AT(place.h), "Height. Default: the rest of the screen.", SIZE_RANGE},
	{0},
};

static const struct widget_type *find_type(json_t *source, struct error *error)
{
	const char *names[COUNT(widget_types)] = {0};
	struct widget header = {0};
	int index = 0;

	if (!json_is_object(source)) {
		error_set(error, ERR_BAD_VALUE, "a widget must be an object");
		return NULL;
	}
	if (!fields_read(widget_fields, source, &header, error))
		return NULL;
	for (size_t i = 0; widget_types[i]; i++) {
		names[i] = widget_types[i]->name;
		/* A patch that changes the type removes the old type's fields. */
		fields_drop_nulls(widget_types[i]->fields, source);
	}
	const struct field type[] = {{"type", FIELD_CHOICE, .choices = names}, {0}};
	return fields_read(type, source, &index, error) ? widget_types[index] : NULL;
}

struct widget *widget_parse(json_t *source, const struct widget *old,
			    const struct widget_context *context, struct error *error)
{
	const struct widget_type *type = find_type(source, error);

	if (!type || (type->expand && !type->expand(source, context, error)))
		return NULL;
	struct widget *widget = malloc(type->size);
	if (!widget) {
		error_memory(error);
		return NULL;
	}
	memcpy(widget, type->defaults, type->size);
	*widget = (struct widget){.type = type,
				  .source = json_incref(source),
				  .place = {.w = UNSET, .h = UNSET},
				  .weight = type->size,
				  .still = type->still};
	if (!fields_parse(type->fields, source, widget, error) ||
	    (type->prepare &&
	     !type->prepare(widget, old && old->type == type ? old : NULL, context, error))) {
		widget_destroy(widget);
		return NULL;
	}
	return widget;
}

void widget_destroy(struct widget *widget)
{
	if (!widget)
		return;
	if (widget->type->release)
		widget->type->release(widget);
	json_decref(widget->source);
	free(widget);
}
