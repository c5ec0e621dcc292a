/* The GU128x32F-7806AC and GU280x16G-7806A, from their datasheets. */
#include "proto/emu/gu7806.h"

#include <string.h>

static int point_size(const struct chip *chip)
{
	return gu7806_is_wide(chip) ? 3 : 2;
}

static void read_point(const struct chip *chip, const uint8_t *bytes, int *x, int *y)
{
	*x = gu7806_is_wide(chip) ? bytes[0] << 8 | bytes[1] : bytes[0];
	*y = bytes[point_size(chip) - 1];
}

/* Whether the cursor moves down first, under the letter that started the image. */
static bool moves_down(const struct chip *chip, uint8_t letter)
{
	if (gu7806_is_wide(chip) && !chip_reads(chip, READ_SWAPPED_V))
		return letter == 'h' || letter == 'v';
	return letter == 'h' || letter == 'V';
}

/* The eight dots that byte `index` of the image stands for. */
static struct rect image_dots(const struct chip *chip, int index)
{
	const struct gu7806 *g = chip->state;
	bool vertical = g->image_letter == 'V' || g->image_letter == 'v';
	int w = vertical ? 1 : 8, h = vertical ? 8 : 1;
	int across = (g->image.w + w - 1) / w, down = (g->image.h + h - 1) / h;
	bool downwards = moves_down(chip, g->image_letter);
	int column = downwards ? index / down : index % across;
	int row = downwards ? index % down : index / across;

	return (struct rect){g->image.x + column * w, g->image.y + row * h, w, h};
}

static int image_byte(struct chip *chip, uint8_t byte)
{
	struct gu7806 *g = chip->state;
	struct rect dots = image_dots(chip, g->image_at++);

	for (int i = 0; i < 8; i++) {
		int x = dots.x + i % dots.w, y = dots.y + i / dots.w;

		if (rect_contains(g->image, x, y))
			bitmap_set(chip->ram, x, y, byte & 0x80 >> i);
	}
	return 250;
}

static int area_command(struct chip *chip, uint8_t letter)
{
	struct gu7806 *g = chip->state;
	int x1, y1, x2, y2;

	read_point(chip, g->args, &x1, &y1);
	read_point(chip, g->args + point_size(chip), &x2, &y2);
	struct rect area = {x1, y1, x2 - x1 + 1, y2 - y1 + 1};
	g->cursor_lost = true;
	/* A driver for a real sibling relies on y2 one past the edge, and on nothing more. */
	if (rect_is_empty(area) || x2 >= chip->ram->width || y2 > chip->ram->height) {
		chip_undefined(chip, "the area (%d, %d) to (%d, %d)", x1, y1, x2, y2);
	} else if (letter == 'I') {
		bitmap_invert(chip->ram, area);
	} else if (letter == 'F' || letter == 'C') {
		bitmap_fill(chip->ram, area, letter == 'F');
	} else if (letter == 'O' || letter == 'o') {
		bitmap_outline(chip->ram, area, area, letter == 'O');
	} else if (letter && strchr("VvHh", letter)) {
		bool vertical = letter == 'V' || letter == 'v';

		g->image = area;
		g->image_letter = letter;
		g->image_at = 0;
		g->image_length =
			vertical ? area.w * ((area.h + 7) / 8) : (area.w + 7) / 8 * area.h;
	} else {
		chip_bad(chip, "there is no area command %02XH", letter);
	}
	return 540;
}

static int font_command(struct chip *chip, uint8_t letter)
{
	static const int sizes[][2] = {{5, 5}, {5, 7}, {10, 14}, {7, 7}, {7, 15}, {20, 28}};
	struct gu7806 *g = chip->state;
	const char *known = gu7806_is_wide(chip) ? "AaBbCc12" : "AaBbCcDdEeFf12PML34";

	if (!letter || !strchr(known, letter)) {
		chip_bad(chip, "there is no font command %02XH", letter);
	} else if (letter == '1' || letter == '2') {
		g->spacing = letter - '0';
	} else if (letter == 'L' || letter == '3' || letter == '4') {
		g->lines = letter == 'L' ? 2 : letter - '0';
		if (!g->graphic)
			gu7806_emu_lcd_redraw(chip);
		return 40;
	} else if (letter != 'P' && letter != 'M') { /* the stand-in glyphs are all one width */
		g->katakana = letter < 'a';
		g->font_width = sizes[(letter | 0x20) - 'a'][0];
		g->font_height = sizes[(letter | 0x20) - 'a'][1];
	}
	g->graphic |= letter != 'D' && letter != 'd';
	return 40;
}

