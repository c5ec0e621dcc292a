#include "base/field.h"

#include <math.h>
#include <string.h>

#include "base/limits.h"
#include "base/loose.h"

const struct field *field_find(const struct field *const *tables, const char *name)
{
	for (; *tables; tables++)
		for (const struct field *field = *tables; field->name; field++)
			if (strcmp(field->name, name) == 0)
				return field;
	return NULL;
}

void fields_offer(const struct field *const *tables, struct suggestion *suggestion)
{
	for (; *tables; tables++)
		for (const struct field *field = *tables; field->name; field++)
			suggest_offer(suggestion, field->name);
}

static const char *describe(const json_t *value)
{
	static const char *const kinds[] = {
		[JSON_OBJECT] = "an object", [JSON_ARRAY] = "an array", [JSON_STRING] = "a string",
		[JSON_INTEGER] = "a number", [JSON_REAL] = "a number",	[JSON_TRUE] = "true",
		[JSON_FALSE] = "false",	     [JSON_NULL] = "null",
	};

	return value ? kinds[json_typeof(value)] : "nothing";
}

bool fields_known(const struct field *const *tables, json_t *object, struct error *error)
{
	const char *key;
	json_t *value;

	if (!json_is_object(object))
		return failure(error, ERR_BAD_VALUE, "expected an object, not %s",
			       describe(object));
	json_object_foreach (object, key, value) {
		struct suggestion near;

		if (field_find(tables, key))
			continue;
		suggest_start(&near, key);
		fields_offer(tables, &near);
		return failure_at(error, key, ERR_UNKNOWN_FIELD, "unknown field \"%.64s\"%s", key,
				  suggest_hint(&near));
	}
	return true;
}

bool field_choose(const char *const *choices, const char *what, const char *word, int *index,
		  struct error *error)
{
	struct suggestion near;
	int found = loose_choice(choices, word);

	if (found >= 0) {
		*index = found;
		return true;
	}
	suggest_start(&near, word);
	for (int i = 0; choices[i]; i++)
		suggest_offer(&near, choices[i]);
	return failure(error, ERR_BAD_VALUE, "%s cannot be \"%.64s\"%s", what, word,
		       suggest_hint(&near));
}

bool field_check_name(const char *what, const char *name, struct error *error)
{
	char clean[LIMIT_NAME + 1];

	if (!name[0] || !str_format(clean, sizeof(clean), "%s", name))
		return failure(error, ERR_BAD_VALUE, "%s must be 1 to %d bytes long", what,
			       LIMIT_NAME);
	str_make_printable(clean);
	if (strcmp(clean, name) != 0 || strchr(name, '/'))
		return failure(error, ERR_BAD_VALUE,
			       "%s must be UTF-8 with no slash or control character", what);
	return true;
}

static bool wrong_kind(const struct field *field, const char *wanted, const json_t *value,
		       struct error *error)
{
	if (json_is_string(value))
		return failure(error, ERR_BAD_VALUE, "%s must be %s, not \"%.64s\"", field->name,
			       wanted, json_string_value(value));
	return failure(error, ERR_BAD_VALUE, "%s must be %s, not %s", field->name, wanted,
		       describe(value));
}

static bool read_number(const struct field *field, const json_t *value, void *out,
			struct error *error)
{
	double number = json_number_value(value);

	if (!json_is_number(value))
		return wrong_kind(field, "a number", value, error);
	if (number < field->min || number > field->max)
		return failure(error, ERR_BAD_VALUE, "%s must be from %.15g to %.15g, not %.15g",
			       field->name, field->min, field->max, number);
	if (field->kind == FIELD_NUMBER)
		*(double *)out = number;
	else if (number == floor(number))
		*(int *)out = (int)number;
	else
		return failure(error, ERR_BAD_VALUE, "%s must be a whole number, not %.15g",
			       field->name, number);
	return true;
}

static bool read_length(const struct field *field, const json_t *value, struct length *out,
			struct error *error)
{
	const char *text = json_string_value(value);
	int least = field->min < 0 ? -LENGTH_PERCENT_MAX : 0;
	double percent;

