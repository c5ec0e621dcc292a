/* Ownership, layers, blends, ttl, patches and groups. */
#include "tests/unit/world.h"

#define BLOCK "'widgets': [{'type': 'rect', 'fill': true}]"
#define DOT_AT_1 "'widgets': [{'type': 'rect', 'x': 1, 'w': 2, 'h': 1}]"

START_TEST(higher_covers_lower_and_later_covers_earlier)
{
	put("a", "top", "{'layer': 5}");
	put("a", "low", "{" BLOCK "}");
	ck_assert_str_eq(showing("a"), "top");
	put("a", "next", "{'layer': 5}");
	put("a", "top", "{'layer': 5, 'text': 'a write does not raise it'}");
	ck_assert_str_eq(showing("a"), "next");
	patch("a", "low", "{'layer': 6}");
	ck_assert_int_eq(count_lit(frame("a")), 384);
}
END_TEST

START_TEST(two_halves_cover_a_whole)
{
	put("a", "low", "{}");
	put("a", "left", "{'w': 24}");
	ck_assert_str_eq(events(), "shown low on a; shown left on a");
	put("a", "right", "{'x': 24}");
	ck_assert_str_eq(events(), "shown right on a; hidden low on a");
}
END_TEST

static const char *const blends[][2] = {
	{"{'blend': 'opaque', " DOT_AT_1 "}", ".##."},
	{"{'blend': 'or', " DOT_AT_1 "}", "###."},
	{"{'blend': 'xor', " DOT_AT_1 "}", "#.#."},
};

START_TEST(a_screen_blends)
{
	put("a", "low", "{'w': 2, " BLOCK "}");
	put("a", "top", blends[_i][0]);
	assert_dots(frame("a"), 0, 0, blends[_i][1]);
}
END_TEST

START_TEST(widgets_are_placed_in_the_screen_and_clipped_to_it)
{
	put("a", "s",
	    "{'x': 1, 'y': 1, 'w': 3, 'h': 2, 'widgets': [{'type': 'rect', 'fill': true, 'x': 1, "
	    "'y': -5, 'w': 99, 'h': 99}]}");
	assert_dots(frame("a"), 0, 0, "..... ..##. ..##. .....");
	put("a", "s", "{'x': -2, 'widgets': [{'type': 'rect', 'x': 3, 'w': 1, 'h': 1}]}");
	assert_dots(frame("a"), 0, 0, ".#.");
}
END_TEST

START_TEST(names_are_private_to_a_client)
{
	put("a", "s", "{'text': 'mine'}");
	world.client = "you";
	ck_assert_ptr_null(scene_find(world.scene, key("a", "s")));
	put("a", "s", "{'text': 'yours'}");
	scene_remove_client(world.scene, "you");
	settle();
	world.client = "me";
	ck_assert_str_eq(scene_find(world.scene, key("a", "s"))->content->raw.text, "mine");
	ck_assert_int_eq(world.scene->screen_count, 1);
}
END_TEST

START_TEST(a_ttl_runs_from_the_last_write_on_the_monotonic_clock)
{
	put("pair", "s", "{'ttl': 10}");
	pass(9);
	patch("pair", "s", "{}");
	step_clock("2040-01-01 00:00:00");
	pass(9.999);
	ck_assert_str_eq(showing("a"), "s");
	events();
	pass(0.001);
	ck_assert_str_eq(events(), "expired s; hidden s on a; hidden s on big");
	ck_assert_int_eq(world.due, NEVER);
	ck_assert_uint_eq(world.scene->weight, 0);
}
END_TEST

#define TWO                                                                                     \
	"{'ttl': 5, 'widgets': [{'id': 'n', 'type': 'text', 'text': '1'}, {'id': 'b', 'type': " \
	"'bar'}]}"

