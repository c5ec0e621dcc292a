/* The parts of a stamp come in many orders, so each is known by its own look. */
#include "base/stamp.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/arith.h"

#define DIGITS "0123456789"
#define LETTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"

enum { FIRST_YEAR = 1970, LAST_YEAR = 2200, NOON = 12 * HOUR, OFFSET_MAX = 18 * HOUR };

static const char *const months[] = {"january",	 "february", "march",  "april",	    "may",
				     "june",	 "july",     "august", "september", "october",
				     "november", "december", NULL};
static const char *const weekdays[] = {"sunday",   "monday", "tuesday",	 "wednesday",
				       "thursday", "friday", "saturday", NULL};

/* BST, CST, IST and their like stand for several zones, and are not here. */
static const struct {
	const char *name;
	int hours;
} abbreviations[] = {
	{"Z", 0},    {"UT", 0},	   {"UTC", 0},	 {"GMT", 0},   {"WET", 0},   {"WEST", 1},
	{"CET", 1},  {"CEST", 2},  {"EET", 2},	 {"EEST", 3},  {"MSK", 3},   {"JST", 9},
	{"KST", 9},  {"AEST", 10}, {"AEDT", 11}, {"NZST", 12}, {"NZDT", 13}, {"EDT", -4},
	{"EST", -5}, {"CDT", -5},  {"MDT", -6},	 {"MST", -7},  {"PDT", -7},  {"PST", -8},
};

struct reader {
	const char *at;
	int year, month, day; /* 0 until they are read */
	struct stamp *stamp;
};

static int count_digits(const char *text)
{
	return (int)strspn(text, DIGITS);
}

static bool skip(struct reader *r, const char *one_of)
{
	bool found = *r->at && strchr(one_of, *r->at);

	r->at += found;
	return found;
}

static bool read_number(struct reader *r, int least, int most, int *value)
{
	int count = min_int(count_digits(r->at), most);

	*value = 0;
	for (int i = 0; i < count; i++)
		*value = 10 * *value + *r->at++ - '0';
	return count >= least;
}

/* `worth` is that of the first digit. */
static void read_fraction(struct reader *r, nsec worth)
{
	for (; isdigit((unsigned char)*r->at); worth /= 10)
		r->stamp->fraction += worth * (*r->at++ - '0');
}

static void read_decimals(struct reader *r)
{
	if (*r->at && count_digits(r->at + 1) > 0 && skip(r, ".,"))
		read_fraction(r, SEC / 10);
}

/* The length of "AM", "p.m." or the like, with the space before it, which may be a narrow one. */
static size_t measure_half_day(const char *text, bool *afternoon)
{
	static const char *const words[] = {"am", "pm", "a.m.", "p.m."};
	size_t gap = strspn(text, " \u00A0\u202F");

	for (size_t i = 0; i < COUNT(words); i++) {
		size_t length = strlen(words[i]);

		*afternoon = i % 2;
		if (strncasecmp(text + gap, words[i], length) == 0 &&
		    !isalpha((unsigned char)text[gap + length]))
			return gap + length;
	}
	return 0;
}

/* 8:30, 08:30:15.25, 083015 or 8 PM. */
static bool read_time(struct reader *r)
{
	int hour, minute = 0, second = 0;
	bool packed = count_digits(r->at) >= 4, afternoon;

	if (r->stamp->has_time || !read_number(r, 1, 2, &hour) ||
	    ((packed || skip(r, ":")) && !read_number(r, 2, 2, &minute)))
		return false;
	if (packed ? count_digits(r->at) > 0 : skip(r, ":")) {
		if (!read_number(r, 2, 2, &second))
			return false;
		read_decimals(r);
	}
	size_t half_day = measure_half_day(r->at, &afternoon);
	if (count_digits(r->at) > 0 || (half_day && (hour < 1 || hour > 12)))
		return false;
	r->at += half_day;
	r->stamp->seconds = (half_day ? hour % 12 * HOUR + afternoon * NOON : hour * HOUR) +
			    minute * MINUTE + second;
	r->stamp->has_time = true;
	return minute < 60 && second < 60 && r->stamp->seconds <= DAY;
}

/* +01, +0100 or +01:00. */
static bool read_offset(struct reader *r)
{
	int sign = *r->at++ == '-' ? -1 : 1, hour, minute = 0;

	if (!read_number(r, 1, count_digits(r->at) == 3 ? 1 : 2, &hour) ||
	    ((skip(r, ":") || count_digits(r->at) > 0) && !read_number(r, 2, 2, &minute)))
		return false;
	int offset = sign * (hour * HOUR + minute * MINUTE);
	if (r->stamp->has_offset && offset != r->stamp->offset) /* Go says some twice */
		return false;
	r->stamp->offset = offset;
	r->stamp->has_offset = true;
	return minute < 60 && abs(offset) <= OFFSET_MAX;
}

/* 2030-12-24, 2030/12/24, 20301224 or 24.12.2030, and the time that a T may join to it. */
static bool read_date(struct reader *r)
{
	int digits = count_digits(r->at), least = digits == 8 ? 2 : 1;
	const char separator[] = {r->at[digits], '\0'};

	if (r->year || r->month || r->day ||
	    !read_number(r, 1, 4, digits <= 2 ? &r->day : &r->year) ||
	    (digits != 8 && !skip(r, separator)) || !read_number(r, least, 2, &r->month) ||
	    (digits != 8 && !skip(r, separator)) ||
	    !(digits <= 2 ? read_number(r, 4, 4, &r->year) : read_number(r, least, 2, &r->day)) ||
	    count_digits(r->at) > 0 || r->month == 0)
		return false;
	return !(*r->at && count_digits(r->at + 1) > 0 && skip(r, "Tt_")) || read_time(r);
}

