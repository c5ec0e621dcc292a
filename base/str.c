#include "base/str.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <utf8proc.h>

#include "base/arith.h"

bool str_vformat(char *out, size_t size, const char *format, va_list args)
{
	int length = vsnprintf(out, size, format, args);

	if (length < 0)
		out[0] = '\0';
	return length >= 0 && (size_t)length < size;
}

bool str_format(char *out, size_t size, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	bool whole = str_vformat(out, size, format, args);
	va_end(args);
	return whole;
}

bool str_append(char *out, size_t size, const char *format, ...)
{
	size_t used = strlen(out);
	va_list args;

	va_start(args, format);
	bool whole = str_vformat(out + used, size - used, format, args);
	va_end(args);
	return whole;
}

static bool is_printable(utf8proc_int32_t code)
{
	utf8proc_category_t category = utf8proc_category(code);

	return category != UTF8PROC_CATEGORY_CC && category != UTF8PROC_CATEGORY_ZL &&
	       category != UTF8PROC_CATEGORY_ZP;
}

void str_make_printable(char *text)
{
	const char *end = text + strlen(text);
	char *out = text;

	while (text < end) {
		utf8proc_int32_t code;
		utf8proc_ssize_t size = utf8proc_iterate((const uint8_t *)text, end - text, &code);

		if (size > 0 && is_printable(code)) {
			memmove(out, text, (size_t)size);
			out += size;
		} else {
			*out++ = '?';
		}
		text += size > 0 ? size : 1;
	}
	*out = '\0';
}

bool str_to_int(const char *text, int min, int max, int *out)
{
	char *end;

	errno = 0;
	long value = strtol(text, &end, 10);
	if (errno != 0 || end == text || *end != '\0' || value < min || value > max)
		return false;
	*out = (int)value;
	return true;
}

bool str_to_bool(const char *text, bool *out)
{
	static const char *const words[] = {"no",      "yes",	 "off",	     "on",     "false",
					    "true",    "0",	 "1",	     "n",      "y",
					    "disable", "enable", "disabled", "enabled"};

	for (size_t i = 0; i < COUNT(words); i++) {
		if (strcasecmp(text, words[i]) == 0) {
			*out = i % 2 == 1;
			return true;
		}
	}
	return false;
}

bool str_same(const char *a, const char *b)
{
	return a && b ? strcmp(a, b) == 0 : a == b;
}
