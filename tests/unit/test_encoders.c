/* The exact bytes for simple changes, worked out from the datasheets. */
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#include "proto/font/font5x7.h"
#include "tests/rig.h"
#include "tests/unit/suites.h"

static const struct {
	struct rig_options options;
	const char *pad;
	int pads;
	const char *bytes;
} starts[] = {
	{{K610A4}, "1D ", 260, "19 1A 80"},
	{{K610A7}, "1A 00 ", 130, "19 1B 48"},
	{{K612C5}, "18 ", 256, "1E 1E 1E 00 1E 1E 1E FF 1E 1E 1E 00 1A 10 10"},
	{{K612C5, {.mode = MODE_WEB}, 1, 2},
	 "18 ",
	 256,
	 "1E 1E 1E 60 30 32 1E 1E 1E FF 1E 1E 1E 60 30 32 1A 10 10"},
	{{K612C5, .modules = 1, .first_address = 30},
	 "18 ",
	 256,
	 "1E 1E 1E 1E 1D 00 1E 1E 1E FF 1E 1E 1E 1E 1A 10 10"},
	{{GU128X32F}, "0F F2 31 ", 46, "0F 01 0F 85 0F 0C 0F 30 00 0F F1 00 00 7F 1F 43"},
	{{GU280X16G}, "0F F2 31 ", 97, "0F 01 0F 85 0F 0C 0F 30 00 0F F1 00 00 00 01 17 10 43"},
};

START_TEST(a_module_is_initialised)
{
	struct rig *rig = rig_create(starts[_i].options);
	char expected[2048] = "";

	for (int i = 0; i < starts[_i].pads; i++)
		str_append(expected, sizeof(expected), "%s", starts[_i].pad);
	str_append(expected, sizeof(expected), "%s", starts[_i].bytes);
	rig_settle(rig);
	ck_assert_str_eq(rig_take_log(rig), expected);
	rig_destroy(rig);
}
END_TEST

static const struct {
	struct rig_options options;
	int x, y;
	const char *columns, *bytes;
} changes[] = {
	{{K610A4}, 40, 16, "81 42", "10 28 10 18 02 81 42"},
	{{K610A4}, 0x60, 3, "E0 60", "10 60 60 03 18 02 E0 60 60"},
	{{K610A7}, 1, 8, "0F 01", "10 01 08 18 02 0F 01"},
	{{K612C5}, 63, 0, "80 60", "15 3F 17 02 80 60 60"},
	{{K612C5}, 1, 0, "1E 1E 1E 1E", "15 01 17 02 1E 1E 17 02 1E 1E"},
	{{K612C5}, 127, 0, "81", "11 17 01 81"},
	{{K612C5, {.mode = MODE_WEB}}, 0x20, 0, "0F 10", "15 60 32 30 17 60 30 32 60 30 46 10"},
	{{GU128X32F}, 3, 1, "81 42", "0F F1 03 01 04 08 56 81 42"},
	{{GU128X32F}, 15, 15, "80", "0F F1 0E 0E 10 10 56 00 40 00"},
	{{GU128X32F, {.assumed = ASSUME_LITERAL}, .readings = READ_LITERAL},
	 15,
	 0,
	 "FE 0F",
	 "0F F1 0F 00 10 07 56 FE 0F"},
	{{GU280X16G}, 255, 0, "80", "0F F1 00 FD 00 01 00 00 56 00 00 80 00"},
	{{GU280X16G}, 279, 8, "01", "0F F1 01 17 0E 01 17 10 56 40"},
	{{GU280X16G}, 2, 8, "7F 7F", "0F F1 00 02 09 00 03 10 46"},
	{{K610A4}, 5, 6, "80", "10 05 06 16"},
	{{K610A7}, 5, 6, "F0 F0 F0", "11 05 06 07 09"},
	{{K610A7, {.mode = MODE_PACKET}}, 5, 6, "80", "02 04 10 05 06 16 31 03"},
};

START_TEST(only_the_change_is_sent)
{
	struct rig *rig = rig_create(changes[_i].options);
	const char *columns = changes[_i].columns;

	rig_settle(rig);
	rig_take_log(rig);
	for (int x = changes[_i].x; *columns; x++) {
		unsigned long bits = strtoul(columns, (char **)&columns, 16);

		for (int y = 0; y < 8; y++)
			bitmap_set(rig->modules[0].frame, x, changes[_i].y + y, bits & 0x80U >> y);
	}
	rig_touch(rig, 0);
	rig_settle(rig);
	ck_assert_str_eq(rig_take_log(rig), changes[_i].bytes);
	ck_assert(rig_agrees(rig, 0));
	rig_touch(rig, 0);
	rig_settle(rig);
	ck_assert_str_eq(rig_take_log(rig), "");
	rig_destroy(rig);
}
END_TEST