static bool read_numeric(struct reader *r)
{
	int digits = count_digits(r->at);
	char next = r->at[digits];
	bool afternoon;

	if (next == ':' || (digits <= 2 && measure_half_day(r->at + digits, &afternoon)))
		return read_time(r);
	if (digits == 8 || (digits == 4 && next && strchr("-/.", next)) ||
	    (digits <= 2 && next == '.' && count_digits(r->at + digits + 1) > 0))
		return read_date(r);
	/* A year or a day, beside the name of a month. */
	int *part = digits == 4 ? &r->year : &r->day;
	return (digits <= 2 || digits == 4) && *part == 0 && read_number(r, 1, 4, part) &&
	       *part > 0;
}

/* From 1; or 0. Three letters are enough. */
static int find_name(const char *const *names, const char *word, size_t length)
{
	for (int i = 0; length >= 3 && names[i]; i++)
		if (strncasecmp(names[i], word, length) == 0)
			return i + 1;
	return 0;
}

static bool read_word(struct reader *r)
{
	const char *word = r->at;
	size_t length = strspn(word, LETTERS);
	int month = find_name(months, word, length);

	if (word[length] == '/')
		length = strspn(word, LETTERS DIGITS "/_+-");
	r->at += length;
	if (month && !r->month) {
		r->month = month;
		return true;
	}
	if (month || find_name(weekdays, word, length))
		return !month;
	return r->stamp->has_time && (r->stamp->has_offset || !r->stamp->zone[0]) &&
	       str_format(r->stamp->zone, sizeof(r->stamp->zone), "%.*s", (int)length, word);
}

static bool read_part(struct reader *r)
{
	bool after_time = r->stamp->has_time;

	/* JavaScript ends with the zone in words, and Go with its monotonic clock. */
	if (r->stamp->has_offset && (*r->at == '(' || strncmp(r->at, "m=", 2) == 0)) {
		r->at += strlen(r->at);
		return true;
	}
	if (after_time && (*r->at == '+' || *r->at == '-'))
		return read_offset(r);
	if (isdigit((unsigned char)*r->at))
		return read_numeric(r);
	return isalpha((unsigned char)*r->at) ? read_word(r) : skip(r, " \t\r\n,[]");
}

/* Seconds or milliseconds since 1970. Fewer digits are more likely a date, or a mistake. */
static bool read_unix_time(struct reader *r)
{
	bool marked = skip(r, "@");
	int digits = count_digits(r->at), high, low;

	if (digits != 10 && (digits != 13 || marked))
		return false;
	read_number(r, 5, 5, &high);
	read_number(r, 5, 5, &low);
	read_fraction(r, SEC / 10);
	if (digits == 10)
		read_decimals(r);
	int64_t time = (int64_t)high * 100000 + low;
	for (r->year = FIRST_YEAR; zone_days(r->year + 1, 1, 1) <= time / DAY;)
		r->year++;
	for (r->month = 12; zone_days(r->year, r->month, 1) > time / DAY;)
		r->month--;
	r->day = (int)(time / DAY - zone_days(r->year, r->month, 1)) + 1;
	r->stamp->seconds = (int)(time % DAY);
	r->stamp->has_time = r->stamp->has_offset = true;
	return !r->at[strspn(r->at, " \t\r\n")];
}

bool stamp_parse(const char *text, struct stamp *stamp)
{
	struct reader r = {text + strspn(text, " \t"), .stamp = stamp};

	*stamp = (struct stamp){0};
	if ((*r.at == '@' || count_digits(r.at) > 8) && !read_unix_time(&r))
		return false;
	while (*r.at)
		if (!read_part(&r))
			return false;
	stamp->has_date = r.year || r.month || r.day;
	if (!stamp->has_date)
		return stamp->has_time;
	stamp->date =
		(struct tm){.tm_year = r.year - 1900, .tm_mon = r.month - 1, .tm_mday = r.day};
	return r.year >= FIRST_YEAR && r.year <= LAST_YEAR && r.month >= 1 && r.month <= 12 &&
	       r.day >= 1 &&
	       zone_days(r.year, r.month, r.day) <
		       zone_days(r.year + r.month / 12, r.month % 12 + 1, 1);
}

bool stamp_resolve(const struct stamp *stamp, struct zone *zone, int64_t *time, struct error *error)
{
	struct tm local = stamp->date;
	int64_t face = zone_days(local.tm_year + 1900, local.tm_mon + 1, local.tm_mday) * DAY +
		       stamp->seconds;
	bool named = strchr(stamp->zone, '/');

	*time = face - stamp->offset;
	if (stamp->has_offset)
		return true;
	for (size_t i = 0; i < COUNT(abbreviations); i++) {
		if (strcasecmp(stamp->zone, abbreviations[i].name) == 0) {
			*time = face - (int64_t)abbreviations[i].hours * HOUR;
			return true;
		}
	}
	if (named && !(zone = zone_find(stamp->zone, error)))
		return false;
	local.tm_sec = stamp->seconds;
	*time = zone_join(zone, &local);
	return named || !stamp->zone[0] ||
	       strcasecmp(stamp->zone, zone_split(zone, *time).tm_zone) == 0 ||
	       failure(error, ERR_BAD_VALUE,
		       "cannot tell which time zone \"%s\" is; give an offset such as +01:00, or "
		       "set zone",
		       stamp->zone);
}
