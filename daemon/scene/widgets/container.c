#include "daemon/scene/widgets/container.h"

#define AT(member) offsetof(struct container, member)

static const struct field row_fields[] = {
	{"widgets", FIELD_ARRAY, AT(widgets), "From left to right.", .max = LIMIT_WIDGETS},
	{"gap", FIELD_INT, AT(gap), "Pixels between them. Default: 0.", SIZE_RANGE},
	{"align", FIELD_CHOICE, AT(align), "Where they stand if none grows. Default: left.",
	 .choices = ALIGN_CHOICES},
	{"valign", FIELD_CHOICE, AT(valign),
	 "Gives each its own height, and puts it there. Default: each has the row's height.",
	 .choices = VALIGN_CHOICES},
	{0},
};

static const struct field column_fields[] = {
	{"widgets", FIELD_ARRAY, AT(widgets), "From top to bottom.", .max = LIMIT_WIDGETS},
	{"gap", FIELD_INT, AT(gap), "Pixels between them. Default: 0.", SIZE_RANGE},
	{"align", FIELD_CHOICE, AT(align),
	 "Gives each its own width, and puts it there. Default: each has the column's width.",
	 .choices = ALIGN_CHOICES},
	{"valign", FIELD_CHOICE, AT(valign), "Where they stand if none grows. Default: top.",
	 .choices = VALIGN_CHOICES},
	{0},
};

static const struct container defaults = {.align = UNSET, .valign = UNSET};

const struct widget_type row_widget = {
	.name = "row",
	.help = "Widgets side by side. Each takes its own width, and those with grow share the "
		"rest.",
	.size = sizeof(struct container),
	.defaults = &defaults,
	.still = true,
	.fields = {widget_fields, row_fields},
};

const struct widget_type column_widget = {
	.name = "column",
	.help = "Widgets one above another. Each takes its own height, and those with grow share "
		"the rest.",
	.size = sizeof(struct container),
	.defaults = &defaults,
	.still = true,
	.fields = {widget_fields, column_fields},
};
