#include "tests/unit/world.h"

static void picture(const char *target, const char *screen)
{
	put(target, "s", screen);
	golden_add(frame(target), screen);
}

/* Whether display a shows what this plain text would. */
static bool reads(const char *text)
{
	char screen[128];

	str_format(screen, sizeof(screen), "{'text': '%s', 'scroll': 'none'}", text);
	put("b", "model", screen);
	return bitmap_equal(frame("a"), frame("b"));
}

static double lasts(void)
{
	frame("a");
	return nsec_to_seconds(display("a")->fresh_until - world.now.mono);
}

START_TEST(scripts)
{
	picture("panel", "{'text': 'Łódź 21°C → Київ\\nアイウエオ ガパ ｶﾞ ひらがな\\nÀÉÎÕÜ àéîõü "
			 "Šąęő ЙЁ\\n中 \\u001b😀 q\\u0301'}");
	golden_check("scripts");
	put("a", "s", "{'text': 'e\\u0301\\ufe0f\\u200d'}");
	ck_assert(reads("é") && !reads("e"));
}
END_TEST

START_TEST(styles)
{
	picture("big", "{'text': 'ab\\nc', 'align': 'center'}");
	picture("big", "{'text': 'ab', 'align': 'right', 'valign': 'middle', 'invert': true}");
	picture("big", "{'text': 'Hi', 'scale': 2}");
	picture("big", "{'text': 'ill 11. Will', 'proportional': true}");
	picture("big", "{'text': 'one two three four', 'wrap': true}");
	picture("big", "{'text': 'unbreakableword', 'wrap': true}");
	picture("big", "{'text': '12:00', 'font': 'auto'}");
	picture("big", "{'text': '12:00:00', 'font': 'auto'}");
	golden_check("styles");
}
END_TEST

START_TEST(shapes)
{
	picture("big", "{'widgets': [{'type': 'rect', 'w': 5, 'h': 4}, {'type': 'rect', 'x': 6, "
		       "'w': 3, 'h': 4, 'fill': true},"
		       " {'type': 'line', 'y': 5}, {'type': 'line', 'x': 10, 'h': 4}, {'type': "
		       "'line', 'x': 12, 'w': 8, 'h': 4},"
		       " {'type': 'line', 'y': 15, 'x2': 20, 'y2': 7}, {'type': 'icon', 'name': "
		       "'heart', 'x': 30, 'y': 8}]}");
	picture("big", "{'widgets': [{'type': 'bar', 'w': 50, 'h': 2, 'value': 70}, {'type': "
		       "'bar', 'y': 3, 'w': 50, 'h': 2, 'value': 900},"
		       " {'type': 'bar', 'y': 6, 'w': 24, 'h': 6, 'value': 0.5, 'max': 1, "
		       "'outline': true},"
		       " {'type': 'bar', 'x': 56, 'w': 3, 'value': 25, 'vertical': true}]}");
	picture("a", "{'widgets': [{'id': 'g', 'type': 'graph', 'values': [0, 7, 3, 3, 5], 'step': "
		     "4}]}");
	patch("a", "s", "{'widgets': {'g': {'append': 1}}}");
	golden_add(frame("a"), "append 1");
	patch("a", "s", "{'widgets': {'g': {'append': [14, 0], 'style': 'bars'}}}");
	golden_add(frame("a"), "append 14 and 0, as bars");
	golden_check("shapes");
}
END_TEST

START_TEST(still_texts_in_one_box_are_each_drawn)
{
	put("a", "s",
	    "{'widgets': [{'type': 'text', 'text': 'a'}, {'type': 'text', 'text': ' b'}]}");
	assert_shows("a", "{'text': 'ab'}");
}
END_TEST

START_TEST(a_graph_keeps_only_the_newest)
{
	char change[64];

	put("a", "s", "{'widgets': [{'id': 'g', 'type': 'graph'}]}");
	for (int i = 0; i < LIMIT_GRAPH_POINTS + 5; i++) {
		str_format(change, sizeof(change), "{'widgets': {'g': {'append': %d}}}", i);
		patch("a", "s", change);
	}
	json_t *values = json_object_get(
		scene_find(world.scene, key("a", "s"))->content->widgets[0]->source, "values");
	ck_assert_uint_eq(json_array_size(values), LIMIT_GRAPH_POINTS);
	ck_assert_int_eq(json_integer_value(json_array_get(values, 0)), 5);
}
END_TEST

static void film(const char *screen, double step, int count)
{
	char caption[32];

	picture("a", screen);
	for (int i = 1; i <= count; i++) {
		pass(step);
		str_format(caption, sizeof(caption), "after %g s", i * step);
		golden_add(frame("a"), caption);
	}
}

START_TEST(scrolling)
{
	film("{'text': 'ABCDEFGHIJ', 'speed': 20}", 1, 5);
	film("{'text': 'abcdefghij', 'speed': 10, 'scroll': 'bounce', 'pause': 0.5}", 0.8, 4);
	film("{'text': 'one two three four', 'speed': 4, 'scroll': 'vertical'}", 1, 3);
	golden_check("scrolling");
}
END_TEST

START_TEST(the_speed_is_the_same_however_often_it_is_drawn)
{
	put("a", "s", "{'text': 'ABCDEFGHIJKLMNOP', 'speed': 12}");
	ck_assert_double_eq_tol(lasts(), 1 + 1.0 / 12, 1e-6);
	for (int i = 0; i < (_i ? 200 : 1); i++) {
		pass(_i ? 0.01 : 2);
		frame("a");
	}
	ck_assert(reads("CDEFGHIJ"));
}
END_TEST

