#include "daemon/adapters/body.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/base64.h"
#include "base/decode.h"
#include "base/json.h"
#include "daemon/limits.h"
#include "daemon/scene/image/image.h"

static bool has_type(const char *type, const char *prefix)
{
	return type && strncasecmp(type, prefix, strlen(prefix)) == 0;
}

/* Text such as "[ok] done" is not JSON that has gone wrong. */
static bool looks_like_json(const char *text)
{
	text += strspn(text, " \t\n");
	return text[0] == '{' || (text[0] == '[' && text[1 + strspn(text + 1, " \t\n")] == '{');
}

/* It takes the value. */
static json_t *shorthand(const char *key, char *value, struct error *error)
{
	json_t *screen = json_pack("{ss}", key, value);

	if (!screen)
		error_memory(error);
	free(value);
	return screen;
}

/* A string or a number can only be the text. */
static json_t *read_json(const void *data, size_t size, struct error *error)
{
	json_t *screen = json_parse(data, size, LIMIT_JSON_DEPTH, error);

	if ((json_is_string(screen) || json_is_number(screen)) &&
	    !(screen = json_pack("{so}", "text", screen)))
		error_memory(error);
	return screen;
}

json_t *body_read_screen(const char *type, const void *data, size_t size, struct error *error)
{
	bool plain = has_type(type, "text/plain");

	if (type && strcasestr(type, "json"))
		return read_json(data, size, error);
	if (has_type(type, "multipart/")) {
		error_set(error, ERR_BAD_REQUEST,
			  "send the file itself, as with curl --data-binary, not a form");
		return NULL;
	}
	if (has_type(type, "image/") || (!plain && image_sniff(data, size)))
		return shorthand("image", base64_encode(data, size), error);
	char *text = decode_text(data, size, error);
	if (!text)
		return NULL;
	if (plain || !looks_like_json(text)) {
		decode_trim_newlines(text);
		return shorthand("text", text, error);
	}
	free(text);
	json_t *screen = json_parse(data, size, LIMIT_JSON_DEPTH, error);
	if (!screen && error->code == ERR_BAD_JSON)
		str_append(error->message, sizeof(error->message),
			   " (to show it as text, send Content-Type: text/plain)");
	return screen;
}
