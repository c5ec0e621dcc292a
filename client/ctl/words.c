/* From the command line's words to JSON, and from JSON to the terminal. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/terminal.h"
#include "client/ctl/ctl.h"
#include "proto/picture.h"

/* Only the daemon knows whether 1.50 or no is text, so they go as they were typed. */
static json_t *value_of(const char *key, const char *text)
{
	/* Hex data such as 10 is not the number. */
	if (strcmp(key, "text") == 0 || (strcmp(key, "data") == 0 && text[0] != '['))
		return json_string(text);
	json_t *value = json_loads(text, JSON_DECODE_ANY, NULL);
	if (value && !json_is_real(value))
		return value;
	json_decref(value);
	return json_string(text);
}

bool words_to_fields(struct ctl *ctl, json_t *object, int count, char **words)
{
	for (int i = 0; i < count; i++) {
		char *equals = strchr(words[i], '=');

		if (!equals || equals == words[i])
			return failure(
				&ctl->error, ERR_BAD_REQUEST,
				"\"%s\" is not FIELD=VALUE; put quotes round text that has spaces",
				words[i]);
		*equals = '\0';
		if (json_object_set_new(object, words[i], value_of(words[i], equals + 1)) != 0)
			return failure(&ctl->error, ERR_BAD_ENCODING,
				       "%s cannot be set: it needs UTF-8, and an object to go in",
				       words[i]);
	}
	return true;
}

json_t *words_write(struct ctl *ctl, const char *method, json_t *params)
{
	if (ctl->wait)
		json_put(&params, "wait", json_string(ctl->wait));
	if (ctl->timeout > 0)
		json_put(&params, "timeout", json_real(ctl->timeout));
	json_t *result = remote_call(ctl, method, params);
	if (result && ctl->json && !print_json(ctl, result)) {
		json_decref(result);
		return NULL;
	}
	return result;
}

bool print_done(struct ctl *ctl)
{
	return terminal_flush() || failure(&ctl->error, ERR_SYSTEM, "the output is incomplete");
}

bool print_json(struct ctl *ctl, const json_t *json)
{
	char *text = json_dumps(json, JSON_COMPACT | JSON_REAL_PRECISION(15));

	if (!text)
		return failure_memory(&ctl->error);
	printf("%s\n", text);
	free(text);
	return print_done(ctl);
}

bool print_picture(struct ctl *ctl, const json_t *frame)
{
	const char *dots = text_of(frame, "data");

	if (ctl->ascii) {
		printf("%s", dots);
		return true;
	}
	struct bitmap *bitmap = bitmap_create((int)strcspn(dots, "\n"), number_of(frame, "height"));
	if (!bitmap)
		return failure_memory(&ctl->error);
	for (int i = 0; dots[i]; i++)
		bitmap_set(bitmap, i % (bitmap->width + 1), i / (bitmap->width + 1),
			   dots[i] == '#');
	char *picture = picture_terminal(bitmap, terminal_columns());
	bitmap_destroy(bitmap);
	if (!picture)
		return failure_memory(&ctl->error);
	printf("%s", picture);
	free(picture);
	return true;
}