static const char *const patches[][2] = {
	{"{'align': null, 'dwell': null, 'widgets': {'n': {'font': null}, 'gone': null}}", TWO},
	{"{'widgets': {'n': {'type': 'rect', 'text': null, 'align': null}, 'b': null}, 'when': "
	 "{'to': null}}",
	 "{'ttl': 5, 'widgets': [{'id': 'n', 'type': 'rect'}], 'when': {}}"},
	{"{'widgets': {'n': {'text': '2'}}, 'ttl': null}",
	 "{'widgets': [{'id': 'n', 'type': 'text', 'text': '2'}, {'id': 'b', 'type': 'bar'}]}"},
	{"{'widgets': {'n': null, 'r': {'type': 'rect'}}}",
	 "{'ttl': 5, 'widgets': [{'id': 'b', 'type': 'bar'}, {'id': 'r', 'type': 'rect'}]}"},
	{"{'widgets': [], 'when': {'from': '01:00'}}",
	 "{'ttl': 5, 'widgets': [], 'when': {'from': '01:00'}}"},
};

START_TEST(a_patch_merges)
{
	json_t *expected = json(patches[_i][1]);

	put("a", "s", TWO);
	patch("a", "s", patches[_i][0]);
	ck_assert(json_equal(scene_find(world.scene, key("a", "s"))->content->source, expected));
	json_decref(expected);
}
END_TEST

#define WIDGET(fields) "{'widgets': [{" fields "}]}"

static const char *const loose[][2] = {
	{"{'text': 21.5}", "{'text': '21.5'}"},
	{"{'text': 21.0}", "{'text': '21.0'}"},
	{"{'text': -7}", "{'text': '-7'}"},
	{"{'text': 0.30000000000000004}", "{'text': '0.3'}"},
	{"{'text': 0.00001}", "{'text': '0.00001'}"},
	{"{'text': false}", "{'text': 'false'}"},
	{"{'text': ' 1 ', 'align': null}", "{'text': ' 1 '}"},
	{"{'text': 1, 'align': ' Centre', 'valign': 'center', 'scroll': false, 'blink': 'True'}",
	 "{'text': '1', 'align': 'center', 'valign': 'middle', 'scroll': 'none', 'blink': true}"},
	{"{'layer': '07\\n', 'x': 2.6, 'y': '\u22121', 'w': 9.0, 'ttl': '1,5', 'wake': 0}",
	 "{'layer': 7, 'x': 3, 'y': -1, 'w': 9, 'ttl': 1.5, 'wake': false}"},
	{"{'when': {'days': 'mon, tue'}}", "{'when': {'days': ['mon', 'tue']}}"},
	{WIDGET("'type': 'Bar', 'id': 1, 'value': '63'"),
	 WIDGET("'type': 'bar', 'id': '1', 'value': 63")},
	{WIDGET("'type': 'bar', 'value': '6.5\u00a0%'"), WIDGET("'type': 'bar', 'value': 6.5")},
	{WIDGET("'type': 'graph', 'values': [1, '2'], 'append': '2.5'"),
	 WIDGET("'type': 'graph', 'values': [1, 2, 2.5]")},
	{WIDGET("'type': 'graph', 'values': '[1, 2]', 'append': '3,4,5'"),
	 WIDGET("'type': 'graph', 'values': [1, 2, 3, 4, 5]")},
};

START_TEST(a_value_with_one_meaning_is_kept_in_the_form_of_the_schema)
{
	json_t *expected = json(loose[_i][1]);

	put("a", "s", loose[_i][0]);
	put("b", "s", loose[_i][1]);
	ck_assert(json_equal(scene_find(world.scene, key("a", "s"))->content->source, expected));
	ck_assert_mem_eq(frame("a")->pixels, frame("b")->pixels, bitmap_size(frame("a")));
	json_decref(expected);
}
END_TEST

START_TEST(removing_a_widget_from_a_short_form_does_nothing)
{
	put("a", "s", "{'text': 'x'}");
	patch("a", "s", "{'widgets': {'gone': null}}");
	ck_assert_uint_eq(json_object_size(scene_find(world.scene, key("a", "s"))->content->source),
			  1);
}
END_TEST

