/* Text in other scripts, with the built-in font alone. test_languages.py has the installed fonts.
 */
#include <stdlib.h>
#include <utf8proc.h>

#include "daemon/scene/text/icons.h"
#include "daemon/scene/text/layout.h"
#include "daemon/scene/text/prose.h"
#include "tests/unit/world.h"

enum { CELL = 6, WIDE = 1000 };

static struct layout *lay_out(const char *text, int cells)
{
	struct typesetting setting = {
		world.scene->fonts, world.scene->fonts->builtin, 1, UNSET, .wrap = true,
		.scrolls = true};
	struct layout *layout = layout_create(text, &setting, cells * CELL - 1, GLYPH_ROWS);

	ck_assert_ptr_nonnull(layout);
	return layout;
}

/* The glyphs' characters from the left, with | between lines. A box gives what it stands for. */
static const char *seen(const char *text, int cells, bool name_boxes)
{
	static uint8_t result[512];
	struct layout *layout = lay_out(text, cells);
	struct prose *prose = prose_create(text, INT_MAX);
	uint8_t *end = result;

	for (const struct placed *p = layout->glyphs; p < layout->glyphs + layout->count; p++) {
		const struct grapheme *g = &prose->graphemes[p->grapheme];

		if (p > layout->glyphs && p->y != p[-1].y) {
			while (end > result && end[-1] == ' ')
				end--;
			*end++ = '|';
		}
		for (int i = 0; name_boxes && i < g->length; i++)
			end += utf8proc_encode_char(prose->codes[g->first + i], end);
		if (!name_boxes && p->code != '\n')
			end += utf8proc_encode_char(p->code, end);
	}
	*end = '\0';
	free(prose);
	free(layout);
	return (const char *)result;
}

/* Escapes, so that no editor shows these in another order. */
#define ALEF "\u05D0"
#define BET "\u05D1"
#define GIMEL "\u05D2"

static const struct {
	const char *text;
	int cells;
	const char *seen;
} orders[] = {
	{ALEF BET " " GIMEL, WIDE, GIMEL " " BET ALEF},
	{ALEF " 12.5% " BET "!", WIDE, "!" BET " 12.5% " ALEF},
	{ALEF " (ab c) [" BET "]", WIDE, "[" BET "] (ab c) " ALEF},
	{"ab " ALEF BET " 12 " GIMEL ", c", WIDE, "ab " GIMEL " 12 " BET ALEF ", c"},
	{ALEF "!\nab!", WIDE, "!" ALEF "|ab!"},
	{ALEF "\n1 2", WIDE, ALEF "|2 1"},
	{"\u200Fab!", WIDE, "!ab"},
	{ALEF BET " ab cd " GIMEL ALEF, 5, "ab " BET ALEF "|" ALEF GIMEL " cd"},
	/* Beh three times; lam and alef; Persian with a non-joiner; Urdu; a joined letter's vowel.
	 */
	{"\u0628\u0628\u0628 \u0628", WIDE, "\uFE8F \uFE90\uFE92\uFE91"},
	{"\u0633\u0644\u0627\u0645", WIDE, "\uFEE1\uFEFC\uFEB3"},
	{"\u0645\u06CC\u200C\u067E\u0698", WIDE, "\uFB8B\uFB58\uFBFD\uFEE3"},
	{"\u0679\u06BE\u06D2", WIDE, "\uFBAF\uFBAD\uFB68"},
	{"\u0628\u064E\u0628", WIDE, "\uFE90\uFE91"},
	{"\u0628 \u06F1\u06F2", WIDE, "\u06F1\u06F2 \uFE8F"},
};

START_TEST(text_is_ordered_and_joined)
{
	ck_assert_str_eq(seen(orders[_i].text, orders[_i].cells, false), orders[_i].seen);
}
END_TEST

