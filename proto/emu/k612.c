/* The GU128x8T-K612C5, from its datasheet. */
#include <string.h>

#include "proto/emu/chip.h"
#include "proto/font/font5x7.h"

enum { COLUMNS = 128, CELLS = 21, CELL = 6, FIFO = 192, MACROS = 32, MACRO_SPACE = 1900 };
enum { BYTE_US = 300 };

/* Queued in place of a byte: one that only takes time, and the end of a 1EH 1EH 1EH sequence. */
enum { ITEM_IDLE = 0x100, ITEM_SEQUENCE = 0x200 };

struct program {
	uint8_t bytes[3 + 255]; /* the longest command stores a macro */
	int length;
};

struct k612 {
	struct program macros[MACROS]; /* EEPROM */
	struct {
		/* On receipt. */
		struct hex_decoder hex;
		int marks; /* 1EH bytes in a row */
		bool selected;
		/* In the command processor. */
		struct program command, history;
		int loose_marks;
		int taken; /* bytes as they came, escapes and selects too, since the last Stop */
		struct {
			const struct program *program;
			int at;
		} calls[2];
		int depth;
		int column; /* negative when unknown */
		bool scroll, decrement, inverted;
		uint8_t text[CELLS];
		int character_delay;
	} v;
};

static void reset(struct chip *chip)
{
	struct k612 *k = chip->state;

	bitmap_clear(chip->ram);
	k->v.column = 0;
	k->v.scroll = k->v.decrement = k->v.inverted = false;
	chip->power = true;
}

static int32_t character(uint8_t byte)
{
	if (byte == 0x5F)
		return ' ';
	if (byte >= 0xA0 && byte <= 0xDF)
		return byte + 0x20;
	return byte < 0x7F ? byte : 0;
}

static void shift(struct bitmap *ram, bool rightwards)
{
	for (uint8_t *row = ram->pixels; row < ram->pixels + bitmap_size(ram); row += ram->width)
		memmove(row + rightwards, row + !rightwards, (size_t)ram->width - 1);
}

static void write_column(struct chip *chip, unsigned bits)
{
	struct k612 *k = chip->state;
	int x = k->v.column;

	if (k->v.scroll) {
		shift(chip->ram, k->v.decrement);
		x = k->v.decrement ? 0 : chip->ram->width - 1;
		k->v.column = -1;
	} else if (x < 0) {
		chip_undefined(chip, "the column is not known after a scroll write or a wrap");
	} else {
		k->v.column += k->v.decrement ? -1 : 1;
		if (k->v.column > 0xFF)
			k->v.column = -1;
	}
	for (int y = 0; y < 8; y++)
		bitmap_set(chip->ram, x, y, bits & 0x80U >> y);
}

static unsigned glyph_column(uint8_t byte, int x)
{
	struct glyph5x7 glyph;
	unsigned bits = 0;

	font5x7_find(character(byte), &glyph);
	for (int y = 0; y < 7 && x < 5; y++)
		bits |= (unsigned)glyph5x7_get(&glyph, x, y) << (7 - y);
	return bits;
}

static int write_character(struct chip *chip, uint8_t byte)
{
	struct k612 *k = chip->state;

	for (int i = 0; i < CELL; i++)
		write_column(chip, glyph_column(byte, k->v.decrement ? CELL - 1 - i : i));
	return BYTE_US + (k->v.scroll ? 0 : k->v.character_delay);
}

/* The sheet gives each effect's result and duration; the pictures in between are not shown. */
static int effect(struct chip *chip, uint8_t which)
{
	static const int delays_ms[] = {0, 25, 50, 100, 150, 200, 250, 300};
	struct k612 *k = chip->state;

	if (which <= 1) {
		chip->power = which == 0;
		return 500000;
	}
	if (which <= 7) {
		bitmap_clear(chip->ram);
		for (int i = 0; i < CELLS; i++)
			chip_draw_glyph(chip->ram, character(k->v.text[i]),
					(struct rect){i * CELL, 0, 5, 7}, BLEND_OPAQUE);
		k->v.column = -1;
		return 800000;
	}
	if (which >= 0x10 && which <= 0x17)
		k->v.character_delay = 1000 * delays_ms[which - 0x10];
	else
		chip_bad(chip, "there is no effect %02XH", which);
	return BYTE_US;
}

static void call(struct chip *chip, const struct program *program)
{
	struct k612 *k = chip->state;

	/* A call as the last byte is a jump, which is how a macro repeats. */
	if (k->v.depth > 0 &&
	    k->v.calls[k->v.depth - 1].at == k->v.calls[k->v.depth - 1].program->length)
		k->v.depth--;
	if (k->v.depth == 2) {
		chip_undefined(chip, "macros nest only one level deep");
	} else if (program->length > 0) {
		k->v.calls[k->v.depth].program = program;
		k->v.calls[k->v.depth++].at = 0;
	}
	chip->running = k->v.depth > 0;
}

