#include "base/loose.h"

#include <ctype.h>
#include <fnmatch.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <utf8proc.h>

#include "base/arith.h"
#include "base/json.h"
#include "base/zone.h"

#define DIGITS "0123456789"
#define GAPS "; \t\r\n"
#define MINUS_SIGN "\u2212"
#define EXACT_MAX 1e15 /* a double holds every whole number below it */

enum { WORD_BYTES = 64, LIST_BYTES = 64 << 10 };

size_t loose_space(const char *text)
{
	utf8proc_int32_t code;
	utf8proc_ssize_t size =
		utf8proc_iterate((const uint8_t *)text, (utf8proc_ssize_t)strnlen(text, 4), &code);

	if (size <= 0)
		return 0;
	utf8proc_category_t category = utf8proc_category(code);
	return (code >= '\t' && code <= '\r') || category == UTF8PROC_CATEGORY_ZS ||
			       category == UTF8PROC_CATEGORY_CF
		       ? (size_t)size
		       : 0;
}

/* Copies the text without the spaces round it. False if it is too long to be a word. */
static bool trim(const char *text, char word[WORD_BYTES])
{
	size_t start = 0, end = 0;

	if (strnlen(text, WORD_BYTES) == WORD_BYTES)
		return false;
	for (size_t at = 0; text[at];) {
		size_t space = loose_space(text + at);

		at += space ? space : 1;
		if (!space)
			end = at;
		else if (end == 0)
			start = at;
	}
	return str_format(word, WORD_BYTES, "%.*s", end ? (int)(end - start) : 0, text + start);
}

bool loose_number(const char *text, const char *unit, double *out)
{
	char word[WORD_BYTES], after[WORD_BYTES], *start = word, *end;

	if (!trim(text, word))
		return false;
	if (strncmp(start, MINUS_SIGN, strlen(MINUS_SIGN)) == 0) {
		start += strlen(MINUS_SIGN) - 1;
		*start = '-';
	}
	char *comma = strchr(start, ',');
	size_t decimals = comma ? strspn(comma + 1, DIGITS) : 0;
	if (decimals != 0 && decimals != 3)
		*comma = '.';
	*out = strtod(start, &end);
	return end > start && (size_t)(end - start) <= strspn(start, DIGITS "+-.eE") &&
	       isfinite(*out) &&
	       (!*end || (unit && trim(end, after) && strcasecmp(after, unit) == 0));
}

static bool read_clock_face(const char *text, double *out)
{
	char word[WORD_BYTES];

	if (!trim(text, word))
		return false;
	const char *rest = word + strspn(word, DIGITS);
	if (rest == word || fnmatch(":[0-5][0-9]:[0-5][0-9]*", rest, 0) != 0 ||
	    !loose_number(rest + strlen(":00:"), NULL, out))
		return false;
	*out += strtod(word, NULL) * HOUR + strtod(rest + 1, NULL) * MINUTE;
	return true;
}

bool loose_seconds(const char *text, double *out)
{
	static const struct {
		double seconds;
		const char *names[6];
	} units[] = {
		{1, {"s", "sec", "secs", "second", "seconds"}},
		{0.001, {"ms"}},
		{MINUTE, {"m", "min", "mins", "minute", "minutes"}},
		{HOUR, {"h", "hr", "hrs", "hour", "hours"}},
		{DAY, {"d", "day", "days"}},
	};

	for (size_t i = 0; i < COUNT(units); i++) {
		for (const char *const *name = units[i].names; *name; name++) {
			if (loose_number(text, *name, out)) {
				*out *= units[i].seconds;
				return isfinite(*out);
			}
		}
	}
	return read_clock_face(text, out);
}

double loose_percent(double number)
{
	return number > 0 ? fmax(1, round(number)) : round(number);
}

static int index_of(const char *const *choices, const char *word)
{
	for (int i = 0; choices[i]; i++)
		if (strcasecmp(choices[i], word) == 0)
			return i;
	return -1;
}

static int switch_choice(const char *const *choices, const char *word)
{
	int none = index_of(choices, "none");
	bool on;

	if (!str_to_bool(word, &on))
		return -1;
	if (index_of(choices, "off") >= 0 && index_of(choices, "on") >= 0)
		return index_of(choices, on ? "on" : "off");
	if (none < 0 || !on)
		return none;
	return none == 0 && choices[1] && !choices[2] ? 1 : index_of(choices, "auto");
}

int loose_choice(const char *const *choices, const char *word)
{
	static const char *const middles[] = {"center", "middle", "centre", NULL};
	char bare[WORD_BYTES];

	if (!trim(word, bare))
		return -1;
	int index = index_of(choices, bare);
	if (index < 0 && index_of(middles, bare) >= 0)
		return max_int(index_of(choices, "center"), index_of(choices, "middle"));
	return index >= 0 ? index : switch_choice(choices, bare);
}

