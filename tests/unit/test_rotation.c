/* Turns and transitions. */
#include <stdlib.h>

#include "tests/unit/world.h"

#define NOTE "{'layer': 900, 'dwell': 2, 'turns': 1}"

/* What shows on the display in the middle of each of the next seconds. */
static const char *sequence(const char *name, int seconds)
{
	static char seen[256];

	seen[0] = '\0';
	for (int i = 0; i < seconds; i++) {
		pass(0.5);
		str_append(seen, sizeof(seen), "%s", *showing(name) ? showing(name) : "-");
		pass(0.5);
	}
	return seen;
}

START_TEST(screens_of_a_layer_take_turns)
{
	put("a", "A", "{'dwell': 2}");
	put("a", "B", "{'dwell': 1}");
	put("a", "C", "{'dwell': 3, 'turns': 2}");
	ck_assert_str_eq(sequence("a", 18), "AABCCCAABCCCAABAAB");
}
END_TEST

static void put_four(void)
{
	put("a", "A", "{'dwell': 1}");
	put("a", "B", "{'dwell': 1}");
	put("all", "C", "{'dwell': 1}");
	put("a", "D", "{'dwell': 1}");
}

/* Any of them leaves at any point of the round, and comes back at any other. */
START_TEST(one_that_comes_back_has_its_old_place)
{
	static const char *const ways[][2] = {{"{'when': {'days': ['sun']}}", "{'when': null}"},
					      {"{'enabled': false}", "{'enabled': true}"}};
	const char name[] = {(char)('A' + _i % 4), '\0'}, *target = *name == 'C' ? "all" : "a";

	put_four();
	pass(_i / 4 % 4);
	patch(target, name, ways[_i / 16 % 2][0]);
	ck_assert_ptr_null(strstr(sequence("a", 3 + _i / 16), name));
	patch(target, name, ways[_i / 16 % 2][1]);
	ck_assert_ptr_nonnull(strstr("ABCDABCDABCD", sequence("a", 9)));
}
END_TEST

START_TEST(turns_go_by_order_and_then_by_creation)
{
	put_four();
	patch("a", "D", "{'order': -1}");
	patch("a", "B", "{'order': 5}");
	ck_assert_str_eq(sequence("a", 8), "ACBDACBD");
	/* The one that has the turn keeps it. */
	patch("a", "A", "{'order': 3}");
	ck_assert_str_eq(sequence("a", 8), "ABDCABDC");
	put("a", "E", "{'dwell': 1, 'order': 4}");
	ck_assert_str_eq(sequence("a", 6), "AEBDCA");
}
END_TEST

START_TEST(those_that_start_together_start_with_the_first)
{
	put("a", "A", "{'dwell': 1, 'order': 2, 'when': {'from': '12:01'}}");
	put("a", "B", "{'dwell': 1, 'order': 3, 'when': {'from': '12:01'}}");
	put("a", "C", "{'dwell': 1, 'order': 1, 'when': {'from': '12:01'}}");
	pass(59);
	ck_assert_str_eq(sequence("a", 7), "-CABCAB");
}
END_TEST

START_TEST(a_stream_of_notifications_does_not_starve_a_held_one)
{
	put("a", "H", "{'layer': 900, 'dwell': 1}");
	put("a", "1", NOTE);
	pass(1.25);
	put("a", "2", NOTE);
	ck_assert_str_eq(sequence("a", 5), "11H22");
}
END_TEST

START_TEST(a_turn_is_not_used_up_while_covered)
{
	put("a", "A", "{'dwell': 3}");
	put("a", "B", "{'dwell': 1}");
	pass(1);
	put("a", "X", "{'layer': 1, 'ttl': 4}");
	ck_assert_str_eq(sequence("a", 8), "XXXXAABA");
}
END_TEST

START_TEST(notifications_queue_whoever_sends_them)
{
	put("a", "-", "{}");
	put("a", "1", NOTE);
	pass(1);
	world.client = "you";
	put("a", "2", NOTE);
	put("a", "3", NOTE);
	drop("a", "2");
	ck_assert_str_eq(sequence("a", 4), "133-");
	ck_assert_int_eq(world.scene->screen_count, 1);
}
END_TEST

