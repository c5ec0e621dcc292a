/* The emulators against the datasheets' examples, and their strictness. No encoder is involved. */
#include <stdlib.h>
#include <string.h>

#include "tests/rig.h"
#include "tests/unit/pictures.h"
#include "tests/unit/suites.h"

static struct emu *create(struct emu_options options)
{
	struct error error;
	struct emu *emu = emu_create(&options, -SEC, &error);

	ck_assert_msg(emu, "%s", error.message);
	return emu;
}

/* Hex bytes and 'quoted text', back to back. */
static void feed(struct emu *emu, const char *script)
{
	for (char *end; *script; script += strspn(script, " ")) {
		if (*script == '\'') {
			while (*++script != '\'')
				emu_send(emu, (uint8_t)*script, 0, 0);
			script++;
		} else {
			emu_send(emu, (uint8_t)strtoul(script, &end, 16), 0, 0);
			script = end;
		}
	}
}

static const char *replies(struct emu *emu)
{
	static char text[128];
	uint8_t byte;

	text[0] = '\0';
	while (emu_receive(emu, &byte, 1, emu_busy_until(emu) + SEC / 10))
		str_append(text, sizeof(text), "%s%02X", text[0] ? " " : "", byte);
	return text;
}

static const struct {
	struct emu_options options;
	const char *script;
	int x, y;
	const char *dots;
} drawings[] = {
	/* The sibling sheet's figure, in horizontal bytes moving down. */
	{{K610A4},
	 "1A 40 10 28 10 18 08 1C 5C 48 3E 1D 1D 14 36",
	 40,
	 16,
	 "...###.. .#.###.. .#..#... ..#####. ...###.# ...###.# ...#.#.. ..##.##."},
	{{K610A4}, "10 00 00 18 01 C1", 0, 0, "##.....# ........"},
	{{K610A4}, "1A 80 10 00 03 18 02 C0 60 60", 0, 2, ".. #. ## .# .."},
	{{K610A7}, "'`10`3F`01' 16", 62, 0, "... .#. ..."},
	{{K610A7}, "10 00 07 'TT'", 0, 0, "#####.##### ..#.....#.."},
	{{K610A7}, "11 01 01 03 02 13 00 00 01 01", 0, 0, "##... #.##. .###. ....."},
	{{K610A7}, "14 00 00 03 02", 0, 0, "####. #..#. ####."},
	{{K610A7}, "11 00 00 01 07 1A 03 10 00 00 18 02 80 40", 0, 0, ".# #. ##"},
	{{K610A7}, "1B 42 10 00 00 18 01 60", 0, 0, ". # # ."},
	{{K610A7}, "1F 00 00 01 01 FF 7F", 0, 0, "#. ## .."},
	{{K610A7, .packet = true}, "02 06 10 00 00 18 01 60 89 03 02 01 60 60 03", 0, 0, ". # # ."},
	{{K612C5}, "'`15`3F' 17 02 80 40", 62, 0, ".#. ..#"},
	{{K612C5}, "15 05 16 7E 17 01 80", 2, 0, ".#."},
	{{K612C5}, "17 01 80 11 17 02 80 40", 125, 0, ".#. ..#"},
	{{K612C5}, "15 7F 17 03 80 80 80 14", 126, 0, "#. ##"},
	{{K612C5, .web = true}, "20 0D 17 0A '`01' 20 '`20'", 0, 0, ". . # ."},
	{{K612C5}, "1C E1 03 17 01 C0 E1", 0, 0, "#. #. .."},
	{{GU128X32F}, "0F F1 01 01 02 03 'v' A0 5F", 0, 0, "... .#. ..# .#. ..."},
	{{GU128X32F}, "0F F1 00 00 01 08 'V' 80 80 40 00", 0, 0, "#. .# .. .. .. .. .. .. #."},
	{{GU128X32F}, "0F F1 00 00 08 01 'H' 81 80 40 00", 0, 0, "#......## .#......."},
	{{GU128X32F}, "0F F1 00 00 08 01 'h' 81 80 00 80", 0, 0, "#......#. #.......#"},
	{{GU280X16G}, "0F F1 00 00 00 00 01 08 'V' 80 80 40 00", 0, 0, "## .."},
	{{GU280X16G, .readings = READ_SWAPPED_V},
	 "0F F1 00 00 00 00 01 08 'V' 80 80 40 00",
	 0,
	 0,
	 "#. .#"},
	{{GU280X16G}, "0F F1 01 16 0E 01 17 10 'F'", 277, 13, "... .## .##"},
	{{GU128X32F, .readings = READ_LITERAL},
	 "0F F1 00 00 01 07 'v' 0F FE",
	 0,
	 3,
	 ".# ## ## ## #."},
	{{GU280X16G}, "0F F2 'B' 0F F0 00 00 07 'TT'", 0, 0, "#####.##### ..#.....#.."},
	{{GU280X16G}, "'T'", 0, 0, "#####..##### ..#....#####"},
	{{GU128X32F}, "0F 0C 0F F1 00 00 01 01 'F' 0F 30 01", 0, 0, ".. .."},
	{{GU128X32F, .readings = READ_KEEPS_GRAPHICS},
	 "0F 0C 0F F1 00 00 01 01 'F' 0F 30 01",
	 0,
	 0,
	 "## ##"},
};