/* The 128x32F's sheet lets the cursor go 16 rows below the glass, which then cuts the text. */
static int lowest_cursor(const struct chip *chip)
{
	return chip->ram->height + (gu7806_is_wide(chip) ? 0 : 15);
}

static int graphic_text(struct chip *chip, uint8_t byte)
{
	struct gu7806 *g = chip->state;
	struct rect cell = {g->x, g->y - g->font_height, g->font_width, g->font_height};
	int advance = g->font_width + g->spacing;

	if (g->cursor_lost || cell.y < 0 || g->y > lowest_cursor(chip) ||
	    cell.x + cell.w > chip->ram->width) {
		chip_undefined(chip, "text at an unknown place, or across the edge");
	} else if (byte < 0x10) {
		chip_undefined(chip, "a user glyph in graphic mode");
	} else {
		int rows = cell.h + chip_reads(chip, READ_TEXT_BLANKS_ROW);

		bitmap_fill(chip->ram, (struct rect){cell.x, cell.y, advance, rows}, false);
		chip_draw_glyph(chip->ram, gu7806_emu_character(byte, g->katakana), cell, BLEND_OR);
	}
	g->x += advance;
	return 250;
}

static int argument(struct chip *chip, uint8_t byte)
{
	struct gu7806 *g = chip->state;
	uint8_t command = g->command;
	int wanted = command == 0xF0   ? point_size(chip)
		     : command == 0xF1 ? 2 * point_size(chip) + 1
				       : 1;

	g->args[g->have++] = byte;
	if (g->have < wanted)
		return 40;
	g->command = 0;
	if (command == 0xF1)
		return area_command(chip, byte);
	if (command == 0xF2)
		return font_command(chip, byte);
	if (command == 0xF0) {
		read_point(chip, g->args, &g->x, &g->y);
		g->cursor_lost = false;
	} else if (byte <= 3) {
		chip->brightness = 100 - 25 * byte;
	} else {
		chip_bad(chip, "there is no luminance %02XH", byte);
	}
	return 40;
}

static bool mid_command(const struct chip *chip)
{
	const struct gu7806 *g = chip->state;

	/* The luminance is optional, and so is a last band that lies wholly below the glass. */
	for (int i = g->image_at; i < g->image_length; i++)
		if (image_dots(chip, i).y < chip->ram->height)
			return true;
	return g->rs_low || g->command >= 0xF0;
}

static int start_command(struct chip *chip, uint8_t code)
{
	struct gu7806 *g = chip->state;

	g->command = 0;
	g->have = g->image_length = 0;
	if (code < 0xF0)
		return gu7806_emu_lcd_command(chip, code);
	if (code <= 0xF2) {
		g->command = code;
		g->graphic |= code != 0xF2;
	} else if (code == 0xF3 && !gu7806_is_wide(chip)) {
		g->flickerless = true;
	} else if (code >= 0xF4 && code <= 0xF8 && chip->options->interface == EMU_PARALLEL) {
		return gu7806_emu_port_command(chip, code);
	} else {
		chip_bad(chip, "there is no command %02XH on this interface", code);
	}
	return 40;
}

static uint8_t read_cursor(struct chip *chip)
{
	const struct gu7806 *g = chip->state;

	if (!g->graphic || !chip_reads(chip, READ_GRAPHIC_CURSOR))
		return (uint8_t)g->address;
	if (g->cursor_lost)
		chip_undefined(chip,
			       "the graphic cursor is read where the sheets do not say it is");
	return g->cursor_lost ? 0 : g->x & 0x7F;
}

