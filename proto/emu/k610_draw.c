/* The commands that the A4 and the A7 have in common. */
#include <uchar.h>

#include "proto/emu/k610.h"

static const struct k610_font fonts[] = {
	{5, 5, 1, true, false}, {5, 7, 1, false, false}, {10, 14, 1, false, false}};

void k610_emu_reset(struct chip *chip)
{
	struct k610 *k = chip->state;

	bitmap_clear(chip->ram);
	chip->brightness = 100;
	chip->power = true;
	k->v.font = fonts[1];
	k->v.mode = 0;
	k->v.x = 0;
	k->v.y = 7;
	k->v.cursor_lost = false;
	k610_emu_reset_windows(chip);
}

static int reset(struct chip *chip, const uint8_t *args)
{
	struct k610 *k = chip->state;

	k610_emu_reset(chip);
	if (chip_reads(chip, READ_RESET_RESTORES_HEX))
		k->v.binary = false;
	return 500;
}

bool k610_emu_cursor_known(struct chip *chip)
{
	const struct k610 *k = chip->state;

	if (k->v.cursor_lost)
		chip_undefined(chip, "the cursor is used where the sheets do not say it is");
	return !k->v.cursor_lost;
}

static int move(struct chip *chip, const uint8_t *args)
{
	struct k610 *k = chip->state;
	int across = k->v.font.width + k->v.font.spacing, down = k->v.font.height + 1;

	if (args[0] == 0x0B) {
		k->v.x = 0;
		k->v.y = k->v.font.height;
		k->v.cursor_lost = false;
	} else if (args[0] == 0x0D) {
		k->v.x = 0;
	} else if (args[0] == 0x08 && k->v.x >= across && !k->v.font.proportional) {
		k->v.x -= across;
	} else if (args[0] == 0x09 && k->v.x + across < chip->ram->width) {
		k->v.x += across;
	} else if (args[0] == 0x0A && k->v.y + down < chip->ram->height) {
		k->v.y += down;
	} else if (args[0] == 0x0C && k->v.y - down >= k->v.font.height) {
		k->v.y -= down;
	}
	return 50;
}

static int clear_line(struct chip *chip, const uint8_t *args)
{
	const struct k610 *k = chip->state;
	struct rect rest = {k->v.x, k->v.y - k->v.font.height, chip->ram->width, k->v.font.height};

	if (k610_emu_cursor_known(chip))
		bitmap_fill(chip->ram, rest, false);
	return 2500;
}

static int test(struct chip *chip, const uint8_t *args)
{
	struct k610 *k = chip->state;

	k->v.testing = true;
	k->v.sum = 0;
	return 50;
}

static int set_cursor(struct chip *chip, const uint8_t *args)
{
	struct k610 *k = chip->state;

	k->v.x = args[1];
	k->v.y = args[2];
	k->v.cursor_lost = false;
	return 50;
}

bool k610_emu_area(struct chip *chip, const uint8_t *c, struct rect *area)
{
	*area = (struct rect){c[0], c[1], c[2] - c[0] + 1, c[3] - c[1] + 1};
	if (rect_is_empty(*area))
		chip_undefined(chip, "an area with its corners the wrong way round");
	return !rect_is_empty(*area);
}

static int area_command(struct chip *chip, const uint8_t *args)
{
	struct k610 *k = chip->state;
	struct rect area;

	k->v.cursor_lost = true;
	if (!k610_emu_area(chip, args + 1, &area))
		return 1050;
	/* Drivers for real modules clear up to (255, 255), so an area may overhang. */
	if (args[0] == 0x13)
		bitmap_invert(chip->ram, area);
	else if (args[0] <= 0x12)
		bitmap_fill(chip->ram, area, args[0] == 0x11);
	else
		bitmap_outline(chip->ram, area, area, args[0] == 0x14);
	return 1050;
}