START_TEST(a_stream_draws_what_the_sheet_says)
{
	struct emu_options options = drawings[_i].options;

	options.untimed = true;
	struct emu *emu = create(options);
	feed(emu, drawings[_i].script);
	emu_advance(emu, emu_busy_until(emu) + SEC);
	emu_finish(emu);
	ck_assert_str_eq(emu_report(emu)->last_fault, "");
	assert_dots(emu_glass(emu, 0).picture, drawings[_i].x, drawings[_i].y, drawings[_i].dots);
	emu_destroy(emu);
}
END_TEST

static const struct {
	struct emu_options options;
	const char *script, *replies;
} conversations[] = {
	{{K610A4}, "1B 43", "5E"},
	{{K610A4}, "19 31 32 33 1B 43 1B 43", "0D 5E"},
	{{K610A7}, "19 31 32 33 1B 43", "43 0D"},
	{{K610A7}, "60 60 1B 43", "43 1E"},
	{{K610A7, .readings = READ_DECODED_SUM}, "60 60 1B 43", "43 BE"},
	{{K610A7, .packet = true}, "02 01 19 19 03 02 01 19 18 03", "50 45"},
	{{K612C5, .module_count = 2, .addresses = {1, 2}}, "10 'A'", "10 41"},
	{{GU280X16G}, "'AB' FF 0F 80 FE FE", "02 41 42"},
};

START_TEST(a_module_answers)
{
	struct emu *emu = create(conversations[_i].options);

	feed(emu, conversations[_i].script);
	ck_assert_str_eq(replies(emu), conversations[_i].replies);
	emu_destroy(emu);
}
END_TEST

static const struct {
	struct emu_options options;
	const char *script;
	enum emu_fault fault;
} offences[] = {
	/* A byte lasts 260 us at 38400 baud, and a graphic byte needs 350. */
	{{K610A4, 38400}, "1A 80 10 00 00 18 08 01 02 03 04 05 06 07 08", FAULT_OVERRUN},
	{{K610A4, 19200}, "12 00 00 01 01 1A 80 1A 80", FAULT_OVERRUN},
	{{GU128X32F, 38400}, "0F F1 00 00 03 07 'v' 01 02 03 04", FAULT_OVERRUN},
	{{K610A4}, "1B 01 04 'abcd'", FAULT_OVERRUN},
	{{K610A4}, "1B 60 60", FAULT_BAD_COMMAND},
	{{K610A4}, "1B 42", FAULT_BAD_COMMAND},
	{{K610A4}, "1F", FAULT_BAD_COMMAND},
	{{K610A7}, "01", FAULT_BAD_COMMAND},
	{{K610A7}, "60 'ab'", FAULT_BAD_COMMAND},
	{{K610A7}, "10 00", FAULT_BAD_COMMAND},
	{{K610A7, .packet = true}, "19", FAULT_BAD_COMMAND},
	{{K610A7}, "18 00", FAULT_UNDEFINED},
	{{K610A7}, "10 6F 00 18 02 01 01", FAULT_UNDEFINED},
	{{K610A7}, "10 00 09 18 01 01", FAULT_UNDEFINED},
	{{K610A7}, "12 00 00 01 01 16", FAULT_UNDEFINED},
	{{K612C5}, "1B", FAULT_BAD_COMMAND},
	{{K612C5}, "1E 10", FAULT_BAD_COMMAND},
	{{K612C5}, "17 04 1E 1E 1E 00", FAULT_UNDEFINED},
	{{K612C5}, "17 04 1E '`1E' 1E 00", FAULT_UNDEFINED},
	{{K612C5}, "17 01 1E 1E 1E 1E 00", FAULT_UNDEFINED},
	{{K612C5}, "11 'a' 11 'b'", FAULT_UNDEFINED},
	{{GU128X32F}, "0F F1 00 00 01 07 'v' FE 00", FAULT_UNDEFINED},
	{{GU128X32F}, "0F F1 00 0F 0C", FAULT_UNDEFINED},
	{{GU128X32F}, "0F F1 00 00 80 01 'F'", FAULT_UNDEFINED},
	{{GU128X32F}, "0F F1 00 00 01 01 'Q'", FAULT_BAD_COMMAND},
	{{GU280X16G}, "0F F3", FAULT_BAD_COMMAND},
	{{GU280X16G}, "0F F5", FAULT_BAD_COMMAND},
};

