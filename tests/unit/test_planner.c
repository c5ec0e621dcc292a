/* Each of the planner's short cuts is taken when it should be, and leaves the glass right. */
#include <string.h>

#include "tests/rig.h"
#include "tests/unit/pictures.h"
#include "tests/unit/suites.h"

/* Settled, with noise on every module. */
static struct rig *noisy(struct rig_options options)
{
	struct rig *rig = rig_create(options);

	for (int i = 0; i < rig->count; i++)
		rig_scramble(rig, i);
	rig_settle(rig);
	rig_take_log(rig);
	return rig;
}

static const char *outcome(struct rig *rig)
{
	for (int i = 0; i < rig->count; i++)
		rig_touch(rig, i);
	rig_settle(rig);
	for (int i = 0; i < rig->count; i++)
		ck_assert_msg(rig_agrees(rig, i), "unit %d differs", i);
	ck_assert_str_eq(emu_report(rig->emu)->last_fault, "");
	return rig_take_log(rig);
}

static size_t bytes_of(const char *log)
{
	return (strlen(log) + 1) / 3;
}

START_TEST(areas)
{
	struct rig *rig = noisy((struct rig_options){_i ? GU128X32F : K610A4});
	struct bitmap *frame = rig->modules[0].frame;

	bitmap_invert(frame, (struct rect){3, 2, 100, 20});
	ck_assert_str_eq(outcome(rig), _i ? "0F F1 03 02 66 15 49" : "13 03 02 66 15");
	bitmap_fill(frame, bitmap_bounds(frame), true);
	ck_assert_str_eq(outcome(rig), _i ? "0F F1 00 00 7F 1F 46" : "11 00 00 7F 1F");
	bitmap_fill(frame, (struct rect){0, 0, 50, 9}, false);
	bitmap_fill(frame, (struct rect){60, 20, 50, 9}, false);
	ck_assert_uint_eq(bytes_of(outcome(rig)), _i ? 14 : 10);
	rig_destroy(rig);
}
END_TEST

START_TEST(a_short_gap_is_bridged_and_a_long_one_is_not)
{
	struct rig *rig = noisy((struct rig_options){K612C5});

	bitmap_invert(rig->modules[0].frame, (struct rect){1, 0, 1, 1});
	bitmap_invert(rig->modules[0].frame, (struct rect){_i ? 40 : 4, 0, 1, 1});
	const char *log = outcome(rig);
	assert_contains(log, _i ? "15 28 17 01" : "15 01 17 04");
	rig_destroy(rig);
}
END_TEST

START_TEST(a_k612_scrolls_and_resets_by_itself)
{
	struct rig *rig = noisy((struct rig_options){K612C5});
	struct bitmap *frame = rig->modules[0].frame, *old = bitmap_create(128, 8);

	bitmap_blit(old, frame, 0, 0, bitmap_bounds(old), BLEND_OPAQUE);
	rig_scroll(rig, 0, 3);
	ck_assert_int_eq(strncmp(outcome(rig), "11 17 03", 8), 0);
	rig_scroll(rig, 0, 1);
	ck_assert_int_eq(strncmp(outcome(rig), "17 01", 5), 0);
	bitmap_blit(frame, old, 0, 0, bitmap_bounds(old), BLEND_OPAQUE);
	ck_assert_int_eq(strncmp(outcome(rig), "12 17 04", 8), 0);
	bitmap_clear(frame);
	bitmap_set(frame, 9, 0, true);
	ck_assert_str_eq(outcome(rig), "10 15 09 17 01 80");
	bitmap_destroy(old);
	rig_destroy(rig);
}
END_TEST

START_TEST(an_a7_runs_a_marquee_by_itself)
{
	struct rig *rig = noisy((struct rig_options){K610A7});
	struct rig_module *module = &rig->modules[0];

	module->lettering.marquee = (struct marquee){2, {0, 0, 112, 7}, ROM_5X7, 70, {'T', ' '}};
	rig_touch(rig, 0);
	rig_settle(rig);
	ck_assert_str_eq(rig_take_log(rig),
			 "1B 80 1B 82 00 00 6F 06 1B 91 02 1B 90 02 00 54 20 00");
	for (int i = 0; i < 10; i++) {
		bitmap_invert(module->frame, (struct rect){i, 0, 9, 7});
		rig_touch(rig, 0);
		rig_run_for(rig, 10 * MSEC);
	}
	ck_assert_str_eq(rig_take_log(rig), "");
	emu_advance(rig->emu, rig_now);
	assert_dots(emu_glass(rig->emu, 0).picture, 103, 0, "..#####..");
	module->lettering.marquee.speed = 50;
	ck_assert_int_eq(strncmp(outcome(rig), "1B 80 1B 85", 11), 0);
	rig_destroy(rig);
}
END_TEST