START_TEST(the_same_text_again_does_not_restart)
{
	put("a", "s", "{'text': 'ABCDEFGHIJ', 'speed': 6}");
	pass(2);
	put("a", "s", "{'text': 'ABCDEFGHIJ', 'speed': 6, 'ttl': 60}");
	ck_assert(reads("BCDEFGHI"));
	put("a", "s", "{'text': 'ABCDEFGHIJK', 'speed': 6}");
	ck_assert(reads("ABCDEFGH"));
}
END_TEST

START_TEST(text_that_fits_never_wakes_anything)
{
	put("a", "s", "{'text': 'ABCDEFGH'}");
	frame("a");
	ck_assert_int_eq(display("a")->fresh_until, NEVER);
	ck_assert_int_eq(world.due, NEVER);
}
END_TEST

START_TEST(blinking)
{
	put("a", "s", "{'text': 'A', 'blink': true}");
	ck_assert(reads("A") && lasts() == 0.5);
	pass(0.5);
	ck_assert(reads(""));
	pass(0.5);
	ck_assert(reads("A"));
}
END_TEST

static const struct {
	const char *utc, *fields, *text;
	double lasts;
} clocks[] = {
	{"2030-01-07 11:00:20", "", "12:00", 40},
	{"2030-01-07 11:00:20", ", 'format': '%T'", "12:00:20", 1},
	{"2030-01-07 11:00:20", ", 'zone': 'Asia/Kolkata'", "16:30", 40},
	{"2030-01-07 11:00:00", ", 'format': '%-l %p', 'zone': 'Asia/Kolkata'", "4 PM", 1800},
	{"2030-01-07 11:00:00", ", 'format': '%a'", "Mon", 12 * HOUR},
	{"2030-01-07 11:00:00", ", 'format': '%b'", "Jan", 24.5 * DAY},
	{"2030-03-31 00:59:30", "", "01:59", 30},
	{"2030-03-31 01:00:00", ", 'format': '%H %Z'", "03 CEST", HOUR},
	/* The hour from 02:00 comes twice. */
	{"2030-10-27 00:00:00", ", 'format': '%H'", "02", 2 * HOUR},
};

START_TEST(a_clock_is_redrawn_only_when_its_text_changes)
{
	char screen[128];

	str_format(screen, sizeof(screen), "{'widgets': [{'type': 'clock'%s}]}", clocks[_i].fields);
	put("a", "s", screen);
	frame("a");
	step_clock(clocks[_i].utc);
	ck_assert(reads(clocks[_i].text));
	ck_assert_double_eq(lasts(), clocks[_i].lasts);
	pass(clocks[_i].lasts);
	ck_assert(!reads(clocks[_i].text));
}
END_TEST

static const char *const countdowns[][2] = {
	{"'seconds': 90", "01:30"},
	{"'to': '2030-01-07T13:00:05'", "01:00:05"},
	{"'to': '2030-01-07T11:00:05Z'", "00:05"},
	{"'to': '2030-01-07T06:01-05:00'", "01:00"},
	{"'to': '2030-01-07 20:02', 'zone': 'Asia/Tokyo'", "02:00"},
	{"'to': '2030-01-10', 'format': '%Dd %Hh'", "2d 12h"},
	{"'to': '2030-04-01', 'format': '%H%%'", "2003%"},
	{"'seconds': 7201, 'format': '%M m'", "121 m"},
	{"'to': '2030-01-07T12:01:00+0100'", "01:00"},
	{"'to': '2030-01-07 16:32 IST', 'zone': 'Asia/Kolkata'", "02:00"},
	{"'seconds': 65, 'format': '%-M:%S'", "1:05"},
	{"'seconds': 65, 'format': '%0D%_H%-M%-S'", "00 015"},
	{"'to': '2020-01-01'", "00:00"},
	{"'to': '2020-01-01', 'done': 'Go'", "Go"},
};

START_TEST(a_countdown_shows_what_is_left)
{
	char screen[160];

	str_format(screen, sizeof(screen), "{'widgets': [{'type': 'countdown', %s}]}",
		   countdowns[_i][0]);
	put("a", "s", screen);
	ck_assert(reads(countdowns[_i][1]));
}
END_TEST

START_TEST(a_countdown_runs_through_a_patch_and_then_rests)
{
	put("a", "s", "{'widgets': [{'type': 'countdown', 'seconds': 3, 'done': 'Go'}]}");
	pass(1.25);
	patch("a", "s", "{'layer': 1}");
	ck_assert(reads("00:02") && lasts() == 0.75);
	pass(1.75);
	ck_assert(reads("Go"));
	ck_assert_int_eq(display("a")->fresh_until, NEVER);
}
END_TEST

void add_widgets_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, world_setup, world_teardown);
	tcase_add_test(tests, scripts);
	tcase_add_test(tests, styles);
	tcase_add_test(tests, shapes);
	tcase_add_test(tests, still_texts_in_one_box_are_each_drawn);
	tcase_add_test(tests, a_graph_keeps_only_the_newest);
	tcase_add_test(tests, scrolling);
	tcase_add_loop_test(tests, the_speed_is_the_same_however_often_it_is_drawn, 0, 2);
	tcase_add_test(tests, the_same_text_again_does_not_restart);
	tcase_add_test(tests, text_that_fits_never_wakes_anything);
	tcase_add_test(tests, blinking);
	add_table_test(tests, a_clock_is_redrawn_only_when_its_text_changes, clocks);
	add_table_test(tests, a_countdown_shows_what_is_left, countdowns);
	tcase_add_test(tests, a_countdown_runs_through_a_patch_and_then_rests);
}
