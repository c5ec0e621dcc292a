/* XBM is C source: a width, a height and an array, with the leftmost pixel in the lowest bit. */
#include <ctype.h>
#include <strings.h>

#include "daemon/scene/image/format.h"

enum { TOO_BIG = 999999999 };

struct xbm {
	struct cursor values;
	int64_t width, height;
	int bits; /* in each value */
};

static void skip_blanks(struct cursor *c)
{
	while (c->at < c->end) {
		if (isspace(*c->at) || *c->at == ',')
			c->at++;
		else if (cursor_take(c, "/*"))
			cursor_pass(c, "*/");
		else if (cursor_take(c, "//"))
			cursor_pass(c, "\n");
		else
			return;
	}
}

/* A name, a number, or one other character. It is empty at the end. */
static struct cursor take_word(struct cursor *c)
{
	skip_blanks(c);
	const uint8_t *start = c->at;
	while (c->at < c->end && (isalnum(*c->at) || *c->at == '_'))
		c->at++;
	c->at += c->at == start && c->at < c->end;
	return (struct cursor){start, c->at};
}

static bool ends_with(struct cursor word, const char *end)
{
	return cursor_left(word) >= strlen(end) &&
	       strncasecmp((const char *)word.end - strlen(end), end, strlen(end)) == 0;
}

/* -1 if there is none. */
static int64_t take_number(struct cursor *c)
{
	struct cursor word = take_word(c);
	bool hex = cursor_take(&word, "0x") || cursor_take(&word, "0X");
	int64_t value = word.at < word.end ? 0 : -1;

	for (; word.at < word.end; word.at++) {
		if (!(hex ? isxdigit(*word.at) : isdigit(*word.at)))
			return -1;
		int digit = isdigit(*word.at) ? *word.at - '0' : tolower(*word.at) - 'a' + 10;
		value = earlier(value * (hex ? 16 : 10) + digit, TOO_BIG);
	}
	return value;
}

static bool read_header(struct cursor c, struct xbm *x)
{
	*x = (struct xbm){.width = -1, .height = -1, .bits = 8};
	skip_blanks(&c);
	if (!cursor_take(&c, "#"))
		return false;
	for (struct cursor word; cursor_left(word = take_word(&c)) > 0;) {
		if (x->width < 0 && ends_with(word, "width")) {
			x->width = take_number(&c);
		} else if (x->height < 0 && ends_with(word, "height")) {
			x->height = take_number(&c);
		} else if (cursor_take(&word, "short") && cursor_left(word) == 0) {
			x->bits = 16; /* X10's */
		} else if (cursor_take(&word, "{")) {
			x->values = c;
			return x->width >= 0 && x->height >= 0;
		}
	}
	return false;
}

static bool matches(struct cursor file)
{
	struct xbm x;

	return read_header(file, &x);
}

static bool survey(struct cursor file, struct image_header *header, struct error *error)
{
	struct xbm x;

	if (!read_header(file, &x))
		return failure(error, ERR_BAD_IMAGE, "the XBM has no size");
	header->width = x.width;
	header->height = x.height;
	return true;
}

static bool read_xbm(struct cursor file, struct reducer *reducer, struct error *error)
{
	struct xbm xbm;
	int64_t value = 0;

	if (!read_header(file, &xbm) ||
	    !reducer_start(reducer, (int)xbm.width, (int)xbm.height, error))
		return false;
	for (int y = 0; y < xbm.height; y++) {
		for (int x = 0; x < xbm.width; x++) {
			value = x % xbm.bits ? value >> 1 : take_number(&xbm.values);
			if (value < 0)
				return failure(error, ERR_BAD_IMAGE, "the XBM ends in row %d of %d",
					       y + 1, (int)xbm.height);
			reducer->row[x] = (struct tone){value & 1 ? 255 : 0, 255};
		}
		reducer_add(reducer, y, 0, 1);
	}
	reducer_end_frame(reducer, 0);
	return true;
}

const struct image_format xbm_format = {matches, NULL, survey, read_xbm};
