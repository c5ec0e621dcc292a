/* The LCD-compatible commands of the 7806. */
#include <string.h>

#include "proto/emu/gu7806.h"

enum { LINE = 40, SECOND_LINE = 0x40 };

int32_t gu7806_emu_character(uint8_t byte, bool katakana)
{
	if (byte >= 0x20 && byte < 0x7E && byte != 0x5C)
		return byte;
	if (!katakana)
		return 0;
	if (byte >= 0xA1 && byte <= 0xDD)
		return 0xFF61 + byte - 0xA1;
	switch (byte) {
	case 0x5C:
		return U'¥';
	case 0x7E:
		return U'→';
	case 0x7F:
		return U'←';
	case 0xDE:
		return U'゛';
	case 0xDF:
		return U'゜';
	default:
		return 0;
	}
}

/* Where an address shows on the glass; empty if it does not. */
static struct rect cell_of(const struct chip *chip, int address)
{
	const struct gu7806 *g = chip->state;
	int row = address >= SECOND_LINE, column = (address % SECOND_LINE + LINE - g->shift) % LINE;

	if (gu7806_is_wide(chip))
		return (struct rect){7 * column, 8 * row, 5, 7};
	row += column >= 20 ? 2 : 0;
	column %= 20;
	if (column >= 16 || row >= g->lines)
		return (struct rect){0};
	return (struct rect){8 * column, row * (32 / g->lines), 7, 7};
}

static void draw_cell(struct chip *chip, int address)
{
	const struct gu7806 *g = chip->state;
	struct rect cell = cell_of(chip, address);
	uint8_t code = g->dd[address];

	if (code >= 0x10) {
		chip_draw_glyph(chip->ram, gu7806_emu_character(code, true), cell, BLEND_OPAQUE);
		return;
	}
	for (int y = 0; y < cell.h; y++)
		for (int x = 0; x < cell.w; x++)
			bitmap_set(chip->ram, cell.x + x, cell.y + y,
				   g->cg[code % 8 * 8 + y] >> (cell.w - 1 - x) & 1);
}

void gu7806_emu_lcd_redraw(struct chip *chip)
{
	bitmap_clear(chip->ram);
	for (int i = 0; i < LINE; i++) {
		draw_cell(chip, i);
		draw_cell(chip, SECOND_LINE + i);
	}
}

void gu7806_emu_lcd_reset(struct chip *chip)
{
	struct gu7806 *g = chip->state;

	memset(g->dd, ' ', sizeof(g->dd));
	g->address = g->shift = 0;
	g->in_cg = g->decrement = false;
	bitmap_clear(chip->ram);
}

static void step(struct gu7806 *g, bool back)
{
	if (g->in_cg) {
		g->address = (g->address + (back ? 63 : 1)) % 64;
		return;
	}
	int index = g->address % SECOND_LINE + (g->address >= SECOND_LINE ? LINE : 0);
	index = (index + (back ? 2 * LINE - 1 : 1)) % (2 * LINE);
	g->address = index < LINE ? index : SECOND_LINE + index - LINE;
}

static void shift(struct chip *chip, bool rightwards)
{
	struct gu7806 *g = chip->state;

	g->shift = (g->shift + (rightwards ? LINE - 1 : 1)) % LINE;
	gu7806_emu_lcd_redraw(chip);
}

static int obey(struct chip *chip, uint8_t code)
{
	struct gu7806 *g = chip->state;

	if (code >= 0x80 && code % SECOND_LINE < LINE) {
		g->address = code - 0x80;
		g->in_cg = false;
	} else if (code >= 0x40 && code < 0x80) {
		g->address = code - 0x40;
		g->in_cg = true;
	} else if (code == 0x20 || code == 0x30) {
		g->command = code;
		g->narrow = code == 0x20;
	} else if (code == 0x18 || code == 0x1C) {
		shift(chip, code == 0x1C);
		return 150;
	} else if (code == 0x10 || code == 0x14) {
		step(g, code == 0x10);
	} else if (code >= 0x08 && code <= 0x0F) {
		chip->power = code & 4;
		g->cursor = code & 1;
		return 50;
	} else if (code >= 0x04 && code <= 0x07) {
		g->decrement = !(code & 2);
		g->shifts = code & 1;
	} else if (code == 0x02) {
		g->address = 0;
		g->in_cg = false;
		if (g->shift != 0) {
			g->shift = 0;
			gu7806_emu_lcd_redraw(chip);
		}
		return 500;
	} else if (code == 0x01) {
		gu7806_emu_lcd_reset(chip);
		return 150;
	} else {
		chip_bad(chip, "there is no command %02XH", code);
	}
	return 40;
}

int gu7806_emu_lcd_command(struct chip *chip, uint8_t code)
{
	struct gu7806 *g = chip->state;

	if (g->graphic && !chip_reads(chip, READ_KEEPS_GRAPHICS))
		gu7806_emu_lcd_redraw(chip);
	g->graphic = false;
	return obey(chip, code);
}

int gu7806_emu_lcd_write(struct chip *chip, uint8_t byte)
{
	struct gu7806 *g = chip->state;
	bool shifts = g->shifts && !g->in_cg;

	if (g->in_cg) {
		g->cg[g->address] = byte;
		for (int i = 0; i < (int)sizeof(g->dd); i++)
			if (g->dd[i] < 0x10)
				draw_cell(chip, i);
	} else {
		g->dd[g->address] = byte;
		draw_cell(chip, g->address);
	}
	step(g, g->decrement);
	if (!shifts)
		return 40;
	shift(chip, g->decrement);
	return 40 + (gu7806_is_wide(chip) ? 300 : 150);
}

uint8_t gu7806_emu_lcd_read(struct chip *chip)
{
	struct gu7806 *g = chip->state;
	uint8_t byte = g->in_cg ? g->cg[g->address] : g->dd[g->address];

	if (g->graphic)
		chip_undefined(chip, "nothing can be read back in graphic mode");
	step(g, g->decrement);
	return byte;
}

void gu7806_emu_lcd_overlay(struct chip *chip, struct bitmap *glass)
{
	const struct gu7806 *g = chip->state;

	if (g->cursor && !g->graphic && !g->in_cg)
		bitmap_fill(glass, cell_of(chip, g->address), true);
}
