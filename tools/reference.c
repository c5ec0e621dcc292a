/* Prints docs/reference.md from the records that the daemon itself works by. */
#include <stdio.h>
#include <stdlib.h>

#include "base/terminal.h"
#include "daemon/api/call.h"
#include "daemon/scene/label.h"

static void print_type(const struct field *field)
{
	static const char *const kinds[] = {
		[FIELD_INT] = "integer",    [FIELD_NUMBER] = "number", [FIELD_BOOL] = "boolean",
		[FIELD_SWITCH] = "boolean", [FIELD_TEXT] = "string",   [FIELD_NAME] = "name",
		[FIELD_CHOICE] = "",	    [FIELD_ARRAY] = "array",   [FIELD_OBJECT] = "object",
		[FIELD_ANY] = "any",
	};

	printf("%s", kinds[field->kind]);
	if (field->kind == FIELD_INT || (field->kind == FIELD_NUMBER && field->min >= 0))
		printf(" %.10g to %.10g", field->min, field->max);
	for (int i = 0; field->choices && field->choices[i]; i++)
		printf("%s`%s`", i ? ", " : "", field->choices[i]);
	if (field->required)
		printf("; required");
}

static void print_rows(const struct field *table)
{
	for (const struct field *field = table; field->name; field++) {
		printf("| `%s` | ", field->name);
		print_type(field);
		printf(" | %s |\n", field->help);
	}
}

static void print_head(void)
{
	printf("\n| Field | Value | |\n|---|---|---|\n");
}

static void print_table(const char *title, const char *text, const struct field *table)
{
	printf("\n%s\n\n%s\n", title, text);
	print_head();
	print_rows(table);
}

static void print_widgets(void)
{
	print_table("## Widgets", "Every widget has these fields.", widget_fields);
	for (const struct widget_type *const *type = widget_types; *type; type++) {
		printf("\n### %s\n\n%s%s\n", (*type)->name, (*type)->help,
		       (*type)->fields[2] == label_fields
			       ? " It also takes the [text style](#text-style)."
			       : "");
		print_head();
		print_rows((*type)->fields[1]);
	}
	print_table("### Text style", "For text, clock and countdown.", label_fields);
}

static void print_methods(void)
{
	printf("\n## Methods\n");
	for (const struct method *method = methods; method->name; method++) {
		printf("\n### %s\n\n", method->name);
		if (method->path)
			printf("`%s %s`. ", method->verb, method->path);
		printf("%s\n", method->help);
		print_head();
		for (const struct field *const *table = method->fields; *table; table++)
			print_rows(*table);
	}
}

int main(void)
{
	printf("# Reference\n\n<!-- Made by `make update-docs` from the tables in the source. "
	       "-->\n");
	print_table("## Screen", "[screens.md](screens.md) explains how these work together.",
		    spec_fields);
	print_table("### when", "All that are given must hold.", when_fields);
	print_table("### Notification", "A screen, with this besides.", notification_fields);
	print_widgets();
	print_table("## Display settings", "For display.set.", settings_fields);
	print_methods();
	return terminal_flush() ? EXIT_SUCCESS : EXIT_FAILURE;
}
