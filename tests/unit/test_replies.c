/* A return wire that is slow, or spoils a reply, and what one fault then costs. */
#include <string.h>

#include "tests/rig.h"
#include "tests/unit/suites.h"

enum { HELD_MAX = 4096 };
enum fault { SENT_SPOILT, SENT_LOST, REPLY_SPOILT, REPLY_LOST, REPLY_DOUBLED, FAULTS };

/* Replies are late by `delay`, or come together at each multiple of `batch`. */
struct lag {
	nsec delay, batch;
};

static const struct lag lags[] = {{0}, {40 * MSEC}, {195 * MSEC}, {0, 64 * MSEC}, {0, 190 * MSEC}};

static const struct site {
	struct rig_options options;
	int configured; /* of the chain's modules; 0 for all */
} sites[] = {
	{{K610A4}},
	{{K610A4, .keyed = true}},
	{{K610A7}},
	{{K610A7, {.mode = MODE_PACKET}}},
	{{K612C5}},
	{{K612C5, {19200, .mode = MODE_WEB}, 3}},
	{{K612C5, .modules = 31}, 2},
	{{GU128X32F}},
	{{GU280X16G, .readings = READ_GRAPHIC_CURSOR}},
};

static struct {
	const struct link_ops *inner;
	struct link_ops ops;
	struct lag lag;
	enum fault fault;
	int countdown; /* to the reply that the fault befalls, if it is above 0 */
	bool garbles;
	size_t head, count;
	struct {
		uint8_t byte;
		nsec at;
	} held[HELD_MAX];
} wire;

static void hold(uint8_t byte, nsec now)
{
	size_t tail = (wire.head + wire.count++) % HELD_MAX;

	wire.held[tail].byte = byte;
	wire.held[tail].at =
		wire.lag.batch ? now - now % wire.lag.batch + wire.lag.batch : now + wire.lag.delay;
}

static ssize_t read_late(struct link *link, uint8_t *bytes, size_t size, nsec now)
{
	size_t count = 0;

	for (uint8_t byte; wire.inner->read(link, &byte, 1, now) == 1;) {
		bool struck = wire.countdown > 0 && --wire.countdown == 0;

		if (struck && wire.fault == REPLY_DOUBLED)
			hold(byte, now);
		if (!struck || wire.fault != REPLY_LOST)
			hold(wire.garbles || (struck && wire.fault == REPLY_SPOILT) ? byte ^ 0x24
										    : byte,
			     now);
	}
	for (; count < size && wire.count > 0 && wire.held[wire.head].at <= now; wire.count--) {
		bytes[count++] = wire.held[wire.head].byte;
		wire.head = (wire.head + 1) % HELD_MAX;
	}
	return (ssize_t)count;
}

/* As on a real port, every byte that comes in wakes the line, whether it is awaited or not. */
static void run_for(struct rig *rig, nsec time)
{
	for (nsec end = rig_now + time; rig_now < end;) {
		nsec input = earlier(wire.inner->next_input(&rig->link),
				     wire.count > 0 ? wire.held[wire.head].at : NEVER);

		rig->next = later(rig_now, earlier(rig->next, later(input, rig_now + 1)));
		rig_run_for(rig, earlier(rig->next, end) - rig_now);
	}
}

static struct rig *create(struct site site, struct lag lag)
{
	site.options.verify = true;
	struct rig *rig = rig_create(site.options);

	for (; site.configured > 0 && rig->count > site.configured; rig->count--) {
		line_remove(&rig->line, &rig->modules[rig->count - 1].module);
		bitmap_destroy(rig->modules[rig->count - 1].frame);
	}
	memset(&wire, 0, sizeof(wire));
	wire.inner = rig->link.ops;
	wire.ops = *wire.inner;
	wire.ops.read = read_late;
	wire.lag = lag;
	rig->link.ops = &wire.ops;
	return rig;
}

/* With no byte that is a long command, when it is read out of step. */
static void change(struct rig *rig)
{
	for (int x = 20; x < 28; x++) {
		int byte = 0x41 + rig_random(15);

		for (int y = 0; y < 8; y++)
			bitmap_set(rig->modules[0].frame, x, y, byte & 0x80 >> y);
	}
	rig_touch(rig, 0);
}

static void run_changing(struct rig *rig, int changes)
{
	for (int i = 0; i < changes; i++) {
		change(rig);
		run_for(rig, 30 * MSEC);
		ck_assert_msg(!rig->line.verifier.lost, "offline");
	}
	run_for(rig, 5 * SEC);
}

