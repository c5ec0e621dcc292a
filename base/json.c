#include "base/json.h"

#include <stdlib.h>
#include <string.h>

#include "base/decode.h"

static bool too_deep(const char *text, int most)
{
	bool quoted = false;

	for (int depth = 0; *text; text++) {
		if (quoted && *text == '\\' && text[1])
			text++;
		else if (*text == '"')
			quoted = !quoted;
		else if (!quoted && (*text == ']' || *text == '}'))
			depth--;
		else if (!quoted && (*text == '[' || *text == '{') && ++depth > most)
			return true;
	}
	return false;
}

json_t *json_parse(const void *data, size_t size, int most_depth, struct error *error)
{
	char *text = decode_text(data, size, error);
	json_error_t why = {0};
	json_t *json = NULL;

	if (!text)
		return NULL;
	if (!text[strspn(text, " \t\n")])
		error_set(error, ERR_BAD_JSON, "it is empty, where JSON is expected");
	else if (too_deep(text, most_depth))
		error_set(error, ERR_TOO_LARGE, "the JSON is nested more than %d deep", most_depth);
	else if ((json = json_loads(text, JSON_DECODE_ANY | JSON_REJECT_DUPLICATES, &why)))
		;
	else if (json_error_code(&why) == json_error_null_character)
		error_set(error, ERR_BAD_JSON, "line %d, column %d: text cannot hold \\u0000",
			  why.line, why.column);
	else if (why.text[0])
		error_set(error, ERR_BAD_JSON, "line %d, column %d: %s", why.line, why.column,
			  why.text);
	else
		error_memory(error);
	free(text);
	return json;
}

void json_put(json_t **object, const char *key, json_t *value)
{
	if (json_object_set_new(*object, key, value) != 0) {
		json_decref(*object);
		*object = NULL;
	}
}

void json_push(json_t **array, json_t *value)
{
	if (json_array_append_new(*array, value) != 0) {
		json_decref(*array);
		*array = NULL;
	}
}
