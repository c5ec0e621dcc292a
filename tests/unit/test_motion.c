/* Long text, from a screen to the emulator's glass, as it is seen over time. */
#include <string.h>

#include "tests/unit/suites.h"
#include "tests/watch.h"

#define PLAIN(more) "{'text': '" LONG_TEXT "'" more "}"
#define LINE(y, more) "{'type': 'text', 'h': 8, 'y': " #y ", 'text': '" LONG_TEXT "'" more "}"
#define OVER(y, scroll, below) "{'widgets': [" LINE(y, ", 'scroll': '" scroll "'") ", " below "]}"
#define CYRILLIC "Поезд до Киева задерживается на десять минут. Просим извинения за неудобства"

static struct site *site;

static void teardown(void)
{
	if (site)
		site_destroy(site);
	site = NULL;
}

static void start(struct rig_options options, const char *screen)
{
	options.verify = true;
	options.lateness = 100 * USEC;
	site = site_create(options);
	site_put(site, "all", "s", screen);
	site_run_for(site, 1500 * MSEC);
}

static struct watch watching(int module, int y, const char *text)
{
	struct watch watch = {module, {0, y, site->rig->model.width}};

	watch_start(&watch, text);
	return watch;
}

static void assert_smooth(const struct watch *watch, int rate, int pixels)
{
	ck_assert_double_eq_tol(watch_rate(watch), rate, 0.5);
	ck_assert_int_eq(watch->shortest_step, pixels);
	ck_assert_int_eq(watch->longest_step, pixels);
	ck_assert_int_lt(watch->longest_beat, SEC / rate + 25 * MSEC);
	ck_assert_int_le(watch->flawed_steps, watch->steps / 50);
	ck_assert_msg(emu_fault_count(site->rig->emu) == 0, "%s",
		      emu_report(site->rig->emu)->last_fault);
}

/* The first refresh starts during the watch. */
static void refresh_soon(void)
{
	for (int i = 0; i < site->rig->count; i++)
		site->rig->modules[i].module.refresh_at = rig_now - 29 * SEC;
}

static enum way way(int module)
{
	return display_motion(site->displays[module]).way;
}

static const struct {
	struct rig_options rig;
	const char *screen;
	int rate, pixels, y;
} tickers[] = {
	{{GU280X16G, .no_return = true}, PLAIN(""), 15, 2},
	{{GU280X16G, .readings = READ_LITERAL | READ_SWAPPED_V | READ_TEXT_BLANKS_ROW},
	 PLAIN(""),
	 15,
	 2},
	{{GU280X16G}, PLAIN(", 'valign': 'bottom'"), 15, 2, 7},
	{{GU280X16G, {38400}, .jitter = MSEC}, PLAIN(""), 30, 1},
	{{GU128X32F, .no_return = true}, PLAIN(""), 30, 1},
	{{GU128X32F}, PLAIN(", 'font': 'rom-5x7', 'y': 8, 'h': 8"), 30, 1, 9},
	{{GU128X32F, {38400}}, PLAIN(", 'speed': 60"), 60, 1},
	{{GU128X32F, {38400}}, PLAIN(", 'font': '5x7'"), 15, 2},
	{{K610A7, .readings = READ_TEXT_BLANKS_ROW}, PLAIN(""), 30, 1},
	{{K610A7, {.mode = MODE_PACKET}, .jitter = MSEC}, PLAIN(""), 30, 1},
	{{K610A4, .jitter = MSEC}, PLAIN(""), 30, 1},
	{{K610A4, .jitter = MSEC}, PLAIN(", 'font': '5x7'"), 10, 3},
	{{K610A4, {38400}, .readings = READ_DECODED_SUM, .jitter = 5 * MSEC}, PLAIN(""), 30, 1},
	{{K610A4, {38400}, .jitter = 250 * USEC}, PLAIN(", 'speed': 60"), 60, 1},
	{{K612C5, {.mode = MODE_WEB}}, PLAIN(""), 30, 1},
	{{K612C5, .no_return = true}, PLAIN(", 'font': 'rom-5x7'"), 30, 1},
};

START_TEST(steps_are_equal_and_steady_through_checks_and_a_refresh)
{
	start(tickers[_i].rig, tickers[_i].screen);
	struct watch watch = watching(0, tickers[_i].y, LONG_TEXT);
	refresh_soon();
	watch_for(&watch, 1, site, 5 * SEC);
	assert_smooth(&watch, tickers[_i].rate, tickers[_i].pixels);
	ck_assert_int_eq(watch.longest_dark, 0);
	ck_assert_uint_eq(site->rig->line.verifier.failures, 0);
	ck_assert_double_eq(display_motion(site->displays[0]).rate, tickers[_i].rate);
}
END_TEST

