/* Which text of a scene is offered to the module's own fonts. */
#include "tests/unit/world.h"

#define ROM "'font': 'rom-5x7'"
#define ABC "{'type': 'text', 'text': 'ABC', " ROM "}"

static struct lettering lettering;

static const char *offered(void)
{
	static char text[64];
	nsec until;

	display_output(display("a"), world.now, &until);
	display_lettering(display("a"), &lettering);
	text[0] = '\0';
	for (int i = 0; i < lettering.count; i++)
		str_append(text, sizeof(text), "%c", lettering.cells[i].code);
	return text;
}

static const char *const cases[][3] = {
	{"{'widgets': [" ABC "]}", NULL, "ABC"},
	{"{'text': 'A\\u001b\\u001eą中B', " ROM "}", NULL, "AB"},
	{"{'w': 17, 'widgets': [" ABC "]}", NULL, "AB"},
	{"{'x': -1, 'widgets': [" ABC "]}", NULL, "BC"},
	{"{'blend': 'or', 'widgets': [" ABC "]}", NULL, ""},
	{"{'text': 'ABC', 'invert': true, " ROM "}", NULL, ""},
	{"{'widgets': [" ABC ", {'type': 'line', 'x': 11, 'h': 8}]}", NULL, "AC"},
	{"{'widgets': [" ABC "]}", "{'x': 11, 'y': 6, 'w': 1}", "AC"},
	{"{'widgets': [" ABC "]}", "{'x': 12, 'blend': 'xor', 'text': '.'}", "AB"},
	{"{'widgets': [" ABC "]}", "{'x': 12, 'blend': 'xor'}", "ABC"},
	{"{'transition': 'wipe', 'widgets': [" ABC "]}", NULL, ""},
};

START_TEST(only_whole_untouched_glyphs_are_offered)
{
	put("a", "s", cases[_i][0]);
	if (cases[_i][1])
		put("a", "over", cases[_i][1]);
	ck_assert_str_eq(offered(), cases[_i][2]);
}
END_TEST

START_TEST(they_follow_the_shift_and_cannot_be_turned)
{
	world_start((struct display_options){.upside_down = _i, .shift_every = 1000 * SEC});
	put("a", "s", "{'widgets': [" ABC "]}");
	ck_assert_str_eq(offered(), _i ? "" : "ABC");
	ck_assert(_i || lettering.cells[0].x == 1);
}
END_TEST

START_TEST(stand_ins)
{
	char screen[96];

	for (int font = 0; font < ROM_FONTS; font++) {
		str_format(screen, sizeof(screen), "{'text': 'ROM 42', 'font': '%s'}",
			   rom_fonts[font].name);
		put("panel", "s", screen);
		golden_add(frame("panel"), rom_fonts[font].name);
	}
	golden_check("rom-fonts");
}
END_TEST

void add_lettering_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, world_setup, world_teardown);
	add_table_test(tests, only_whole_untouched_glyphs_are_offered, cases);
	tcase_add_loop_test(tests, they_follow_the_shift_and_cannot_be_turned, 0, 2);
	tcase_add_test(tests, stand_ins);
}