static void store_macro(struct chip *chip, const uint8_t *bytes)
{
	struct k612 *k = chip->state;
	int used = bytes[2];

	if (bytes[1] < 0xE0 || chip->running) {
		chip_bad(chip, "macro %02XH cannot be stored here", bytes[1]);
		return;
	}
	struct program *macro = &k->macros[bytes[1] - 0xE0];
	for (const struct program *other = k->macros; other < k->macros + MACROS; other++)
		used += other == macro ? 0 : other->length;
	if (used > MACRO_SPACE) {
		chip_undefined(chip, "the macros would take %d of %d bytes", used, MACRO_SPACE);
		return;
	}
	macro->length = bytes[2];
	memcpy(macro->bytes, bytes + 3, bytes[2]);
}

static int obey_single(struct chip *chip, uint8_t byte)
{
	struct k612 *k = chip->state;

	if (byte >= 0xE0) {
		call(chip, &k->macros[byte - 0xE0]);
	} else if (byte >= 0x20) {
		return write_character(chip, byte);
	} else if (byte == 0x10) {
		reset(chip);
		return 500;
	} else if (byte == 0x11) {
		k->v.scroll = !k->v.scroll;
	} else if (byte == 0x12) {
		k->v.decrement = !k->v.decrement;
	} else if (byte == 0x13) {
		chip->power = !chip->power;
	} else if (byte == 0x14) {
		k->v.inverted = !k->v.inverted;
	} else if (byte == 0x18) {
		memset(k->v.text, ' ', CELLS);
	} else if (byte == 0x1F && k->v.taken > FIFO) {
		chip_undefined(chip, "a loop of more than %d bytes", FIFO);
	} else if (byte == 0x1F) {
		k->v.depth = 0;
		call(chip, &k->v.history);
	} else {
		chip_bad(chip, "there is no command %02XH", byte);
	}
	return BYTE_US;
}

static int obey_pair(struct chip *chip, uint8_t command, uint8_t value)
{
	struct k612 *k = chip->state;

	if (command == 0x1A)
		return effect(chip, value);
	if (command == 0x1D)
		return BYTE_US + (int)(value * INT64_C(1000000) / 0x55);
	if (command == 0x15)
		k->v.column = value;
	else if (k->v.column < 0 || value > 0x7F)
		chip_undefined(chip, "a relative move from an unknown column, or beyond 127");
	else
		k->v.column = (k->v.column + value) % COLUMNS;
	return BYTE_US;
}

static int obey_byte(struct chip *chip, uint8_t byte)
{
	struct k612 *k = chip->state;
	static uint8_t const pairs[] = {0x15, 0x16, 0x1A, 0x1D};
	uint8_t *bytes = k->v.command.bytes;
	int at = k->v.command.length++, busy = BYTE_US;
	bool done = true;

	bytes[at] = byte;
	if (bytes[0] == 0x17) {
		if (at == 1 && byte == 0)
			chip_undefined(chip, "a graphic write of length 0");
		if (at > 1)
			write_column(chip, byte);
		done = at > 0 && at == 1 + bytes[1];
	} else if (bytes[0] == 0x19) {
		if (at > 0)
			k->v.text[at - 1] = byte;
		done = at == CELLS;
	} else if (bytes[0] == 0x1C) {
		done = at > 1 && at == 2 + bytes[2];
		busy = done ? 20000 : at == 1 ? 10000 : at > 2 ? 5000 : BYTE_US;
		/* The 10 ms that the number takes are a write already, whatever follows. */
		if (at == 1)
			chip_wrote_eeprom(chip);
		if (done)
			store_macro(chip, bytes);
	} else if (memchr(pairs, bytes[0], sizeof(pairs))) {
		done = at == 1;
		busy = done ? obey_pair(chip, bytes[0], byte) : busy;
	} else {
		busy = obey_single(chip, byte);
	}
	if (done)
		k->v.command.length = 0;
	return busy;
}

static int end_sequence(struct chip *chip, uint8_t last)
{
	struct k612 *k = chip->state;

	if (k->v.command.length > 0 || k->v.loose_marks != 3)
		chip_undefined(chip, "1EH 1EH 1EH was matched inside a command");
	k->v.command.length = k->v.loose_marks = 0;
	if (last != 0xFE)
		return BYTE_US;
	memset(k->macros, 0, sizeof(k->macros));
	chip_wrote_eeprom(chip);
	return 200000;
}