static const char *const bad_patches[][3] = {
	{"{'widgets': {'n': {'text': '2'}, 'b': {'value': 'x'}}}", "/widgets/b/value",
	 "must be a number"},
	{"{'layer': 3, 'widgets': {'nn': {'text': '2'}}}", "/widgets/nn", "no widget with the id"},
	{"{'widgets': {'n': 4}}", "/widgets/n", "must be an object"},
	{"{'tll': null}", "/tll", "did you mean \"ttl\""},
	{"{'text': 'x'}", "/text", "only one of"},
};

START_TEST(a_bad_patch_changes_nothing)
{
	json_t *expected = json(TWO);

	put("a", "s", TWO);
	ck_assert(!try_patch("a", "s", bad_patches[_i][0]));
	ck_assert_str_eq(world.error.path, bad_patches[_i][1]);
	assert_contains(world.error.message, bad_patches[_i][2]);
	ck_assert(json_equal(scene_find(world.scene, key("a", "s"))->content->source, expected));
	json_decref(expected);
}
END_TEST

static const char *const bad_screens[][3] = {
	{"{'widgets': [{'type': 'text', 'txet': 'x'}]}", "/widgets/0/txet",
	 "did you mean \"text\"?"},
	{"{'widgets': [{'type': 'rect'}, {'type': 'txt'}]}", "/widgets/1/type",
	 "did you mean \"text\"?"},
	{"{'widgets': [{'text': 'x'}]}", "/widgets/0/type", "type is missing"},
	{"{'widgets': [7]}", "/widgets/0", "must be an object"},
	{"{'widgets': [{'type': 'rect', 'id': 'x'}, {'type': 'rect', 'id': 'x'}]}", "/widgets/1/id",
	 "two widgets"},
	{"{'layer': 1001}", "/layer", "from 0 to 1000"},
	{"{'layer': 1.5}", "/layer", "whole number"},
	{"{'layer': 'top'}", "/layer", "must be a number, not \"top\""},
	{"{'ttl': ''}", "/ttl", "must be a number, not \"\""},
	{"{'ttl': '1,000'}", "/ttl", "must be a number"},
	{"{'ttl': 'nan'}", "/ttl", "must be a number"},
	{"{'ttl': '0x10'}", "/ttl", "must be a number"},
	{"{'ttl': '1e999'}", "/ttl", "must be a number"},
	{"{'x': '5 6'}", "/x", "must be a number"},
	{"{'wake': 2}", "/wake", "must be true or false"},
	{"{'text': ['a']}", "/text", "must be a string"},
	{"{'transition': true}", "/transition", "cannot be \"true\""},
	{"{'widgets': [{'type': 'rect', 'id': '1'}, {'type': 'rect', 'id': 1}]}", "/widgets/1/id",
	 "two widgets"},
	{"{'widgets': [{'type': 'bar', 'value': '5%', 'max': 10}]}", "/widgets/0/value", "percent"},
	{"{'widgets': [{'type': 'graph', 'append': '21,5'}]}", "/widgets/0/append",
	 "takes numbers"},
	{"{'ttl': 0}", "/ttl", "must be from"},
	{"{'turns': 1}", "/turns", "needs a dwell"},
	{"{'align': 'center'}", "/align", "unknown field"},
	{"{'text': 'x', 'font': 'nope'}", "/font", "unknown font"},
	{"{'text': 'x', 'align': 'cneter'}", "/align", "did you mean \"center\"?"},
	{"{'image': '!'}", "/image", "not base64"},
	{"{'when': {'days': ['mon', 'funday']}}", "/when/days/1", "did you mean"},
	{"{'when': {'from': '25:00'}}", "/when/from", "a time such as"},
	{"{'when': {'to_date': '2030-02-30'}}", "/when/to_date", "a date such as"},
	{"{'when': {'zone': '../../etc/passwd'}}", "/when/zone", "unknown time zone"},
	{"{'widgets': [{'type': 'clock', 'format': '100%'}]}", "/widgets/0/format",
	 "no conversion"},
	{"{'widgets': [{'type': 'countdown', 'to': 'soon'}]}", "/widgets/0/to", "a time such as"},
	{"{'widgets': [{'type': 'bar', 'min': 100}]}", "/widgets/0/max", "greater than min"},
	{"{'widgets': [{'type': 'graph', 'values': [1, null]}]}", "/widgets/0/values/1",
	 "takes numbers"},
};

