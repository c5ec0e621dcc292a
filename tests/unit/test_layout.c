/* Rows, columns, percentages, tabs and overflow, each compared with what is placed by hand. */
#include "tests/unit/world.h"

#define SCREEN(widgets) "{'widgets': [" widgets "]}"
#define ROW(more, widgets) "{'type': 'row'" more ", 'widgets': [" widgets "]}"
#define COLUMN(more, widgets) "{'type': 'column'" more ", 'widgets': [" widgets "]}"
#define TEXT(text, more) "{'type': 'text', 'text': '" text "'" more "}"
#define BLOCK(more) "{'type': 'rect', 'fill': true" more "}"
#define BELL(more) "{'type': 'icon', 'name': 'bell'" more "}"
#define AT(x, y, w, h) ", 'x': " #x ", 'y': " #y ", 'w': " #w ", 'h': " #h
#define AND ", "
#define MARKED ", 'overflow': 'ellipsis'"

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
	{"panel",
	 "{'text': '9:05\\tYork\\t1\\n10:42\\tLeeds\\t10B\\nNo tabs in this line\\n\\t\\tx'}",
	 "{'text': '9:05  York  1\\n10:42 Leeds 10B\\nNo tabs in this line\\n            x'}"},
	{"panel", "{'text': 'é\\t1\\r\\nabc\\t22\\r\\n', 'align': 'right'}",
	 "{'text': 'e\\u0301   1 \\nabc 22', 'align': 'right'}"},
	{"panel", "{'text': 'אב\\t1\\t2\\nאבגד\\t3\\t4\\nx\\t5\\t6'}",
	 "{'text': '\\u202d2 1   בא\\n\\u202d4 3 דגבא\\n6 5    x', 'align': 'right'}"},
};

START_TEST(tabs_line_up)
{
	assert_alike(tabbed[_i]);
}
END_TEST

// clang-format off
static const struct pair cut[] = {
	{"a", "{'text': 'Platform', 'scroll': 'none'" MARKED "}", "{'text': 'Platform'}"},
	{"a", "{'text': 'Platform   ', 'scroll': 'none'" MARKED "}", "{'text': 'Platform'}"},
	{"a", "{'text': 'Platforms', 'scroll': 'none'" MARKED "}", "{'text': 'Platfor…'}"},
	{"a", "{'text': 'Platforms'" MARKED "}", "{'text': 'Platforms'}"},
	{"a", SCREEN(TEXT("10B", ", 'w': 16" MARKED)), "{'text': '1…'}"},
	{"a", SCREEN(TEXT("10B", ", 'w': 5" MARKED)), "{'text': '…'}"},
	{"a", SCREEN(TEXT("Gate 4 is shut", ", 'align': 'right'" MARKED)), "{'text': 'Gate 4…', 'align': 'right'}"},
	{"a", SCREEN(TEXT("one\\ntwo", MARKED)), "{'text': 'one…'}"},
	{"a", SCREEN(TEXT("one\\n\\n", MARKED)), "{'text': 'one'}"},
	{"a", SCREEN(TEXT("אבגדהוזחטי", MARKED)), "{'text': 'אבגדהוז…'}"},
	{"big", SCREEN(TEXT("abc\\nאבגדהוזחטיכלמ", MARKED)), "{'text': 'abc\\nאבגדהוזחט…'}"},
	{"big", SCREEN(TEXT("one two three four five six", ", 'wrap': true" MARKED)), "{'text': 'one two\\nthree fou…'}"},
	{"big", SCREEN(TEXT("abcdef", ", 'scale': 2" MARKED)), "{'text': 'abcd…', 'scale': 2}"},
};

