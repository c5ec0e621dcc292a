#include "base/value.h"

#include <stdlib.h>
#include <string.h>

#include "base/decode.h"
#include "base/json.h"

#define SPACES " \t\n"

/* About what jansson takes for a value and its place in a container. */
enum { NODE_BYTES = 80 };

/* "[ok] done", "[1,000 fans] Hello" and "{Intro} Hello" are not. */
static bool is_meant_as_json(const char *text)
{
	text += strspn(text, SPACES);
	if (*text == '{')
		return text[strcspn(text, "\"':}")] != '}';
	if (*text != '[')
		return false;
	const char *first = text + 1 + strspn(text + 1, SPACES), *end = strrchr(text, ']');
	if (!end || strchr("{[\"", *first))
		return true;
	size_t digits = strspn(first, "-.0123456789");
	return digits > 0 && first[digits] == ',' && !end[1 + strspn(end + 1, SPACES)];
}

json_t *value_parse(char *text, int most_depth, struct error *error)
{
	json_t *value = json_parse(text, strlen(text), most_depth, error);

	if (!value && error->code != ERR_NO_MEMORY && !is_meant_as_json(text)) {
		decode_trim_newlines(text);
		if (!(value = json_string(text)))
			error_memory(error);
	}
	free(text);
	return value;
}

/* The depth of what gets here has been bounded by the parser. */
size_t value_weigh(json_t *value) // NOLINT(misc-no-recursion)
{
	size_t weight = NODE_BYTES + json_string_length(value), i;
	const char *key;
	json_t *part;

	json_array_foreach (value, i, part)
		weight += value_weigh(part);
	json_object_foreach (value, key, part)
		weight += strlen(key) + value_weigh(part);
	return weight;
}
