#include "tests/unit/world.h"
#include "tests/watch.h"

#define WIDGET(fields) "'widgets': [{'type': 'table', 'id': 't', " fields "}]"
#define TABLE(fields) "{" WIDGET(fields) "}"
#define ROWS(rows) "{'widgets': {'t': {'rows': [" rows "]}}}"
#define STILL(text) "{'scroll': 'none', 'text': '" text "'}"

// clang-format off
static const struct {
	const char *display, *table, *by_hand;
} tables[] = {
	{"panel", TABLE("'rows': [['9:05', 'York', 1], ['10:42', 'Leeds', '10B']]"), STILL("9:05\\tYork\\t1\\n10:42\\tLeeds\\t10B")},
	{"panel", TABLE("'rows': [{'a': 1.5, 'b': 'yes'}, null, {'c': 'x', 'a': null}, ['p', {}, 'q', 'r'], 'one']"), STILL("1.5\\tyes\\n\\t\\tx\\np\\t\\tq\\tr\\none")},
	{"panel", TABLE("'rows': [{'t': 21.46, 'in': {'n': 'Hall'}}, {'t': '7'}, {'in': {'n': 'a\\nb'}}], 'columns': [{'template': '{in.n|?}{x}'}, {'template': '{t:.1f}', 'align': 'right'}]"),
	 STILL("Hall 21.5\\n?     7.0\\na b")},
	{"big", TABLE("'rows': [['a', '', 'b'], ['c', null, 'd']]"), STILL("a b\\nc d")},
	{"a", TABLE("'rows': [['a', 'b']], 'columns': [{'grow': 1}, {'template': '{1}{0}'}]"), "{'widgets': [{'type': 'text', 'text': 'a'}, {'type': 'text', 'text': 'ba', 'align': 'right'}]}"},
	{"a", TABLE("'rows': [['a', 'b', 'c']], 'columns': [{}, {'only': {'min_w': 49}}, {}]"), STILL("a c")},
	{"a", TABLE("'rows': [['10B', 'x']], 'columns': [{'w': 11}, {}]"), STILL("1… x")},
	{"a", TABLE("'w': 47, 'gap': 1, 'rows': [['Leicester', '10B']]"), STILL("Leic…10B")},
	{"a", TABLE("'w': 47, 'gap': 1, 'rows': [['12345', 'York']], 'columns': [{}, {'grow': 1}]"), STILL("123…York")},
	{"big", TABLE("'gap': 1, 'rows': [['123456', 'Leeds']], 'columns': [{}, {'grow': 1, 'align': 'left'}]"), STILL("123456Lee…")},
	{"big", TABLE("'rows': [['1', 'Mind the gap']], 'gap': 7, 'columns': [{}, {'wrap': true}]"), STILL("1 Mind the\\n  gap")},
	{"big", TABLE("'rows': [['אב', 1], ['אבגד', 2]]"), "{'align': 'left', 'text': '\\u202d  בא 1\\n\\u202dדגבא 2'}"},
	{"panel", TABLE("'font': 'auto', 'rows': [['a', 1], ['b', 2]]"), "{'scale': 2, 'text': 'a 1\\nb 2'}"},
	{"big", TABLE("'invert': true, 'rows': [['a', 1]]"), "{'invert': true, 'text': 'a 1'}"},
	{"big", TABLE("'rows': ['a', 'b', 'c'], 'limit': 1"), STILL("a")},
	{"panel", TABLE("'rows': '9:05\\tSt Ives, Hunts\\r\\n\\r\\n\\tYork\\n'"), STILL("9:05\\tSt Ives, Hunts\\n\\tYork")},
	{"big", TABLE("'rows': '[1, 2]'"), STILL("1\\n2")},
	{"big", TABLE("'rows': 'No trains'"), STILL("No trains")},
	{"a", TABLE("'rows': '', 'empty': 'None'"), STILL("None")},
	{"a", TABLE("'rows': []"), STILL("")},
	{"a", TABLE("'empty': 'None', 'align': 'center', 'columns': [{}, {}]"), "{'text': 'None', 'align': 'center'}"},
};
// clang-format on

START_TEST(columns_fit_their_content_and_a_cut_is_marked)
{
	put(tables[_i].display, "s", tables[_i].table);
	assert_shows(tables[_i].display, tables[_i].by_hand);
	ck_assert_int_eq(display(tables[_i].display)->fresh_until, NEVER);
}
END_TEST