static const struct pair arranged[] = {
	/* Own sizes. */
	{"panel", SCREEN(ROW("", TEXT("ab", "") AND TEXT("", "") AND TEXT("cd", ""))), "{'text': 'abcd'}"},
	{"panel", SCREEN(ROW(", 'gap': 7", TEXT("ab", "") AND TEXT("cd", ""))), "{'text': 'ab cd'}"},
	{"panel", SCREEN(COLUMN("", TEXT("ab", "") AND TEXT("", "") AND TEXT("cd", ""))), "{'text': 'ab\\n\\ncd'}"},
	{"panel", SCREEN(ROW("", TEXT("a", ", 'grow': 1") AND "{'type': 'clock', 'zone': 'UTC'}")),
	 SCREEN(TEXT("a", "") AND TEXT("11:00", ", 'align': 'right'"))},
	{"panel", SCREEN(ROW(", 'align': 'center', 'valign': 'middle'", TEXT("ab", "") AND TEXT("cd", ""))),
	 "{'text': 'abcd', 'align': 'center', 'valign': 'middle'}"},
	{"panel", SCREEN(ROW("", BLOCK(", 'w': 4") AND BLOCK(AT(3, 2, 4, 5)))), SCREEN(BLOCK(", 'w': 4") AND BLOCK(AT(7, 2, 4, 5)))},
	/* Growing. */
	{"panel", SCREEN(ROW(", 'gap': 2", BLOCK(", 'w': 4") AND BLOCK(", 'grow': 1") AND BLOCK(", 'grow': 3"))),
	 SCREEN(BLOCK(", 'w': 4") AND BLOCK(AT(6, 0, 30, 32)) AND BLOCK(AT(38, 0, 90, 32)))},
	{"panel", SCREEN(COLUMN("", ROW("", TEXT("CPU", "") AND BLOCK("")) AND BLOCK(", 'w': 9"))),
	 SCREEN(TEXT("CPU", "") AND BLOCK(AT(18, 0, 110, 8)) AND BLOCK(AT(0, 8, 9, 24)))},
	{"big", SCREEN(COLUMN("", ROW("", TEXT("a", "") AND "{'type': 'line'}" AND TEXT("b", "")) AND "{'type': 'line'}")),
	 SCREEN(TEXT("a", "") AND BLOCK(AT(6, 0, 1, 8)) AND TEXT("b", ", 'x': 7") AND BLOCK(AT(0, 8, 64, 1)))},
	/* Too little room. */
	{"a", SCREEN(ROW("", BLOCK(", 'w': 36") AND TEXT("10B", ""))), SCREEN(BLOCK(", 'w': 36") AND TEXT("1…", ", 'x': 36"))},
	{"a", SCREEN(ROW("", BLOCK(", 'w': 36") AND TEXT("10B", ", 'overflow': 'clip'"))), SCREEN(BLOCK(", 'w': 36") AND TEXT("10", ", 'x': 36"))},
	{"a", SCREEN(COLUMN("", TEXT("123456789", ""))), "{'text': '1234567…'}"},
	{"big", SCREEN(ROW("", TEXT("Manchester Piccadilly", MARKED) AND TEXT("10B", ""))),
	 SCREEN(TEXT("Manche…", "") AND TEXT("10B", ", 'align': 'right'"))},
	{"big", SCREEN(COLUMN("", TEXT("a", "") AND TEXT("b", "") AND TEXT("c", ""))), "{'text': 'a\\nb'}"},
	{"big", SCREEN(ROW(AT(0, 0, 9, 4), BLOCK(AT(0, 0, 30, 30)))), SCREEN(BLOCK(AT(0, 0, 9, 4)))},
	{"panel", SCREEN(COLUMN("", ROW(", 'gap': 2", BELL("") AND TEXT("twenty-one characters", ", 'wrap': true")) AND TEXT("end", ""))),
	 SCREEN(BELL(", 'scale': 2") AND TEXT("twenty-one\\ncharacters", ", 'x': 16") AND TEXT("end", ", 'y': 16"))},
	{"panel", SCREEN(ROW("", TEXT("Now serving no", "") AND TEXT("128", ", 'font': 'auto'"))),
	 SCREEN(TEXT("Now serving no", "") AND TEXT("128", ", 'x': 84, 'font': 'auto'"))},
	{"panel", SCREEN(ROW("", COLUMN("", TEXT("Now serving no", "")) AND COLUMN("", TEXT("128", ", 'font': 'auto'")))),
	 SCREEN(TEXT("Now serving no", "") AND TEXT("128", ", 'x': 84, 'font': 'auto'"))},
	{"panel", SCREEN(ROW("", TEXT("Now serving no", ", 'grow': 1") AND TEXT("128", ", 'font': 'auto'"))),
	 SCREEN(TEXT("Now serving no", "") AND TEXT("128", ", 'x': 84, 'font': 'auto'"))},
	{"panel", SCREEN(ROW(", 'gap': 4", TEXT("12345", ", 'font': 'auto'") AND BLOCK(""))),
	 SCREEN(TEXT("12345", ", 'w': 82, 'font': 'auto'") AND BLOCK(", 'x': 86"))},
	/* What fits its box. */
	{"panel", SCREEN(COLUMN("", TEXT("Now", "") AND TEXT("42", ", 'font': 'auto'"))), SCREEN(TEXT("Now", "") AND TEXT("42", ", 'y': 8, 'scale': 3"))},
	{"panel", SCREEN(COLUMN("", TEXT("42", ", 'font': 'auto'") AND TEXT("Now", ", 'grow': 1"))), SCREEN(TEXT("42", ", 'scale': 3") AND TEXT("Now", ", 'y': 24"))},
	{"big", SCREEN(ROW("", BELL("") AND TEXT("42", ", 'font': 'auto', 'grow': 1"))), SCREEN(BELL(", 'scale': 2") AND TEXT("42", ", 'x': 16, 'scale': 2"))},
	{"panel", SCREEN(COLUMN("", ROW("", BELL("") AND TEXT("a", "")) AND TEXT("b", ""))), SCREEN(BELL("") AND TEXT("a", ", 'x': 8") AND TEXT("b", ", 'y': 8"))},
	{"panel", SCREEN(BELL(", 'h': '50%'")), SCREEN(BELL(", 'scale': 2"))},
	{"panel", SCREEN(BELL(AT(0, 0, 32, 32))), SCREEN(BELL(", 'scale': 1"))},
	/* Percentages. */
	{"panel", SCREEN(BLOCK(AT('25%', '50 %', '12.5%', '25%'))), SCREEN(BLOCK(AT(32, 16, 16, 8)))},
	{"panel", "{'x': '50%', 'h': '25%', 'widgets': [" BLOCK(", 'w': '50%'") "]}", SCREEN(BLOCK(AT(64, 0, 32, 8)))},
	{"panel", "{'w': 5, 'widgets': [" BLOCK(", 'w': '30%'") AND BLOCK(", 'x': '30%', 'w': '40%'") AND BLOCK(", 'x': '70%', 'w': '30%'") "]}", SCREEN(BLOCK(", 'w': 5"))},
	{"panel", SCREEN(ROW(", 'gap': 2", BLOCK(", 'w': '50%'") AND BLOCK(", 'w': '50%', 'h': '50%'"))), SCREEN(BLOCK(", 'w': 63") AND BLOCK(AT(65, 0, 63, 16)))},
	/* only */
	{"a", SCREEN(COLUMN(", 'gap': 1", ROW(", 'only': {'min_h': 16}", TEXT("head", "")) AND TEXT("body", ""))), "{'text': 'body'}"},
	{"big", SCREEN(COLUMN("", TEXT("head", ", 'only': {'min_h': 16, 'max_w': 64}") AND TEXT("body", ""))), "{'text': 'head\\nbody'}"},
	{"big", "{'h': 8, 'widgets': [" TEXT("no", ", 'only': {'min_h': 9}") AND TEXT("yes", ", 'only': {'max_h': 8}") "]}", "{'text': 'yes'}"},
};

