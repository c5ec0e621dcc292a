#include "base/json.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "base/decode.h"

enum { FEED_BLOCK = 256 << 10 };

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

struct feed {
	char *at, *kept;
};

/* jansson holds a long string twice over, so the pages that it has read are given back as it goes.
 */
static size_t read_feed(void *buffer, size_t room, void *context)
{
	struct feed *feed = context;
	size_t count = strnlen(feed->at, room);

	memcpy(buffer, feed->at, count);
	feed->at += count;
	if (feed->at - feed->kept >= 2 * (ptrdiff_t)FEED_BLOCK) {
		char *block = feed->kept + -(uintptr_t)feed->kept % FEED_BLOCK;

		(void)madvise(block, FEED_BLOCK, MADV_DONTNEED); /* or else they go with the rest */
		feed->kept = block + FEED_BLOCK;
	}
	return count;
}

json_t *json_parse_text(char *text, int most_depth, struct error *error)
{
	struct feed feed = {text, text};
	json_error_t why = {0};
	json_t *json = NULL;

	if (!text[strspn(text, " \t\n")])
		error_set(error, ERR_BAD_JSON, "it is empty, where JSON is expected");
	else if (too_deep(text, most_depth))
		error_set(error, ERR_TOO_LARGE, "the JSON is nested more than %d deep", most_depth);
	else if ((json = json_load_callback(read_feed, &feed,
					    JSON_DECODE_ANY | JSON_REJECT_DUPLICATES, &why)))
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

json_t *json_parse(const void *data, size_t size, int most_depth, struct error *error)
{
	char *text = decode_text(data, size, error);

	return text ? json_parse_text(text, most_depth, error) : NULL;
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
