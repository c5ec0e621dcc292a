#include "daemon/api/command_json.h"
#include "base/arith.h"
#include "base/loose.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

struct arguments {
	const char *name;
	bool broadcast;
	int values[OP_ARGS_MAX];
	json_t *json[OP_ARGS_MAX];
};

static const struct field name_field[] = {
	{"op", FIELD_NAME, offsetof(struct arguments, name), .required = true}, {0}};
static const struct field broadcast_field[] = {
	{"broadcast", FIELD_BOOL, offsetof(struct arguments, broadcast)}, {0}};

struct field command_field(const struct arg *arg, const struct model *model)
{
	static const enum field_kind kinds[] = {
		[ARG_NUMBER] = FIELD_INT,  [ARG_X] = FIELD_INT,		[ARG_Y] = FIELD_INT,
		[ARG_FLAG] = FIELD_SWITCH, [ARG_CHOICE] = FIELD_CHOICE, [ARG_BYTES] = FIELD_ANY,
		[ARG_TEXT] = FIELD_ANY,	   [ARG_OPS] = FIELD_ARRAY,	[ARG_SCREEN] = FIELD_OBJECT,
	};
	int max = arg->kind == ARG_X   ? model->width - 1
		  : arg->kind == ARG_Y ? max_int(model->height - 1, arg->max)
				       : arg->max;

	return (struct field){
		arg->name,    kinds[arg->kind],	       .min = arg->min,
		.max = max,   .choices = arg->choices, .required = arg->fallback == REQUIRED,
		.exact = true};
}

static bool check_size(const struct arg *arg, size_t size, const char *module, struct error *error)
{
	return (size >= (size_t)arg->min && size <= (size_t)arg->max) ||
	       failure(error, ERR_BAD_VALUE, "%s takes %d to %d %s, not %zu", arg->name, arg->min,
		       arg->max, module, size);
}

static bool parse_hex(const char *text, struct op_call *call, struct error *error)
{
	for (const char *at = text; *(at += strspn(at, " ,\t\n")); at += 2) {
		if (!isxdigit((unsigned char)at[0]) || !isxdigit((unsigned char)at[1]))
			return failure(error, ERR_BAD_VALUE,
				       "at character %td, expected two hex digits", at - text + 1);
		call->bytes[call->size++] = (uint8_t)strtoul((char[]){at[0], at[1], 0}, NULL, 16);
	}
	return true;
}

static bool parse_bytes(const struct arg *arg, json_t *json, struct op_call *call,
			struct error *error)
{
	json_t *item;
	size_t i;

	if (!json_is_string(json) && !json_is_array(json))
		return failure(error, ERR_BAD_VALUE,
			       "%s must be an array of numbers, or a string of hex", arg->name);
	/* Its name lets it pass for a picture, which may be far longer. */
	if (json_string_length(json) > LIMIT_BODY_BYTES)
		return failure(error, ERR_TOO_LARGE, "%s is too long", arg->name);
	call->bytes = malloc(json_string_length(json) + json_array_size(json) + 1);
	if (!call->bytes)
		return failure_memory(error);
	json_array_foreach (json, i, item) {
		/* A string here could be decimal or hex. */
		double byte = json_is_number(item) ? json_number_value(item) : -1;

		if (byte < 0 || byte > UINT8_MAX || byte != (uint8_t)byte) {
			error_set(error, ERR_BAD_VALUE, "a byte is a whole number from 0 to 255");
			error_under_index(error, i);
			return false;
		}
		call->bytes[call->size++] = (uint8_t)byte;
	}
	return (json_is_array(json) || parse_hex(json_string_value(json), call, error)) &&
	       check_size(arg, call->size, "bytes", error);
}

static bool parse_text(const struct arg *arg, json_t *json, struct op_call *call,
		       struct error *error)
{
	if (json_is_array(json) || json_is_object(json))
		return failure(error, ERR_BAD_VALUE, "%s must be a string", arg->name);
	json_t *text = loose_value(&(struct field){.kind = FIELD_TEXT}, json);
	uint8_t *normal = text ? utf8proc_NFC((const uint8_t *)json_string_value(text)) : NULL;
	json_decref(text);
	call->text = normal ? calloc(strlen((char *)normal) + 1, sizeof(int32_t)) : NULL;
	for (const uint8_t *at = normal; call->text && *at;)
		at += utf8proc_iterate(at, -1, &call->text[call->size++]);
	free(normal);
	return call->text ? check_size(arg, call->size, "characters", error)
			  : failure_memory(error);
}

