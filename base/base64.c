#include "base/base64.h"

#include <stdlib.h>
#include <string.h>

static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

char *base64_encode(const void *data, size_t size)
{
	const uint8_t *in = data;
	char *text = malloc((size + 2) / 3 * 4 + 1), *out = text;

	if (!text)
		return NULL;
	for (size_t i = 0; i < size; i += 3) {
		uint32_t group = 0;

		for (size_t k = 0; k < 3; k++)
			group = group << 8 | (i + k < size ? in[i + k] : 0);
		for (size_t k = 0; k < 4; k++)
			*out++ = (char)(i + k <= size ? digits[group >> (18 - 6 * k) & 63] : '=');
	}
	*out = '\0';
	return text;
}

uint8_t *base64_decode(const char *text, size_t *size, struct error *error)
{
	uint8_t *data = malloc(strlen(text) / 4 * 3 + 3), *out = data;
	int8_t values[UINT8_MAX + 1];
	uint32_t group = 0;
	bool padded = false;
	int bits = 0;

	if (!data) {
		error_memory(error);
		return NULL;
	}
	memset(values, -1, sizeof(values));
	for (int8_t i = 0; digits[i]; i++)
		values[(uint8_t)digits[i]] = i;
	for (const char *at = text; *at; at++) {
		if (values[(uint8_t)*at] >= 0 && !padded) {
			group = group << 6 | (uint8_t)values[(uint8_t)*at];
			bits += 6;
		} else if (strchr("= \t\r\n", *at)) {
			padded |= *at == '=';
		} else {
			error_set(error, ERR_BAD_VALUE, "character %td is not base64",
				  at - text + 1);
			free(data);
			return NULL;
		}
		if (bits >= 8) {
			bits -= 8;
			*out++ = (uint8_t)(group >> bits);
		}
	}
	*size = (size_t)(out - data);
	return data;
}