START_TEST(a_held_one_lets_others_through_and_rests_when_alone)
{
	put("a", "H", "{'layer': 900, 'dwell': 2}");
	ck_assert_int_eq(world.due, NEVER);
	pass(100);
	put("a", "1", NOTE);
	ck_assert_str_eq(sequence("a", 5), "11HHH");
}
END_TEST

START_TEST(a_replaced_one_gets_its_dwell_again_and_keeps_its_place)
{
	json_t *source = json(NOTE);

	put("a", "1", NOTE);
	put("a", "2", NOTE);
	pass(1);
	ck_assert(scene_write(world.scene, key("a", "1"), source, WRITE_RESTART, world.now,
			      &world.error));
	settle();
	ck_assert_str_eq(sequence("a", 5), "1122-");
	json_decref(source);
}
END_TEST

START_TEST(a_turn_waits_for_its_text_to_end)
{
	/* 59 pixels, at 10 a second, after a pause of 1 s. */
	put("a", "A", "{'dwell': 1, 'text': 'ABCDEFGHIJ', 'speed': 10}");
	put("a", "B", "{'dwell': 1}");
	events();
	pass(6.89);
	ck_assert_int_eq(count_lit(frame("a")), 6); /* the J's last column, and no repeat */
	pass(0.01);
	ck_assert_str_eq(events(), "scrolled A on a; shown B on a; hidden A on a");
	pass(1);
	assert_dots(frame("a"), 0, 0, ".###..####");
}
END_TEST

static int by_letter(const void *a, const void *b)
{
	return *(const char *)a - *(const char *)b;
}

/* Their order is that of their names. Any number come and go at once, at any point of the round. */
START_TEST(a_shuffled_playlist_stays_in_order)
{
	enum { LENGTH = 13 };
	unsigned seed = (unsigned)_i;
	char text[64];

	for (int i = 0; i < LENGTH; i++) {
		int place = (i * 5 + _i) % LENGTH;

		str_format(text, sizeof(text), "{'dwell': 1, 'order': %d, 'enabled': false}",
			   place);
		put(place % 3 ? "a" : "all", (char[]){(char)('A' + place), '\0'}, text);
	}
	for (int round = 0; round < 20; round++) {
		char had = *showing("a"), wanted[LENGTH + 1] = "", twice[2 * LENGTH + 1];
		size_t count = 0;

		for (struct screen *s = TAILQ_FIRST(&world.scene->screens); s;
		     s = TAILQ_NEXT(s, link)) {
			s->content->enabled =
				*s->name == had || *s->name == 'G' || rand_r(&seed) % 2;
			if (s->content->enabled)
				wanted[count++] = *s->name;
		}
		scene_clock_stepped(world.scene);
		settle();
		qsort(wanted, count, 1, by_letter);
		str_format(twice, sizeof(twice), "%s%s", wanted, wanted);
		const char *seen = sequence("a", (int)count);
		ck_assert_int_eq(*seen, had ? had : *wanted);
		ck_assert_msg(strstr(twice, seen), "%s is no round of %s", seen, wanted);
		pass(rand_r(&seed) % LENGTH);
	}
}
END_TEST

START_TEST(a_busy_client_cannot_keep_the_turn)
{
	put("a", "A", "{'dwell': 2, 'text': 'ABCDEFGHIJ'}");
	put("a", "B", "{'dwell': 60}");
	for (int i = 0; i < 4; i++) {
		pass(0.7);
		patch("a", "A", i % 2 ? "{'text': 'ABCDEFGHIJ'}" : "{'text': 'KLMNOPQRST'}");
	}
	ck_assert_str_eq(showing("a"), "B");
}
END_TEST

START_TEST(a_notification_to_a_group_has_its_turn_on_each_member)
{
	put("big", "1", NOTE);
	put("pair", "2", NOTE);
	ck_assert_str_eq(sequence("a", 3), "22-");
	ck_assert_str_eq(sequence("big", 2), "2-");
	ck_assert_int_eq(world.scene->screen_count, 0);
}
END_TEST