/* The screen is composed on a scene of its own, as the display would show it now. */
static bool parse_screen(const struct sign *sign, json_t *json, struct op_call *call,
			 struct error *error)
{

	const struct display_options *own = &sign->display->options;
	struct scene *scene = scene_create(NULL, &scene_quiet_hooks);
	struct display_options options = {own->width, own->height, 100, own->upside_down};
	struct display *display = scene ? scene_add_display(scene, "screen", &options) : NULL;
	struct instant now = clock_now();
	nsec until;

	call->goal = malloc(sizeof(*call->goal));
	bool ok = (call->goal && display && scene_finish(scene, now)) || failure_memory(error);
	if (ok) {
		scene->fonts = sign->daemon->scene->fonts;
		scene->album = sign->daemon->scene->album;
		scene->budget = sign->daemon->scene->budget;
		scene->gate = sign->daemon->scene->gate;
		scene->lent_vars = &sign->daemon->scene->vars;
		ok = scene_write(scene, (struct screen_key){display->target, "", ""}, json,
				 WRITE_PUT, now, error);
		scene_run(scene, now);
		goal_set_pixels(call->goal, display_output(display, now, &until));
		display_lettering(display, &call->goal->lettering);
		call->cut = display_cuts_text(display);
		call->goal->level = sign->model.levels;
		call->goal->power = true;
		scene->fonts = NULL;
	}
	scene_destroy(scene);
	return ok;
}

static bool parse_call(const struct sign *sign, json_t *json, struct op_call *call, bool nested,
		       struct error *error);

// NOLINTBEGIN(misc-no-recursion): an op that has commands cannot be among them

static bool parse_nested(const struct sign *sign, json_t *json, struct op_call *call,
			 struct error *error)
{
	call->calls = calloc(json_array_size(json) + 1, sizeof(*call->calls));
	if (!call->calls)
		return failure_memory(error);
	for (size_t i = 0; i < json_array_size(json); i++) {
		if (!parse_call(sign, json_array_get(json, i), &call->calls[call->size++], true,
				error)) {
			error_under_index(error, i);
			return false;
		}
	}
	return true;
}

static bool parse_special(const struct sign *sign, int index, json_t *json, struct op_call *call,
			  struct error *error)
{
	const struct arg *arg = &call->op->args[index];

	switch (arg->kind) {
	case ARG_BYTES:
		return parse_bytes(arg, json, call, error);
	case ARG_TEXT:
		return parse_text(arg, json, call, error);
	case ARG_OPS:
		return parse_nested(sign, json, call, error);
	default:
		return parse_screen(sign, json, call, error);
	}
}

static bool parse_call(const struct sign *sign, json_t *json, struct op_call *call, bool nested,
		       struct error *error)
{
	const struct model *model = &sign->model;
	struct field fields[OP_ARGS_MAX + 1] = {{0}};
	const struct field *tables[] = {
		name_field, fields, model->quirks & MODEL_CHAIN && !nested ? broadcast_field : NULL,
		NULL};
	struct arguments given = {0};

	if (!json_is_object(json))
		return failure(error, ERR_BAD_VALUE,
			       "a command must be an object, such as {\"op\": \"reset\"}");
	if (!fields_read(name_field, json, &given, error))
		return false;
	if (!(call->op = op_find(model, given.name, error)))
		return failure_under(error, "op");
	if (nested && call->op->flags & OP_NO_MACRO)
		return failure_at(error, "op", ERR_UNSUPPORTED,
				  "%s cannot be part of a macro or loop", given.name);
	for (size_t i = 0; i < OP_ARGS_MAX && call->op->args[i].name; i++) {
		fields[i] = command_field(&call->op->args[i], model);
		bool number = fields[i].kind == FIELD_INT || fields[i].kind == FIELD_SWITCH ||
			      fields[i].kind == FIELD_CHOICE;
		fields[i].offset = number ? offsetof(struct arguments, values[i])
					  : offsetof(struct arguments, json[i]);
		given.values[i] =
			call->op->args[i].fallback == REQUIRED ? 0 : call->op->args[i].fallback;
	}
	if (!fields_parse(tables, json, &given, error))
		return false;
	memcpy(call->values, given.values, sizeof(call->values));
	call->broadcast = given.broadcast;
	for (int i = 0; i < OP_ARGS_MAX; i++)
		if (given.json[i] && !parse_special(sign, i, given.json[i], call, error))
			return failure_under(error, fields[i].name);
	return true;
}

// NOLINTEND(misc-no-recursion)

bool command_parse(const struct sign *sign, json_t *json, struct op_call *call, struct error *error)
{
	return parse_call(sign, json, call, false, error);
}
