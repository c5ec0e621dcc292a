#include "daemon/scene/resolve.h"

#include <stdlib.h>
#include <string.h>

#include "base/arith.h"
#include "base/json.h"
#include "base/loose.h"
#include "base/value.h"
#include "daemon/scene/text/template.h"

const struct field template_fields[] = {
	{"template", FIELD_TEXT, 0,
	 "In place of text: text with gaps that variables fill, such as {weather.temp:.1f}.",
	 .max = LIMIT_TEXT_BYTES},
	{0},
};

const struct field reference_fields[] = {
	{"var", FIELD_TEXT, 0, "A variable, or a dotted path into one.", .max = LIMIT_PATH_BYTES,
	 .required = true},
	{0},
};

/* The fields that a variable can fill. `rival` is shorthand that would write to the same field. */
static const struct opening {
	const char *field, *blank, *rival;
} openings[] = {
	{"value", "0"},
	{"values", "[]", "append"},
	{"rows", "[]"},
	{"name", "\"bell\""},
	{"to", "\"2000-01-01T00:00:00Z\"", "seconds"},
};

struct resolver {
	/* For blanks. */
	struct gate gate;
	struct wants *wants;
	/* For values. */
	const struct vars *vars;
	char last[LIMIT_PATH_BYTES + 1];
	size_t copied;
};

static const struct opening *find_opening(const char *field)
{
	for (size_t i = 0; i < COUNT(openings); i++)
		if (strcmp(openings[i].field, field) == 0)
			return &openings[i];
	return NULL;
}

bool resolve_takes_var(const char *field)
{
	return find_opening(field) != NULL;
}

static bool is_reference(const json_t *value)
{
	return json_object_get(value, "var") != NULL;
}

static bool has(const json_t *object, const char *key)
{
	const json_t *value = json_object_get(object, key);

	return value && !json_is_null(value);
}

/* Returns the rest of the path. */
static const char *split_path(const char *path, char name[LIMIT_PATH_BYTES + 1])
{
	size_t size = strcspn(path, ".");

	memcpy(name, path, size);
	name[size] = '\0';
	return path + size + (path[size] == '.');
}

static bool want(void *context, const char *path, struct error *error)
{
	const struct resolver *r = context;
	struct wants *wants = r->wants;
	char name[LIMIT_PATH_BYTES + 1];

	split_path(path, name);
	if (++wants->paths > LIMIT_SCREEN_PATHS)
		return failure(error, ERR_TOO_LARGE, "the limit is %d values for each screen",
			       LIMIT_SCREEN_PATHS);
	for (int i = 0; i < wants->count; i++)
		if (strcmp(wants->names[i], name) == 0)
			return true;
	if (wants->count == LIMIT_SCREEN_VARS)
		return failure(error, ERR_TOO_LARGE, "the limit is %d variables for each screen",
			       LIMIT_SCREEN_VARS);
	return var_check_name(name, error) &&
	       (!r->gate.admits || r->gate.admits(r->gate.context, name, error)) &&
	       str_format(wants->names[wants->count++], sizeof(wants->names[0]), "%s", name);
}

static json_t *look_up(void *context, const char *path)
{
	struct resolver *r = context;
	char name[LIMIT_PATH_BYTES + 1];
	const char *rest = split_path(path, name);
	const struct var *var = vars_find(r->vars, name);

	memcpy(r->last, path, strlen(path) + 1);
	return var ? template_follow(var->entry.value, rest) : NULL;
}

static json_t *made(json_t *json, struct error *error)
{
	if (!json)
		error_memory(error);
	return json;
}