static bool on_glass(struct chip *chip, struct rect area)
{
	struct rect inside = rect_intersect(area, bitmap_bounds(chip->ram));

	if (inside.w == area.w && inside.h == area.h)
		return true;
	chip_undefined(chip, "a write at (%d, %d) crosses the edge", area.x, area.y);
	return false;
}

static int pixel(struct chip *chip, const uint8_t *args)
{
	const struct k610 *k = chip->state;

	if (k610_emu_cursor_known(chip) && on_glass(chip, (struct rect){k->v.x, k->v.y, 1, 1}))
		bitmap_set(chip->ram, k->v.x, k->v.y, args[0] == 0x16);
	return 50;
}

static enum blend pen(const struct k610 *k)
{
	static const enum blend pens[] = {BLEND_OPAQUE, BLEND_AND, BLEND_OR, BLEND_XOR};

	return pens[k->v.mode & 3];
}

static int graphic_byte(struct chip *chip, uint8_t byte)
{
	struct k610 *k = chip->state;
	bool vertical = !k610_is_a4(chip) || k->v.mode & 0x80, downwards = k->v.mode & 0x40;
	struct rect area = {k->v.x, k->v.y, vertical ? 1 : 8, vertical ? 8 : 1};

	if (k610_emu_cursor_known(chip) && on_glass(chip, area))
		for (int i = 0; i < 8; i++)
			bitmap_blend_pixel(chip->ram, area.x + (vertical ? 0 : i),
					   area.y + (vertical ? i : 0), byte & 0x80 >> i, pen(k));
	/* The step is known only where the cursor moves across the byte. */
	if (vertical == downwards)
		k->v.cursor_lost = true;
	*(downwards ? &k->v.y : &k->v.x) += k->v.mode & 0x20 ? -1 : 1;
	if (++k->v.data_at == k->v.data_length)
		k->v.data = NULL;
	return 250;
}

static int graphic(struct chip *chip, const uint8_t *args)
{
	struct k610 *k = chip->state;

	if (args[1] == 0)
		chip_undefined(chip, "a graphic write of length 0");
	else
		k->v.data = graphic_byte;
	k->v.data_at = 0;
	k->v.data_length = args[1];
	return 50;
}

static int area_byte(struct chip *chip, uint8_t byte)
{
	struct k610 *k = chip->state;
	const uint8_t *c = k->v.args + 1;
	int width = c[2] - c[0] + 1;
	int x = c[0] + k->v.data_at % width, y = c[1] + k->v.data_at / width * 8;

	for (int i = 0; i < 8 && y + i <= c[3]; i++)
		bitmap_blend_pixel(chip->ram, x, y + i, byte & 0x80 >> i, pen(k));
	if (++k->v.data_at == k->v.data_length)
		k->v.data = NULL;
	return 250;
}

static int area_write(struct chip *chip, const uint8_t *args)
{
	struct k610 *k = chip->state;
	struct rect area;

	k->v.cursor_lost = true;
	if (!k610_emu_area(chip, args + 1, &area))
		return 50;
	if (on_glass(chip, area) && (area.h > 8 || k->v.mode & 0x20))
		chip_undefined(chip, "the byte order of this area write is not documented");
	k->v.data = area_byte;
	k->v.data_at = 0;
	k->v.data_length = area.w * ((area.h + 7) / 8);
	return 50;
}

static int write_mode(struct chip *chip, const uint8_t *args)
{
	struct k610 *k = chip->state;

	if (args[1] & 0x04)
		chip_undefined(chip, "bit 2 of the write mode means nothing");
	k->v.mode = args[1];
	return 50;
}

static int select_font(struct chip *chip, const uint8_t *args)
{
	struct k610 *k = chip->state;

	k->v.font = fonts[args[0] - 0x1C];
	return 50;
}