START_TEST(a_bad_screen_is_refused_with_its_place)
{
	ck_assert(!try_put("a", "s", bad_screens[_i][0]));
	ck_assert_str_eq(world.error.path, bad_screens[_i][1]);
	assert_contains(world.error.message, bad_screens[_i][2]);
	ck_assert_int_eq(world.scene->screen_count, 0);
}
END_TEST

START_TEST(a_mirror_lays_out_for_each_member_and_a_wall_once)
{
	put("pair", "m", "{'text': 'Hi', 'align': 'right', 'valign': 'bottom'}");
	golden_add(frame("a"), "mirror: a");
	golden_add(frame("big"), "mirror: big");
	put("wall", "w", "{'text': 'Across a wall!', 'align': 'center'}");
	golden_add(frame("a"), "wall: a");
	golden_add(frame("b"), "wall: b");
	put("wall", "w", "{'text': 'This one scrolls over the join', 'pause': 0, 'speed': 10}");
	pass(0.3);
	golden_add(frame("a"), "3 pixels on: a");
	golden_add(frame("b"), "3 pixels on: b");
	golden_check("groups");
}
END_TEST

START_TEST(an_upside_down_display_is_turned_on_its_way_out)
{
	nsec until;

	world_start((struct display_options){.upside_down = true});
	put("a", "s", "{" DOT_AT_1 "}");
	assert_dots(frame("a"), 0, 0, ".##.");
	assert_dots(display_output(display("a"), world.now, &until), 44, 6, ".... .##.");
}
END_TEST

START_TEST(a_client_has_a_limit_and_others_are_not_affected)
{
	char name[16];

	for (int i = 0; i < LIMIT_CLIENT_SCREENS; i++) {
		str_format(name, sizeof(name), "%d", i);
		put("big", name, "{'w': 1}");
	}
	ck_assert(!try_put("a", "more", "{}"));
	ck_assert_int_eq(world.error.code, ERR_TOO_MANY);
	put("big", "0", "{}");
	world.client = "you";
	put("a", "more", "{}");
}
END_TEST

START_TEST(a_screen_is_found_among_a_few_of_its_stack)
{
	const struct target *target = display("a")->target;
	struct screen *screen;
	int total = 0;

	for (int i = 0; i < 512; i++) {
		char name[8];

		str_format(name, sizeof(name), "s%d", i % 256);
		put("a", name, "{}");
	}
	for (int i = 0; i < TARGET_BUCKETS; i++) {
		int count = 0;

		LIST_FOREACH (screen, &target->buckets[i], bucket_link)
			count++;
		ck_assert_int_le(count, 16);
		total += count;
	}
	ck_assert_int_eq(total, 256);
}
END_TEST

void add_screens_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, world_setup, world_teardown);
	tcase_add_test(tests, higher_covers_lower_and_later_covers_earlier);
	tcase_add_test(tests, two_halves_cover_a_whole);
	add_table_test(tests, a_screen_blends, blends);
	tcase_add_test(tests, widgets_are_placed_in_the_screen_and_clipped_to_it);
	tcase_add_test(tests, names_are_private_to_a_client);
	tcase_add_test(tests, a_ttl_runs_from_the_last_write_on_the_monotonic_clock);
	add_table_test(tests, a_patch_merges, patches);
	add_table_test(tests, a_value_with_one_meaning_is_kept_in_the_form_of_the_schema, loose);
	tcase_add_test(tests, removing_a_widget_from_a_short_form_does_nothing);
	add_table_test(tests, a_bad_patch_changes_nothing, bad_patches);
	add_table_test(tests, a_bad_screen_is_refused_with_its_place, bad_screens);
	tcase_add_test(tests, a_mirror_lays_out_for_each_member_and_a_wall_once);
	tcase_add_test(tests, an_upside_down_display_is_turned_on_its_way_out);
	tcase_add_test(tests, a_client_has_a_limit_and_others_are_not_affected);
	tcase_add_test(tests, a_screen_is_found_among_a_few_of_its_stack);
}
