/* The K610A4 and K610A7, from their datasheets: packets, the hex prefix, and the parser. */
#include "proto/emu/k610.h"

#include <string.h>

static const struct k610_command *find_in(const struct k610_command *table, uint8_t code)
{
	for (; table && table->obey; table++)
		if (code >= table->first && code <= table->last)
			return table;
	return NULL;
}

static const struct k610_command *find(const struct chip *chip, bool escaped, uint8_t code)
{
	const struct k610_command *own = escaped ? k610_a7_escapes : NULL;

	if (k610_is_a4(chip))
		own = escaped ? k610_a4_escapes : k610_a4_commands;
	own = find_in(own, code);
	return own ? own : find_in(escaped ? k610_escapes : k610_plain_commands, code);
}

static int parse(struct chip *chip, uint8_t byte)
{
	struct k610 *k = chip->state;

	if (k->v.data)
		return k->v.data(chip, byte);
	if (!k->v.command) {
		bool escaped = k->v.escaped;

		k->v.escaped = !escaped && byte == 0x1B;
		if (k->v.escaped)
			return 50;
		k->v.command = find(chip, escaped, byte);
		k->v.have = 0;
		if (!k->v.command) {
			chip_bad(chip, "there is no command %s%02XH", escaped ? "1BH " : "", byte);
			return 50;
		}
	}
	const struct k610_command *command = k->v.command;
	k->v.args[k->v.have++] = byte;
	if (k->v.have <= command->arguments)
		return 50;
	k->v.command = NULL;
	return command->obey(chip, k->v.args);
}

static int overhead(const struct chip *chip)
{
	const struct k610 *k = chip->state;

	return 100 + (k->v.mode & 0x10 ? 50 : 0);
}

static int obey(struct chip *chip, unsigned raw)
{
	struct k610 *k = chip->state;
	int extra = overhead(chip);
	int byte = k->v.binary ? (int)raw : chip_decode_hex(chip, &k->v.hex, (uint8_t)raw);

	k->v.testing = false;
	if (!chip_reads(chip, READ_DECODED_SUM))
		k->v.sum += (uint8_t)raw;
	else if (byte >= 0)
		k->v.sum += (uint8_t)byte;
	return extra + (byte < 0 ? 50 : parse(chip, (uint8_t)byte));
}

static int run(struct chip *chip)
{
	struct k610 *k = chip->state;
	uint8_t byte = k->eeprom.macros[k->v.macro][k->v.macro_at++];

	chip->running = k->v.macro_at < k->eeprom.macro_lengths[k->v.macro];
	return overhead(chip) + parse(chip, byte);
}

static void end_packet(struct chip *chip)
{
	struct k610 *k = chip->state;
	const uint8_t *bytes = k->v.packet.bytes;
	int length = k->v.packet.length;
	uint8_t sum = 0;

	for (int i = 0; i < length; i++)
		sum += bytes[i];
	if (bytes[length] != sum || bytes[length + 1] != 0x03) {
		chip_bad(chip, "a packet has the wrong sum or footer");
		chip_reply(chip, 'E');
		return;
	}
	for (int i = 0; i < length; i++)
		chip_queue(chip, bytes[i]);
	chip_reply(chip, 'P');
}

static void arrive(struct chip *chip, uint8_t byte)
{
	struct k610 *k = chip->state;

	if (!chip->options->packet) {
		chip_queue(chip, byte);
		return;
	}
	int at = k->v.packet.at++;
	if (at == 0 && byte != 0x02) {
		chip_bad(chip, "%02XH is outside a packet", byte);
		k->v.packet.at = 0;
	} else if (at == 1 && (byte == 0 || byte > 32)) {
		chip_bad(chip, "a packet of %d bytes", byte);
		chip_reply(chip, 'E');
		k->v.packet.at = 0;
	} else if (at == 1) {
		k->v.packet.length = byte;
	} else if (at > 1) {
		k->v.packet.bytes[at - 2] = byte;
		if (at == k->v.packet.length + 3) {
			end_packet(chip);
			k->v.packet.at = 0;
		}
	}
}

static void power_up(struct chip *chip)
{
	struct k610 *k = chip->state;

	memset(&k->v, 0, sizeof(k->v));
	k610_emu_reset(chip);
	k->v.reports_port = k->eeprom.comms & 0x80;
	k610_emu_run_macro(chip, (const uint8_t[]){0});
}

static void overlay(struct chip *chip, struct bitmap *glass)
{
	const struct k610 *k = chip->state;

	if (k->v.mode & 0x10)
		bitmap_fill(glass, (struct rect){k->v.x, k->v.y, k->v.font.width, 1}, true);
	k610_emu_draw_windows(chip, glass);
	if (k->v.testing)
		bitmap_fill(glass, bitmap_bounds(glass), true);
}

static bool mid_command(const struct chip *chip)
{
	const struct k610 *k = chip->state;

	return k->v.command || k->v.data || k->v.escaped || k->v.hex.pending || k->v.packet.at;
}

#define K610_CHIP                                                                             \
	.start_up = 30000, .has_parity = true, .state_size = sizeof(struct k610),             \
	.power_up = power_up, .arrive = arrive, .obey = obey, .run = run, .overlay = overlay, \
	.mid_command = mid_command

const struct chip_type k610a4_chip = {
	K610_CHIP,
	.model = "GU128x32D-K610A4",
	.width = 128,
	.height = 32,
	.bauds = {19200, 4800, 9600, 38400},
	.buffer = 1,
	.press = k610_emu_press,
	.input = k610_emu_input,
	.readings = READ_DECODED_SUM | READ_TEXT_BLANKS_ROW | READ_LATE_FIRMWARE,
};

const struct chip_type k610a7_chip = {
	K610_CHIP,
	.model = "GU112x16G-K610A7",
	.width = 112,
	.height = 16,
	.bauds = {9600, 19200, 38400, 76800},
	.buffer = 256,
	.has_packets = true,
	.readings = READ_DECODED_SUM | READ_TEXT_BLANKS_ROW | READ_RESET_RESTORES_HEX,
};