START_TEST(each_paragraph_starts_at_its_own_side)
{
	struct layout *layout = lay_out(ALEF "\na", 10);

	ck_assert(layout->right_to_left);
	ck_assert_int_eq(layout->glyphs[0].x, 9 * CELL);
	ck_assert_int_eq(layout->glyphs[2].x, 0);
	free(layout);
	layout = lay_out("a " ALEF, 10);
	ck_assert(!layout->right_to_left);
	free(layout);
}
END_TEST

static const char *const stand_ins[][2] = {
	{"ǖ ṩ ᾆ", "ü ṩ α"},
	{"x\u0301\u0302\u0303\u0304\u0305\u0306\u0307\u0308\u0309\u030Ay", "xy"},
	{"㎞ ℃ ™ ﬁ ⑽ ⅓", "km °C TM fi (10) 1/3"},
	{"がっこう", "カ゛ッコウ"},
	{"ŋ‹›", "n<>"},
	{"∉", "\uFFFD"},
	{"한", "\uFFFD"},
	{"👍🏽👨\u200D👩\u200D👧", "\uFFFD\uFFFD"},
	{"🇩🇪🇫🇷 1\uFE0F\u20E3", "DEFR 1"},
	{"ที่นี่", "\uFFFD\uFFFD"},
	{"\uFEFFa\u00ADb\u200B\r\nc\xFF", "ab|c\uFFFD"},
};

START_TEST(the_nearest_glyph_comes_before_a_box)
{
	ck_assert_str_eq(seen(stand_ins[_i][0], WIDE, false), stand_ins[_i][1]);
}
END_TEST

static const char *const alphabets[] = {
	"aàáảãạăằắẳẵặâầấẩẫậdđeèéẻẽẹêềếểễệiìíỉĩịoòóỏõọôồốổỗộơờớởỡợuùúủũụưừứửữựyỳýỷỹỵ",
	"AÀÁẢÃẠĂẰẮẲẴẶÂẦẤẨẪẬDĐEÈÉẺẼẸÊỀẾỂỄỆIÌÍỈĨỊOÒÓỎÕỌÔỒỐỔỖỘƠỜỚỞỠỢUÙÚỦŨỤƯỪỨỬỮỰYỲÝỶỸỴ",
	"ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩΆΈΉΊΌΎΏ",
	"αβγδεζηθικλμνξοπρςστυφχψωάέήίόύώϊϋΐΰ",
	"ЂЃЄЅЇЈЉЊЋЌЎЏӘҒҚҢӨҰҮҺ",
	"ђѓєѕїјљњћќўџәғқңөұүһ",
	"אבגדהוזחטיךכלםמןנסעףפץצקרשת",
};

START_TEST(eight_rows_tell_every_letter_apart)
{
	struct layout *layout = lay_out(alphabets[_i], WIDE);

	ck_assert_int_eq(layout->missing + layout->inexact, 0);
	for (const struct placed *a = layout->glyphs; a < layout->glyphs + layout->count; a++)
		for (const struct placed *b = layout->glyphs; b < a; b++)
			ck_assert_msg(memcmp(&a->glyph.dots, &b->glyph.dots, GLYPH_ROWS) != 0,
				      "U+%04X looks like U+%04X", a->code, b->code);
	free(layout);
}
END_TEST

static const struct {
	int cells;
	const char *text, *lines;
} wraps[] = {
	{4, "请到三号窗口", "请到三号|窗口"},
	{4, "请到窗口。谢谢", "请到窗|口。谢谢"},
	{4, "これは「窓」", "これは|「窓」"},
	{4, "请到 B12 窗口", "请到|B12|窗口"},
	{4, "请到B12窗口", "请到|B12窗|口"},
	{3, "アイシャツ", "アイ|シャツ"},
	{7, "안녕하세요 여러분", "안녕하세요|여러분"},
	{7, "ประเทศไทย", "ประเทศ|ไทย"},
	{4, "ยินดีต้อนรับ", "ยินดี|ต้อน|รับ"},
	{5, "ສະບາຍດີເດີ", "ສະບາຍ|ດີເດີ"},
	{8, "กขคงจ ยินดีต้อน", "กขคงจ|ยินดีต้อน"},
	{8, "กข ยินดีต้อน", "กข ยินดี|ต้อน"},
	{5, "a b\u00A0cde", "a|b\u00A0cde"},
};