static const struct {
	const char *screen, *path, *message;
} refused[] = {
	{SCREEN(COLUMN("", BLOCK("") AND ROW("", TEXT("a", ", 'algin': 1")))), "/widgets/0/widgets/1/widgets/0/algin", "align"},
	{SCREEN(TEXT("a", ", 'id': 'n'") AND ROW("", TEXT("b", ", 'id': 'n'"))), "/widgets/1/widgets/0/id", "two widgets"},
	{SCREEN(ROW("", BLOCK(", 'w': 'half'"))), "/widgets/0/widgets/0/w", "a number or a percentage"},
	{SCREEN(BLOCK(", 'w': '-5%'")), "/widgets/0/w", "from 0%"},
	{SCREEN(BLOCK(", 'only': {'min_height': 8}")), "/widgets/0/only/min_height", "unknown field"},
	{SCREEN(BLOCK(", 'only': {'min_h': 16, 'max_h': 8}")), "/widgets/0/only", "minimum above"},
	{SCREEN(ROW("", "7")), "/widgets/0/widgets/0", "must be an object"},
};
// clang-format on

START_TEST(an_ellipsis_marks_each_cut)
{
	assert_alike(cut[_i]);
}
END_TEST

START_TEST(widgets_get_the_boxes_that_one_would_give_them)
{
	assert_alike(arranged[_i]);
}
END_TEST

