#include "proto/label.h"

#include <string.h>

#include "base/str.h"
#include "proto/family.h"
#include "proto/font/font5x7.h"

/* Text stands on this row. One higher, the number would run an A4's macro 7. */
enum { CELL = 6, BASELINE = 8 };

/* From these, no cell's column is 1BH, 1CH or the hex prefix, or one that WEB mode drops. */
enum { LEFT = 33, K610_LEFT = 26 };

#define PUT(probe, ...) put(probe, (const int[]){__VA_ARGS__, -1})

static void put(struct probe *probe, const int *bytes)
{
	while (*bytes >= 0)
		probe_put(probe, *bytes++);
}

/* K612 */

enum { K612_COLUMN = 0x15, K612_OFF_GLASS = 0x80 };

/* In hex, since WEB mode drops the low addresses, and two of the others are 1BH and 1CH. */
static void k612_select(struct probe *probe, int address)
{
	char bytes[8];

	str_format(bytes, sizeof(bytes), "\x1E\x1E\x1E`%02X", (unsigned)address);
	probe_put_all(probe, bytes);
}

/* Stop, reset, and no delay between characters. */
static void k612_clear(struct probe *probe)
{
	k612_select(probe, 0);
	PUT(probe, 0x1E, 0x1E, 0x1E, 0xFF);
	k612_select(probe, 0);
	PUT(probe, 0x10, 0x1A, 0x10);
}

static void k612_place(struct probe *probe, int cell)
{
	PUT(probe, K612_COLUMN, LEFT + CELL * cell);
}

static void k612_write(struct probe *probe, int cell, const char *text)
{
	k612_place(probe, cell);
	probe_put_all(probe, text);
}

static void k612_module(struct probe *probe)
{
	enum { ADDRESS = 5, MODE = 8 };

	/* WEB mode ignores the spaces, so there STD lands where the blank 5FH then covers it. */
	k612_write(probe, MODE, "WEB");
	k612_write(probe, MODE - 3, "   STD");
	k612_write(probe, 0, "UNIT____");
	for (int address = 1; address <= MODEL_ADDRESS_MAX; address++) {
		k612_select(probe, address);
		k612_place(probe, ADDRESS);
		PUT(probe, '0' + address / 10, '0' + address % 10);
	}
	/* Only a unit at 0, which obeys everything, gets both the column and the digits. */
	k612_select(probe, 0);
	PUT(probe, K612_COLUMN, K612_OFF_GLASS);
	k612_select(probe, 1);
	k612_place(probe, ADDRESS);
	k612_select(probe, 2);
	probe_put_all(probe, "00");
	k612_select(probe, 0);
}

/* K610 */

enum { K610_CURSOR = 0x10, K610_CLEAR = 0x12, K610_GRAPHIC = 0x18, K610_RESET = 0x19 };

static void k610_clear(struct probe *probe)
{
	PUT(probe, K610_RESET, K610_CURSOR, 0, BASELINE);
}

static void k610_place(struct probe *probe, int cell)
{
	PUT(probe, K610_CURSOR, K610_LEFT + CELL * cell, BASELINE);
}

/*
 * After a reset, an A4 takes graphic bytes as rows and an A7 as columns. So the rows of a 4 replace
 * the 7 on one, and on the other all fall in the gap before it, which is then cleared.
 */
static void k610_module(struct probe *probe, const char *setting)
{
	enum { GAP = CELL - 1, TOP = BASELINE - GLYPH_HEIGHT };
	struct glyph5x7 four;

	probe_put_all(probe, "A7 ");
	probe_put_all(probe, setting);
	font5x7_find('4', &four);
	for (int y = 0; y < GLYPH_HEIGHT; y++)
		PUT(probe, K610_CURSOR, GAP, TOP + y, K610_GRAPHIC, 1, four.rows[y] << 2);
	PUT(probe, K610_CLEAR, GAP, 0, GAP, 2 * BASELINE - 1);
}

static uint8_t sum_of(const struct probe *probe, size_t first, size_t count)
{
	uint8_t sum = 0;

	for (size_t i = first; i < first + count; i++)
		sum += probe->items[i].byte;
	return sum;
}

/* To any other module, a packet's length and sum are commands. */
static size_t packet_length(const struct probe *payload, size_t first)
{
	static const uint8_t unsafe[] = {K610_GRAPHIC, 0x1B, 0x1C};
	size_t count = payload->size - first < 16 ? payload->size - first : 16;

	while (count > 1 && memchr(unsafe, sum_of(payload, first, count), sizeof(unsafe)))
		count--;
	return count;
}

