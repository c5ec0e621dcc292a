#include "base/error.h"

#include <string.h>

static const struct {
	const char *name;
	unsigned status;
} codes[] = {
	[ERR_BAD_JSON] = {"bad_json", 400},
	[ERR_BAD_ENCODING] = {"bad_encoding", 400},
	[ERR_BAD_REQUEST] = {"bad_request", 400},
	[ERR_UNKNOWN_FIELD] = {"unknown_field", 400},
	[ERR_MISSING_FIELD] = {"missing_field", 400},
	[ERR_BAD_VALUE] = {"bad_value", 400},
	[ERR_BAD_IMAGE] = {"bad_image", 400},
	[ERR_UNAUTHORIZED] = {"unauthorized", 401},
	[ERR_FORBIDDEN] = {"forbidden", 403},
	[ERR_NOT_FOUND] = {"not_found", 404},
	[ERR_UNKNOWN_METHOD] = {"unknown_method", 404},
	[ERR_UNKNOWN_DISPLAY] = {"unknown_display", 404},
	[ERR_UNKNOWN_SCREEN] = {"unknown_screen", 404},
	[ERR_UNKNOWN_WIDGET] = {"unknown_widget", 400},
	[ERR_UNKNOWN_VAR] = {"unknown_var", 404},
	[ERR_NOT_ALLOWED] = {"method_not_allowed", 405},
	[ERR_UNSUPPORTED] = {"unsupported", 409},
	[ERR_TOO_LARGE] = {"too_large", 413},
	[ERR_TOO_MANY] = {"too_many", 429},
	[ERR_SYSTEM] = {"system", 500},
	[ERR_NO_MEMORY] = {"no_memory", 503},
	[ERR_OFFLINE] = {"offline", 503},
	[ERR_TIMEOUT] = {"timeout", 504},
	[ERR_NOT_SAVED] = {"not_saved", 507},
};

void error_set(struct error *error, enum error_code code, const char *format, ...)
{
	va_list args;

	error->code = code;
	error->path[0] = '\0';
	va_start(args, format);
	str_vformat(error->message, sizeof(error->message), format, args);
	va_end(args);
	str_make_printable(error->message);
}

void error_under(struct error *error, const char *key)
{
	char path[sizeof(error->path)] = "/";
	bool room = true;

	for (; *key && room; key++) {
		if (*key == '~' || *key == '/')
			room = str_append(path, sizeof(path), "~%d", *key == '/');
		else
			room = str_append(path, sizeof(path), "%c", *key);
	}
	str_append(path, sizeof(path), "%s", error->path);
	str_make_printable(path);
	memcpy(error->path, path, sizeof(path));
}

void error_under_index(struct error *error, size_t index)
{
	char key[24];

	str_format(key, sizeof(key), "%zu", index);
	error_under(error, key);
}

void error_prefix(struct error *error, const char *format, ...)
{
	char message[sizeof(error->message)];
	va_list args;

	va_start(args, format);
	str_vformat(message, sizeof(message), format, args);
	va_end(args);
	str_append(message, sizeof(message), ": %s", error->message);
	str_make_printable(message);
	memcpy(error->message, message, sizeof(message));
}

const char *error_name(enum error_code code)
{
	return codes[code].name;
}

unsigned error_http_status(enum error_code code)
{
	return codes[code].status;
}
