#include "base/decode.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

enum { BYTE_ORDER_MARK = 0xFEFF };

struct source {
	const uint8_t *at, *end;
	int unit; /* bytes in a code unit */
	bool big_endian;
};

static void detect(struct source *s)
{
	size_t size = (size_t)(s->end - s->at);
	const uint8_t *b = s->at;

	s->unit = 1;
	if (size >= 4 && (!memcmp(b, "\xFF\xFE\0\0", 4) || !memcmp(b, "\0\0\xFE\xFF", 4))) {
		s->unit = 4;
		s->big_endian = b[0] == 0;
	} else if (size >= 2 && (!memcmp(b, "\xFF\xFE", 2) || !memcmp(b, "\xFE\xFF", 2))) {
		s->unit = 2;
		s->big_endian = b[0] == 0xFE;
	} else if (size >= 4 && !b[0] != !b[1] && !b[0] == !b[2] && !b[1] == !b[3]) {
		/* Two ASCII characters, each beside a zero: UTF-16 without a mark. */
		s->unit = 2;
		s->big_endian = b[0] == 0;
	}
}

static int32_t next_unit(struct source *s)
{
	uint32_t value = 0;

	if (s->end - s->at < s->unit)
		return -1;
	for (int i = 0; i < s->unit; i++)
		value = value << 8 | s->at[s->big_endian ? i : s->unit - 1 - i];
	s->at += s->unit;
	return value > INT32_MAX ? -1 : (int32_t)value;
}

/* Negative if the bytes are no character. */
static int32_t next_character(struct source *s)
{
	int32_t code;

	if (s->unit == 1) {
		utf8proc_ssize_t size = utf8proc_iterate(s->at, s->end - s->at, &code);
		if (size < 0)
			return -1;
		s->at += size;
		return code;
	}
	code = next_unit(s);
	if (s->unit == 2 && code >= 0xD800 && code <= 0xDBFF) {
		int32_t low = next_unit(s);
		if (low < 0xDC00 || low > 0xDFFF)
			return -1;
		return 0x10000 + ((code - 0xD800) << 10) + (low - 0xDC00);
	}
	return utf8proc_codepoint_valid(code) ? code : -1;
}

static void explain(const struct source *s, int32_t code, int line, struct error *error)
{
	if (code == 0)
		error_set(error, ERR_BAD_ENCODING, "line %d has a NUL byte, so this is not text",
			  line);
	else if (s->unit == 1)
		error_set(error, ERR_BAD_ENCODING,
			  "line %d is not UTF-8 (byte 0x%02X); save or send the text as UTF-8",
			  line, *s->at);
	else
		error_set(error, ERR_BAD_ENCODING, "line %d is not valid UTF-%d", line,
			  8 * s->unit);
}

char *decode_text(const void *data, size_t size, struct error *error)
{
	struct source source = {.at = data, .end = (const uint8_t *)data + size};
	/* Two bytes of UTF-16 can become three of UTF-8; nothing grows more. */
	uint8_t *text = malloc(size + size / 2 + 1);
	size_t length = 0;
	int32_t previous = 0;
	int line = 1;

	if (!text) {
		error_memory(error);
		return NULL;
	}
	detect(&source);
	while (source.at < source.end) {
		int32_t code = next_character(&source);

		if (code <= 0) {
			explain(&source, code, line, error);
			free(text);
			return NULL;
		}
		if (code == '\r' || (code == '\n' && previous != '\r')) {
			text[length++] = '\n';
			line++;
		} else if (code != '\n' && (code != BYTE_ORDER_MARK || length > 0)) {
			length += (size_t)utf8proc_encode_char(code, text + length);
		}
		previous = code;
	}
	text[length] = '\0';
	return (char *)text;
}

void decode_trim_newlines(char *text)
{
	for (size_t length = strlen(text); length > 0 && text[length - 1] == '\n'; length--)
		text[length - 1] = '\0';
}