START_TEST(what_the_rom_lacks_is_drawn_in_the_same_line)
{
	static const char text[] =
		"Le train de 10:42 pour Orléans partira du quai 4 avec dix minutes de retard";
	char screen[160];

	str_format(screen, sizeof(screen), "{'text': '%s'}", text);
	start((struct rig_options){GU128X32F}, screen);
	struct watch watch = watching(0, 0, text);
	watch_for(&watch, 1, site, 6 * SEC);
	ck_assert_double_eq_tol(watch_rate(&watch), 15, 0.5);
	ck_assert(watch.shortest_step == 2 && watch.longest_step == 2 && watch.flawed_steps == 0);
}
END_TEST

static const struct {
	struct rig_options rig;
	const char *screen;
	enum way way;
	bool by_module;
} choices[] = {
	{{GU128X32F}, "{'text': 'Short'}", WAY_UNDECIDED},
	{{GU128X32F}, PLAIN(""), WAY_STEPS, true},
	{{GU128X32F}, PLAIN(", 'font': '5x7'"), WAY_PAGES},
	{{GU128X32F}, PLAIN(", 'font': '5x7', 'scroll': 'loop'"), WAY_STEPS},
	{{GU128X32F}, PLAIN(", 'scale': 2"), WAY_PAGES},
	{{GU128X32F}, PLAIN(", 'invert': true"), WAY_PAGES},
	{{GU128X32F}, PLAIN(", 'blend': 'or'"), WAY_PAGES},
	{{GU128X32F, {.assumed = ASSUME_NO_ROM}}, PLAIN(""), WAY_PAGES},
	{{GU128X32F, {.assumed = ASSUME_NO_ROM}}, PLAIN(", 'scroll': 'loop'"), WAY_STEPS},
	{{GU128X32F}, "{'text': '" CYRILLIC "'}", WAY_PAGES},
	{{GU128X32F, {38400}}, "{'text': '" CYRILLIC "'}", WAY_STEPS},
	{{GU128X32F}, "{'text': 'a\\nb\\nc\\nd\\ne\\nf'}", WAY_PAGES},
	{{GU128X32F, {38400}}, PLAIN(", 'speed': 10"), WAY_STEPS},
	{{K610A7}, "{'text': '" CYRILLIC "'}", WAY_STEPS, true},
	{{K610A7}, PLAIN(", 'font': 'rom-10x14'"), WAY_STEPS, true},
	{{K610A7}, PLAIN(", 'speed': 70"), WAY_SCROLLER, true},
	{{K610A7}, PLAIN(", 'speed': 70, 'dwell': 5"), WAY_STEPS, true},
	{{K610A7}, PLAIN(", 'speed': 70, 'scroll': 'bounce'"), WAY_STEPS, true},
	{{K610A7, {.assumed = ASSUME_NO_SCROLL}}, PLAIN(", 'speed': 70"), WAY_STEPS, true},
	{{K612C5}, "{'text': '" CYRILLIC "'}", WAY_STEPS},
	{{K612C5}, PLAIN(", 'x': 30"), WAY_STEPS, true},
	{{K612C5}, OVER(0, "auto", "{'type': 'bar', 'y': 7, 'value': 80}"), WAY_PAGES},
	{{GU128X32F}, OVER(0, "auto", "{'type': 'line', 'y': 7}"), WAY_PAGES},
	{{GU128X32F}, OVER(0, "loop", "{'type': 'line', 'y': 7}"), WAY_STEPS},
	{{GU128X32F}, OVER(0, "auto", "{'type': 'line', 'y': 8}"), WAY_STEPS, true},
	{{GU128X32F}, OVER(0, "auto", "{'type': 'line', 'x': 60, 'h': 32}"), WAY_STEPS, true},
	{{GU128X32F},
	 OVER(8, "auto", "{'type': 'text', 'y': 16, 'text': 'PLATFORM 4'}"),
	 WAY_PAGES},
	{{GU128X32F, {.assumed = ASSUME_TEXT_KEEPS_ROW}},
	 OVER(0, "auto", "{'type': 'line', 'y': 7}"),
	 WAY_STEPS,
	 true},
};