static int obey(struct chip *chip, unsigned item)
{
	struct k612 *k = chip->state;
	uint8_t byte = (uint8_t)item;

	k->v.taken += k->v.taken <= FIFO;
	if (item & ITEM_IDLE)
		return BYTE_US;
	if (item & ITEM_SEQUENCE)
		return end_sequence(chip, byte);
	if (byte == 0x1E && k->v.command.length == 0) {
		k->v.loose_marks++;
		return BYTE_US;
	}
	if (k->v.loose_marks > 0)
		chip_bad(chip, "1EH is no command unless there are three");
	k->v.loose_marks = 0;
	if (k->v.history.length <= FIFO)
		k->v.history.bytes[k->v.history.length++] = byte;
	return obey_byte(chip, byte);
}

static int run(struct chip *chip)
{
	struct k612 *k = chip->state;
	int top = k->v.depth - 1;
	int busy = obey_byte(chip, k->v.calls[top].program->bytes[k->v.calls[top].at++]);

	while (k->v.depth > 0 &&
	       k->v.calls[k->v.depth - 1].at >= k->v.calls[k->v.depth - 1].program->length)
		k->v.depth--;
	chip->running = k->v.depth > 0;
	return busy;
}

static void stop(struct chip *chip)
{
	struct k612 *k = chip->state;

	if (!chip->running && chip->queued == 0)
		end_sequence(chip, 0xFF);
	k->v.depth = k->v.command.length = k->v.history.length = k->v.loose_marks = 0;
	k->v.taken = 0;
	chip->running = false;
	chip->queued = 0;
	chip->busy_until = chip->now + BYTE_US * USEC;
}

static void arrive_sequence(struct chip *chip, uint8_t last)
{
	struct k612 *k = chip->state;

	if (last > 0x1F && last < 0xFE)
		chip_bad(chip, "1EH 1EH 1EH %02XH is no command", last);
	if (k->v.selected && last == 0xFF)
		stop(chip);
	else if (k->v.selected && !chip->running)
		chip_queue(chip, ITEM_SEQUENCE | last);
	if (last <= 0x1F)
		k->v.selected = last == 0 || chip->address == 0 || last == chip->address;
}

static void arrive(struct chip *chip, uint8_t raw)
{
	struct k612 *k = chip->state;

	if (chip->options->web && (raw < 0x10 || raw == 0x20))
		return;
	int byte = chip_decode_hex(chip, &k->v.hex, raw);
	if (byte >= 0 && k->v.marks == 3) {
		k->v.marks = 0;
		arrive_sequence(chip, (uint8_t)byte);
		return;
	}
	if (byte >= 0)
		k->v.marks = byte == 0x1E ? k->v.marks + 1 : 0;
	if (chip->running)
		return;
	if (k->v.selected)
		chip_queue(chip, byte < 0 ? ITEM_IDLE : (unsigned)byte);
	else if (!chip_reads(chip, READ_FREE_BYSTANDERS))
		chip_queue(chip, ITEM_IDLE);
}

static void power_up(struct chip *chip)
{
	/* It leaves every toggle the wrong way round, and never ends. */
	static const struct program nuisance = {"\x10\x11\x14"
						"DEMO\x12\x1D\x02\xE0",
						11};
	struct k612 *k = chip->state;

	memset(&k->v, 0, sizeof(k->v));
	memset(k->v.text, ' ', CELLS);
	k->v.selected = chip->address == 0;
	if (chip_reads(chip, READ_BOOT_MACRO) && k->macros[0].length == 0)
		k->macros[0] = nuisance;
	call(chip, &k->macros[0]);
}

static void overlay(struct chip *chip, struct bitmap *glass)
{
	const struct k612 *k = chip->state;

	if (k->v.inverted)
		bitmap_invert(glass, bitmap_bounds(glass));
}

static bool mid_command(const struct chip *chip)
{
	const struct k612 *k = chip->state;

	return k->v.command.length > 0 || k->v.loose_marks > 0 || k->v.hex.pending > 0;
}

const struct chip_type k612c5_chip = {
	.model = "GU128x8T-K612C5",
	.width = COLUMNS,
	.height = 8,
	.bauds = {9600, 19200},
	.buffer = FIFO,
	.has_parity = true,
	.has_address = true,
	.has_web = true,
	.echoes = true,
	.readings = READ_FREE_BYSTANDERS | READ_BOOT_MACRO,
	.state_size = sizeof(struct k612),
	.power_up = power_up,
	.arrive = arrive,
	.obey = obey,
	.run = run,
	.overlay = overlay,
	.mid_command = mid_command,
};
