/* Strings that may hold users' text. */
#ifndef BASE_STR_H
#define BASE_STR_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>

#define PRINTF_LIKE(text, first) __attribute__((format(printf, text, first)))

/* Like snprintf; false if the result was cut. */
bool str_format(char *out, size_t size, const char *format, ...) PRINTF_LIKE(3, 4);
bool str_vformat(char *out, size_t size, const char *format, va_list args) PRINTF_LIKE(3, 0);
bool str_append(char *out, size_t size, const char *format, ...) PRINTF_LIKE(3, 4);

/* Turns control characters and broken UTF-8 into '?', so that it fits a log line or JSON. */
void str_make_printable(char *text);

/* The whole of `text` as a decimal number within [min, max]. */
bool str_to_int(const char *text, int min, int max, int *out);

/* yes, on, true, 1 and their opposites, in any letter case. */
bool str_to_bool(const char *text, bool *out);

/* Both NULL, or the same text. */
bool str_same(const char *a, const char *b);

#endif
