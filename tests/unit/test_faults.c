/* Lost and corrupted bytes, power cuts and restarts, on the simulated clock. */
#include <string.h>

#include "tests/unit/batches.h"
#include "tests/unit/suites.h"

static const struct rig_options wired[] = {
	{K610A4, .verify = true},
	{K610A4,

	 .verify = true, .keyed = true, .readings = READ_DECODED_SUM},
	{K610A7, .verify = true},
	{K610A7, {.mode = MODE_PACKET}, .verify = true},
	{K612C5, .verify = true},
	{K612C5, {.mode = MODE_WEB}, 3, .verify = true},
};

static const struct rig_options all[] = {
	{K610A4},
	{K610A4, {38400}},
	{K610A7},
	{K610A7, {.mode = MODE_PACKET}},
	{K612C5},
	{K612C5, .modules = 2},
	{GU128X32F},
	{GU128X32F, .readings = READ_LITERAL | READ_GRAPHIC_CURSOR},
	{GU280X16G, .readings = READ_LITERAL | READ_KEEPS_GRAPHICS},
};

static bool all_agree(struct rig *rig)
{
	for (int i = 0; i < rig->count; i++)
		if (!rig_agrees(rig, i))
			return false;
	return true;
}

static struct rig *start(struct rig_options options)
{
	struct rig *rig = rig_create(options);

	for (int i = 0; i < rig->count; i++)
		rig_scramble(rig, i);
	rig_run_for(rig, 3 * SEC);
	ck_assert(all_agree(rig));
	return rig;
}

/* A small change, dense in bytes that are commands when they are read out of step. */
static void change(struct rig *rig)
{
	static const uint8_t bytes[] = {0x14, 0x11, 0x60, 0x18, 0x0F, 0x1E, 0x13, 0x1A, 0x00, 0x17};

	for (int x = 0; x < 10; x++) {
		uint8_t byte = bytes[rig_random(COUNT(bytes))];

		for (int y = 0; y < 8; y++)
			bitmap_set(rig->modules[0].frame, 20 + x, y, byte & 0x80 >> y);
	}
	rig_touch(rig, 0);
}

/* One whole, from its start. */
static void see_a_refresh(struct rig *rig)
{
	for (int i = 0; i < rig->count; i++) {
		const struct module *module = &rig->modules[i].module;

		while (module->refresh_step > 0)
			rig_run_for(rig, 10 * MSEC);
		for (nsec last = module->refresh_at; module->refresh_at == last;)
			rig_run_for(rig, 10 * MSEC);
	}
	rig_run_for(rig, 2 * SEC);
	rig_drain(rig);
}

static nsec repaint_time(const struct rig *rig)
{
	nsec bytes = (nsec)bitmap_size(rig->modules[0].frame) / 8 * 5 / 4 + 30;

	return rig->count * bytes * rig->line.pacer.byte_time;
}

START_TEST(with_a_return_wire_it_is_right_within_a_second_and_a_repaint)
{
	struct rig *rig = start(wired[_i]);
	int excuses = rig->model.quirks & MODEL_WINDOWS && wired[_i].comms.mode != MODE_PACKET;

	for (int fault = 0; fault < 9 * 12; fault++) {
		emu_spoil(rig->emu, (uint64_t)fault % 12,
			  fault < 12 ? 0 : (uint8_t)(1 << (fault / 12 - 1)));
		change(rig);
		rig_run_for(rig, SEC + repaint_time(rig));
		/* Data out of step can open an A7's area write, which outlasts one round of
		 * padding. */
		if (!all_agree(rig) && excuses-- > 0)
			rig_run_for(rig, SEC);
		ck_assert_msg(all_agree(rig), "fault %d", fault);
		rig_run_for(rig, SEC);
		ck_assert(!rig->line.verifier.lost);
	}
	ck_assert_uint_gt(rig->line.verifier.failures + rig->line.verifier.packets.resends, 90);
	rig_destroy(rig);
}
END_TEST

