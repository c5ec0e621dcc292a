/* What went wrong and where, in the form that the API reports it. */
#ifndef BASE_ERROR_H
#define BASE_ERROR_H

#include "base/str.h"

enum error_code {
	ERR_BAD_JSON,
	ERR_BAD_ENCODING,
	ERR_BAD_REQUEST,
	ERR_UNKNOWN_FIELD,
	ERR_MISSING_FIELD,
	ERR_BAD_VALUE,
	ERR_BAD_IMAGE,
	ERR_UNAUTHORIZED,
	ERR_FORBIDDEN,
	ERR_NOT_FOUND,
	ERR_UNKNOWN_METHOD,
	ERR_UNKNOWN_DISPLAY,
	ERR_UNKNOWN_SCREEN,
	ERR_UNKNOWN_WIDGET,
	ERR_UNKNOWN_VAR,
	ERR_NOT_ALLOWED,
	ERR_UNSUPPORTED,
	ERR_TOO_LARGE,
	ERR_TOO_MANY,
	ERR_SYSTEM,
	ERR_NO_MEMORY,
	ERR_OFFLINE,
	ERR_TIMEOUT,
	ERR_NOT_SAVED,
};

struct error {
	enum error_code code;
	char message[512];
	char path[160]; /* a JSON pointer, or empty */
};

void error_set(struct error *error, enum error_code code, const char *format, ...)
	PRINTF_LIKE(3, 4);

#define error_memory(error) error_set(error, ERR_NO_MEMORY, "out of memory")

/* For `return failure(...)`. They are macros so that static analysis sees the false. */
#define failure(...) (error_set(__VA_ARGS__), false)
#define failure_memory(error) (error_memory(error), false)
#define failure_under(error, key) (error_under(error, key), false)
#define failure_at(error, key, ...) (error_set(error, __VA_ARGS__), failure_under(error, key))

/* Each level of a parser adds its own step to the front of the path on the way out. */
void error_under(struct error *error, const char *key);
void error_under_index(struct error *error, size_t index);

/* Puts "PLACE: " before the message. */
void error_prefix(struct error *error, const char *format, ...) PRINTF_LIKE(2, 3);

const char *error_name(enum error_code code);
unsigned error_http_status(enum error_code code);

#endif
