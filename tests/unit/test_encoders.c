/* The exact bytes for simple changes, worked out from the datasheets. */
#include <stdlib.h>
#include <string.h>

#include "tests/rig.h"
#include "tests/unit/suites.h"

static const struct {
	struct rig_options options;
	const char *bytes;
} starts[] = {
	{{K610A4}, "19 1A 80"},
	{{K610A7}, "19 1B 48"},
	{{K610A7, {.mode = MODE_PACKET}}, "02 03 19 1B 48 7C 03"},
	{{K612C5}, "1E 1E 1E 00 1E 1E 1E FF 1E 1E 1E 00 10"},
	{{K612C5, {.mode = MODE_WEB}, 1, 2}, "1E 1E 1E 60 30 32 1E 1E 1E FF 1E 1E 1E 60 30 32 10"},
	{{K612C5, .units = 1, .first_address = 30}, "1E 1E 1E 1E 1D 00 1E 1E 1E FF 1E 1E 1E 1E 10"},
	{{GU128X32F}, "0F 01 0F 0C 0F 30 00 0F F1 00 00 7F 1F 43"},
	{{GU280X16G}, "0F 01 0F 0C 0F 30 00 0F F1 00 00 00 01 17 10 43"},
};

START_TEST(a_module_is_initialised)
{
	struct rig *rig = rig_create(starts[_i].options);

	rig_settle(rig);
	ck_assert_str_eq(rig_take_log(rig), starts[_i].bytes);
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
	{{K612C5, {.mode = MODE_WEB}}, 0x20, 0, "0F 10", "15 60 32 30 17 60 30 32 60 30 46 10"},
	{{GU128X32F}, 3, 1, "81 42", "0F F1 03 01 04 08 56 81 42"},
	{{GU128X32F}, 15, 15, "80", "0F F1 0E 0E 10 10 56 00 40 00"},
	{{GU280X16G}, 255, 0, "80", "0F F1 00 FD 00 01 00 00 56 00 00 80 00"},
	{{GU280X16G}, 279, 8, "01", "0F F1 01 17 0E 01 17 10 56 40"},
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
			bitmap_set(rig->units[0].frame, x, changes[_i].y + y, bits & 0x80U >> y);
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
	rig->units[0].brightness = lights[_i].brightness;
	rig->units[0].power = lights[_i].power;
	rig_touch(rig, 0);
	rig_settle(rig);
	ck_assert_str_eq(rig_take_log(rig), lights[_i].bytes);
	rig_destroy(rig);
}
END_TEST

void add_encoders_tests(TCase *tests)
{
	add_table_test(tests, a_module_is_initialised, starts);
	add_table_test(tests, only_the_change_is_sent, changes);
	add_table_test(tests, brightness_and_power, lights);
}