static const struct {
	const char *model;
	int brightness;
	bool power;
	const char *bytes;
} lights[] = {
	{K610A4, 0, true, "1B F8"},	  {K610A4, 1, true, "1B F9"},
	{K610A7, 50, true, "1B FC"},	  {K610A7, 100, false, "1B 46"},
	{K612C5, 50, true, ""},		  {K612C5, 0, true, "13"},
	{K612C5, 100, false, "13"},	  {GU128X32F, 75, true, "0F 30 01"},
	{GU280X16G, 1, true, "0F 30 03"}, {GU280X16G, 0, true, "0F 08"},
	{GU128X32F, 100, false, "0F 08"},
};

START_TEST(brightness_and_power)
{
	struct rig *rig = rig_create((struct rig_options){lights[_i].model});

	rig_settle(rig);
	rig_take_log(rig);
	rig->modules[0].brightness = lights[_i].brightness;
	rig->modules[0].power = lights[_i].power;
	rig_touch(rig, 0);
	rig_settle(rig);
	ck_assert_str_eq(rig_take_log(rig), lights[_i].bytes);
	rig_destroy(rig);
}
END_TEST

static const struct {
	const char *model;
	int y;
	enum rom_font font;
	const char *text, *bytes;
} lines[] = {
	{K610A4, 0, ROM_5X7, "A `€é", "10 06 07 41 20 60 60 5E E9"},
	{K610A4, 0, ROM_10X14, "7", "1E 10 06 0E 37"},
	{K610A4, 0, ROM_MINI, "7", "12 06 00 0B 04 1C 10 06 05 37"},
	{K610A7, 8, ROM_5X7, "AБ", "10 06 0F 41 1B 98 04 91"},
	{K612C5, 0, ROM_5X7, "à `", "15 06 C0 5F 60 60"},
	{GU280X16G, 0, ROM_5X7, "ア→", "0F F2 31 0F F2 42 0F F0 00 06 07 B1 7E"},
	/* Not surely in the font, so drawn as pixels. */
	{K612C5, 0, ROM_5X7, "_", "15 06 17 05 02 02 02 02 02"},
	{K610A4, 0, ROM_5X7, "_", "11 06 06 0A 06"},
};

START_TEST(rom_text_is_a_byte_for_each_character)
{
	struct rig *rig = rig_create((struct rig_options){lines[_i].model});

	rig_settle(rig);
	rig_take_log(rig);
	rig_letter(&rig->modules[0], 6, lines[_i].y, lines[_i].font, lines[_i].text);
	rig_touch(rig, 0);
	rig_settle(rig);
	ck_assert_str_eq(rig_take_log(rig), lines[_i].bytes);
	ck_assert(rig_agrees(rig, 0));
	rig_destroy(rig);
}
END_TEST

/* The encoders and the emulators each have their own code pages. */
START_TEST(every_character_comes_out_as_itself)
{
	struct rig *rig = rig_create((struct rig_options){models[_i].name});

	for (int32_t code = 1; code < 0xFFA0; code++) {
		struct glyph5x7 glyph;
		uint8_t text[8] = {0};

		if (code > 0xFF && (!font5x7_find(code, &glyph) || glyph.rows[GLYPH_HEIGHT]))
			continue;
		utf8proc_encode_char(code, text);
		rig_letter(&rig->modules[0], 0, 0, ROM_5X7, (char *)text);
		rig_touch(rig, 0);
		rig_settle(rig);
		ck_assert_msg(rig_agrees(rig, 0) && emu_fault_count(rig->emu) == 0, "U+%04X", code);
	}
	rig_destroy(rig);
}
END_TEST

void add_encoders_tests(TCase *tests)
{
	add_table_test(tests, a_module_is_initialised, starts);
	add_table_test(tests, only_the_change_is_sent, changes);
	add_table_test(tests, brightness_and_power, lights);
	add_table_test(tests, rom_text_is_a_byte_for_each_character, lines);
	tcase_add_loop_test(tests, every_character_comes_out_as_itself, 0, 5);
}