START_TEST(a_wall_has_its_turn_on_all_members_at_once)
{
	int walls = 0;

	put("a", "A", "{'dwell': 1}");
	put("b", "B", "{'dwell': 3}");
	put("wall", "W", "{'dwell': 2}");
	for (int i = 0; i < 20; i++) {
		bool on_a = *sequence("a", 1) && *showing("a") == 'W';

		ck_assert_int_eq(on_a, *showing("b") == 'W');
		ck_assert(*showing("a") && *showing("b"));
		walls += on_a;
	}
	ck_assert_int_eq(walls, 8);
}
END_TEST

START_TEST(one_that_lies_off_the_display_does_not_block_the_queue)
{
	put("a", "1", "{'layer': 900, 'dwell': 2, 'turns': 1, 'x': 500}");
	put("a", "2", NOTE);
	ck_assert_str_eq(sequence("a", 3), "22-");
	ck_assert_int_eq(world.scene->screen_count, 0);
}
END_TEST

START_TEST(transitions)
{
	static const char *const names[] = {"wipe", "slide", "dissolve"};
	char screen[128];

	for (size_t i = 0; i < COUNT(names); i++) {
		put("a", "old", "{'text': 'old old', 'dwell': 1, 'turns': 1}");
		str_format(screen, sizeof(screen),
			   "{'text': 'NEW NEW', 'invert': true, 'dwell': 1, 'turns': 1, "
			   "'transition': '%s'}",
			   names[i]);
		put("a", "new", screen);
		pass(1.25);
		golden_add(frame("a"), names[i]);
		pass(0.25);
		golden_add(frame("a"), "over");
		ck_assert_int_eq(display("a")->fresh_until, NEVER);
		pass(1);
	}
	put("a", "s", "{'text': 'first', 'transition': 'slide'}");
	pass(1);
	put("a", "s", "{'text': 'second', 'transition': 'slide'}");
	pass(0.125);
	golden_add(frame("a"), "a PUT of new content, a quarter in");
	golden_check("transitions");
}
END_TEST

START_TEST(a_ticker_that_has_left_is_not_back_for_the_transition)
{
	put("a", "ticker", "{'text': 'This is too long to fit', 'dwell': 1}");
	put("a", "next", "{'dwell': 1, 'transition': 'wipe', 'transition_time': 60}");
	while (strcmp(showing("a"), "ticker") == 0)
		pass(0.01);
	assert_shows("a", "{}");
}
END_TEST

void add_rotation_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, world_setup, world_teardown);
	tcase_add_test(tests, screens_of_a_layer_take_turns);
	tcase_add_loop_test(tests, one_that_comes_back_has_its_old_place, 0, 48);
	tcase_add_test(tests, turns_go_by_order_and_then_by_creation);
	tcase_add_loop_test(tests, a_shuffled_playlist_stays_in_order, 0, 13);
	tcase_add_test(tests, those_that_start_together_start_with_the_first);
	tcase_add_test(tests, a_stream_of_notifications_does_not_starve_a_held_one);
	tcase_add_test(tests, a_turn_is_not_used_up_while_covered);
	tcase_add_test(tests, notifications_queue_whoever_sends_them);
	tcase_add_test(tests, a_held_one_lets_others_through_and_rests_when_alone);
	tcase_add_test(tests, a_replaced_one_gets_its_dwell_again_and_keeps_its_place);
	tcase_add_test(tests, a_turn_waits_for_its_text_to_end);
	tcase_add_test(tests, a_busy_client_cannot_keep_the_turn);
	tcase_add_test(tests, a_notification_to_a_group_has_its_turn_on_each_member);
	tcase_add_test(tests, a_wall_has_its_turn_on_all_members_at_once);
	tcase_add_test(tests, one_that_lies_off_the_display_does_not_block_the_queue);
	tcase_add_test(tests, transitions);
	tcase_add_test(tests, a_ticker_that_has_left_is_not_back_for_the_transition);
}
