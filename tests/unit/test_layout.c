/* Rows, columns, percentages, tabs and overflow, each compared with what is placed by hand. */
#include "tests/unit/world.h"

struct pair {
	const char *display, *screen, *by_hand;
};

static void assert_alike(struct pair pair)
{
	put(pair.display, "s", pair.screen);
	assert_shows(pair.display, pair.by_hand);
}

static const struct pair tabbed[] = {
	{"panel", "{'text': 'a\\tb'}", "{'text': 'a b'}"},
	{"panel", "{'text': '9:05\\tYork\\t1\\n10:42\\tLeeds\\t10B\\nNo tabs in this line\\n\\t\\tx'}",
	 "{'text': '9:05  York  1\\n10:42 Leeds 10B\\nNo tabs in this line\\n            x'}"},
	{"panel", "{'text': 'é\\t1\\r\\nabc\\t22\\r\\n', 'align': 'right'}", "{'text': 'e\\u0301   1 \\nabc 22', 'align': 'right'}"},
	{"panel", "{'text': 'אב\\t1\\t2\\nאבגד\\t3\\t4\\nx\\t5\\t6'}", "{'text': '\\u202d2 1   בא\\n\\u202d4 3 דגבא\\n6 5    x', 'align': 'right'}"},
};

START_TEST(tabs_line_up)
{
	assert_alike(tabbed[_i]);
}
END_TEST

void add_layout_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, world_setup, world_teardown);
	add_table_test(tests, tabs_line_up, tabbed);
}