static int32_t character(const struct k610_font *font, uint8_t byte)
{
	/* 80H to BFH. A question mark is a glyph that we cannot identify. */
	static const char32_t upper[] = U"?????α?δεηθλπτφωΣΩ≡×÷???≤≥≠√??∞?"
					U"°¡¢?§µ¶????±?????¹²³½¼???▶●?«?»¿";

	if (font->height == 5)
		return byte <= 0x5F ? byte : 0;
	if (font->cyrillic && byte >= 0x80)
		return byte == 0x81 || (byte >= 0x90 && byte <= 0xCF) ? 0x380 + byte : 0;
	if (byte >= 0x80 && byte < 0xC0)
		return upper[byte - 0x80] == '?' ? 0 : (int32_t)upper[byte - 0x80];
	if (byte == 0x5E || byte == 0x5F)
		return byte == 0x5E ? U'€' : U'█';
	if (byte == 0x7E || byte == 0x7F)
		return byte == 0x7E ? U'£' : U'¥';
	return byte;
}

void k610_emu_glyph(struct bitmap *bitmap, const struct k610_font *font, uint8_t byte, int x, int y,
		    enum blend with)
{
	chip_draw_glyph(bitmap, character(font, byte),
			(struct rect){x, y, font->width, font->height}, with);
	chip_draw_glyph(bitmap, ' ', (struct rect){x + font->width, y, font->spacing, font->height},
			with);
}

static int write_character(struct chip *chip, const uint8_t *args)
{
	struct k610 *k = chip->state;
	const struct k610_font *font = &k->v.font;
	struct rect area = {k->v.x, k->v.y - font->height, font->width, font->height};
	int advance = k->v.mode & 0x40 ? font->height + 1 : font->width + font->spacing;

	if (k610_emu_cursor_known(chip) && on_glass(chip, area)) {
		k610_emu_glyph(chip->ram, font, args[0], area.x, area.y, pen(k));
		if (chip_reads(chip, READ_TEXT_BLANKS_ROW) && pen(k) == BLEND_OPAQUE)
			bitmap_fill(chip->ram,
				    (struct rect){area.x, k->v.y, font->width + font->spacing, 1},
				    false);
	}
	*(k->v.mode & 0x40 ? &k->v.y : &k->v.x) += k->v.mode & 0x20 ? -advance : advance;
	return k610_is_a4(chip) ? 400 : 500;
}

static int brightness(struct chip *chip, const uint8_t *args)
{
	chip->brightness = (args[0] - 0xF8) * 100 / 7;
	return 50;
}

static int checksum(struct chip *chip, const uint8_t *args)
{
	struct k610 *k = chip->state;

	if (!k610_is_a4(chip))
		chip_reply(chip, 'C');
	chip_reply(chip, k->v.sum);
	k->v.sum = 0;
	return 50;
}

static int power(struct chip *chip, const uint8_t *args)
{
	chip->power = args[0] == 0x50;
	return 50;
}

static int hex_mode(struct chip *chip, const uint8_t *args)
{
	struct k610 *k = chip->state;

	k->v.binary = args[0] == 0x42;
	return 50;
}

const struct k610_command k610_plain_commands[] = {
	{0x08, 0x0D, 0, move},
	{0x0E, 0x0E, 0, clear_line},
	{0x0F, 0x0F, 0, test},
	{0x10, 0x10, 2, set_cursor},
	{0x11, 0x15, 4, area_command},
	{0x16, 0x17, 0, pixel},
	{0x18, 0x18, 1, graphic},
	{0x19, 0x19, 0, reset},
	{0x1A, 0x1A, 1, write_mode},
	{0x1C, 0x1E, 0, select_font},
	{0x1F, 0x1F, 4, area_write},
	{0x20, 0xFF, 0, write_character},
	{0},
};

const struct k610_command k610_escapes[] = {
	{0x42, 0x42, 0, hex_mode},
	{0x43, 0x43, 0, checksum},
	{0x46, 0x46, 0, power},
	{0x48, 0x48, 0, hex_mode},
	{0x50, 0x50, 0, power},
	{0xF8, 0xFF, 0, brightness},
	{0},
};
