/* The queue of module commands, and what it refuses. */
#include <string.h>

#include "tests/unit/batches.h"
#include "tests/unit/pictures.h"
#include "tests/unit/suites.h"

static const char *const refusals[][3] = {
	{K610A4, "{'op': 'wipe'}", "the GU128x32D-K610A4 has no op wipe; the GU112x16G-K610A7 has"},
	{K610A4, "{'op': 'resett'}", "did you mean \"reset\"?"},
	{K610A4, "{'op': 'reset'}, {'op': 'cursor', 'x': 128, 'y': 0}", "x must be from 0 to 127"},
	{K610A4, "{'op': 'cursor', 'x': 1}", "y is missing"},
	{K610A4, "{'op': 'reset', 'broadcast': true}", "unknown field"},
	{K610A4, "{'op': 'area', 'x1': 5, 'y1': 0, 'x2': 4, 'y2': 0}",
	 "the second corner lies before the first"},
	{K610A4, "{'op': 'graphic', 'data': '1G'}", "expected two hex digits"},
	{K610A4, "{'op': 'graphic', 'data': [256]}", "from 0 to 255"},
	{K610A4, "{'op': 'graphic', 'data': []}", "takes 1 to 255 bytes"},
	{K610A4, "{'op': 'text', 'text': 'a\\u001bM'}", "character 2, U+001B"},
	{K610A4, "{'op': 'characters', 'data': '1B 4D'}", "1BH is a command"},
	{K610A4, "{'op': 'store_macro', 'number': 1, 'commands': [{'op': 'erase_macros'}]}",
	 "cannot be part of a macro"},
	{K610A7, "{'op': 'scroll_text', 'text': '1\\n2\\n3\\n4\\n5\\n6\\n7\\n8\\n9'}",
	 "at most 8 lines"},
	{K610A7, "{'op': 'area_graphic', 'x1': 0, 'y1': 0, 'x2': 0, 'y2': 8, 'data': '0000'}",
	 "more than 8 rows"},
	{K610A7, "{'op': 'flash', 'count': 254}, {'op': 'wait', 'for': 'flash_1'}",
	 "the limit for a wait"},
	{K612C5, "{'op': 'text', 'text': '\\u001e\\u001e\\u001e'}", "U+001E"},
	{K612C5, "{'op': 'characters', 'data': 'E0'}", "E0H is a command"},
	{K612C5, "{'op': 'write_buffer', 'text': '1234567890123456789012'}",
	 "takes 0 to 21 characters"},
	{GU128X32F, "{'op': 'cursor', 'x': 0, 'y': 48}", "y must be from 0 to 47"},
	{GU280X16G, "{'op': 'cursor', 'x': 0, 'y': 16}", "y must be from 0 to 15"},
	{GU128X32F, "{'op': 'cursor', 'x': 15, 'y': 0}", "cursor would send 0FH as data"},
	{GU128X32F, "{'op': 'write', 'data': 'FE'}", "write would send FEH"},
	{GU128X32F, "{'op': 'dd_address', 'address': 40}", "DD RAM is at"},
	{GU128X32F, "{'op': 'port_read'}", "port_read needs the parallel bus"},
	{GU128X32F, "{'op': 'flickerless'}", "needs the module's busy line"},
	{GU280X16G, "{'op': 'lines', 'count': 2}", "has no op lines"},
};

START_TEST(a_bad_batch_is_refused_whole)
{
	struct rig *rig = direct_rig((struct rig_options){refusals[_i][0]});
	const char *outcome = errand_run(rig, refusals[_i][1]);

	assert_contains(outcome, refusals[_i][2]);
	rig_run_for(rig, SEC);
	ck_assert_str_eq(rig_take_log(rig), "");
	rig_destroy(rig);
}
END_TEST

static const char *store(struct rig *rig, int number, int length)
{
	char command[512];

	str_format(command, sizeof(command),
		   "{'op': 'store_macro', 'number': %d, 'commands': [{'op': 'text', 'text': "
		   "'%0*d'}, {'op': 'text', 'text': 'x'}]}",
		   number, length - 1, 0);
	return errand_run(rig, command);
}

START_TEST(macros_have_their_limits)
{
	struct rig *rig = direct_rig((struct rig_options){_i ? K612C5 : K610A4});
	int space = _i ? 1900 : 480, number = 0;
	const char *outcome = store(rig, 0, 256);

	assert_contains(outcome, "a macro holds 255 bytes, and this needs 256");
	for (; space > 255; space -= 255)
		ck_assert_str_eq(store(rig, number++, 255), "");
	outcome = store(rig, number, space + 1);
	assert_contains(outcome, "the macros would take");
	ck_assert_str_eq(store(rig, number, space), "");
	ck_assert_str_eq(emu_report(rig->emu)->last_fault, "");
	rig_destroy(rig);
}
END_TEST

/* Of the 192 bytes, the select takes 4, or 6 in WEB mode, and the loop's own code takes 1. */
static const struct {
	enum comms_mode mode;
	char character;
	int most;
} loops[] = {{MODE_STD, 'x', 187}, {MODE_WEB, 'x', 185}, {MODE_STD, '`', 93}};

