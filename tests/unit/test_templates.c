#include <string.h>

#include "daemon/scene/text/template.h"
#include "tests/unit/suites.h"

static const char values[] =
	"{\"n\": 42, \"t\": 21.375, \"cold\": -0.04, \"big\": -9007199254740993, \"on\": true,"
	" \"quoted\": \"21.55\", \"word\": \"né\", \"sly\": \"{n}%s\", \"none\": null,"
	" \"air\": {\"pm2.5\": 7}, \"trains\": [{\"to\": \"Ely\"}, {\"to\": \"Diss\"}]}";

static bool render(const char *template, char *out, size_t size, struct error *error)
{
	json_t *root = json_loads(values, 0, NULL);
	bool rendered = template_render(template, template_follow, root, out, size, error);

	json_decref(root);
	return rendered;
}

static const char *const renderings[][2] = {
	{"No. {n}, { t }", "No. 42, 21.375"},
	{"{t:.1f}°C {t:d} {n:.2f} {t:.1}", "21.4°C 21 42.00 21.4"},
	{"{cold:.1f} {cold:.2f} {n:+d} {cold:07.2f}", "0.0 -0.04 +42 -000.04"},
	{"{n:03d} {n:X} {cold:.0%} {big:,}", "042 2A -4% -9,007,199,254,740,993"},
	{"[{n:4}][{word:4}][{word:>4}][{word:*^4}]", "[  42][né  ][  né][*né*]"},
	{"{quoted} {quoted:.0f} {word:.1f} {on}", "21.55 22 né true"},
	{"{trains.0.to} {trains.-1.to} {air.pm2.5}", "Ely Diss 7"},
	{"{gone|--} {none|a:b|c} {trains.2.to|}{n.x:3d|?} {air|no}", "-- a:b|c   ? no"},
	{"{{n}} {{{n}}} }", "{n} {42} }"},
	{"{sly}", "{n}%s"},
};

START_TEST(gaps_are_filled)
{
	struct error error;
	char text[64];

	ck_assert(template_check(renderings[_i][0], NULL, NULL, &error));
	ck_assert(render(renderings[_i][0], text, sizeof(text), &error));
	ck_assert_str_eq(text, renderings[_i][1]);
}

static const char *const mistakes[][2] = {
	{"é {n", "character 3: this { is not closed"},
	{"{a {b}", "character 1: this { is not closed"},
	{"ab{}", "character 4: a name is expected"},
	{"{a..b}", "character 2: a dot"},
	{"{a[0]}", "as in trains.0.to"},
	{"{n:.1q}", "character 6: a format looks like"},
	{"{n:.f}", "character 5: 0 to 15 decimals"},
	{"{n:99999999999}", "a width is at most 64"},
	{"{n:.1d}", "no decimals"},
};

START_TEST(a_mistake_is_pointed_at)
{
	struct error error;

	ck_assert(!template_check(mistakes[_i][0], NULL, NULL, &error));
	assert_contains(error.message, mistakes[_i][1]);
}

START_TEST(what_cannot_be_shown_is_told_apart)
{
	struct error error;
	char text[5];

	ck_assert(!render("{trains.5.to}", text, sizeof(text), &error));
	ck_assert_int_eq(error.code, ERR_NOT_FOUND);
	assert_contains(error.message, "trains.5.to");
	ck_assert(!render("{trains}", text, sizeof(text), &error));
	ck_assert_int_eq(error.code, ERR_BAD_VALUE);
	ck_assert(render("{n}{n}", text, sizeof(text), &error));
	ck_assert(!render("{n}{n}.", text, sizeof(text), &error));
	ck_assert_int_eq(error.code, ERR_TOO_LARGE);
}

void add_templates_tests(TCase *tests)
{
	add_table_test(tests, gaps_are_filled, renderings);
	add_table_test(tests, a_mistake_is_pointed_at, mistakes);
	tcase_add_test(tests, what_cannot_be_shown_is_told_apart);
}