static bool check_template(struct resolver *r, json_t *object, bool top, struct error *error)
{
	const char *type = json_string_value(json_object_get(object, "type"));
	json_t *template = json_object_get(object, "template");

	if (!top && type && loose_choice(CHOICES("text"), type) < 0)
		return failure(error, ERR_UNKNOWN_FIELD, "only a text widget takes a template");
	if (has(object, "text"))
		return failure(error, ERR_BAD_VALUE,
			       "give text or template, not both; a null removes the other");
	if (top && (has(object, "widgets") || has(object, "image")))
		return failure(error, ERR_BAD_VALUE,
			       "a screen has only one of widgets, text, template and image");
	if (!json_is_string(template))
		return failure(error, ERR_BAD_VALUE, "template must be a string");
	if (json_string_length(template) > LIMIT_TEXT_BYTES)
		return failure(error, ERR_TOO_LARGE, "template is %zu bytes long; the limit is %d",
			       json_string_length(template), LIMIT_TEXT_BYTES);
	r->wants->bytes += json_string_length(template);
	return template_check(json_string_value(template), want, r, error);
}

static json_t *fill_template(struct resolver *r, json_t *object, bool top, struct error *error)
{
	char text[LIMIT_TEXT_BYTES + 1];

	text[0] = '\0';
	bool ok = r->wants ? check_template(r, object, top, error)
			   : template_render(json_string_value(json_object_get(object, "template")),
					     look_up, r, text, sizeof(text), error);
	return ok ? made(json_string_nocheck(text), error) : NULL;
}

static json_t *blank_for(struct resolver *r, json_t *object, const char *key, struct error *error)
{
	const struct opening *opening = find_opening(key);
	const char *path = NULL;

	if (!opening)
		error_set(error, ERR_BAD_VALUE, "%s",
			  strcmp(key, "text") == 0
				  ? "for text from a variable, write \"template\": \"{NAME}\""
				  : "a variable can fill only value, values, rows, name and to");
	else if (opening->rival && has(object, opening->rival))
		error_set(error, ERR_BAD_VALUE, "%s cannot be used where a variable fills %s",
			  opening->rival, key);
	else if (!fields_parse((const struct field *const[]){reference_fields, NULL},
			       json_object_get(object, key), (void *)&path, error))
		return NULL;
	else if (template_check_path(path, error) && want(r, path, error))
		return made(json_loads(opening->blank, JSON_DECODE_ANY, NULL), error);
	else
		error_under(error, "var");
	return NULL;
}

/* A copy, since parsing tidies a list's items. It changes nothing deeper, so that is shared. */
static json_t *value_for(struct resolver *r, json_t *reference, struct error *error)
{
	const char *path = json_string_value(json_object_get(reference, "var"));
	json_t *value = look_up(r, path);

	if (!value || json_is_null(value))
		error_set(error, ERR_NOT_FOUND, "%s has no value", path);
	else if ((r->copied += value_weigh(value)) > LIMIT_VAR_BYTES)
		error_set(error, ERR_TOO_LARGE, "with %s, its values come to more than %d KiB",
			  path, LIMIT_VAR_BYTES >> 10);
	else
		return made(json_copy(value), error);
	return NULL;
}

/* `*copy` starts as a reference to `original`, and parts from it at the first change. */
static bool part(json_t **copy, json_t *original)
{
	if (*copy != original)
		return true;
	json_decref(*copy);
	*copy = json_is_array(original) ? json_array() : json_object();
	return (json_is_array(original) ? json_array_extend(*copy, original)
					: json_object_update(*copy, original)) == 0;
}

/* It takes the value. */
static bool change(json_t **copy, json_t *original, const char *key, json_t *value)
{
	bool ok = value && part(copy, original) && json_object_set_nocheck(*copy, key, value) == 0;

	json_decref(value);
	return ok;
}

/* It takes the value. */
static bool change_item(json_t **copy, json_t *original, size_t index, json_t *value)
{
	bool ok = value && (value == json_array_get(original, index) ||
			    (part(copy, original) && json_array_set(*copy, index, value) == 0));

	json_decref(value);
	return ok;
}

/* A null one is as good as absent. */
static bool replace_template(struct resolver *r, json_t **copy, json_t *object, bool top,
			     struct error *error)
{
	bool given = has(object, "template");
	json_t *text = given ? fill_template(r, object, top, error) : NULL;

	if (given && !text)
		return false;
	return ((given ? change(copy, object, "text", text) : part(copy, object)) &&
		json_object_del(*copy, "template") == 0) ||
	       failure_memory(error);
}