static void k610_wrap(struct probe *probe)
{
	struct probe payload = *probe;

	probe_begin(probe);
	for (size_t at = probe->size, count; at < payload.size; at += count) {
		count = packet_length(&payload, at);
		PUT(probe, 0x02, (int)count);
		for (size_t i = at; i < at + count; i++) {
			probe_put(probe, payload.items[i].byte);
			probe->items[probe->size - 1].joined = payload.items[i].joined;
		}
		PUT(probe, sum_of(&payload, at, count), 0x03);
	}
	/* A module that is not in packet mode has drawn most of it too. */
	PUT(probe, ' ', ' ', ' ', ' ', K610_RESET);
}

/* 7806 */

enum { GU7806_COMMAND = 0x0F, GU7806_CURSOR = 0xF0 };

/* Clear, and on with no cursor. */
static void gu7806_clear(struct probe *probe)
{
	PUT(probe, GU7806_COMMAND, 0x01, GU7806_COMMAND, 0x0C);
}

static void gu7806_place(struct probe *probe, int cell)
{
	PUT(probe, GU7806_COMMAND, 0x80 + cell);
}

static void gu7806_name(struct probe *probe, const struct model *model, const char *setting)
{
	char text[LABEL_TEXT_MAX];

	label_name(model, text);
	str_append(text, sizeof(text), " %s", setting);
	for (int i = 0; text[i]; i++) {
		PUT(probe, GU7806_COMMAND, GU7806_CURSOR);
		if (model->quirks & MODEL_WIDE_X)
			probe_put(probe, 0);
		PUT(probe, LEFT + CELL * i, BASELINE, text[i]);
	}
}

/*
 * Each model's name is placed a character at a time. If x takes one byte more, the character is
 * used up as y; with one less, it lands at the left edge, on the last rows or below them.
 */
static void gu7806_module(struct probe *probe, const char *setting)
{
	PUT(probe, GU7806_COMMAND, 0xF2, 'B');
	for (const struct model *model = models; model->name; model++)
		if (model->family == &gu7806_family)
			gu7806_name(probe, model, setting);
}

/* All families */

static const struct dialect {
	const struct family *family;
	void (*clear)(struct probe *probe);
	void (*place)(struct probe *probe, int cell);
} dialects[] = {
	{&k612_family, k612_clear, k612_place},
	{&k610_family, k610_clear, k610_place},
	{&gu7806_family, gu7806_clear, gu7806_place},
};

static const struct dialect *begin(struct probe *probe, const struct candidate *candidate)
{
	const struct dialect *dialect = dialects;

	while (dialect->family != candidate->family)
		dialect++;
	probe_begin(probe);
	dialect->clear(probe);
	return dialect;
}

static void end(struct probe *probe, const struct candidate *candidate)
{
	if (candidate->comms.mode == MODE_PACKET)
		k610_wrap(probe);
}

static void describe(const struct comms *comms, char text[LABEL_TEXT_MAX])
{
	str_format(text, LABEL_TEXT_MAX, "%d%c", comms->baud, comms->even_parity ? 'E' : 'N');
}

/* Every model shows plain text. Backwards, between one family's commands, it is noise to the rest.
 */
void label_candidate(struct probe *probe, const struct candidate *candidate, int number)
{
	const struct dialect *dialect = begin(probe, candidate);
	char setting[LABEL_TEXT_MAX], text[LABEL_TEXT_MAX];

	describe(&candidate->comms, setting);
	str_format(text, sizeof(text), "%d %s %s", number, candidate->family->name, setting);
	for (int cell = (int)strlen(text) - 1; cell >= 0; cell--) {
		if (text[cell] == ' ')
			continue;
		dialect->place(probe, cell);
		probe_put(probe, text[cell]);
	}
	end(probe, candidate);
}

void label_module(struct probe *probe, const struct candidate *candidate)
{
	char setting[LABEL_TEXT_MAX];

	describe(&candidate->comms, setting);
	begin(probe, candidate);
	if (candidate->family == &k612_family)
		k612_module(probe);
	else if (candidate->family == &k610_family)
		k610_module(probe, setting);
	else
		gu7806_module(probe, setting);
	end(probe, candidate);
}

void label_name(const struct model *model, char name[LABEL_TEXT_MAX])
{
	if (model->family == &k610_family)
		str_format(name, LABEL_TEXT_MAX, "%s", model->name + strlen(model->name) - 2);
	else
		str_format(name, LABEL_TEXT_MAX, "%dx%d", model->width, model->height);
}

void label_pairs(struct probe *probe, const struct candidate *candidate)
{
	begin(probe, candidate);
	for (int i = 0; LABEL_PAIRS[i]; i++) {
		probe_put(probe, LABEL_PAIRS[i]);
		probe->items[probe->size - 1].joined = i % 2;
	}
	end(probe, candidate);
}
