#include "daemon/adapters/body.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/arith.h"
#include "base/base64.h"
#include "base/decode.h"
#include "base/json.h"
#include "base/value.h"
#include "daemon/limits.h"
#include "daemon/scene/image/image.h"

/* What an object or an array costs beside a number. */
enum { CONTAINER_VALUES = 4 };

/* No picture has fewer characters in base64. */
enum { SHORTEST_ENCODED = 32 };

static bool has_type(const char *type, const char *prefix)
{
	return strncasecmp(type, prefix, strlen(prefix)) == 0;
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

bool body_too_large(struct error *error)
{
	return failure(error, ERR_TOO_LARGE,
		       "the limit for a body or a line is %d bytes, and %d MiB of pictures besides",
		       LIMIT_BODY_BYTES, LIMIT_PICTURE_BYTES >> 20);
}

/* The closing quote, or the end. */
static const char *end_of_string(const char *at)
{
	for (at++; *at && *at != '"'; at++)
		at += *at == '\\' && at[1];
	return at;
}

/* Whatever is parsed has to be checked and freed on the loop, at a cost for each value. */
static bool check_bulk(const char *text, struct error *error)
{
	size_t bytes = 0, values = 1;
	bool picture_next = false;

	for (const char *at = text; *at; at++, bytes++) {
		if (*at == '"') {
			const char *end = end_of_string(at);

			bytes += picture_next ? 0 : (size_t)(end - at);
			picture_next =
				strncmp(at, "\"image\"", 7) == 0 || strncmp(at, "\"data\"", 6) == 0;
			at = *end ? end : end - 1;
		} else if (*at == ',' || *at == '[' || *at == '{') {
			values += *at == ',' ? 1 : CONTAINER_VALUES;
			picture_next = false;
		}
	}
	if (bytes > LIMIT_BODY_BYTES)
		return body_too_large(error);
	return values <= LIMIT_JSON_VALUES ||
	       failure(error, ERR_TOO_LARGE, "the limit is %d values in one message",
		       LIMIT_JSON_VALUES);
}

/* It takes the text. */
static json_t *parse(char *text, struct error *error)
{
	if (check_bulk(text, error))
		return json_parse_text(text, LIMIT_JSON_DEPTH, error);
	free(text);
	return NULL;
}

json_t *body_read_json(void *data, size_t size, struct error *error)
{
	char *text = decode_text(data, size, error);

	free(data);
	return text ? parse(text, error) : NULL;
}

/* A string or a number can only be the text. */
static json_t *read_json(void *data, size_t size, struct error *error)
{
	json_t *screen = body_read_json(data, size, error);

	if ((json_is_string(screen) || json_is_number(screen)) &&
	    !(screen = json_pack("{so}", "text", screen)))
		error_memory(error);
	return screen;
}

static json_t *read_image(void *data, size_t size, struct error *error)
{
	char *text = base64_encode(data, size);

	free(data);
	return shorthand("image", text, error);
}

/* A data: URL, or the bare base64 of a PNG, a JPEG or a GIF. */
static bool is_encoded_picture(const char *text)
{
	static const char *const starts[] = {"iVBORw0KGgo", "/9j/", "R0lGODdh", "R0lGODlh"};

	for (size_t i = 0; i < COUNT(starts); i++)
		if (strncmp(text, starts[i], strlen(starts[i])) == 0)
			return strcspn(text, " .") >= SHORTEST_ENCODED;
	return has_type(text, "data:image/") && strstr(text, ";base64,");
}

/* It takes the text. */
static json_t *read_text(char *text, bool plain, struct error *error)
{
	if (!plain && looks_like_json(text)) {
		json_t *screen = parse(text, error);

		if (!screen && error->code == ERR_BAD_JSON)
			str_append(error->message, sizeof(error->message),
				   " (to show it as text, send Content-Type: text/plain)");
		return screen;
	}
	decode_trim_newlines(text);
	if (!plain && is_encoded_picture(text))
		return shorthand("image", text, error);
	if (strlen(text) <= LIMIT_BODY_BYTES)
		return shorthand("text", text, error);
	body_too_large(error);
	free(text);
	return NULL;
}

static json_t *refuse_form(void *data, struct error *error)
{
	error_set(error, ERR_BAD_REQUEST,
		  "send the file itself, as with curl --data-binary, not a form");
	free(data);
	return NULL;
}

json_t *body_read_value(const char *type, void *data, size_t size, struct error *error)
{
	if (strcasestr(type, "json"))
		return body_read_json(data, size, error);
	if (has_type(type, "multipart/"))
		return refuse_form(data, error);
	char *text = decode_text(data, size, error);
	json_t *value = NULL;

	free(data);
	if (text && check_bulk(text, error)) {
		if (!has_type(type, "text/plain"))
			return value_parse(text, LIMIT_JSON_DEPTH, error);
		decode_trim_newlines(text);
		if (!(value = json_string(text)))
			error_memory(error);
	}
	free(text);
	return value;
}

json_t *body_read_screen(const char *type, void *data, size_t size, struct error *error)
{
	bool plain = has_type(type, "text/plain");

	if (strcasestr(type, "json"))
		return read_json(data, size, error);
	if (has_type(type, "multipart/"))
		return refuse_form(data, error);
	if (has_type(type, "image/") || (!plain && image_sniff(data, size)))
		return read_image(data, size, error);
	char *text = decode_text(data, size, error);
	/* Some clients call whatever they send text. */
	if (!text && image_sniff(data, size))
		return read_image(data, size, error);
	free(data);
	return text ? read_text(text, plain, error) : NULL;
}
