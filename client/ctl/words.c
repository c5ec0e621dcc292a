/* From the command line's words to JSON, and from JSON to the terminal. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/decode.h"
#include "base/file.h"
#include "base/log.h"
#include "base/terminal.h"
#include "client/ctl/ctl.h"
#include "proto/picture.h"

/* Only the daemon knows whether 1.50 or no is text, so they go as they were typed. */
static json_t *value_of(const char *key, const char *text)
{
	/* Hex data such as 10 is not the number. */
	if (strcmp(key, "text") == 0 || strcmp(key, "template") == 0 ||
	    (strcmp(key, "data") == 0 && text[0] != '['))
		return json_string(text);
	json_t *value = json_loads(text, JSON_DECODE_ANY, NULL);
	if (value && !json_is_real(value))
		return value;
	json_decref(value);
	return json_string(text);
}

/* The object under a key, which is added if need be. */
static json_t *inside(json_t *object, const char *key)
{
	if (!json_object_get(object, key) && json_object_set_new(object, key, json_object()) != 0)
		return NULL;
	return json_object_get(object, key);
}

/* An id may hold dots, and a field's name does not. */
static bool set_field(json_t *object, char *key, const char *text, bool in_screen)
{
	char *dot = in_screen ? strrchr(key, '.') : NULL;

	if (dot) {
		*dot = '\0';
		object = inside(strcmp(key, "when") == 0 ? object : inside(object, "widgets"), key);
		key = dot + 1;
	}
	return json_object_set_new(object, key, value_of(key, text)) == 0;
}

static bool set_fields(struct ctl *ctl, json_t *object, int count, char **words, bool in_screen)
{
	for (int i = 0; i < count; i++) {
		const char *equals = strchr(words[i], '=');

		if (!equals || equals == words[i])
			return failure(
				&ctl->error, ERR_BAD_REQUEST,
				"\"%s\" is not FIELD=VALUE; put quotes round text that has spaces",
				words[i]);
		int length = (int)(equals - words[i]);
		char *key = strndup(words[i], (size_t)length);
		bool ok = key && set_field(object, key, equals + 1, in_screen);
		free(key);
		if (!ok)
			return failure(&ctl->error, ERR_BAD_ENCODING,
				       "%.*s cannot be set: it needs UTF-8, and an object to go in",
				       length, words[i]);
	}
	return true;
}

bool words_to_fields(struct ctl *ctl, json_t *object, int count, char **words)
{
	return set_fields(ctl, object, count, words, false);
}

bool words_to_screen(struct ctl *ctl, json_t *screen, int count, char **words)
{
	return set_fields(ctl, screen, count, words, true);
}

char *words_read(struct ctl *ctl, const char *word)
{
	return strcmp(word, "-") == 0 && !ctl->follow
		       ? file_read_text(word, CTL_FILE_MAX, &ctl->error)
		       : decode_text(word, strlen(word), &ctl->error);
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

void print_error(struct ctl *ctl)
{
	const struct error *error = &ctl->error;

	log_line("%s%s%s%s", error->message, error->path[0] ? " (at " : "", error->path,
		 error->path[0] ? ")" : "");
	if (ctl->json) {
		json_t *json = json_pack("{s{ss ss ss}}", "error", "code",
					 ctl->code[0] ? ctl->code : error_name(error->code),
					 "message", error->message, "path", error->path);
		print_json(ctl, json);
		json_decref(json);
	}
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