/* What picture data can amount to, when it is read out of step. */
static const struct misreading {
	struct rig_options options;
	const char *bytes;
	size_t size;
	nsec lasts;
} misreadings[] = {
	{{K610A7, .verify = true}, "\x1F\x10\x10\x70\x50", 5, SEC},
	{{K610A7, .verify = true}, "\x1F\x00\x00\xFF\xFF", 5, 11 * SEC},
	{{K610A7, {76800}, .verify = true}, "\x1F\x00\x00\xFF\xFF", 5, 6 * SEC},
	{{K610A4, .verify = true}, "\x1B\x03\x40", 3, SEC},
	{{K610A4, .verify = true, .keyed = true}, "\x1B\x03\xFF", 3, 4 * SEC},
	{{K610A4, {4800}, .verify = true}, "\x1B\x03\xFF", 3, 4 * SEC},
	{{K610A4, {38400}, .verify = true}, "\x1B\x03\xFF", 3, 4 * SEC},
};

START_TEST(a_long_command_that_was_never_sent_costs_one_recovery)
{
	const struct misreading *m = &misreadings[_i];
	struct rig *rig = start(m->options);
	const struct verifier *v = &rig->line.verifier;

	for (size_t i = 0; i < m->size; i++)
		emu_send(rig->emu, (uint8_t)m->bytes[i], rig_now, rig_now);
	rig_run_for(rig, 20 * MSEC);
	for (nsec end = rig_now + m->lasts + 2 * SEC; rig_now < end;) {
		change(rig);
		rig_run_for(rig, 100 * MSEC);
		ck_assert(!v->lost);
	}
	rig_run_for(rig, SEC);
	ck_assert_uint_eq(v->failures, 1);
	ck_assert(v->misses == 0 && all_agree(rig));
	ck_assert_uint_le(emu_report(rig->emu)->eeprom_writes, 1);
	rig_destroy(rig);
}
END_TEST

/* A K612's toggles and a 7806's light can be put right only by what blinks, which is `reinit`. */
START_TEST(without_one_it_is_right_after_the_next_refresh)
{
	struct rig *rig = start(all[_i]);
	bool needs_reinit = strstr(rig->model.name, "K612") || strstr(rig->model.name, "7806");

	rig->line.options.refresh = 10 * SEC;
	for (int fault = 0; fault < 4 * 12; fault++) {
		bool toggles = fault >= 12 || strstr(rig->model.name, "K612");

		rig->line.options.reinit = needs_reinit && toggles;
		emu_spoil(rig->emu, (uint64_t)fault % 12,
			  fault < 12 ? 0 : (uint8_t)(1 << rig_random(8)));
		change(rig);
		rig_drain(rig);
		see_a_refresh(rig);
		ck_assert_msg(rig_agrees(rig, 0), "fault %d", fault);
	}
	rig_destroy(rig);
}
END_TEST

START_TEST(a_refresh_holds_an_update_up_by_one_short_command_at_most)
{
	struct rig *rig = start(all[_i]);

	rig->line.options.refresh = SEC;
	for (int i = 0; i < 200; i++) {
		rig_run_for(rig, rig_random(300) * MSEC);
		nsec asked = rig_now;
		bitmap_invert(rig->modules[0].frame, (struct rect){3, 3, 1, 1});
		rig_touch(rig, 0);
		rig_settle(rig);
		ck_assert_int_lt(rig_now - asked,
				 56 * later(rig->line.pacer.byte_time, 350 * USEC));
	}
	rig_destroy(rig);
}
END_TEST

START_TEST(a_module_that_loses_power_comes_back)
{
	struct rig_options options = all[_i / 2];

	options.verify = _i % 2;
	struct rig *rig = start(options);
	rig->line.options.refresh = 5 * SEC;
	/* With no word from it, a 7806's brightness waits for `reinit`. */
	rig->modules[0].brightness = options.verify || !strstr(options.model, "7806") ? 50 : 100;
	rig_touch(rig, 0);
	rig_run_for(rig, 7 * SEC);
	for (int i = 0; i < 4; i++) {
		rig->modules[0].power = i < 3;
		rig_touch(rig, 0);
		rig_run_for(rig, (1 + rig_random(5000)) * MSEC);
		emu_power_cycle(rig->emu, rig_now);
		see_a_refresh(rig);
		ck_assert_msg(all_agree(rig), "round %d", i);
	}
	rig_destroy(rig);
}
END_TEST

