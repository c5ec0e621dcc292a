/* Inside the 7806 emulator. gu7806.c has the interfaces and graphic mode. */
#ifndef PROTO_EMU_GU7806_H
#define PROTO_EMU_GU7806_H

#include "proto/emu/chip.h"

struct gu7806 {
	bool rs_low;
	uint8_t command; /* the one whose arguments are coming, or 0 */
	uint8_t args[8];
	int have;

	bool graphic;
	int x, y; /* the graphic cursor */
	bool cursor_lost;
	int font_width, font_height, spacing;
	bool katakana;
	struct rect image;
	uint8_t image_letter;
	int image_at, image_length;

	uint8_t dd[128], cg[64];
	int address, shift, lines;
	bool in_cg, decrement, shifts, cursor, flickerless;

	bool narrow;		    /* the bus is 4 bits wide */
	int nibble;		    /* the first of a pair, or -1 */
	int port_answer, port_left; /* the first is -1 for none */
	uint8_t port_status;
};

static inline bool gu7806_is_wide(const struct chip *chip)
{
	return chip->type == &gu280x16g_chip;
}

/* The character that a code stands for, or 0 if we cannot tell. */
int32_t gu7806_emu_character(uint8_t byte, bool katakana);

/* Those that return an int return the busy time. */
void gu7806_emu_lcd_reset(struct chip *chip);
void gu7806_emu_lcd_redraw(struct chip *chip);
int gu7806_emu_lcd_command(struct chip *chip, uint8_t code);
int gu7806_emu_lcd_write(struct chip *chip, uint8_t byte);
uint8_t gu7806_emu_lcd_read(struct chip *chip);
void gu7806_emu_lcd_overlay(struct chip *chip, struct bitmap *glass);
int gu7806_emu_port_command(struct chip *chip, uint8_t code);
int gu7806_emu_port_argument(struct chip *chip, uint8_t byte);
void gu7806_emu_port_input(struct chip *chip, uint8_t before);

#endif
