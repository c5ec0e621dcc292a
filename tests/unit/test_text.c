/* Text on its way in and out: encodings, log lines, suggestions, base64, the built-in font. */
#include <stdlib.h>
#include <string.h>

#include "base/base64.h"
#include "base/decode.h"
#include "base/json.h"
#include "base/suggest.h"
#include "proto/font/font5x7.h"
#include "proto/font/glyphs.h"
#include "tests/unit/suites.h"

#define BYTES(text) text, sizeof(text) - 1

static const struct {
	const char *data;
	size_t size;
	const char *text, *complaint;
} encodings[] = {
	{BYTES("a\xC3\xA9\nb"), "aé\nb"},
	{BYTES("\xEF\xBB\xBF"
	       "a\r\nb\rc"),
	 "a\nb\nc"},
	{BYTES("\xFF\xFE"
	       "a\0\xE9\0\r\0\n\0"),
	 "aé\n"},
	{BYTES("\xFE\xFF\0a\xD8\x3D\xDE\x00"), "a😀"},
	{BYTES("a\0b\0"), "ab"},
	{BYTES("\0a\0b"), "ab"},
	{BYTES("\xFF\xFE\0\0"
	       "a\0\0\0"),
	 "a"},
	{BYTES(""), ""},
	{BYTES("a\r\ncaf\xE9"), NULL, "line 2 is not UTF-8 (byte 0xE9)"},
	{BYTES("\xFF\xFE\x00\xD8"
	       "a\0"),
	 NULL, "not valid UTF-16"},
	{BYTES("\xFF\xFE"
	       "a"),
	 NULL, "not valid UTF-16"},
	{BYTES("abc\0def"), NULL, "NUL"},
};

START_TEST(text_is_decoded_or_the_cause_is_named)
{
	struct error error;
	char *text = decode_text(encodings[_i].data, encodings[_i].size, &error);

	ck_assert_pstr_eq(text, encodings[_i].text);
	if (!text)
		assert_contains(error.message, encodings[_i].complaint);
	free(text);
}
END_TEST

START_TEST(text_cannot_forge_a_log_line)
{
	char text[] = "a\nb\033[0m\xC2\x85\xFFé\xE2\x82";

	str_make_printable(text);
	ck_assert_str_eq(text, "a?b?[0m??é??");
}
END_TEST

START_TEST(paths_are_json_pointers)
{
	struct error error;

	error_set(&error, ERR_BAD_VALUE, "no");
	error_under(&error, "a/b~");
	error_under_index(&error, 3);
	ck_assert_str_eq(error.path, "/3/a~1b~0");
}
END_TEST

static const char *const hints[][2] = {
	{"txet", "; did you mean \"text\"?"},
	{"LAYER", "; did you mean \"layer\"?"},
	{"textual", "; did you mean \"text\"?"},
	{"colour", "; choose from text, layer, x"},
};

START_TEST(the_nearest_word_is_suggested)
{
	struct suggestion near;

	suggest_start(&near, hints[_i][0]);
	suggest_offer(&near, "text");
	suggest_offer(&near, "layer");
	suggest_offer(&near, "x");
	ck_assert_str_eq(suggest_hint(&near), hints[_i][1]);
}
END_TEST

static const char *const base64s[][2] = {
	{"", ""}, {"f", "Zg=="}, {"fo", "Zm8="}, {"foo\xFF\xFE", "Zm9v//4="}};

START_TEST(base64_goes_both_ways)
{
	struct error error;
	size_t size;
	char *text = base64_encode(base64s[_i][0], strlen(base64s[_i][0]));
	uint8_t *data = base64_decode(base64s[_i][1], &size, &error);

	ck_assert_str_eq(text, base64s[_i][1]);
	ck_assert_uint_eq(size, strlen(base64s[_i][0]));
	ck_assert_mem_eq(data, base64s[_i][0], size);
	ck_assert_ptr_null(base64_decode("Zg==Zg", &size, &error));
	free(text);
	free(data);
}
END_TEST

START_TEST(json_depth_counts_brackets_outside_strings)
{
	struct error error;
	json_t *json = json_parse(BYTES("[[\"[[\\\"[[\"]]"), 2, &error);

	ck_assert_ptr_nonnull(json);
	json_decref(json);
	ck_assert_ptr_null(json_parse(BYTES("[[[]]]"), 2, &error));
	ck_assert_int_eq(error.code, ERR_TOO_LARGE);
}
END_TEST

START_TEST(the_font_has_ascii_and_latin_1_and_tells_them_apart)
{
	struct glyph5x7 glyphs[256], box;

	for (size_t i = 1; i < glyph_art_count; i++)
		ck_assert_int_lt(glyph_arts[i - 1].code, glyph_arts[i].code);
	ck_assert(!font5x7_find(0x4E2D, &box));
	for (int code = 0x20; code <= 0xFF; code += code == 0x7E ? 0x22 : 1) {
		ck_assert_msg(font5x7_find(code, &glyphs[code]), "U+%04X is missing", code);
		ck_assert_mem_ne(&glyphs[code], &box, sizeof(box));
		ck_assert_int_eq(glyphs[code].rows[GLYPH_HEIGHT], 0);
		for (int other = 0x20; other < code && code < 0x7F; other++)
			ck_assert_mem_ne(&glyphs[code], &glyphs[other], sizeof(box));
	}
}
END_TEST

void add_text_tests(TCase *tests)
{
	add_table_test(tests, text_is_decoded_or_the_cause_is_named, encodings);
	tcase_add_test(tests, text_cannot_forge_a_log_line);
	tcase_add_test(tests, paths_are_json_pointers);
	add_table_test(tests, the_nearest_word_is_suggested, hints);
	add_table_test(tests, base64_goes_both_ways, base64s);
	tcase_add_test(tests, json_depth_counts_brackets_outside_strings);
	tcase_add_test(tests, the_font_has_ascii_and_latin_1_and_tells_them_apart);
}