START_TEST(an_error_points_into_the_nesting)
{
	ck_assert(!try_put("a", "s", refused[_i].screen));
	ck_assert_str_eq(world.error.path, refused[_i].path);
	assert_contains(world.error.message, refused[_i].message);
}
END_TEST

START_TEST(nested_widgets_count_against_the_limit)
{
	char screen[4000] = "{'widgets': [{'type': 'row', 'id': 'r', 'widgets': [{'type': 'rect'}";

	for (int i = 2; i < LIMIT_WIDGETS; i++)
		str_append(screen, sizeof(screen), ",{'type':'rect'}");
	str_append(screen, sizeof(screen), "]}]}");
	put("a", "s", screen);
	ck_assert(!try_patch("a", "s", "{'widgets': {'r': {'widgets': {'n': {'type': 'rect'}}}}}"));
	ck_assert_int_eq(world.error.code, ERR_TOO_LARGE);
}
END_TEST

START_TEST(each_size_in_a_group_has_its_own_arrangement)
{
	put("pair", "s",
	    SCREEN(COLUMN("", TEXT("head", ", 'only': {'min_h': 16}") AND TEXT("body", ""))));
	assert_shows("a", "{'text': 'body'}");
	assert_shows("big", "{'text': 'head\\nbody'}");
}
END_TEST

START_TEST(a_row_follows_a_clock_that_changes_its_width)
{
	step_clock("2030-01-07 09:59:59");
	put("pair", "s",
	    SCREEN(ROW("", "{'type': 'clock', 'format': '%-H', 'zone': 'UTC'}" AND TEXT("h", ""))));
	assert_shows("a", "{'text': '9h'}");
	pass(1);
	assert_shows("a", "{'text': '10h'}");
	step_clock("2030-01-07 08:00:00");
	assert_shows("a", "{'text': '8h'}");
}
END_TEST

#define NESTED                                                                         \
	SCREEN(COLUMN(", 'id': 'all'",                                                 \
		      ROW(", 'id': 'top'", TEXT("a", "") AND TEXT("1", ", 'id': 'n'")) \
			      AND TEXT("b", "")))

START_TEST(a_patch_reaches_any_depth)
{
	put("big", "s", NESTED);
	patch("big", "s", "{'widgets': {'n': {'text': '22'}, 'top': {'gap': 7}}}");
	assert_shows("big", "{'text': 'a 22\\nb'}");
	patch("big", "s",
	      "{'widgets': {'top': {'widgets': {'n': {'text': '3'}, 'm': " TEXT("x", "") "}}}}");
	assert_shows("big", "{'text': 'a 3 x\\nb'}");
	patch("big", "s", "{'widgets': {'n': null}}");
	assert_shows("big", "{'text': 'a x\\nb'}");
	patch("big", "s", "{'widgets': {'top': null, 'm': " TEXT("y", ", 'y': 8") "}}");
	assert_shows("big", "{'text': 'b\\ny'}");
}
END_TEST

