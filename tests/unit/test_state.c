#include "daemon/state/format.h"
#include "daemon/state/snapshot.h"
#include "daemon/state/store.h"
#include "tests/unit/world.h"

/* Saves, and starts again at that time. */
static void restart(const char *utc)
{
	json_t *state = state_of_scene(world.scene, NULL, world.now);

	ck_assert_msg(state_validate(state, &world.error), "%s", world.error.message);
	world_setup();
	step_clock(utc);
	json_decref(state_restore(world.scene, state, world.now));
	json_decref(state);
	settle();
}

START_TEST(only_lasting_screens_come_back_and_in_their_order)
{
	put("a", "second", "{'w': 1}");
	put("pair", "first", "{'x': 1, 'w': 1}");
	put("a", "fleeting", "{'persist': false}");
	world.client = "#1";
	put("a", "connection", "{}");
	world.client = CLIENT_FILES;
	put("a", "file", "{}");
	display_set(world.scene, display("a"), 30, false);
	restart("2030-01-08 00:00:00");
	ck_assert_str_eq(showing("a"), "second first");
	ck_assert(display("a")->light.brightness == 30 && !display("a")->light.power);
	ck_assert_int_eq(display("b")->set_brightness, UNSET);
}
END_TEST

START_TEST(a_ttl_goes_on_running_while_the_daemon_is_down)
{
	put("a", "short", "{'ttl': 30, 'w': 1}");
	put("a", "long", "{'ttl': 100, 'x': 1}");
	restart("2030-01-07 11:01:00");
	ck_assert_str_eq(showing("a"), "long");
	pass(39.9);
	ck_assert_str_eq(showing("a"), "long");
	pass(0.2);
	ck_assert_str_eq(showing("a"), "");
}
END_TEST

START_TEST(a_boot_in_1970_neither_extends_a_ttl_nor_revives_it)
{
	put("a", "s", "{'ttl': 100}");
	restart("1970-01-01 00:00:10");
	pass(50);
	restart("1970-01-01 00:00:10");
	pass(49);
	ck_assert_str_eq(showing("a"), "s");
	if (_i)
		step_clock("2030-01-07 12:00:00");
	else
		pass(1.1);
	ck_assert_str_eq(showing("a"), "");
}
END_TEST

START_TEST(turns_that_are_used_stay_used)
{
	put("a", "s", "{'dwell': 1, 'turns': 3}");
	pass(2.5);
	restart("2030-01-07 12:00:00");
	pass(1);
	ck_assert_int_eq(world.scene->screen_count, 0);
}
END_TEST

START_TEST(what_has_no_display_is_kept)
{
	json_t *state =
		json("{'format': 1, 'displays': {'gone': {'brightness': 5}}, 'screens': ["
		     "{'display': 'gone', 'client': 'c', 'name': 'n', 'screen': {'text': 'x'}},"
		     "{'display': 'a', 'client': 'c', 'name': 'n', 'screen': {'text': 'x', 'font': "
		     "'gone'}}]}");
	json_t *parked = state_restore(world.scene, state, world.now);
	json_t *saved = state_of_scene(world.scene, parked, world.now);

	ck_assert(
		json_equal(json_object_get(saved, "displays"), json_object_get(state, "displays")));
	ck_assert(json_equal(json_object_get(saved, "screens"), json_object_get(state, "screens")));
	json_decref(state);
	json_decref(parked);
	json_decref(saved);
}
END_TEST

START_TEST(only_a_real_change_needs_saving)
{
	put("a", "s", "{'text': 'x'}");
	put("a", "s", "{'text': 'x'}");
	put("a", "t", "{'persist': false}");
	ck_assert_int_eq(world.stores, 1);
	patch("a", "s", "{'persist': false}");
	ck_assert_int_eq(world.stores, 2);
}
END_TEST

START_TEST(the_first_change_is_saved_within_a_second_and_then_one_write_in_ten)
{
	ck_assert_int_lt(store_due(100 * SEC, 0), 101 * SEC);
	ck_assert_int_eq(store_due(101 * SEC, 100 * SEC), 110 * SEC);
}
END_TEST

void add_state_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, world_setup, world_teardown);
	tcase_add_test(tests, only_lasting_screens_come_back_and_in_their_order);
	tcase_add_test(tests, a_ttl_goes_on_running_while_the_daemon_is_down);
	tcase_add_loop_test(tests, a_boot_in_1970_neither_extends_a_ttl_nor_revives_it, 0, 2);
	tcase_add_test(tests, turns_that_are_used_stay_used);
	tcase_add_test(tests, what_has_no_display_is_kept);
	tcase_add_test(tests, only_a_real_change_needs_saving);
	tcase_add_test(tests, the_first_change_is_saved_within_a_second_and_then_one_write_in_ten);
}