START_TEST(an_offence_is_counted)
{
	struct emu *emu = create(offences[_i].options);

	feed(emu, offences[_i].script);
	emu_finish(emu);
	ck_assert_uint_gt(emu_report(emu)->faults[offences[_i].fault], 0);
	emu_destroy(emu);
}
END_TEST

START_TEST(a_buffer_takes_its_size_and_no_more)
{
	static const struct {
		const char *model, *delay;
		int size;
	} cases[] = {{K612C5, "1D FF", 192}, {K610A7, "1B 9F F0", 256}};
	struct emu *emu = create((struct emu_options){cases[_i].model});

	feed(emu, cases[_i].delay);
	for (int i = 0; i < cases[_i].size; i++)
		feed(emu, _i ? "1D" : "18");
	ck_assert_uint_eq(emu_fault_count(emu), 0);
	ck_assert(!emu_clear_to_send(emu, emu_line_free(emu)));
	feed(emu, "18");
	ck_assert_uint_eq(emu_report(emu)->faults[FAULT_OVERRUN], 1);
	emu_destroy(emu);
}
END_TEST

START_TEST(bytes_for_other_modules_take_room_unless_read_otherwise)
{
	struct emu *emu =
		create((struct emu_options){K612C5, .module_count = 2, .addresses = {1, 2},
					    .readings = _i ? READ_FREE_BYSTANDERS : 0});

	feed(emu, "1E 1E 1E 01 1D FF 1E 1E 1E 02");
	for (int i = 0; i < 200; i++)
		feed(emu, "18");
	ck_assert_int_eq(emu_fault_count(emu) == 0, _i);
	emu_destroy(emu);
}
END_TEST

START_TEST(the_multidrop_example)
{
	struct emu *emu =
		create((struct emu_options){K612C5, .module_count = 3, .addresses = {1, 2, 3}});

	feed(emu,
	     "1E 1E 1E 02 10 15 04 'Welcome to Noritake!' 1E 1E 1E 03 10 15 13 'Stores/Goods In'");
	for (int i = 0; i < 3; i++)
		golden_add(emu_glass(emu, i).picture, "addressed");
	feed(emu, "1E 1E 1E 00 10 15 16 '!! Evacuate !!'");
	for (int i = 0; i < 3; i++)
		golden_add(emu_glass(emu, i).picture, "broadcast");
	golden_check("multidrop");
	ck_assert_uint_eq(emu_fault_count(emu), 0);
	emu_destroy(emu);
}
END_TEST

START_TEST(a_running_macro_blocks_everything_until_stop)
{
	struct emu *emu = create((struct emu_options){K612C5, .readings = READ_BOOT_MACRO});

	feed(emu, "10 17 01 80");
	ck_assert_int_gt(count_lit(emu_glass(emu, 0).picture), 1);
	feed(emu, "1E 1E 1E FF 10 17 01 80");
	ck_assert_int_eq(count_lit(emu_glass(emu, 0).picture), 1);
	emu_destroy(emu);
}
END_TEST

START_TEST(a_module_that_is_starting_loses_bytes)
{
	struct emu *emu = create((struct emu_options){K610A4});

	emu_power_cycle(emu, 0);
	feed(emu, "19");
	ck_assert_uint_eq(emu_report(emu)->faults[FAULT_OVERRUN], 1);
	emu_destroy(emu);
}
END_TEST

START_TEST(uncertain_timing_excuses_only_what_it_can)
{
	struct emu *emu = create((struct emu_options){K610A4, 38400});

	/* 128 graphic bytes need 45 ms, and the line alone would take 33. */
	feed(emu, "1A 80 10 00 00 18 80");
	for (int i = 0; i < 128; i++)
		emu_send(emu, 1, 0, _i ? 50 * MSEC : 2 * MSEC);
	ck_assert_int_eq(emu_fault_count(emu) == 0, _i);
	emu_destroy(emu);
}
END_TEST

void add_emulators_tests(TCase *tests)
{
	add_table_test(tests, a_stream_draws_what_the_sheet_says, drawings);
	add_table_test(tests, a_module_answers, conversations);
	add_table_test(tests, an_offence_is_counted, offences);
	tcase_add_loop_test(tests, a_buffer_takes_its_size_and_no_more, 0, 2);
	tcase_add_loop_test(tests, bytes_for_other_modules_take_room_unless_read_otherwise, 0, 2);
	tcase_add_test(tests, the_multidrop_example);
	tcase_add_test(tests, a_running_macro_blocks_everything_until_stop);
	tcase_add_test(tests, a_module_that_is_starting_loses_bytes);
	tcase_add_loop_test(tests, uncertain_timing_excuses_only_what_it_can, 0, 2);
}
