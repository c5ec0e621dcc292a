/* The verbs that change something. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/base64.h"
#include "base/decode.h"
#include "base/file.h"
#include "client/ctl/ctl.h"

#define DEFAULT_NAME "main"

static const char *screen_name(const struct ctl *ctl)
{
	return ctl->name ? ctl->name : DEFAULT_NAME;
}

static bool succeeded(json_t *result)
{
	bool ok = result != NULL;

	json_decref(result);
	return ok;
}

/* It takes the screen; NULL means that an error is set. args[0] is the display, and the fields
 * follow args[1]. */
static json_t *write_screen(struct ctl *ctl, const char *method, const char *name, json_t *screen,
			    int count, char **args)
{
	if (!screen || !words_to_screen(ctl, screen, count - 2, args + 2)) {
		json_decref(screen);
		return NULL;
	}
	ctl->fleeting = json_object_get(screen, "ttl") || json_object_get(screen, "turns");
	return words_write(ctl, method,
			   json_pack("{ss ss* ss* so}", "display", args[0], "name", name, "client",
				     ctl->owner, "screen", screen));
}

/* It takes the value; NULL means that an error is set. */
static json_t *shorthand(struct ctl *ctl, const char *key, char *value)
{
	json_t *screen = value ? json_pack("{ss}", key, value) : NULL;

	if (value && !screen)
		error_memory(&ctl->error);
	free(value);
	return screen;
}

json_t *words_to_text(struct ctl *ctl, const char *word)
{
	char *text = words_read(ctl, word);

	if (text)
		decode_trim_newlines(text);
	return shorthand(ctl, "text", text);
}

json_t *words_to_json(struct ctl *ctl, const char *word)
{
	size_t size = strlen(word);
	bool given = word[0] == '{' || word[0] == '[' || ctl->follow;
	void *file = given ? NULL : file_read(word, CTL_FILE_MAX, &size, &ctl->error);

	if (!file && !given)
		return NULL;
	json_t *screen = json_parse(file ? file : word, size, CTL_JSON_DEPTH, &ctl->error);
	if (!screen && file)
		error_prefix(&ctl->error, "%s", word);
	free(file);
	return screen;
}

/* JSON, or else the first of its FIELD=VALUE words. A file may have = in its name. */
static json_t *read_screen(struct ctl *ctl, char *word)
{
	if (strchr("{[", word[strspn(word, " \t")]) || !strchr(word, '=') ||
	    (!ctl->follow && (access(word, F_OK) == 0 || strcspn(word, "/") < strcspn(word, "="))))
		return words_to_json(ctl, word);
	json_t *screen = json_object();
	if (words_to_screen(ctl, screen, 1, &word))
		return screen;
	json_decref(screen);
	return NULL;
}

bool verb_text(struct ctl *ctl, int count, char **args)
{
	return succeeded(write_screen(ctl, "screen.put", screen_name(ctl),
				      words_to_text(ctl, args[1]), count, args));
}

bool verb_image(struct ctl *ctl, int count, char **args)
{
	size_t size;
	void *file = file_read(args[1], CTL_PICTURE_MAX, &size, &ctl->error);

	if (!file)
		return false;
	char *data = base64_encode(file, size);
	free(file);
	if (!data)
		return failure_memory(&ctl->error);
	return succeeded(write_screen(ctl, "screen.put", screen_name(ctl),
				      shorthand(ctl, "image", data), count, args));
}

bool verb_put(struct ctl *ctl, int count, char **args)
{
	return succeeded(write_screen(ctl, "screen.put", screen_name(ctl),
				      read_screen(ctl, args[1]), count, args));
}

bool verb_patch(struct ctl *ctl, int count, char **args)
{
	return succeeded(write_screen(ctl, "screen.patch", screen_name(ctl),
				      read_screen(ctl, args[1]), count, args));
}

bool verb_notify(struct ctl *ctl, int count, char **args)
{
	json_t *result =
		write_screen(ctl, "notify", ctl->name, words_to_text(ctl, args[1]), count, args);

	if (result && !ctl->json)
		printf("%s\n", text_of(result, "name"));
	return succeeded(result) && print_done(ctl);
}

bool verb_rm(struct ctl *ctl, int count, char **args)
{
	return succeeded(words_write(ctl, "screen.delete",
				     json_pack("{ss ss ss*}", "display", args[0], "name",
					       count > 1 ? args[1] : screen_name(ctl), "client",
					       ctl->owner)));
}

bool verb_get(struct ctl *ctl, int count, char **args)
{
	json_t *screen = remote_call(ctl, "screen.get",
				     json_pack("{ss ss ss*}", "display", args[0], "name",
					       count > 1 ? args[1] : screen_name(ctl), "client",
					       ctl->owner));
	bool ok = screen && print_json(ctl, screen);

	json_decref(screen);
	return ok;
}

bool verb_set(struct ctl *ctl, int count, char **args)
{
	json_t *settings = json_object();

	if (!words_to_fields(ctl, settings, count - 1, args + 1)) {
		json_decref(settings);
		return false;
	}
	return succeeded(
		words_write(ctl, "display.set",
			    json_pack("{ss so}", "display", args[0], "settings", settings)));
}