START_TEST(lines_break_where_the_script_allows)
{
	ck_assert_str_eq(seen(wraps[_i].text, wraps[_i].cells, true), wraps[_i].lines);
}
END_TEST

static const char *const emoji[] = {"⬆️",  "⬇️", "⬅️", "➡️", "✅",      "❌",
				    "⚠️",  "ℹ️", "🔔",	   "🕐",	     "❤️", "⭐",
				    "✉️",  "🔒",	 "🔋",	   "📶",	     "☀️", "☁️",
				    "🌧️", "▶️", "⏸️", "⏹️"};

START_TEST(each_icon_answers_to_its_emoji)
{
	char screen[128];

	ck_assert_ptr_null(icon_names[COUNT(emoji)]);
	str_format(screen, sizeof(screen), "{'widgets': [{'type': 'icon', 'name': '%s'}]}",
		   icon_names[_i]);
	put("a", "s", screen);
	str_format(screen, sizeof(screen), "{'text': '%s'}", emoji[_i]);
	put("b", "s", screen);
	ck_assert(bitmap_equal(frame("a"), frame("b")));
	str_format(screen, sizeof(screen), "{'widgets': [{'type': 'icon', 'name': '%s'}]}",
		   emoji[_i]);
	put("b", "s", screen);
	ck_assert(bitmap_equal(frame("a"), frame("b")));
}
END_TEST

START_TEST(languages)
{
	static const char *const screens[] = {
		"{'text': 'Mời số 15, Đà Nẵng\\nΚαλώς ήρθατε\\nЋирилица Қазақ\\nשלום עולם'}",
		"{'text': 'مرحبا بكم\\nالسلام عليكم ورحمة الله\\nخوش آمدید ۱۲۴\\nپاکستان ٹھیک ہے'}",
	};

	for (size_t i = 0; i < COUNT(screens); i++) {
		put("panel", "s", screens[i]);
		golden_add(frame("panel"), screens[i]);
	}
	golden_check("languages");
}
END_TEST

START_TEST(still_text_is_laid_out_only_as_far_as_it_could_be_seen)
{
	struct typesetting setting = {world.scene->fonts, world.scene->fonts->builtin, 1,
				      .proportional = true, .wrap = _i};
	struct bitmap *pictures[2];
	char text[LIMIT_TEXT_BYTES] = "";
	int counts[2];

	while (str_append(text, sizeof(text), "i.l %zu ", strlen(text)))
		continue;
	for (int scrolls = 0; scrolls < 2; scrolls++) {
		setting.scrolls = scrolls;
		struct layout *layout = layout_create(text, &setting, 128, 32);

		pictures[scrolls] = bitmap_create(128, 32);
		layout_draw(layout, pictures[scrolls], 0, 0, bitmap_bounds(pictures[scrolls]),
			    true);
		counts[scrolls] = layout->count;
		free(layout);
	}
	ck_assert_int_lt(4 * counts[0], counts[1]);
	ck_assert(bitmap_equal(pictures[0], pictures[1]));
	bitmap_destroy(pictures[0]);
	bitmap_destroy(pictures[1]);
}
END_TEST

void add_languages_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, world_setup, world_teardown);
	add_table_test(tests, text_is_ordered_and_joined, orders);
	tcase_add_test(tests, each_paragraph_starts_at_its_own_side);
	add_table_test(tests, the_nearest_glyph_comes_before_a_box, stand_ins);
	add_table_test(tests, eight_rows_tell_every_letter_apart, alphabets);
	add_table_test(tests, lines_break_where_the_script_allows, wraps);
	add_table_test(tests, each_icon_answers_to_its_emoji, emoji);
	tcase_add_test(tests, languages);
	tcase_add_loop_test(tests, still_text_is_laid_out_only_as_far_as_it_could_be_seen, 0, 2);
}