START_TEST(errors_name_the_column_or_the_limit)
{
	char screen[2000] = "{'widgets': [{'type': 'table', 'rows': [0";

	ck_assert(!try_put("a", "s", TABLE("'columns': [{}, {'template': '{to'}]")));
	ck_assert_str_eq(world.error.path, "/widgets/0/columns/1/template");
	ck_assert(!try_put("a", "s", TABLE("'font': 'none such'")));
	ck_assert_str_eq(world.error.path, "/widgets/0/font");
	for (int i = 0; i < LIMIT_TABLE_ROWS; i++)
		str_append(screen, sizeof(screen), ",1");
	size_t end = strlen(screen);
	str_append(screen, sizeof(screen), "]}]}");
	ck_assert(!try_put("a", "s", screen));
	assert_contains(world.error.message, "Set limit");
	str_format(screen + end, sizeof(screen) - end, "], 'limit': 3}]}");
	put("a", "s", screen);
}
END_TEST

#define THREE "'rows': [['a', 1], ['bbb', 2], ['c', 3]]"

START_TEST(pages_share_their_columns_and_make_a_pass)
{
	put("big", "s", TABLE(THREE));
	events();
	pass(3.99);
	assert_shows("big", STILL("a   1\\nbbb 2"));
	ck_assert_int_eq(display_motion(display("big")).way, WAY_PAGES);
	pass(0.01);
	assert_shows("big", STILL("c   3"));
	pass(2.99);
	ck_assert_str_eq(events(), "");
	pass(0.01);
	ck_assert_str_eq(events(), "scrolled s on big");
	assert_shows("big", STILL("a   1\\nbbb 2"));
}
END_TEST

START_TEST(a_turn_waits_for_the_last_page_and_the_next_starts_at_the_first)
{
	put("a", "first", "{'dwell': 1, " WIDGET(THREE) "}");
	put("a", "second", "{'dwell': 1, 'text': 'Next'}");
	pass(8.99);
	assert_shows("a", STILL("c   3"));
	pass(0.01);
	ck_assert_str_eq(showing("a"), "second");
	pass(3.5);
	assert_shows("a", STILL("a   1"));
}
END_TEST

START_TEST(new_rows_do_not_send_it_back_to_the_first_page)
{
	put("a", "s", TABLE(THREE));
	pass(4);
	patch("a", "s", ROWS("'p', 'q', 'r', 's'"));
	assert_shows("a", STILL("q"));
	pass(2);
	assert_shows("a", STILL("r"));
	patch("a", "s", ROWS("'x', 'y'"));
	assert_shows("a", STILL("y"));
	patch("a", "s", ROWS("'x'"));
	pass(100);
	patch("a", "s", ROWS("'x', 'y'"));
	pass(2.99);
	assert_shows("a", STILL("x"));
	pass(0.01);
	assert_shows("a", STILL("y"));
}
END_TEST

#define SCROLLS "'gap': 1, 'speed': 6, 'columns': [{}, {'grow': 1, 'scroll': 'loop'}], "

START_TEST(a_cell_keeps_its_place_for_as_long_as_its_text_is_the_same)
{
	put("big", "s",
	    "{'w': 47, " WIDGET(SCROLLS "'rows': [[1, 'abcdefghijk'], [2, 'ABCDEFGHIJK']]") "}");
	pass(2);
	assert_shows("big", STILL("1bcdefgh\\n2BCDEFGH"));
	patch("big", "s", ROWS("[3, 'ABCDEFGHIJK'], [4, 'nopqrstuvwx']"));
	assert_shows("big", STILL("3BCDEFGH\\n4nopqrst"));
	pass(2);
	assert_shows("big", STILL("3DEFGHIJ\\n4opqrstu"));
	events();
	pass(7.8);
	ck_assert_str_eq(events(), "");
	pass(0.1);
	ck_assert_str_eq(events(), "scrolled s on big");
}
END_TEST

START_TEST(a_page_lasts_until_its_cells_have_been_read)
{
	put("a", "s", TABLE(SCROLLS "'rows': [[1, 'abcdefghijk'], [2, 'ABCDEFGHIJK']]"));
	pass(11);
	assert_shows("a", STILL("1k"));
	pass(0.9);
	assert_shows("a", STILL("2ABCDEFG"));
	pass(2);
	assert_shows("a", STILL("2BCDEFGH"));
}
END_TEST