/* A string as it is, or a number or a boolean as it was most likely written. Otherwise NULL. */
static const char *as_text(const json_t *value, char word[WORD_BYTES])
{
	double number = json_number_value(value);

	if (json_is_boolean(value))
		return json_is_true(value) ? "true" : "false";
	if (!json_is_number(value))
		return json_string_value(value);
	if (json_is_integer(value)) {
		str_format(word, WORD_BYTES, "%lld", (long long)json_integer_value(value));
	} else if (fabs(number) >= EXACT_MAX || (number != 0 && fabs(number) < 1 / EXACT_MAX)) {
		str_format(word, WORD_BYTES, "%.15g", number);
	} else {
		/* Fifteen digits leave out the noise of a sum such as 0.1 + 0.2. */
		int whole = number == 0 ? 1 : (int)floor(log10(fabs(number))) + 1;

		str_format(word, WORD_BYTES, "%.*f", max_int(1, 15 - whole), number);
		for (char *last = word + strlen(word) - 1; *last == '0' && last[-1] != '.';)
			*last-- = '\0';
	}
	return word;
}

static json_t *number_value(const struct field *field, json_t *value)
{
	bool percent = field->min == 0 && field->max == 100, whole = field->kind != FIELD_NUMBER;
	double number = json_number_value(value);

	if (json_is_string(value)
		    ? !loose_number(json_string_value(value), percent ? "%" : NULL, &number)
		    : !(whole && json_is_real(value)))
		return json_incref(value);
	if (whole && !field->exact)
		number = percent ? loose_percent(number) : round(number);
	return number == floor(number) && fabs(number) < EXACT_MAX
		       ? json_integer((json_int_t)number)
		       : json_real(number);
}

static json_t *length_value(const struct field *field, json_t *value)
{
	const char *text = json_string_value(value);
	char word[WORD_BYTES];
	double number;

	if (!text || !strchr(text, '%') || !loose_number(text, "%", &number) ||
	    fabs(number) > LENGTH_PERCENT_MAX)
		return number_value(field, value);
	str_format(word, sizeof(word), "%g%%", round(number * 100) / 100);
	return strcmp(word, text) == 0 ? json_incref(value) : json_string(word);
}

static json_t *switch_value(json_t *value)
{
	const char *text = json_string_value(value);
	double number = json_number_value(value);
	char word[WORD_BYTES];
	bool on;

	if (json_is_number(value) && (number == 0 || number == 1))
		return json_boolean(number == 1);
	return text && trim(text, word) && str_to_bool(word, &on) ? json_boolean(on)
								  : json_incref(value);
}

/* Where spaces set the items apart, a comma between digits is within one, as in 21,5 22,0. */
static json_t *split(const char *text)
{
	json_t *list = json_array();

	text += strspn(text, "," GAPS);
	const char *gap = text + strcspn(text, GAPS);
	bool spaced = gap[strspn(gap, "," GAPS)];
	while (list && *(text += strspn(text, "," GAPS))) {
		const char *end = text + strcspn(text, "," GAPS);

		while (spaced && *end == ',' && isdigit((unsigned char)end[-1]) &&
		       isdigit((unsigned char)end[1]))
			end += 1 + strcspn(end + 1, "," GAPS);
		json_push(&list, json_stringn(text, (size_t)(end - text)));
		text = end;
	}
	return list;
}

size_t loose_count_items(const json_t *list)
{
	const char *text = json_string_value(list);
	size_t size = json_string_length(list), count = size / WORD_BYTES;

	if (size > LIST_BYTES)
		return 0; /* it will be refused unread */
	for (size_t i = 0; i < json_array_size(list); i++)
		count += json_is_string(json_array_get(list, i));
	while (text && *(text += strspn(text, "," GAPS))) {
		text += strcspn(text, "," GAPS);
		count++;
	}
	return count;
}

/* One item alone, or a list written in a string. */
static json_t *array_value(json_t *value)
{
	const char *text = json_string_value(value);
	struct error error;
	double number;

	if (json_is_number(value))
		return json_pack("[O]", value);
	/* 21,5 may be one number or two. */
	if (!text || json_string_length(value) > LIST_BYTES || !text[strspn(text, " \t\r\n")] ||
	    (strchr(text, ',') && loose_number(text, NULL, &number)))
		return json_incref(value);
	if (!strpbrk(text, "[{"))
		return split(text);
	json_t *list = json_parse(text, strlen(text), 1, &error);
	if (json_is_array(list) || (!list && error.code == ERR_NO_MEMORY))
		return list;
	json_decref(list);
	return json_incref(value);
}

json_t *loose_value(const struct field *field, json_t *value)
{
	char word[WORD_BYTES];
	const char *text = NULL;
	int index;

	switch (field->kind) {
	case FIELD_INT:
	case FIELD_NUMBER:
		return number_value(field, value);
	case FIELD_LENGTH:
		return length_value(field, value);
	case FIELD_BOOL:
	case FIELD_SWITCH:
		return switch_value(value);
	case FIELD_ARRAY:
		return array_value(value);
	case FIELD_TEXT:
	case FIELD_NAME:
		text = json_is_string(value) ? NULL : as_text(value, word);
		break;
	case FIELD_CHOICE:
		text = as_text(value, word);
		if (text && (index = loose_choice(field->choices, text)) >= 0)
			text = field->choices[index];
		break;
	case FIELD_OBJECT:
	case FIELD_ANY:
		break;
	}
	return !text || str_same(text, json_string_value(value)) ? json_incref(value)
								 : json_string(text);
}