START_TEST(what_all_modules_need_is_broadcast_and_the_few_that_differ_are_patched)
{
	struct rig *rig = noisy((struct rig_options){K612C5, .modules = 10});

	rig->line.options.broadcast = _i < 3;
	for (int i = 0; i < rig->count; i++) {
		/* The whole sign; or a corner of ten different signs. */
		if (_i != 1)
			bitmap_clear(rig->modules[i].frame);
		bitmap_fill(rig->modules[i].frame, (struct rect){0, 0, 60, 8}, false);
		rig_letter(&rig->modules[i], 0, 0, ROM_5X7,
			   _i == 2 && i == 4 ? "Evacuate?" : "Evacuate!");
	}
	const char *log = outcome(rig);
	ck_assert_int_eq(strstr(log, "1E 1E 1E 00") != NULL, _i < 3);
	ck_assert_int_eq(bytes_of(log) < 40, _i < 3);
	rig_destroy(rig);
}
END_TEST

START_TEST(rom_text_over_its_own_picture_is_broadcast_too)
{
	struct rig *rig = noisy((struct rig_options){K612C5, .modules = 10});

	for (int rom = 0; rom < 2; rom++) {
		for (int i = 0; i < rig->count; i++) {
			bitmap_clear(rig->modules[i].frame);
			rig_letter(&rig->modules[i], 0, 0, ROM_5X7, "Evacuate!");
			rig->modules[i].lettering.count *= rom;
		}
		ck_assert_uint_lt(bytes_of(outcome(rig)), rom ? 20 : 80);
	}
	rig_destroy(rig);
}
END_TEST

static void keep_busy(struct rig *rig, int from, nsec time)
{
	for (nsec end = rig_now + time; rig_now < end;) {
		for (int i = from; i < rig->count; i++)
			rig_scramble(rig, i);
		rig_run_for(rig, 20 * MSEC);
	}
}

START_TEST(a_higher_layer_cuts_in)
{
	struct rig *rig = noisy((struct rig_options){K612C5, .modules = 12});

	keep_busy(rig, 1, 510 * MSEC + _i * 37 * MSEC);
	rig->modules[0].urgency = 900;
	bitmap_invert(rig->modules[0].frame, (struct rect){5, 0, 1, 1});
	rig_touch(rig, 0);
	keep_busy(rig, 1, 40 * MSEC);
	ck_assert(rig_agrees(rig, 0));
	outcome(rig);
	rig_destroy(rig);
}
END_TEST

START_TEST(a_higher_layer_starves_nobody)
{
	struct rig *rig = noisy((struct rig_options){K612C5, .modules = 4});
	uint64_t before = rig->modules[0].module.frames;

	rig->modules[2].urgency = rig->modules[3].urgency = 900;
	keep_busy(rig, 0, 20 * SEC);
	for (int i = 0; i < 2; i++) {
		ck_assert_uint_ge(rig->modules[i].module.frames - before, 8);
		ck_assert_uint_ge(rig->modules[i + 2].module.frames,
				  3 * rig->modules[i].module.frames);
	}
	rig_destroy(rig);
}
END_TEST

START_TEST(a_sibling_has_another_size)
{
	static const struct rig_options siblings[] = {
		{K610A4, .width = 256, .height = 64},
		{K610A7, .width = 144, .height = 40},
		{GU128X32F, .width = 140, .height = 16},
		{GU280X16G, .width = 510, .height = 64},
		{K612C5, .width = 200},
	};
	struct rig *rig = noisy(siblings[_i]);

	ck_assert_str_eq(outcome(rig), "");
	rig_scroll(rig, 0, 2);
	outcome(rig);
	rig_destroy(rig);
}
END_TEST

void add_planner_tests(TCase *tests)
{
	tcase_add_loop_test(tests, areas, 0, 2);
	tcase_add_loop_test(tests, a_short_gap_is_bridged_and_a_long_one_is_not, 0, 2);
	tcase_add_test(tests, a_k612_scrolls_and_resets_by_itself);
	tcase_add_test(tests, an_a7_runs_a_marquee_by_itself);
	tcase_add_loop_test(tests,
			    what_all_modules_need_is_broadcast_and_the_few_that_differ_are_patched,
			    0, 4);
	tcase_add_test(tests, rom_text_over_its_own_picture_is_broadcast_too);
	tcase_add_loop_test(tests, a_higher_layer_cuts_in, 0, 4);
	tcase_add_test(tests, a_higher_layer_starves_nobody);
	tcase_add_loop_test(tests, a_sibling_has_another_size, 0, 5);
}