START_TEST(a_loop_fits_the_buffer_as_it_is_sent)
{
	struct rig *rig = direct_rig((struct rig_options){K612C5, {.mode = loops[_i].mode}});
	char text[256], command[512];

	ck_assert_str_eq(errand_run(rig, "{'op': 'toggle_scroll'}"), "");
	memset(text, loops[_i].character, sizeof(text));
	for (int length = loops[_i].most + 1; length >= loops[_i].most; length--) {
		str_format(command, sizeof(command),
			   "{'op': 'loop', 'commands': [{'op': 'text', 'text': '%.*s'}]}", length,
			   text);
		const char *outcome = errand_run(rig, command);
		if (length > loops[_i].most)
			assert_contains(outcome, "a loop holds 192 bytes, and this needs 19");
		else
			ck_assert_str_eq(outcome, "");
	}
	rig_run_for(rig, SEC / 10);
	ck_assert_str_eq(emu_report(rig->emu)->last_fault, "");

	/* The emulator counts as the module is taken to. */
	ck_assert_str_eq(errand_run(rig, "{'op': 'stop'}"), "");
	for (int i = 0; i < 2 * 96; i++)
		emu_send(rig->emu, '`', rig_now, rig_now);
	emu_send(rig->emu, 0x1F, rig_now, rig_now);
	emu_finish(rig->emu);
	assert_contains(emu_report(rig->emu)->last_fault, "a loop of more than 192 bytes");
	rig_destroy(rig);
}
END_TEST

START_TEST(only_what_draws_needs_direct_mode)
{
	struct rig *rig = rig_create((struct rig_options){K610A4, .verify = true});
	const char *outcome = errand_run(rig, "{'op': 'reset'}");

	assert_contains(outcome, "needs the mode \"direct\"");
	rig_scramble(rig, 0);
	ck_assert_str_eq(errand_run(rig, "{'op': 'checksum'}, {'op': 'port_write', 'levels': 7}, "
					 "{'op': 'port_read'}"),
			 "07");
	rig_run_for(rig, 2 * SEC);
	ck_assert(rig_agrees(rig, 0));
	ck_assert_uint_eq(rig->line.verifier.failures, 0);
	rig_destroy(rig);
}
END_TEST

START_TEST(a_missing_reply_is_an_error)
{
	struct rig *rig = direct_rig((struct rig_options){K610A4, .no_return = true});
	const char *outcome = errand_run(rig, "{'op': 'home'}, {'op': 'port_read'}");

	assert_contains(outcome, "port_read (op 2 of 2): the module did not answer");
	rig_destroy(rig);
}
END_TEST

START_TEST(the_queue_is_bounded_and_long_delays_cause_no_overrun)
{
	static struct errand errands[LIMIT_COMMAND_BATCHES + 1];
	struct rig *rig = direct_rig((struct rig_options){K612C5, {19200}});

	for (int i = 0; i <= LIMIT_COMMAND_BATCHES; i++)
		ck_assert_int_eq(errand_submit(&errands[i], &rig->line, 0,
					       "{'op': 'delay', 'ticks': 255}, {'op': "
					       "'write_buffer', 'text': ''}"),
				 i < LIMIT_COMMAND_BATCHES);
	ck_assert_int_eq(errands[LIMIT_COMMAND_BATCHES].error.code, ERR_TOO_MANY);
	rig->next = rig_now;
	rig_run_for(rig, 47 * SEC);
	ck_assert(errands[0].done && !errands[LIMIT_COMMAND_BATCHES - 1].done);
	rig_run_for(rig, 3 * SEC);
	ck_assert(errands[LIMIT_COMMAND_BATCHES - 1].done &&
		  !errands[LIMIT_COMMAND_BATCHES - 1].failed);
	ck_assert_uint_eq(emu_fault_count(rig->emu), 0);
	rig_destroy(rig);
}
END_TEST

START_TEST(a_chain_goes_on_during_one_modules_effect_as_far_as_its_buffer_allows)
{
	struct rig *rig = direct_rig((struct rig_options){K612C5, .modules = 2});
	struct errand errand;

	module_set_direct(&rig->line, &rig->modules[1].module, false);
	rig_touch(rig, 1);
	rig_settle(rig);
	ck_assert(errand_submit(&errand, &rig->line, 0, "{'op': 'delay', 'ticks': 255}"));
	rig->next = rig_now;
	rig_run_for(rig, 50 * MSEC);
	rig_scramble(rig, 1);
	rig_run_for(rig, 200 * MSEC);
	ck_assert(rig_agrees(rig, 1) && !errand.done);
	for (int i = 0; i < 40; i++) {
		rig_scramble(rig, 1);
		rig_run_for(rig, 100 * MSEC);
	}
	ck_assert(errand.done);
	ck_assert_uint_eq(emu_fault_count(rig->emu), 0);
	rig_destroy(rig);
}
END_TEST

START_TEST(a_broadcast_reaches_every_module_if_all_are_direct)
{
	struct rig *rig = direct_rig((struct rig_options){K612C5, .modules = 3});
	const char *command = "{'op': 'text', 'text': 'T', 'broadcast': true}";

	ck_assert_str_eq(errand_run(rig, command), "");
	for (int i = 0; i < 3; i++)
		assert_dots(emu_glass(rig->emu, i).picture, 0, 0, "#####.");
	module_set_direct(&rig->line, &rig->modules[2].module, false);
	const char *outcome = errand_run(rig, command);
	assert_contains(outcome, "on every display of the port");
	rig_destroy(rig);
}
END_TEST

void add_commands_tests(TCase *tests)
{
	add_table_test(tests, a_bad_batch_is_refused_whole, refusals);
	tcase_add_loop_test(tests, macros_have_their_limits, 0, 2);
	add_table_test(tests, a_loop_fits_the_buffer_as_it_is_sent, loops);
	tcase_add_test(tests, only_what_draws_needs_direct_mode);
	tcase_add_test(tests, a_missing_reply_is_an_error);
	tcase_add_test(tests, the_queue_is_bounded_and_long_delays_cause_no_overrun);
	tcase_add_test(tests,
		       a_chain_goes_on_during_one_modules_effect_as_far_as_its_buffer_allows);
	tcase_add_test(tests, a_broadcast_reaches_every_module_if_all_are_direct);
}