START_TEST(one_fault_costs_one_recovery_however_late_the_replies)
{
	const struct site *site = &sites[_i % COUNT(sites)];
	struct rig *rig = create(*site, lags[_i / COUNT(sites)]);
	const struct verifier *v = &rig->line.verifier;

	run_changing(rig, 1);
	ck_assert(v->state == WIRE_GOOD && v->failures == 0);
	for (int round = 0; round < 4 * FAULTS; round++) {
		uint64_t failures = v->failures, resends = v->packets.resends;

		wire.fault = round % FAULTS;
		wire.countdown = wire.fault >= REPLY_SPOILT ? 1 + round / FAULTS % 2 : 0;
		if (wire.fault < REPLY_SPOILT)
			emu_spoil(rig->emu, (uint64_t)rig_random(12),
				  wire.fault == SENT_LOST ? 0 : 0x40);
		/* First on a line that falls idle, and then on one that is kept busy. */
		run_changing(rig, round < 2 * FAULTS ? 1 : 40);
		ck_assert_msg(v->failures - failures <= 1 && v->packets.resends - resends <= 1,
			      "round %d: %d failures, %d resends", round,
			      (int)(v->failures - failures), (int)(v->packets.resends - resends));
		ck_assert(v->state == WIRE_GOOD && v->misses == 0);
		ck_assert_msg(v->failures == failures || rig_agrees(rig, 0), "round %d", round);
	}
	ck_assert_uint_ge(v->failures + v->packets.resends, 4);
	rig_destroy(rig);
}
END_TEST

START_TEST(a_key_before_a_late_answer_is_no_fault)
{
	struct rig *rig = create(sites[1], lags[2]);

	run_changing(rig, 1);
	for (nsec after = 0; after < 300 * MSEC; after += 10 * MSEC) {
		change(rig);
		run_for(rig, after);
		verifier_hear(&rig->line.verifier, 0x03, rig_now);
		run_for(rig, SEC);
		ck_assert_str_eq(rig->modules[0].keys, "03 ");
		rig->modules[0].keys[0] = '\0';
	}
	ck_assert_uint_eq(rig->line.verifier.failures, 0);
	rig_destroy(rig);
}
END_TEST

START_TEST(the_echo_of_padding_proves_nothing)
{
	struct rig *rig = create(sites[4], lags[0]);

	/* Only the padding comes back as it was sent. */
	for (int ms = 0; ms < 5000; ms++) {
		wire.garbles = !rig->line.verifier.own_plan;
		run_for(rig, MSEC);
	}
	ck_assert(!rig->line.verifier.proven && rig->line.verifier.symptom == SYMPTOM_GARBAGE);
	rig_destroy(rig);
}
END_TEST

START_TEST(silence_and_garbage_are_told_apart)
{
	struct rig *rig = create(sites[_i / 4], lags[1]);
	bool garbage = _i & 1, worked = _i & 2;

	if (worked)
		run_changing(rig, 1);
	wire.garbles = garbage;
	rig->options.no_return = !garbage;
	change(rig);
	run_for(rig, 15 * SEC);
	ck_assert_int_eq(rig->line.verifier.symptom, garbage ? SYMPTOM_GARBAGE : SYMPTOM_SILENCE);
	ck_assert_int_eq(rig->line.verifier.lost, worked);
	wire.garbles = rig->options.no_return = false;
	rig->line.options.refresh = 10 * SEC;
	rig_touch(rig, 0);
	run_for(rig, 40 * SEC);
	ck_assert_int_eq(rig->line.verifier.symptom, SYMPTOM_NONE);
	rig_destroy(rig);
}
END_TEST

static void set_host_baud(struct rig *rig, int baud)
{
	struct uart_format format = emu_format(rig->emu);

	format.baud = baud;
	emu_set_host(rig->emu, format, true, rig_now);
}

/* The module is switched off, and comes back with the speed that is configured. */
START_TEST(a_module_whose_speed_is_corrected_is_soon_drawn_on)
{
	struct rig *rig = create(sites[_i / 4], lags[1]);
	struct verifier *v = &rig->line.verifier;

	v->setting = _i & 1 ? VERIFY_ON : VERIFY_AUTO;
	rig->line.options.refresh = 30 * SEC;
	set_host_baud(rig, rig->options.comms.baud / 2);
	wire.garbles = true;
	change(rig);
	run_for(rig, 20 * SEC);
	ck_assert(verifier_has_given_up(v));
	/* As after a night of that. */
	v->back_off = 3600 * SEC;
	v->retry_at = rig_now + v->back_off;
	v->tried_at = rig_now;
	emu_power_cycle(rig->emu, rig_now);
	set_host_baud(rig, rig->options.comms.baud);
	wire.garbles = false;
	for (int i = 0; i < 350; i++) {
		if (_i & 2)
			change(rig);
		run_for(rig, 100 * MSEC);
	}
	run_for(rig, 2 * SEC);
	ck_assert(v->state == WIRE_GOOD && !v->lost && rig_agrees(rig, 0));
	rig_destroy(rig);
}
END_TEST

