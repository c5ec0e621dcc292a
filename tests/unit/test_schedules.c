/* `when`, the night, and phosphor care. The machine's zone is UTC+1, and UTC+2 in summer. */
#include "tests/unit/world.h"

static const struct {
	const char *when, *utc;
	bool shown;
	double for_hours; /* until that changes */
} spans[] = {
	{"'from': '08:00', 'to': '18:00'", "2030-01-07 06:00:00", false, 1},
	{"'from': '08:00', 'to': '18:00'", "2030-01-07 07:00:00", true, 10},
	{"'from': '22:00', 'to': '06:00'", "2030-01-07 01:00:00", true, 4},
	{"'from': '22:00', 'to': '06:00', 'days': ['fri']", "2030-01-12 01:00:00", true, 4},
	{"'from': '22:00', 'to': '06:00', 'days': ['fri']", "2030-01-11 01:00:00", false, 20},
	{"'days': ['Saturday', 'sun']", "2030-01-11 23:00:00", true, 48},
	{"'from_date': '2030-01-08', 'to_date': '2030-01-09'", "2030-01-07 11:00:00", false, 12},
	{"'from_date': '2030-01-08', 'to_date': '2030-01-09'", "2030-01-07 23:00:00", true, 48},
	{"'from': '09:00', 'zone': 'America/New_York'", "2030-01-07 11:00:00", false, 3},
	{"'from': '8 AM', 'to': '6:00 pm'", "2030-01-07 07:00:00", true, 10},
	{"'from': '08:00:00.000000'", "2030-01-07 06:00:00", false, 1},
	/* Midnight, as written or in the zone, names a day. Another time is a moment. */
	{"'to_date': '2030-01-08T00:00:00Z'", "2030-01-07 23:00:00", true, 24},
	{"'to_date': '2030-01-07T23:00:00.000Z'", "2030-01-07 23:00:00", true, 24},
	{"'from_date': '2030-01-08T05:00:00+0100'", "2030-01-07 23:00:00", false, 5},
	{"'to_date': 'Tue, 08 Jan 2030 05:00:00 GMT'", "2030-01-07 23:00:00", true, 6},
	/* The nights on which the clocks change are an hour shorter, and longer. */
	{"'from': '22:00', 'to': '06:00'", "2030-03-30 21:00:00", true, 7},
	{"'from': '22:00', 'to': '06:00'", "2030-10-26 20:00:00", true, 9},
	/* 02:30 does not exist on this day. */
	{"'from': '02:30', 'to': '06:00'", "2030-03-31 00:00:00", false, 1},
};

START_TEST(when_is_right_at_once_and_changes_on_time)
{
	char screen[160];

	step_clock("1970-01-01 00:00:05");
	str_format(screen, sizeof(screen), "{'when': {%s}}", spans[_i].when);
	put("a", "s", screen);
	step_clock(spans[_i].utc);
	ck_assert_int_eq(*showing("a") == 's', spans[_i].shown);
	events();
	pass(spans[_i].for_hours * HOUR - 0.001);
	ck_assert_str_eq(events(), "");
	pass(0.001);
	ck_assert_int_ne(*showing("a") == 's', spans[_i].shown);
}
END_TEST

static int light(void)
{
	return display("a")->light.power ? display("a")->light.brightness : -1;
}

START_TEST(the_night_dims_or_darkens_and_wake_overrides_it)
{
	int night = _i ? 20 : -1;

	world_start((struct display_options){.night = when_daily(22 * HOUR, 7 * HOUR),
					     .night_brightness = _i * 20});
	ck_assert_int_eq(light(), 80);
	step_clock("2030-01-07 01:00:00");
	ck_assert_int_eq(light(), night);
	put("a", "cover", "{'layer': 1}");
	put("a", "alarm", "{'wake': true, 'ttl': 60}");
	ck_assert_int_eq(light(), night);
	drop("a", "cover");
	ck_assert_int_eq(light(), 80);
	pass(60);
	ck_assert_int_eq(light(), night);
	pass(5 * HOUR - 60);
	ck_assert_int_eq(light(), 80);
	pass(15 * HOUR);
	ck_assert_int_eq(light(), night);
}
END_TEST

START_TEST(wake_lights_a_display_that_was_switched_off)
{
	display_set(world.scene, display("a"), 0, false);
	put("a", "alarm", "{'wake': true}");
	ck_assert_int_eq(light(), 100);
	drop("a", "alarm");
	ck_assert_int_eq(light(), -1);
}
END_TEST

START_TEST(an_empty_display_is_switched_off_in_time)
{
	world_start((struct display_options){.idle_off = 60 * SEC});
	put("a", "s", "{'ttl': 100}");
	pass(159.9);
	ck_assert_int_eq(light(), 80);
	pass(0.1);
	ck_assert_int_eq(light(), -1);
	ck_assert_int_eq(world.due, NEVER);
	put("a", "s", "{}");
	ck_assert_int_eq(light(), 80);
}
END_TEST

START_TEST(the_picture_shifts_round_a_square)
{
	static const char *const places[] = {"#. ..", ".# ..", ".. .#", ".. #.", "#. .."};
	nsec until;

	world_start((struct display_options){.shift_every = 250 * SEC});
	put("a", "s", "{'widgets': [{'type': 'rect', 'w': 1, 'h': 1}]}");
	for (size_t i = 0; i < COUNT(places); i++) {
		assert_dots(display_output(display("a"), world.now, &until), 0, 0, places[i]);
		ck_assert_int_eq(until - world.now.mono, 250 * SEC);
		pass(250);
	}
}
END_TEST

void add_schedules_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, world_setup, world_teardown);
	add_table_test(tests, when_is_right_at_once_and_changes_on_time, spans);
	tcase_add_loop_test(tests, the_night_dims_or_darkens_and_wake_overrides_it, 0, 2);
	tcase_add_test(tests, wake_lights_a_display_that_was_switched_off);
	tcase_add_test(tests, an_empty_display_is_switched_off_in_time);
	tcase_add_test(tests, the_picture_shifts_round_a_square);
}
