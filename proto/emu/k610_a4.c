/* What only the A4 has: macros, EEPROM, and the I/O port with its keys. */
#include <string.h>

#include "proto/emu/k610.h"

int k610_emu_run_macro(struct chip *chip, const uint8_t *args)
{
	struct k610 *k = chip->state;

	if (chip->running) {
		chip_undefined(chip, "a macro runs a macro");
		return 50;
	}
	k->v.macro = args[0];
	k->v.macro_at = 0;
	chip->running = k->eeprom.macro_lengths[args[0]] > 0;
	return 50;
}

static bool write_eeprom(struct chip *chip)
{
	const struct k610 *k = chip->state;

	if (!k->eeprom.locked)
		chip_wrote_eeprom(chip);
	return !k->eeprom.locked;
}

static int macro_byte(struct chip *chip, uint8_t byte)
{
	struct k610 *k = chip->state;

	if (!k->eeprom.locked)
		k->eeprom.macros[k->v.args[0]][k->v.data_at] = byte;
	if (++k->v.data_at == k->v.data_length)
		k->v.data = NULL;
	return 10000;
}

static int store_macro(struct chip *chip, const uint8_t *args)
{
	struct k610 *k = chip->state;
	int used = args[1];

	for (int i = 0; i < K610_MACROS; i++)
		used += i == args[0] ? 0 : k->eeprom.macro_lengths[i];
	if (used > K610_MACRO_SPACE)
		chip_undefined(chip, "the macros would take %d of %d bytes", used,
			       K610_MACRO_SPACE);
	if (write_eeprom(chip))
		k->eeprom.macro_lengths[args[0]] = args[1];
	k->v.data = args[1] ? macro_byte : NULL;
	k->v.data_at = 0;
	k->v.data_length = args[1];
	return 10000;
}

static int erase_macros(struct chip *chip, const uint8_t *args)
{
	struct k610 *k = chip->state;

	if (write_eeprom(chip)) {
		memset(k->eeprom.macro_lengths, 0, sizeof(k->eeprom.macro_lengths));
		chip->running = false;
	}
	return 80000;
}

static int lock(struct chip *chip, const uint8_t *args)
{
	struct k610 *k = chip->state;

	k->eeprom.locked = args[0] == 0x4C;
	chip_wrote_eeprom(chip);
	return 10000;
}

static int set_comms(struct chip *chip, const uint8_t *args)
{
	struct k610 *k = chip->state;

	if (args[1] & 0x78)
		chip_undefined(chip, "bits 3 to 6 of the comms byte are not documented");
	if (write_eeprom(chip))
		k->eeprom.comms = args[1];
	return 10000;
}

static int port_direction(struct chip *chip, const uint8_t *args)
{
	struct k610 *k = chip->state;

	if (write_eeprom(chip)) {
		chip->port.setting = args[1];
		k->eeprom.keys = false;
	}
	return 20000;
}

static int port_write(struct chip *chip, const uint8_t *args)
{
	chip->port.outputs = args[1];
	return 50;
}

static int port_read(struct chip *chip, const uint8_t *args)
{
	const struct emu_port *port = &chip->port;

	chip_reply(chip,
		   (port->inputs & port->setting) | (port->outputs & (uint8_t)~port->setting));
	return 50;
}

void k610_emu_input(struct chip *chip, uint8_t before)
{
	const struct k610 *k = chip->state;

	if (k->v.reports_port && !k->eeprom.keys &&
	    (before ^ chip->port.inputs) & chip->port.setting)
		port_read(chip, NULL);
}

void k610_emu_press(struct chip *chip, uint8_t code)
{
	const struct k610 *k = chip->state;

	if (k->eeprom.keys)
		chip_reply(chip, code);
}

static int scan_keys(struct chip *chip, const uint8_t *args)
{
	struct k610 *k = chip->state;

	if (write_eeprom(chip))
		k->eeprom.keys = true;
	return 10000;
}

/* The 2002 sheet has a status request here, and does not say what the answer is. */
static int status_or_hex_mode(struct chip *chip, const uint8_t *args)
{
	struct k610 *k = chip->state;

	if (chip_reads(chip, READ_LATE_FIRMWARE))
		k->v.binary = args[0] == 0x42;
	else if (args[0] == 0x48)
		chip_reply(chip, 0);
	else
		chip_bad(chip, "there is no command 1BH 42H");
	return 50;
}

static int no_area_write(struct chip *chip, const uint8_t *args)
{
	chip_bad(chip, "1FH needs firmware 3");
	return 50;
}

const struct k610_command k610_a4_commands[] = {
	{0x01, 0x07, 0, k610_emu_run_macro},
	{0x1F, 0x1F, 0, no_area_write},
	{0},
};

const struct k610_command k610_a4_escapes[] = {
	{0x00, 0x07, 1, store_macro},	 {0x42, 0x42, 0, status_or_hex_mode},
	{0x44, 0x44, 1, port_direction}, {0x48, 0x48, 0, status_or_hex_mode},
	{0x49, 0x49, 1, set_comms},	 {0x4B, 0x4B, 0, scan_keys},
	{0x4C, 0x4C, 0, lock},		 {0x4D, 0x4D, 0, erase_macros},
	{0x4F, 0x4F, 1, port_write},	 {0x52, 0x52, 0, port_read},
	{0x55, 0x55, 0, lock},		 {0},
};