START_TEST(the_way_suits_the_line)
{
	start(choices[_i].rig, choices[_i].screen);
	const struct lettering *held = &site->rig->modules[0].module.shadow.lettering;

	ck_assert_int_eq(way(0), choices[_i].way);
	if (choices[_i].way != WAY_PAGES || choices[_i].rig.comms.assumed & ASSUME_NO_ROM)
		ck_assert_int_eq(held->count > 0 || held->marquee.count > 0, choices[_i].by_module);
	ck_assert_uint_eq(emu_fault_count(site->rig->emu), 0);
}
END_TEST

START_TEST(the_scroller_needs_no_bytes_and_the_frame_keeps_up_with_it)
{
	start((struct rig_options){K610A7, .no_return = true}, PLAIN(", 'speed': 35"));
	uint64_t bytes = site->rig->modules[0].module.bytes;

	site_run_for(site, 3 * SEC);
	ck_assert_uint_eq(site->rig->modules[0].module.bytes, bytes);
	/* It started when its text had arrived. */
	struct bitmap *then = bitmap_create(112, 16);
	bitmap_blit(then, site->displays[0]->frame, 0, 0, bitmap_bounds(then), BLEND_OPAQUE);
	int waited = 0;
	for (; waited < 20 && !bitmap_equal(site_glass(site, 0), then); waited++)
		site_run_for(site, 10 * MSEC);
	ck_assert_int_lt(waited, 20);
	bitmap_destroy(then);

	site_put(site, "0", "over", "{'text': '12:00', 'x': 80, 'layer': 1}");
	site_run_for(site, SEC);
	ck_assert_int_eq(way(0), WAY_STEPS);
	ck_assert_int_eq(site->rig->modules[0].module.shadow.lettering.marquee.count, 0);
}
END_TEST

START_TEST(two_tickers_and_a_clock_share_a_line)
{
	start((struct rig_options){GU128X32F},
	      "{'widgets': [" LINE(
		      0, ", 'scroll': 'auto'") ", {'type': 'clock', 'y': 24, 'format': '%T'}]}");
	site_run_for(site, 17 * MSEC);
	site_put(site, "0", "second", PLAIN(", 'y': 16, 'h': 8"));
	site_run_for(site, 1500 * MSEC);
	struct watch both[] = {watching(0, 0, LONG_TEXT), watching(0, 16, LONG_TEXT)};
	watch_for(both, 2, site, 4 * SEC);
	for (int i = 0; i < 2; i++) {
		ck_assert_double_eq_tol(watch_rate(&both[i]), 10, 0.5);
		ck_assert(both[i].shortest_step == 3 && both[i].longest_step == 3);
	}
}
END_TEST

START_TEST(a_chain_that_shows_one_text_is_as_smooth_as_one_sign)
{
	start((struct rig_options){K612C5, .modules = 12, .no_return = true}, PLAIN(""));
	struct watch watch = watching(7, 0, LONG_TEXT);

	refresh_soon();
	for (int i = 0; i < site->rig->count; i++)
		site->rig->modules[i].module.reinit_at = rig_now - 57 * SEC;
	watch_for(&watch, 1, site, 5 * SEC);
	assert_smooth(&watch, 30, 1);
	ck_assert_int_le(watch.longest_dark, 10 * MSEC);
}
END_TEST

START_TEST(what_a_chain_has_no_time_to_scroll_comes_in_pages)
{
	site = site_create((struct rig_options){K612C5, .modules = 16});
	for (int i = 0; i < site->rig->count; i++) {
		char name[4], screen[200];

		str_format(name, sizeof(name), "%d", i);
		str_format(screen, sizeof(screen), "{'text': '%.*s" LONG_TEXT "'}", i,
			   "abcdefghijklmnop");
		site_put(site, name, "s", screen);
		site_run_for(site, 130 * MSEC);
	}
	ck_assert(way(0) == WAY_STEPS && way(15) == WAY_PAGES);
	struct watch watch = watching(0, 0, LONG_TEXT);
	watch_for(&watch, 1, site, 4 * SEC);
	/* The columns of one step come on one by one, so it is the beat that shows a step missed.
	 */
	struct motion_report motion = display_motion(site->displays[0]);
	ck_assert(motion.rate >= 7 && watch.steps >= 4 * 7);
	ck_assert_int_lt(watch.longest_beat, 2 * nsec_from_seconds(1 / motion.rate));
}
END_TEST