START_TEST(noise_on_the_return_wire_does_not_keep_a_sign_blinking)
{
	struct rig *rig = create(sites[_i], lags[0]);

	rig->options.no_return = true;
	change(rig);
	for (int i = 0; i < 6000; i++) {
		hold((uint8_t)rig_random(256), rig_now);
		run_for(rig, 100 * MSEC);
	}
	/* Three at the start, and one each time that the wait has doubled. */
	ck_assert_uint_le(rig->line.verifier.failures, 3 + 10);
	ck_assert(rig_agrees(rig, 0));
	/* Nor does it keep the daemon awake, once it has stopped. */
	run_for(rig, 610 * SEC);
	ck_assert_int_eq(rig->next, NEVER);
	rig_destroy(rig);
}
END_TEST

static uint64_t writes_caused(const struct plan *question, struct emu_options sign)
{
	const struct comms *comms = &question->state.comms;
	struct error error;
	struct emu *emu = emu_create(&sign, 0, &error);

	ck_assert_ptr_nonnull(emu);
	emu_set_host(emu, (struct uart_format){comms->baud, comms->even_parity}, true, 0);
	for (nsec at = SEC; at < 6 * SEC; at += 500 * MSEC)
		for (size_t i = 0; i < question->length; i++)
			emu_send(emu, question->steps[i].byte, at, at);
	emu_advance(emu, 10 * SEC);
	uint64_t writes = emu_report(emu)->eeprom_writes;
	emu_destroy(emu);
	return writes;
}

static void check_harmless(const struct plan *question, const struct model *model)
{
	static const unsigned uarts[] = {0, READ_DROPS_BAD_FRAMES, READ_EAGER_UART,
					 READ_EARLY_UART};
	const struct comms *comms = &question->state.comms;
	/* The last UART, in a K612, makes 1CH of an A7's packet at eight times its speed. */
	size_t count = COUNT(uarts) - (comms->mode == MODE_PACKET && model->quirks & MODEL_CHAIN);

	for (const int *baud = model->bauds; *baud; baud++) {
		for (size_t i = 0; i < 2 * count; i++) {
			struct emu_options sign = {model->name, *baud, i % 2,
						   .readings = uarts[i / 2]};

			ck_assert_msg(writes_caused(question, sign) == 0, "%d baud to a %s at %d",
				      comms->baud, model->name, *baud);
		}
	}
}

/* It is asked for as long as the settings are wrong, which could wear an EEPROM out. */
START_TEST(the_question_writes_no_eeprom_at_a_wrong_setting)
{
	struct rig *rig = rig_create(sites[_i].options);
	struct plan *plan = &rig->line.plan;
	struct shadow *shadow = &rig->modules[0].module.shadow;
	const struct model *model = &rig->model;

	for (const int *baud = model->bauds; *baud; baud++) {
		for (int even = 0; even <= !!(model->quirks & MODEL_PARITY); even++) {
			plan_init(plan,
				  &(struct comms){*baud, even, .mode = rig->options.comms.mode});
			shadow_forget(shadow);
			model->family->query(plan, shadow, false);
			if (model->family->seal)
				model->family->seal(plan);
			check_harmless(plan, model_find(K610A4));
			check_harmless(plan, model_find(K612C5));
		}
	}
	rig_destroy(rig);
}
END_TEST

START_TEST(with_verify_on_nothing_counts_as_shown_until_it_is_confirmed)
{
	struct rig *rig = create(sites[_i], lags[2]);
	const struct module *module = &rig->modules[0].module;

	rig->line.verifier.setting = VERIFY_ON;
	run_changing(rig, 1);
	ck_assert_uint_eq(module->delivered, rig->serial);
	/* It keeps up with a picture that never stands still. */
	for (int i = 0; i < 100; i++) {
		change(rig);
		run_for(rig, 30 * MSEC);
	}
	ck_assert_uint_gt(module->delivered, rig->serial - 60);
	run_for(rig, 2 * SEC);
	uint64_t confirmed = rig->serial;
	wire.garbles = true;
	change(rig);
	run_for(rig, 10 * SEC);
	rig_touch(rig, 0);
	run_for(rig, SEC);
	ck_assert_uint_eq(module->delivered, confirmed);
	wire.garbles = false;
	run_for(rig, 30 * SEC);
	ck_assert(module->delivered == rig->serial && rig_agrees(rig, 0));
	rig_destroy(rig);
}
END_TEST

void add_replies_tests(TCase *tests)
{
	tcase_add_loop_test(tests, one_fault_costs_one_recovery_however_late_the_replies, 0,
			    COUNT(sites) * COUNT(lags));
	add_table_test(tests, with_verify_on_nothing_counts_as_shown_until_it_is_confirmed, sites);
	tcase_add_loop_test(tests, a_module_whose_speed_is_corrected_is_soon_drawn_on, 0,
			    4 * COUNT(sites));
	add_table_test(tests, noise_on_the_return_wire_does_not_keep_a_sign_blinking, sites);
	add_table_test(tests, the_question_writes_no_eeprom_at_a_wrong_setting, sites);
	tcase_add_test(tests, a_key_before_a_late_answer_is_no_fault);
	tcase_add_test(tests, the_echo_of_padding_proves_nothing);
	tcase_add_loop_test(tests, silence_and_garbage_are_told_apart, 0, 4 * COUNT(sites));
}