START_TEST(a_daemon_killed_at_any_byte_recovers_and_writes_no_eeprom)
{
	struct rig_options options = all[_i];

	for (uint64_t offset = 1;; offset++) {
		options.verify = offset % 2;
		rig_seed(7);
		struct rig *rig = rig_create(options);
		rig_settle(rig);
		rig->cut_after = offset;
		rig->modules[0].brightness = 30;
		rig_scramble(rig, 0);
		bitmap_fill(rig->modules[0].frame, (struct rect){0, 8, 512, 64}, false);
		bitmap_fill(rig->modules[0].frame, (struct rect){0, 10, 50, 5}, true);
		rig_run_for(rig, 2 * SEC);
		bool killed = rig->cut_after == 0;
		rig->cut_after = 0;
		rig_restart(rig);
		rig_run_for(rig, 3 * SEC);
		ck_assert_msg(all_agree(rig), "killed after %d bytes", (int)offset);
		ck_assert_uint_eq(emu_report(rig->emu)->eeprom_writes, 0);
		rig_destroy(rig);
		if (!killed && offset > 100)
			return;
	}
}
END_TEST

START_TEST(a_k612_ticker_that_loses_power_starts_afresh)
{
	struct rig *rig = start(wired[4]);

	for (int step = 0; step < 100; step++) {
		if (step == 20)
			emu_power_cut(rig->emu, rig_now, 50 * MSEC);
		rig_scroll(rig, 0, 1);
		rig_run_for(rig, 33 * MSEC);
	}
	ck_assert(all_agree(rig));
	rig_destroy(rig);
}
END_TEST

/* Only what blinks can restore a 7806's brightness, so that waits for a reason. */
START_TEST(a_7806_s_brightness_heals_whichever_cursor_it_reads)
{
	bool graphic = _i & 1;
	struct rig *rig =
		start((struct rig_options){_i & 2 ? GU280X16G : GU128X32F, .verify = true,
					   .readings = graphic ? READ_GRAPHIC_CURSOR : 0});

	rig->modules[0].brightness = 50;
	rig_touch(rig, 0);
	rig_run_for(rig, 3 * SEC);
	/* A loss at rest shows at the next update. */
	emu_power_cycle(rig->emu, rig_now);
	rig_run_for(rig, SEC);
	change(rig);
	rig_run_for(rig, 3 * SEC);
	ck_assert(all_agree(rig) && rig->line.verifier.failures == 1);
	/* One between two updates may not, and is then left to `reinit`. */
	change(rig);
	rig_settle(rig);
	emu_power_cycle(rig->emu, rig_now);
	rig_run_for(rig, 10 * MSEC);
	change(rig);
	rig_run_for(rig, 3 * SEC);
	ck_assert_uint_eq(rig->line.verifier.failures, graphic ? 1 : 2);
	rig->line.options.refresh = 5 * SEC;
	rig->line.options.reinit = SEC;
	rig->next = rig_now;
	see_a_refresh(rig);
	ck_assert(all_agree(rig));
	rig_destroy(rig);
}
END_TEST

static const char *const leftovers[] = {"14",	 "11 12",	"13",
					"1A 17", "14 1D 01 1F", "1C E0 04 14 1D 01 E0 E0"};

START_TEST(a_k612_is_taken_over_in_whatever_state_it_is_found)
{
	struct rig *rig = direct_rig((struct rig_options){K612C5, {19200}, .verify = true});
	char command[96];

	str_format(command, sizeof(command), "{'op': 'stop'}, {'op': 'raw', 'data': '%s'}",
		   leftovers[_i]);
	ck_assert_str_eq(errand_run(rig, command), "");
	rig->modules[0].module.direct = false;
	rig_letter(&rig->modules[0], 0, 0, ROM_5X7, "Back in control");
	rig_restart(rig);
	rig_settle(rig);
	ck_assert(all_agree(rig));
	rig_destroy(rig);
}
END_TEST

START_TEST(a_missing_return_wire_is_noticed_with_no_blink)
{
	struct rig_options options = all[_i];

	options.verify = options.no_return = true;
	struct rig *rig = start(options);
	ck_assert_int_eq(rig->line.verifier.state, WIRE_ABSENT);
	ck_assert(!rig->line.verifier.lost && rig->line.verifier.failures == 0);
	ck_assert_int_eq(rig->next, NEVER);
	ck_assert_str_eq(emu_report(rig->emu)->last_fault, "");
	rig_destroy(rig);
}
END_TEST

