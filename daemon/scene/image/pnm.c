/* PBM, PGM and PPM, plain and raw. In PBM a 1 is ink, which for us is lit. */
#include <ctype.h>

#include "daemon/scene/image/format.h"

enum { DEEPEST = 65535, TOO_BIG = 999999999 };

struct pnm {
	struct cursor pixels;
	const char *name;
	bool raw, bits;
	int channels;
	int64_t width, height, white;
};

/* True if there was anything to skip. */
static bool skip_blanks(struct cursor *c)
{
	const uint8_t *start = c->at;

	for (bool comment = false; c->at < c->end; c->at++) {
		comment = *c->at == '#' || (comment && *c->at != '\n' && *c->at != '\r');
		if (!comment && !isspace(*c->at))
			break;
	}
	return c->at > start;
}

/* -1 if there is none. */
static int64_t take_number(struct cursor *c)
{
	int64_t value = 0;

	skip_blanks(c);
	if (c->at == c->end || !isdigit(*c->at))
		return -1;
	for (; c->at < c->end && isdigit(*c->at); c->at++)
		value = earlier(10 * value + *c->at - '0', TOO_BIG);
	return value;
}

static int64_t row_bytes(const struct pnm *p)
{
	return p->bits ? (p->width + 7) / 8 : p->width * p->channels * (p->white > 255 ? 2 : 1);
}

static bool read_header(struct cursor c, struct pnm *p)
{
	static const char *const names[] = {"PBM", "PGM", "PPM"};

	if (!cursor_take(&c, "P") || c.at == c.end || *c.at < '1' || *c.at > '6')
		return false;
	int kind = *c.at++ - '1';
	*p = (struct pnm){.name = names[kind % 3],
			  .raw = kind >= 3,
			  .bits = kind % 3 == 0,
			  .channels = kind % 3 == 2 ? 3 : 1};
	if (!skip_blanks(&c))
		return false;
	p->width = take_number(&c);
	p->height = take_number(&c);
	p->white = p->bits ? 1 : take_number(&c);
	if (cursor_take(&c, "#") && cursor_pass(&c, "\n"))
		c.at--;
	if (p->width < 0 || p->height < 0 || p->white < 0 || c.at == c.end || !isspace(*c.at))
		return false;
	/* One blank ends the header, but a program on Windows may have written two. */
	bool crlf = cursor_has(c, 0, "\r\n", 2) &&
		    (int64_t)cursor_left(c) - 2 >= row_bytes(p) * p->height;
	p->pixels = (struct cursor){c.at + 1 + crlf, c.end};
	return true;
}

static bool matches(struct cursor file)
{
	struct pnm p;

	return read_header(file, &p);
}

/* -1 if there is none. `x` counts samples. */
static int64_t take_sample(struct pnm *p, int64_t x)
{
	struct cursor *c = &p->pixels;

	if (!p->raw && !p->bits)
		return take_number(c);
	if (!p->raw) {
		skip_blanks(c);
		return c->at < c->end && isdigit(*c->at) ? *c->at++ - '0' : -1;
	}
	if (cursor_left(*c) < (p->white > 255 ? 2U : 1U))
		return -1;
	int64_t value = *c->at;
	if (p->bits) {
		c->at += x % 8 == 7 || x == p->width - 1;
		return value >> (7 - x % 8) & 1;
	}
	c->at++;
	return p->white > 255 ? value << 8 | *c->at++ : value;
}

/* "P2 10 20 30 free" is about a car park. Files break the line after the mark, or add up. */
static bool convinces(struct cursor file)
{
	struct pnm p;

	if (!read_header(file, &p) || p.width == 0 || p.height == 0)
		return false;
	if (file.at[2] != ' ' || cursor_is_binary(p.pixels) || cursor_left(file) > LIMIT_TEXT_BYTES)
		return true;
	if (p.raw)
		return (int64_t)cursor_left(p.pixels) == row_bytes(&p) * p.height;
	for (int64_t i = 0; i < p.width * p.height * p.channels; i++) {
		int64_t sample = take_sample(&p, i);

		if (sample < 0 || sample > p.white)
			return false;
	}
	return true;
}

static bool survey(struct cursor file, struct image_header *header, struct error *error)
{
	struct pnm p;

	if (!read_header(file, &p) || p.white < 1 || p.white > DEEPEST)
		return failure(error, ERR_BAD_IMAGE, "the value for white must be from 1 to %d",
			       DEEPEST);
	header->width = p.width;
	header->height = p.height;
	return true;
}

static bool read_row(struct pnm *p, int y, struct tone *row, struct error *error)
{
	for (int64_t x = 0; x < p->width; x++) {
		unsigned levels[3] = {0};

		for (int i = 0; i < p->channels; i++) {
			int64_t sample = take_sample(p, x);

			if (sample < 0 && (p->raw || cursor_left(p->pixels) == 0))
				return failure(error, ERR_BAD_IMAGE,
					       "the %s ends in row %d of %d" MANGLED_HINT, p->name,
					       y + 1, (int)p->height);
			if (sample < 0 || sample > p->white)
				return failure(error, ERR_BAD_IMAGE,
					       "row %d of the %s is not all numbers from 0 to %d",
					       y + 1, p->name, (int)p->white);
			levels[i] = (unsigned)(255 * sample + p->white / 2) / (unsigned)p->white;
		}
		row[x] = (struct tone){p->channels == 1 ? (uint8_t)levels[0]
							: grey_of(levels[0], levels[1], levels[2]),
				       255};
	}
	return true;
}

static bool read_pnm(struct cursor file, struct reducer *reducer, struct error *error)
{
	struct pnm p;

	if (!read_header(file, &p) || !reducer_start(reducer, (int)p.width, (int)p.height, error))
		return false;
	for (int y = 0; y < p.height; y++) {
		if (!read_row(&p, y, reducer->row, error))
			return false;
		reducer_add(reducer, y, 0, 1);
	}
	reducer_end_frame(reducer, 0);
	return true;
}

const struct image_format pnm_format = {matches, convinces, survey, read_pnm};