	out->relative = !json_is_number(value);
	if (!out->relative)
		return read_number(field, value, &out->amount, error);
	if (!text || !loose_number(text, "%", &percent))
		return wrong_kind(field, "a number or a percentage", value, error);
	if (percent < least || percent > LENGTH_PERCENT_MAX)
		return failure(error, ERR_BAD_VALUE, "%s must be from %d%% to %d%%, not %.15g%%",
			       field->name, least, LENGTH_PERCENT_MAX, percent);
	out->amount = (int)lround(percent * LENGTH_WHOLE / 100);
	return true;
}

static bool read_string(const struct field *field, const json_t *value, void *out,
			struct error *error)
{
	const char *text = json_string_value(value);

	if (!text)
		return wrong_kind(field, "a string", value, error);
	if (field->kind == FIELD_CHOICE)
		return field_choose(field->choices, field->name, text, out, error);
	*(const char **)out = text;
	if (field->kind == FIELD_NAME)
		return field_check_name(field->name, text, error);
	if ((double)json_string_length(value) > field->max)
		return failure(error, ERR_TOO_LARGE, "%s is %zu bytes long; the limit is %.0f",
			       field->name, json_string_length(value), field->max);
	return true;
}

static bool read_value(const struct field *field, json_t *value, void *out, struct error *error)
{
	switch (field->kind) {
	case FIELD_INT:
	case FIELD_NUMBER:
		return read_number(field, value, out, error);
	case FIELD_LENGTH:
		return read_length(field, value, out, error);
	case FIELD_TEXT:
	case FIELD_NAME:
	case FIELD_CHOICE:
		return read_string(field, value, out, error);
	case FIELD_BOOL:
		*(bool *)out = json_is_true(value);
		return json_is_boolean(value) || wrong_kind(field, "true or false", value, error);
	case FIELD_SWITCH:
		*(int *)out = json_is_true(value);
		return json_is_boolean(value) || wrong_kind(field, "true or false", value, error);
	case FIELD_ARRAY:
		if (!json_is_array(value))
			return wrong_kind(field, "an array", value, error);
		if ((double)json_array_size(value) > field->max)
			return failure(error, ERR_TOO_LARGE, "%s has %zu items; the limit is %.0f",
				       field->name, json_array_size(value), field->max);
		break;
	case FIELD_OBJECT:
		if (!json_is_object(value))
			return wrong_kind(field, "an object", value, error);
		break;
	case FIELD_ANY:
		break;
	}
	*(json_t **)out = value;
	return true;
}

bool fields_tidy(const struct field *table, json_t *object, struct error *error)
{
	for (const struct field *field = table; field->name; field++) {
		json_t *value = json_object_get(object, field->name);
		json_t *tidy = value ? loose_value(field, value) : NULL;

		/* What is tidy already is not written to: another thread may be saving it. */
		if (tidy == value)
			json_decref(tidy);
		else if (json_object_set_new(object, field->name, tidy) != 0)
			return failure_memory(error);
	}
	return true;
}

void fields_drop_nulls(const struct field *const *tables, json_t *object)
{
	const char *key;
	json_t *value;
	void *next;

	json_object_foreach_safe (object, next, key, value)
		if (json_is_null(value) && field_find(tables, key))
			(void)json_object_del(object, key); /* it is there */
}

bool fields_read(const struct field *table, json_t *object, void *out, struct error *error)
{
	if (!fields_tidy(table, object, error))
		return false;
	for (const struct field *field = table; field->name; field++) {
		json_t *value = json_object_get(object, field->name);
		/* Where any value is wanted, null is one. */
		bool absent = !value || (json_is_null(value) &&
					 !(field->kind == FIELD_ANY && field->required));

		if (absent && field->required)
			return failure_at(error, field->name, ERR_MISSING_FIELD, "%s is missing",
					  field->name);
		if (!absent && !read_value(field, value, (char *)out + field->offset, error))
			return failure_under(error, field->name);
	}
	return true;
}

bool fields_parse(const struct field *const *tables, json_t *object, void *out, struct error *error)
{
	if (!fields_known(tables, object, error))
		return false;
	for (; *tables; tables++)
		if (!fields_read(*tables, object, out, error))
			return false;
	return true;
}