START_TEST(a_patch_is_blamed_in_its_own_terms)
{
	static const char *const cases[][2] = {
		{"{'widgets': {'n': {'scale': 9}, 'all': {'gap': 1}}}", "/widgets/n/scale"},
		{"{'widgets': {'top': {'widgets': {'n': {'scale': 9}}}}}",
		 "/widgets/top/widgets/n/scale"},
		{"{'widgets': {'top': {'widgets': [{'type': 'text'}]}}}",
		 "/widgets/top/widgets/0/text"},
		{"{'widgets': {'n': 5}}", "/widgets/n"},
		{"{'widgets': {'all': {'widgets': {'tpo': {'gap': 1}}}}}",
		 "/widgets/all/widgets/tpo"},
	};

	put("big", "s", NESTED);
	for (size_t i = 0; i < COUNT(cases); i++) {
		ck_assert(!try_patch("big", "s", cases[i][0]));
		ck_assert_str_eq(world.error.path, cases[i][1]);
	}
	assert_contains(world.error.message, "\"top\"");
	assert_shows("big", "{'text': 'a1\\nb'}");
}
END_TEST

START_TEST(patches_cannot_nest_deeper_than_a_file_may)
{
	char change[128];
	int depth = 0;

	put("a", "s", SCREEN(ROW(", 'id': 'r0'", "")));
	do {
		str_format(change, sizeof(change),
			   "{'widgets': {'r%d': {'widgets': {'r%d': {'type': 'row'}}}}}", depth,
			   depth + 1);
	} while (try_patch("a", "s", change) && ++depth < LIMIT_JSON_DEPTH);
	ck_assert_int_eq(depth + 1, (LIMIT_JSON_DEPTH - 1) / 2);
	assert_contains(world.error.message, "nested");
}
END_TEST

START_TEST(nested_text_scrolls_on_through_patches_and_ends_its_pass)
{
	put("a", "s",
	    SCREEN(ROW(", 'id': 'r'",
		       TEXT("1", ", 'id': 'n'") AND TEXT(
			       "ABCDEFGHIJ", ", 'grow': 1, 'scroll': 'loop', 'speed': 6"))));
	pass(2);
	assert_shows("a", "{'text': '1BCDEFGH'}");
	patch("a", "s", "{'widgets': {'n': {'text': '22'}}}");
	assert_shows("a", "{'text': '22BCDEFG'}");
	patch("a", "s", "{'widgets': {'n': null}}");
	pass(1);
	assert_shows("a", "{'text': 'CDEFGHIJ'}");
	ck_assert_int_eq(display_motion(display("a")).way, WAY_STEPS);
	events();
	pass(8);
	ck_assert_str_eq(events(), "scrolled s on a");
}
END_TEST

START_TEST(text_that_is_left_out_does_not_hold_a_turn)
{
	put("a", "first",
	    "{'dwell': 1, 'widgets': [" TEXT("ABCDEFGHIJKLMNOP",
					     ", 'scroll': 'loop', 'only': {'min_h': 16}") "]}");
	put("a", "second", "{'dwell': 1, 'text': 'Next'}");
	ck_assert_int_eq(display_motion(display("a")).way, WAY_UNDECIDED);
	pass(1);
	ck_assert_str_eq(showing("a"), "second");
}
END_TEST

void add_layout_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, world_setup, world_teardown);
	add_table_test(tests, tabs_line_up, tabbed);
	add_table_test(tests, an_ellipsis_marks_each_cut, cut);
	add_table_test(tests, widgets_get_the_boxes_that_one_would_give_them, arranged);
	add_table_test(tests, an_error_points_into_the_nesting, refused);
	tcase_add_test(tests, nested_widgets_count_against_the_limit);
	tcase_add_test(tests, each_size_in_a_group_has_its_own_arrangement);
	tcase_add_test(tests, a_row_follows_a_clock_that_changes_its_width);
	tcase_add_test(tests, a_patch_reaches_any_depth);
	tcase_add_test(tests, a_patch_is_blamed_in_its_own_terms);
	tcase_add_test(tests, patches_cannot_nest_deeper_than_a_file_may);
	tcase_add_test(tests, nested_text_scrolls_on_through_patches_and_ends_its_pass);
	tcase_add_test(tests, text_that_is_left_out_does_not_hold_a_turn);
}