START_TEST(a_module_that_stops_answering_is_lost_until_it_answers)
{
	struct rig *rig = start(wired[_i]);

	rig->options.no_return = true;
	change(rig);
	rig_run_for(rig, 15 * SEC);
	ck_assert(rig->line.verifier.lost && all_agree(rig));
	uint64_t failures = rig->line.verifier.failures;
	emu_power_cycle(rig->emu, rig_now);
	rig_run_for(rig, 10 * SEC);
	ck_assert_uint_eq(rig->line.verifier.failures, failures);
	/* The link is opened anew meanwhile. */
	line_attach(&rig->line, &rig->link, &rig->options.comms);
	rig->next = rig_now;
	rig_run_for(rig, 3 * SEC);
	rig->options.no_return = false;
	rig_run_for(rig, 2 * SEC);
	ck_assert(!rig->line.verifier.lost && all_agree(rig));
	rig_destroy(rig);
}
END_TEST

START_TEST(a_packet_is_sent_again_on_e_or_on_silence)
{
	struct rig *rig = start(wired[3]);

	emu_spoil(rig->emu, 4, _i ? 0 : 0x40);
	change(rig);
	rig_run_for(rig, SEC);
	ck_assert(all_agree(rig));
	ck_assert(rig->line.verifier.packets.resends == 1 && rig->line.verifier.failures == 0);
	rig_destroy(rig);
}
END_TEST

START_TEST(a_key_is_neither_lost_nor_taken_for_a_wrong_checksum)
{
	struct rig *rig = start((struct rig_options){K610A4, .verify = true, .keyed = true,
						     .readings = READ_DECODED_SUM});

	ck_assert_str_eq(errand_run(rig, "{'op': 'scan_keys'}"), "");
	for (int i = 0, phantoms = 0; i < 300; i++) {
		/* In the second half, the checksum really is wrong. */
		if (i >= 150)
			emu_spoil(rig->emu, 8, 0x40);
		change(rig);
		rig_run_for(rig, (40 + i % 150 / 5) * MSEC + i % 5 * 200 * USEC);
		emu_press_key(rig->emu, 0x03, rig_now);
		rig->next = earlier(rig->next, rig_now + MSEC);
		rig_run_for(rig, 2 * SEC);
		/* A wrong sum that is a key's code has to pass for that key as well. */
		phantoms += strcmp(rig->modules[0].keys, "03 ") != 0;
		ck_assert_msg(strstr(rig->modules[0].keys, "03") && phantoms <= (i < 150 ? 0 : 4),
			      "round %d: %s", i, rig->modules[0].keys);
		rig->modules[0].keys[0] = '\0';
		ck_assert(all_agree(rig) && (i >= 150 || rig->line.verifier.failures == 0));
	}
	rig_destroy(rig);
}
END_TEST

void add_faults_tests(TCase *tests)
{
	add_table_test(tests, with_a_return_wire_it_is_right_within_a_second_and_a_repaint, wired);
	add_table_test(tests, a_long_command_that_was_never_sent_costs_one_recovery, misreadings);
	add_table_test(tests, without_one_it_is_right_after_the_next_refresh, all);
	add_table_test(tests, a_refresh_holds_an_update_up_by_one_short_command_at_most, all);
	tcase_add_loop_test(tests, a_module_that_loses_power_comes_back, 0, 2 * (int)COUNT(all));
	add_table_test(tests, a_daemon_killed_at_any_byte_recovers_and_writes_no_eeprom, all);
	add_table_test(tests, a_k612_is_taken_over_in_whatever_state_it_is_found, leftovers);
	add_table_test(tests, a_missing_return_wire_is_noticed_with_no_blink, all);
	add_table_test(tests, a_module_that_stops_answering_is_lost_until_it_answers, wired);
	tcase_add_loop_test(tests, a_7806_s_brightness_heals_whichever_cursor_it_reads, 0, 4);
	tcase_add_test(tests, a_k612_ticker_that_loses_power_starts_afresh);
	tcase_add_loop_test(tests, a_packet_is_sent_again_on_e_or_on_silence, 0, 2);
	tcase_add_test(tests, a_key_is_neither_lost_nor_taken_for_a_wrong_checksum);
}