START_TEST(a_blended_screen_leaves_the_ticker_below_it_smooth)
{
	start((struct rig_options){GU128X32F}, PLAIN(""));
	site_put(site, "0", "over", "{'text': 'Hi', 'blend': 'or', 'valign': 'bottom'}");
	site_run_for(site, SEC);
	struct watch watch = watching(0, 0, LONG_TEXT);
	watch_for(&watch, 1, site, SEC);
	assert_smooth(&watch, 30, 1);
}
END_TEST

static const struct {
	struct rig_options rig;
	const char *screen;
	int rate;
} shifted[] = {
	{{K612C5}, PLAIN(""), 30},
	{{K612C5}, PLAIN(", 'w': 100"), 30},
	{{GU280X16G}, PLAIN(", 'valign': 'bottom'"), 15},
	{{K610A7}, PLAIN(", 'speed': 35"), 35},
};

START_TEST(a_ticker_keeps_its_rate_at_every_corner_of_a_shift)
{
	site = site_create(shifted[_i].rig);
	struct display *display = site->displays[0];
	const struct module *module = &site->rig->modules[0].module;

	display->options.shift_every = 2 * SEC;
	display_set_pace(display, (struct pace){0});
	display_set_pace(display, line_pace(&site->rig->line, &site->rig->options.comms));
	site_put(site, "0", "s", shifted[_i].screen);
	site_run_for(site, 4 * SEC - rig_now % (2 * SEC));
	for (int corner = 0; corner < 4; corner++) {
		site_run_for(site, SEC);
		uint64_t frames = module->frames;
		site_run_for(site, SEC);
		ck_assert_int_ge((int)(module->frames - frames), shifted[_i].rate - 1);
	}
}
END_TEST

static const char *const covers[] = {"{'text': 'Order 17', 'ttl': 1}",
				     "{'text': '17', 'x': 90, 'ttl': 1}"};

START_TEST(the_frame_starts_again_with_the_scroller)
{
	start((struct rig_options){K610A7}, PLAIN(", 'speed': 175"));
	site_put(site, "0", "over", covers[_i]);
	/* The text and the glass are 735 pixels together, which take 4.2 s. */
	site_run_for(site, SEC + 4100 * MSEC);
	ck_assert(way(0) == WAY_SCROLLER && site->passes == 0);
	site_run_for(site, 200 * MSEC);
	ck_assert_int_eq(site->passes, 1);
}
END_TEST

START_TEST(a_chain_takes_longer_steps_while_one_sign_differs_and_then_recovers)
{
	start((struct rig_options){K612C5, .modules = 8}, PLAIN(""));
	site_put(site, _i ? "3" : "0", "over", "{'text': 'Order 17', 'ttl': 4}");
	site_run_for(site, SEC);
	struct watch during = watching(7, 0, LONG_TEXT), after = watching(_i ? 3 : 0, 0, LONG_TEXT);
	struct motion_report motion = display_motion(site->displays[7]);

	watch_for(&during, 1, site, 2 * SEC);
	ck_assert(motion.rate >= 10 && motion.rate < 30);
	ck_assert_int_lt(during.longest_beat, nsec_from_seconds(1.5 / motion.rate));
	site_run_for(site, 3 * SEC);
	watch_for(&after, 1, site, SEC);
	assert_smooth(&after, 30, 1);
}
END_TEST

START_TEST(a_ticker_on_a_crowded_chain_leaves_a_notification_alone)
{
	static const int crowds[] = {16, 24, 31};

	start((struct rig_options){K612C5, .modules = crowds[_i]}, PLAIN(""));
	site_put(site, "3", "over", "{'text': 'Order 17', 'layer': 900}");
	site_run_for(site, SEC);
	for (int i = 0; i < 200; i++) {
		site_run_for(site, 20 * MSEC);
		ck_assert(bitmap_equal(site_glass(site, 3), site->displays[3]->frame));
	}
}
END_TEST

static const struct {
	struct rig_options rig;
	const char *screen;
	nsec dark;
} blind[] = {
	{{K612C5, .no_return = true}, PLAIN(""), 10 * MSEC},
	{{K612C5, {.mode = MODE_WEB}, .modules = 1, .readings = READ_BOOT_MACRO, .no_return = true},
	 PLAIN(""),
	 10 * MSEC},
	{{K612C5, .no_return = true}, PLAIN(", 'font': '5x7'"), 40 * MSEC},
};

