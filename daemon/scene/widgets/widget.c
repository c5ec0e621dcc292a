#include "daemon/scene/widgets/widget.h"

#include <stdlib.h>
#include <string.h>

#include "base/arith.h"
#include "daemon/scene/widgets/table.h"

const struct widget_type *const widget_types[] = {
	&text_widget, &clock_widget, &countdown_widget, &bar_widget, &graph_widget,  &image_widget,
	&icon_widget, &line_widget,  &rect_widget,	&row_widget, &column_widget, &table_widget,
	NULL,
};

#define AT(member) offsetof(struct widget, member)

const struct field widget_fields[] = {
	{"type", FIELD_NAME, AT(type_name), "The kind of widget.", .required = true},
	{"id", FIELD_NAME, AT(id), "A name by which a patch can reach it."},
	{"x", FIELD_LENGTH, AT(place.x),
	 "Left edge, within its parent: the screen, a row or a column. Default: 0.",
	 POSITION_RANGE},
	{"y", FIELD_LENGTH, AT(place.y), "Top edge, within its parent. Default: 0.",
	 POSITION_RANGE},
	{"w", FIELD_LENGTH, AT(place.w),
	 "Width. Default: the rest of its parent; in a row, its own.", SIZE_RANGE},
	{"h", FIELD_LENGTH, AT(place.h),
	 "Height. Default: the rest of its parent; in a column, its own.", SIZE_RANGE},
	{"grow", FIELD_NUMBER, AT(grow),
	 "In a row or a column, its share of what the others leave. Default: 0.", GROW_RANGE},
	{"only", FIELD_OBJECT, AT(only.source),
	 "On screens of other sizes it is left out, and takes no room."},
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

struct widget *widget_parse(json_t *source, const struct widget *parent, const struct widget *old,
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
				  .place = PLACE_DEFAULTS,
				  .parent = parent,
				  .weight = type->size,
				  .still = type->still};
	if (!fields_parse(type->fields, source, widget, error) ||
	    !only_parse(&widget->only, error) ||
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

void slot_release(struct slot *slot)
{
	memo_release(slot->memo);
	pager_destroy(slot->pager);
}

struct movement *slot_movement(struct slot *slot, int index)
{
	return index == 0 ? &slot->movement : pager_movement(slot->pager, index - 1);
}

void slot_forget_way(struct slot *slot)
{
	struct movement *movement;

	for (int i = 0; (movement = slot_movement(slot, i)); i++)
		*movement = (struct movement){0};
}
