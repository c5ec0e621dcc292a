/* Prints docs/reference.md, or with an argument docs/commands.md, from the records that the daemon
 * itself works by. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/terminal.h"
#include "daemon/api/call.h"
#include "daemon/api/command_json.h"
#include "daemon/scene/widgets/text_box.h"

#define MADE "<!-- Made by `make update-docs` from the tables in the source. -->\n"

static void print_type(const struct field *field)
{
	static const char *const kinds[] = {
		[FIELD_INT] = "integer",    [FIELD_NUMBER] = "number", [FIELD_BOOL] = "boolean",
		[FIELD_SWITCH] = "boolean", [FIELD_TEXT] = "string",   [FIELD_NAME] = "name",
		[FIELD_CHOICE] = "",	    [FIELD_ARRAY] = "array",   [FIELD_OBJECT] = "object",
		[FIELD_LENGTH] = "integer", [FIELD_ANY] = "any",
	};

	printf("%s", kinds[field->kind]);
	if (field->kind == FIELD_INT || field->kind == FIELD_LENGTH ||
	    (field->kind == FIELD_NUMBER && field->min >= 0))
		printf(" %.10g to %.10g", field->min, field->max);
	if (field->kind == FIELD_LENGTH)
		printf(", or a percentage");
	for (int i = 0; field->choices && field->choices[i]; i++)
		printf("%s`%s`", i ? ", " : "", field->choices[i]);
	if (field->required)
		printf("; required");
}

static void print_row(const struct field *field, bool of_widget)
{
	printf("| `%s` | ", field->name);
	print_type(field);
	printf(" | %s%s |\n", field->help,
	       of_widget && resolve_takes_var(field->name)
		       ? " It may be [a variable](variables.md#showing-a-variable)."
		       : "");
}

static void print_rows(const struct field *table, bool of_widget)
{
	for (const struct field *field = table; field->name; field++) {
		print_row(field, of_widget);
		if (strcmp(field->name, "text") == 0)
			print_row(template_fields, false);
	}
}

static void print_head(void)
{
	printf("\n| Field | Value | Meaning |\n|---|---|---|\n");
}

static void print_table(const char *title, const char *text, const struct field *table)
{
	printf("\n%s\n\n%s\n", title, text);
	print_head();
	print_rows(table, false);
}

static void print_widgets(void)
{
	print_table("## Widgets",
		    "A widget is one item on a screen. Every type of widget has these fields.",
		    widget_fields);
	print_table("### only",
		    "A widget is shown only if all that you give hold. They are in pixels.",
		    only_fields);
	for (const struct widget_type *const *type = widget_types; *type; type++) {
		printf("\n### %s\n\n%s%s\n", (*type)->name, (*type)->help,
		       (*type)->fields[2] == text_box_fields
			       ? " It also takes the [text style](#text-style)."
			       : "");
		print_head();
		print_rows((*type)->fields[1], true);
	}
	print_table("### Table column",
		    "One of a table's `columns`. It also takes the [text style](#text-style), "
		    "which is otherwise the table's.",
		    table_column_fields);
	print_table("### Text style",
		    "The text, clock, countdown and table widgets take these fields.",
		    text_box_fields);
}

static void print_methods(void)
{
	printf("\n## Methods\n\nEach heading is a method's name on the socket, and its HTTP route "
	       "follows.\n"
	       "[The API](api.md) explains how to call them, and what they return.\n");
	for (const struct method *method = methods; method->name; method++) {
		printf("\n### %s\n\n", method->name);
		if (method->path)
			printf("`%s %s`. ", method->verb, method->path);
		printf("%s%s\n", method->help,
		       method->right == RIGHT_ADMIN ? " Only an admin may call it." : "");
		if (method->fields[0])
			print_head();
		for (const struct field *const *table = method->fields; *table; table++)
			print_rows(*table, false);
	}
}

static void print_arg(const struct arg *arg, const struct model *model)
{
	struct field field = command_field(arg, model);

	printf("`%s` ", arg->name);
	for (int i = 0; arg->kind == ARG_CHOICE && arg->choices[i]; i++)
		printf("%s%s", i ? "/" : "", arg->choices[i]);
	if (arg->kind == ARG_FLAG || arg->kind == ARG_SCREEN)
		printf("%s", arg->kind == ARG_FLAG ? "boolean" : "object");
	else if (arg->kind != ARG_CHOICE)
		printf("%.0f-%.0f%s", field.min, field.max,
		       arg->kind == ARG_BYTES  ? " bytes"
		       : arg->kind == ARG_TEXT ? " characters"
		       : arg->kind == ARG_OPS  ? " ops"
					       : "");
	if (!field.required && (arg->kind == ARG_CHOICE || arg->kind == ARG_FLAG))
		printf(" (%s)", arg->kind == ARG_CHOICE ? arg->choices[arg->fallback]
				: arg->fallback		? "true"
							: "false");
	else if (!field.required)
		printf(" (%d)", arg->fallback);
}

static void print_ops(const struct model *model)
{
	printf("\n## %s\n\n| Command | Arguments | What it does | Marks |\n|---|---|---|---|\n",
	       model->name);
	for (const struct op *op = NULL; (op = op_next(model, op));) {
		printf("| `%s` | ", op->name);
		for (int i = 0; i < OP_ARGS_MAX && op->args[i].name; i++) {
			printf("%s", i ? ", " : "");
			print_arg(&op->args[i], model);
		}
		printf(" | %s | %s%s%s%s |\n", op->help, op->flags & OP_DRAWS ? "D" : "",
		       op->flags & OP_EEPROM ? "E" : "", op->flags & OP_REPLIES ? "R" : "",
		       op->flags & OP_PARALLEL ? "P" : "");
	}
}

static void print_commands(void)
{
	printf("# Module commands\n\n" MADE "\nThis page lists the datasheet commands of each "
	       "model, which an admin can send to a module.\n"
	       "[Direct mode](direct.md) shows how. You do not need them to draw "
	       "[screens](screens.md).\n\n"
	       "Each argument is given with its range or its choices. An optional one has its "
	       "default in\n"
	       "parentheses. The letters in the last column mean:\n\n"
	       "- **D**: the command needs direct mode.\n"
	       "- **E**: it writes to the module's EEPROM.\n"
	       "- **R**: the module replies to it.\n"
	       "- **P**: it needs the parallel bus.\n");
	for (const struct model *model = models; model->name; model++)
		print_ops(model);
}

static void print_reference(void)
{
	printf("# Reference\n\n" MADE "\nThis page lists every field of a [screen](#screen) and "
	       "its [widgets](#widgets), the\n"
	       "[settings of a display](#display-settings), and the [methods](#methods) of the "
	       "API. For an\n"
	       "introduction with examples, read [Screens](screens.md) and [The API](api.md) "
	       "first.\n");
	print_table("## Screen",
		    "A screen is a rectangle of content that a client puts on a display or group.",
		    content_fields);
	print_table(
		"### when",
		"These fields schedule a screen. It is shown only while all that you give hold.",
		when_fields);
	print_table("### Notification",
		    "A notification takes every field of a screen, and this one too.",
		    notification_fields);
	print_widgets();
	print_table("## Display settings", "The method `display.set` changes these.",
		    settings_fields);
	print_methods();
}

int main(int argc, char **argv)
{
	(argc > 1 ? print_commands : print_reference)();
	return terminal_flush() ? EXIT_SUCCESS : EXIT_FAILURE;
}