static json_t *kept_if(bool ok, json_t *json)
{
	if (!ok)
		json_decref(json);
	return ok ? json : NULL;
}

// NOLINTBEGIN(misc-no-recursion): the depth of a source has been bounded by the parser

static json_t *resolve(struct resolver *r, json_t *object, bool top, struct error *error);

static json_t *resolve_widgets(struct resolver *r, json_t *widgets, struct error *error)
{
	json_t *copy = json_incref(widgets);
	bool ok = true;

	for (size_t i = 0; ok && i < json_array_size(widgets); i++) {
		json_t *widget = resolve(r, json_array_get(widgets, i), false, error);

		ok = widget && (change_item(&copy, widgets, i, widget) || failure_memory(error));
		if (!ok)
			error_under_index(error, i);
	}
	return kept_if(ok, copy);
}

static bool resolve_field(struct resolver *r, json_t **copy, json_t *object, const char *key,
			  json_t *value, bool top, struct error *error)
{
	json_t *filled;

	if (strcmp(key, "template") == 0)
		return replace_template(r, copy, object, top, error);
	if (json_is_array(value) && strcmp(key, "widgets") == 0)
		filled = resolve_widgets(r, value, error);
	else if (is_reference(value))
		filled = r->wants ? blank_for(r, object, key, error) : value_for(r, value, error);
	else
		return true;
	if (filled == value)
		json_decref(filled);
	return filled &&
	       (filled == value || change(copy, object, key, filled) || failure_memory(error));
}

static json_t *resolve(struct resolver *r, json_t *object, bool top, struct error *error)
{
	json_t *copy = json_incref(object), *value;
	const char *key;

	json_object_foreach (object, key, value)
		if (!resolve_field(r, &copy, object, key, value, top, error))
			return kept_if(failure_under(error, key), copy);
	return copy;
}

static json_t *undo_widgets(json_t *widgets, json_t *blanks)
{
	json_t *copy = json_incref(blanks);
	bool ok = true;

	for (size_t i = 0; ok && i < json_array_size(widgets); i++)
		ok = change_item(
			&copy, blanks, i,
			resolve_undo(json_array_get(widgets, i), json_array_get(blanks, i)));
	return kept_if(ok, copy);
}

json_t *resolve_undo(json_t *source, json_t *blank)
{
	json_t *copy = json_incref(blank), *value;
	const char *key;
	bool ok = true;

	if (source == blank)
		return copy;
	json_object_foreach (source, key, value) {
		if (json_is_array(value) && strcmp(key, "widgets") == 0)
			ok = ok && change(&copy, blank, key,
					  undo_widgets(value, json_object_get(blank, key)));
		else if (json_is_string(value) && strcmp(key, "template") == 0)
			ok = ok && change(&copy, blank, key, json_incref(value)) &&
			     json_object_del(copy, "text") == 0;
		else if (is_reference(value))
			ok = ok && change(&copy, blank, key, json_incref(value));
	}
	return kept_if(ok, copy);
}

// NOLINTEND(misc-no-recursion)

json_t *resolve_blank(json_t *source, struct gate gate, struct wants *wants, struct error *error)
{
	wants->count = wants->paths = 0;
	wants->bytes = 0;
	return resolve(&(struct resolver){.gate = gate, .wants = wants}, source, true, error);
}

json_t *resolve_values(json_t *source, const struct vars *vars, char *culprit, size_t size,
		       struct error *error)
{
	struct resolver r = {.vars = vars};
	json_t *resolved = resolve(&r, source, true, error);

	if (!resolved)
		str_format(culprit, size, "%s", r.last);
	return resolved;
}

const char *resolve_blame(json_t *source, const char *pointer)
{
	while (source && *pointer == '/' && !is_reference(source)) {
		size_t size = strcspn(++pointer, "/");

		source = json_is_array(source) ? json_array_get(source, strtoul(pointer, NULL, 10))
					       : json_object_getn(source, pointer, size);
		pointer += size;
	}
	return json_string_value(json_object_get(source, "var"));
}