/* On the emulators' glass, at the factory's baud rates. */

#define TRAIN(time, to, platform) "{'time': '" time "', 'to': '" to "', 'platform': " platform "}"
#define BOARD(trains)                                                                              \
	"{'widgets': [{'type': 'column', 'widgets': [{'type': 'row', 'gap': 2, 'only': {'min_h': " \
	"16}, 'widgets': ["                                                                        \
	"{'type': 'text', 'text': 'Departures', 'grow': 1, 'overflow': 'ellipsis'}, {'type': "     \
	"'text', 'text': '10:38'}]},"                                                              \
	"{'type': 'table', 'grow': 1, 'rows': [" trains "], 'columns': [{'template': '{time}'},"   \
	"{'template': '{to}', 'grow': 1, 'scroll': 'loop'}, {'template': '{platform}', 'align': "  \
	"'right'}]}]}]}"

static const struct {
	struct rig_options rig;
	int y, rate; /* of the first train; a 7806 cannot draw its letters at 8 */
} signs[] = {{{K612C5}, 0, 30}, {{K610A7}, 8, 30}, {{GU280X16G}, 7, 15}, {{GU128X32F}, 7, 30}};

START_TEST(a_board_suits_all_four_sizes)
{
	for (size_t i = 0; i < COUNT(signs); i++) {
		struct site *site = site_create(signs[i].rig);

		site_put(site, "all", "s",
			 BOARD(TRAIN("10:42", "Leeds", "'10B'") "," TRAIN(
				 "10:55", "Manchester Piccadilly",
				 "4") "," TRAIN("11:03", "תל אביב",
						"null") "," TRAIN("11:20", "York", "1")));
		site_run_for(site, 950 * MSEC);
		golden_add(site_glass(site, 0), "at first");
		site_run_for(site, 3 * SEC);
		golden_add(display_frame(site->displays[0], (struct instant){rig_now}),
			   "three seconds later");
		site_destroy(site);
	}
	golden_check("board");
}
END_TEST

START_TEST(a_cell_moves_in_equal_and_steady_steps)
{
	struct site *site = site_create(signs[_i].rig);
	/* Between "10:42" and "4", with gaps of 4. */
	struct watch watch = {0, {33, signs[_i].y, site->rig->model.width - 33 - 9}};

	site_put(site, "all", "s",
		 BOARD(TRAIN("10:42", LONG_TEXT, "4") "," TRAIN("11:20", "York", "1")));
	site_run_for(site, 1500 * MSEC);
	watch_start(&watch, LONG_TEXT);
	watch_for(&watch, 1, site, 2 * SEC);
	struct motion_report report = display_motion(site->displays[0]);
	ck_assert_double_eq_tol(watch_rate(&watch), signs[_i].rate, 0.5);
	ck_assert_double_eq(report.rate, signs[_i].rate);
	ck_assert_int_eq(watch.shortest_step, watch.longest_step);
	ck_assert_int_lt(watch.longest_beat, SEC / signs[_i].rate + 25 * MSEC);
	ck_assert_int_eq(watch.flawed_steps, 0);
	ck_assert_int_eq(emu_fault_count(site->rig->emu), 0);
	site_destroy(site);
}
END_TEST

void add_tables_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, world_setup, world_teardown);
	add_table_test(tests, columns_fit_their_content_and_a_cut_is_marked, tables);
	tcase_add_test(tests, errors_name_the_column_or_the_limit);
	tcase_add_test(tests, pages_share_their_columns_and_make_a_pass);
	tcase_add_test(tests, a_turn_waits_for_the_last_page_and_the_next_starts_at_the_first);
	tcase_add_test(tests, new_rows_do_not_send_it_back_to_the_first_page);
	tcase_add_test(tests, a_cell_keeps_its_place_for_as_long_as_its_text_is_the_same);
	tcase_add_test(tests, a_page_lasts_until_its_cells_have_been_read);
	tcase_add_test(tests, a_board_suits_all_four_sizes);
	add_table_test(tests, a_cell_moves_in_equal_and_steady_steps, signs);
}