static int serial_command(struct chip *chip, uint8_t byte)
{
	struct gu7806 *g = chip->state;

	if (mid_command(chip))
		chip_undefined(chip, "%02XH inside a command may be data or may end it", byte);
	if (byte == 0x0F)
		g->rs_low = true;
	else
		chip_reply(chip, byte == 0xFE ? gu7806_emu_lcd_read(chip) : read_cursor(chip));
	return 40;
}

static int data(struct chip *chip, uint8_t byte)
{
	const struct gu7806 *g = chip->state;

	if (g->image_at < g->image_length)
		return image_byte(chip, byte);
	if (g->command)
		return g->command >= 0xF4 ? gu7806_emu_port_argument(chip, byte)
					  : argument(chip, byte);
	return g->graphic ? graphic_text(chip, byte) : gu7806_emu_lcd_write(chip, byte);
}

static int with_cursor(const struct chip *chip, int busy)
{
	const struct gu7806 *g = chip->state;

	return busy + (g->cursor && !g->graphic ? 20 : 0);
}

static int obey(struct chip *chip, unsigned item)
{
	struct gu7806 *g = chip->state;
	uint8_t byte = (uint8_t)item;
	bool literal = chip_reads(chip, READ_LITERAL) &&
		       (g->image_at < g->image_length || g->command >= 0xF0);

	if (g->rs_low) {
		g->rs_low = false;
		return with_cursor(chip, start_command(chip, byte));
	}
	return with_cursor(chip, !literal && (byte == 0x0F || byte >= 0xFE)
					 ? serial_command(chip, byte)
					 : data(chip, byte));
}

static int strobe(struct chip *chip, bool rs, uint8_t byte)
{
	struct gu7806 *g = chip->state;

	if (g->narrow && g->nibble < 0) {
		g->nibble = byte & 0xF0;
		return 40;
	}
	if (g->narrow)
		byte = (uint8_t)(g->nibble | byte >> 4);
	g->nibble = -1;
	if (!rs && mid_command(chip))
		chip_undefined(chip, "a command inside another");
	return with_cursor(chip, rs ? data(chip, byte) : start_command(chip, byte));
}

static uint8_t fetch(struct chip *chip, bool rs)
{
	struct gu7806 *g = chip->state;
	int answer = g->port_answer;

	if (g->narrow)
		chip_undefined(chip, "nothing can be read on a 4-bit bus");
	if (!rs)
		return read_cursor(chip);
	g->port_answer = -1;
	return answer >= 0 ? (uint8_t)answer : gu7806_emu_lcd_read(chip);
}

static void arrive(struct chip *chip, uint8_t byte)
{
	chip_queue(chip, byte);
}

static void power_up(struct chip *chip)
{
	struct gu7806 *g = chip->state;

	*g = (struct gu7806){.cursor = true,
			     .cursor_lost = true,
			     .font_width = gu7806_is_wide(chip) ? 5 : 7,
			     .font_height = 7,
			     .spacing = 1,
			     .katakana = true,
			     .nibble = -1,
			     .port_answer = -1,
			     .lines = 2};
	gu7806_emu_lcd_reset(chip);
}

#define GU7806_CHIP                                                                                \
	.bauds = {9600, 19200, 38400}, .buffer = 1, .start_up = 8000,                              \
	.state_size = sizeof(struct gu7806), .power_up = power_up, .arrive = arrive, .obey = obey, \
	.overlay = gu7806_emu_lcd_overlay, .mid_command = mid_command, .strobe = strobe,           \
	.fetch = fetch, .input = gu7806_emu_port_input

const struct chip_type gu128x32f_chip = {
	GU7806_CHIP,
	.model = "GU128x32F-7806AC",
	.width = 128,
	.height = 32,
	.readings = READ_LITERAL | READ_KEEPS_GRAPHICS | READ_GRAPHIC_CURSOR | READ_TEXT_BLANKS_ROW,
};

const struct chip_type gu280x16g_chip = {
	GU7806_CHIP,
	.model = "GU280x16G-7806A",
	.width = 280,
	.height = 16,
	.readings = READ_LITERAL | READ_KEEPS_GRAPHICS | READ_GRAPHIC_CURSOR |
		    READ_TEXT_BLANKS_ROW | READ_SWAPPED_V,
};
