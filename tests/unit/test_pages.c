/* Text in pages, and text that runs from right to left. */
#include "tests/unit/world.h"

#define PAGES "{'scroll': 'page', 'text': 'Mind the gap between trains'"

/* Whether display `name` shows what a still screen of that text would. */
static bool shows(const char *name, const char *text, const char *more)
{
	const struct bitmap *seen = frame(name);
	struct bitmap *copy = bitmap_create(seen->width, seen->height);
	char screen[160];

	bitmap_blit(copy, seen, 0, 0, bitmap_bounds(copy), BLEND_OPAQUE);
	str_format(screen, sizeof(screen), "{'layer': 9, 'scroll': 'none', 'text': '%s'%s}", text,
		   more);
	put(name, "reference", screen);
	bool same = bitmap_equal(copy, frame(name));
	drop(name, "reference");
	bitmap_destroy(copy);
	return same;
}

START_TEST(pages_break_at_words_and_the_pass_ends_after_the_last)
{
	static const char *const pages[] = {"Mind the", "gap", "between", "trains"};

	put("a", "s", PAGES "}");
	for (size_t i = 0; i < COUNT(pages); i++) {
		ck_assert(shows("a", pages[i], ""));
		pass(1.99);
		ck_assert(shows("a", pages[i], ""));
		ck_assert_ptr_null(strstr(events(), "scrolled"));
		pass(0.01);
	}
	ck_assert_str_eq(events(), "scrolled s on a");
	ck_assert(shows("a", pages[0], ""));
}
END_TEST

START_TEST(a_full_page_stays_longer_and_a_short_one_is_aligned)
{
	static const char centred[] = ", 'align': 'center', 'valign': 'middle'";

	put("panel", "s",
	    "{'scroll': 'page', 'align': 'center', 'valign': 'middle', 'text': "
	    "'Trains to the north\\nare all running late\\nbecause of a fault\\nwith the "
	    "signals\\nSorry'}");
	pass(3.99);
	ck_assert(!shows("panel", "Sorry", centred));
	pass(0.01);
	ck_assert(shows("panel", "Sorry", centred));
}
END_TEST

START_TEST(a_turn_lasts_until_the_last_page_has_been_read)
{
	put("a", "first", PAGES ", 'dwell': 1}");
	put("a", "second", "{'text': 'Next', 'dwell': 1}");
	pass(7.9);
	ck_assert_str_eq(showing("a"), "first");
	pass(0.2);
	ck_assert_str_eq(showing("a"), "second");
}
END_TEST

START_TEST(text_that_fits_one_page_stands_still)
{
	put("a", "s", "{'scroll': 'page', 'text': 'Open'}");
	events();
	pass(20);
	ck_assert_str_eq(events(), "");
	ck_assert(shows("a", "Open", ""));
}
END_TEST

/* The mark gives the paragraph its direction, and takes no room. */
START_TEST(right_to_left_text_starts_at_the_right_and_moves_right)
{
	put("a", "s", "{'text': '\\u200fabcdefghijklmnop', 'pause': 0}");
	ck_assert(shows("a", "ijklmnop", ", 'x': 1"));
	pass(0.21);
	ck_assert(shows("a", "hijklmno", ", 'x': 1"));
}
END_TEST

void add_pages_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, world_setup, world_teardown);
	tcase_add_test(tests, pages_break_at_words_and_the_pass_ends_after_the_last);
	tcase_add_test(tests, a_full_page_stays_longer_and_a_short_one_is_aligned);
	tcase_add_test(tests, a_turn_lasts_until_the_last_page_has_been_read);
	tcase_add_test(tests, text_that_fits_one_page_stands_still);
	tcase_add_test(tests, right_to_left_text_starts_at_the_right_and_moves_right);
}
