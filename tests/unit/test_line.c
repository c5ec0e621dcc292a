/* The scheduler and the pacer, on the simulated clock. */
#include <string.h>

#include "tests/rig.h"
#include "tests/unit/pictures.h"
#include "tests/unit/suites.h"

START_TEST(no_overrun_at_any_baud_rate_and_little_in_the_kernel)
{
	const struct model *model = &models[_i];

	for (const int *baud = model->bauds; *baud; baud++) {
		struct rig *rig = rig_create((struct rig_options){model->name, {*baud}});

		for (int i = 0; i < 200; i++) {
			rig_scramble(rig, 0);
			rig_run_for(rig, 20 * MSEC);
		}
		rig_settle(rig);
		ck_assert_str_eq(emu_report(rig->emu)->last_fault, "");
		ck_assert(rig_agrees(rig, 0));
		ck_assert_int_le(rig->deepest, PACER_HIGH_WATER + rig->line.pacer.byte_time);
		rig_destroy(rig);
	}
}
END_TEST

START_TEST(a_thousand_quick_updates_show_the_last_within_two_frame_times)
{
	struct rig *rig = rig_create((struct rig_options){K612C5, {9600}});
	/* A column move, a graphic header, and 128 columns. */
	nsec frame_time = (2 + 2 + 128) * rig->line.pacer.byte_time;

	rig_settle(rig);
	for (int i = 0; i < 1000; i++) {
		rig_run_for(rig, (100 + 37 * _i) * USEC);
		rig_scramble(rig, 0);
	}
	nsec accepted = rig_now;
	rig_settle(rig);
	ck_assert(rig_agrees(rig, 0));
	ck_assert_int_le(rig->modules[0].shown_at - accepted, 2 * frame_time);
	ck_assert_int_ge(rig->modules[0].shown_at, emu_busy_until(rig->emu));
	ck_assert_uint_lt(rig->modules[0].module.frames, 10);
	rig_destroy(rig);
}
END_TEST

START_TEST(a_full_chain_is_served_fairly)
{
	struct rig *rig = rig_create((struct rig_options){K612C5, .modules = MODEL_ADDRESS_MAX});

	rig_settle(rig);
	for (int tick = 0; tick < 500; tick++) {
		/* The first is far busier than the rest, and gains nothing by it. */
		for (int i = 0; i < (tick % 10 ? 1 : rig->count); i++)
			rig_scramble(rig, i);
		rig_run_for(rig, 50 * MSEC);
	}
	for (int i = 0; i < rig->count; i++) {
		ck_assert_uint_ge(rig->modules[i].module.frames, 5);
		ck_assert_uint_le(rig->modules[i].module.frames, 6);
	}
	rig_destroy(rig);
}
END_TEST

START_TEST(an_idle_line_neither_sends_nor_wakes)
{
	struct rig *rig = rig_create((struct rig_options){models[_i].name});

	rig_scramble(rig, 0);
	rig_run_for(rig, 5 * SEC);
	ck_assert(rig_agrees(rig, 0));
	ck_assert_int_eq(rig->next, NEVER);
	rig_destroy(rig);
}
END_TEST

START_TEST(a_refresh_repaints_without_a_blink)
{
	struct rig *rig = rig_create((struct rig_options){models[_i].name});

	rig->line.options.refresh = 5 * SEC;
	rig_scramble(rig, 0);
	rig_run_for(rig, 3 * SEC);
	uint64_t before = emu_report(rig->emu)->bytes;
	for (int i = 0; i < 4000; i++) {
		rig_run_for(rig, MSEC);
		ck_assert_msg(rig_agrees(rig, 0), "the glass changed after %d ms", i);
	}
	ck_assert_uint_ge(emu_report(rig->emu)->bytes - before,
			  bitmap_size(rig->modules[0].frame) / 8);
	rig_destroy(rig);
}
END_TEST

START_TEST(nothing_is_sent_while_cts_is_off)
{
	struct rig *rig = rig_create((struct rig_options){K610A4, {.rtscts = true}});

	rig_settle(rig);
	rig_scramble(rig, 0);
	rig_run_for(rig, 50 * MSEC);
	rig->blocked = true;
	rig_take_log(rig);
	rig_run_for(rig, 3 * SEC);
	ck_assert_str_eq(rig_take_log(rig), "");
	ck_assert_int_ne(rig->line.held_since, NEVER);
	rig->blocked = false;
	rig_settle(rig);
	ck_assert(rig_agrees(rig, 0));
	ck_assert_uint_eq(emu_fault_count(rig->emu), 0);
	rig_destroy(rig);
}
END_TEST

START_TEST(a_module_removed_in_mid_frame_does_not_spoil_the_next)
{
	struct rig *rig = rig_create((struct rig_options){K612C5, .modules = 2});

	rig_settle(rig);
	rig_scramble(rig, 1);
	rig_run_for(rig, 30 * MSEC);
	line_remove(&rig->line, &rig->modules[1].module);
	rig_scramble(rig, 0);
	rig_run_for(rig, SEC);
	ck_assert(rig_agrees(rig, 0));
	ck_assert_uint_eq(emu_fault_count(rig->emu), 0);
	rig_destroy(rig);
}
END_TEST

void add_line_tests(TCase *tests)
{
	tcase_add_loop_test(tests, no_overrun_at_any_baud_rate_and_little_in_the_kernel, 0, 5);
	tcase_add_loop_test(tests, a_thousand_quick_updates_show_the_last_within_two_frame_times, 0,
			    4);
	tcase_add_test(tests, a_full_chain_is_served_fairly);
	tcase_add_loop_test(tests, an_idle_line_neither_sends_nor_wakes, 0, 5);
	tcase_add_loop_test(tests, a_refresh_repaints_without_a_blink, 0, 5);
	tcase_add_test(tests, nothing_is_sent_while_cts_is_off);
	tcase_add_test(tests, a_module_removed_in_mid_frame_does_not_spoil_the_next);
}