START_TEST(a_blind_k612_ticker_heals_after_a_power_cut_and_hardly_blinks)
{
	start(blind[_i].rig, blind[_i].screen);
	struct module *module = &site->rig->modules[0].module;

	site_run_for(site, module->reinit_at + 59 * SEC - rig_now);
	struct watch before = watching(0, 0, LONG_TEXT);
	watch_for(&before, 1, site, 2 * SEC);
	ck_assert(before.longest_dark > 0 && before.longest_dark <= blind[_i].dark);

	emu_power_cut(site->rig->emu, rig_now, SEC);
	site_run_for(site, 62 * SEC);
	struct watch after = watching(0, 0, LONG_TEXT);
	watch_for(&after, 1, site, SEC);
	ck_assert(after.steps > 25 && after.flawed_steps == 0);
}
END_TEST

static bool lit_in(const struct bitmap *picture, struct rect area)
{
	for (int x = area.x; x < area.x + area.w; x++)
		for (int y = area.y; y < area.y + area.h; y++)
			if (bitmap_get(picture, x, y))
				return true;
	return false;
}

static const struct {
	const char *transition;
	int baud;
	bool plays;
} transitions[] = {
	{"slide", 9600, false}, {"dissolve', 'transition_time': '0.3", 9600, false},
	{"wipe", 9600, true},	{"slide', 'transition_time': '2", 9600, true},
	{"slide", 38400, true},
};

START_TEST(a_transition_that_would_be_a_frame_or_two_is_skipped)
{
	char screen[160];

	start((struct rig_options){GU128X32F, {transitions[_i].baud}},
	      "{'text': 'Opening hours: 9 to 5'}");
	str_format(screen, sizeof(screen), "{'text': 'Closed', 'transition': '%s'}",
		   transitions[_i].transition);
	site_put(site, "all", "s", screen);
	site_run_for(site, MSEC);
	ck_assert_int_eq(lit_in(site->displays[0]->frame, (struct rect){100, 0, 28, 8}),
			 transitions[_i].plays);
}
END_TEST

START_TEST(a_higher_baud_rate_is_never_slower)
{
	static const nsec jitters[] = {250 * USEC, MSEC, 5 * MSEC};
	const struct model *model = &models[_i / 3];
	nsec slower = NEVER;

	for (const int *baud = model->bauds; *baud; baud++) {
		struct rig *rig = rig_create(
			(struct rig_options){model->name, {*baud}, .jitter = jitters[_i % 3]});

		rig_drain(rig);
		nsec began = rig_now;
		rig_scramble(rig, 0);
		rig_settle(rig);
		ck_assert_int_le(rig_now - began, slower);
		slower = rig_now - began + jitters[_i % 3];
		rig_drain(rig);
		ck_assert(rig_agrees(rig, 0) && emu_fault_count(rig->emu) == 0);
		rig_destroy(rig);
	}
}
END_TEST

void add_motion_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, NULL, teardown);
	add_table_test(tests, steps_are_equal_and_steady_through_checks_and_a_refresh, tickers);
	tcase_add_test(tests, what_the_rom_lacks_is_drawn_in_the_same_line);
	add_table_test(tests, the_way_suits_the_line, choices);
	tcase_add_test(tests, the_scroller_needs_no_bytes_and_the_frame_keeps_up_with_it);
	tcase_add_test(tests, two_tickers_and_a_clock_share_a_line);
	tcase_add_test(tests, a_chain_that_shows_one_text_is_as_smooth_as_one_sign);
	tcase_add_test(tests, what_a_chain_has_no_time_to_scroll_comes_in_pages);
	tcase_add_test(tests, a_blended_screen_leaves_the_ticker_below_it_smooth);
	add_table_test(tests, a_ticker_keeps_its_rate_at_every_corner_of_a_shift, shifted);
	add_table_test(tests, the_frame_starts_again_with_the_scroller, covers);
	tcase_add_loop_test(
		tests, a_chain_takes_longer_steps_while_one_sign_differs_and_then_recovers, 0, 2);
	tcase_add_loop_test(tests, a_ticker_on_a_crowded_chain_leaves_a_notification_alone, 0, 3);
	add_table_test(tests, a_blind_k612_ticker_heals_after_a_power_cut_and_hardly_blinks, blind);
	add_table_test(tests, a_transition_that_would_be_a_frame_or_two_is_skipped, transitions);
	tcase_add_loop_test(tests, a_higher_baud_rate_is_never_slower, 0, 5 * 3);
}
