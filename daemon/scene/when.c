#include "daemon/scene/when.h"

#include <stddef.h>
#include <string.h>

#include "base/arith.h"
#include "base/stamp.h"
#include "daemon/limits.h"

enum { EVERY_DAY = 0x7F, WORD_MAX = 128 };

struct words {
	json_t *days;
	const char *from, *to, *from_date, *to_date, *zone;
};

#define AT(member) offsetof(struct words, member)

const struct field when_fields[] = {
	{"days", FIELD_ARRAY, AT(days),
	 "Days of the week, such as \"sat\" or \"mon-fri\", on which the span starts.", .max = 7},
	{"from", FIELD_TEXT, AT(from), "HH:MM at which the span starts. Default: 00:00.",
	 .max = WORD_MAX},
	{"to", FIELD_TEXT, AT(to), "HH:MM at which it ends, next day if need be. Default: 24:00.",
	 .max = WORD_MAX},
	{"from_date", FIELD_TEXT, AT(from_date), "YYYY-MM-DD of the first day, or a date and time.",
	 .max = WORD_MAX},
	{"to_date", FIELD_TEXT, AT(to_date), "YYYY-MM-DD of the last day, or a date and time.",
	 .max = WORD_MAX},
	{"zone", FIELD_TEXT, AT(zone), "Time zone. Default: the machine's.", .max = LIMIT_NAME},
	{0},
};

static int date_number(const struct tm *date)
{
	return (date->tm_year + 1900) * 10000 + (date->tm_mon + 1) * 100 + date->tm_mday;
}

/* A day, or a range such as mon-fri or systemd's Sat..Sun. */
static bool add_days(const char *text, unsigned *mask, struct error *error)
{
	static const char *const names[] = {
		"sun",	  "mon",     "tue",	  "wed",      "thu",	"fri",	    "sat", "sunday",
		"monday", "tuesday", "wednesday", "thursday", "friday", "saturday", NULL};
	size_t length = strcspn(text, "-.");
	const char *end = text + length + strspn(text + length, "-.");
	char start[WORD_MAX];
	int first, last;

	str_format(start, sizeof(start), "%.*s", (int)(*end ? length : strlen(text)), text);
	if (!field_choose(names, "a day", start, &first, error) ||
	    !field_choose(names, "a day", *end ? end : start, &last, error))
		return false;
	for (; first % 7 != last % 7; first++)
		*mask |= 1U << first % 7;
	*mask |= 1U << last % 7;
	return true;
}

static bool parse_days(json_t *days, unsigned *mask, struct error *error)
{
	size_t i;
	json_t *day;

	*mask = days ? 0 : EVERY_DAY;
	json_array_foreach (days, i, day) {
		const char *name = json_string_value(day);

		if (!add_days(name ? name : "", mask, error)) {
			error_under_index(error, i);
			return failure_under(error, "days");
		}
	}
	return *mask || failure_at(error, "days", ERR_BAD_VALUE, "days is empty");
}

static bool parse_time(const char *key, const char *text, int *seconds, struct error *error)
{
	struct stamp stamp;

	if (!text)
		return true;
	if (!stamp_parse(text, &stamp))
		return failure_at(error, key, ERR_BAD_VALUE,
				  "%s must be a time such as 08:30, not \"%s\"", key, text);
	if (stamp.has_date)
		return failure_at(error, key, ERR_BAD_VALUE,
				  "%s is a time of day, such as 08:30; a date belongs in %s_date",
				  key, key);
	if (stamp.has_offset || stamp.zone[0])
		return failure_at(
			error, key, ERR_BAD_VALUE,
			"%s is a time of day, such as 08:30; its time zone belongs in zone", key);
	*seconds = stamp.seconds;
	return true;
}

/* Many tools write a day as its midnight. Any other time of day is a moment. */
static bool parse_date(const char *key, const char *text, struct zone *zone, int *number,
		       int64_t *moment, struct error *error)
{
	struct stamp stamp;
	int64_t time;

	if (!text)
		return true;
	if (!stamp_parse(text, &stamp) || !stamp.has_date)
		return failure_at(error, key, ERR_BAD_VALUE,
				  "%s must be a date such as 2030-12-24, not \"%s\"", key, text);
	if (stamp.seconds == 0) {
		*number = date_number(&stamp.date);
		return true;
	}
	if (!stamp_resolve(&stamp, zone, &time, error))
		return failure_under(error, key);
	struct tm local = zone_split(zone, time);
	if (local.tm_hour + local.tm_min + local.tm_sec == 0 && stamp.seconds != DAY)
		*number = date_number(&local);
	else
		*moment = time;
	return true;
}

struct when when_daily(int from, int to)
{
	return (struct when){zone_find(NULL, NULL), EVERY_DAY, from, to, 0, INT_MAX, 0, INT64_MAX};
}

static int date_at(struct zone *zone, int64_t time)
{
	struct tm day = zone_split(zone, time);

	return date_number(&day);
}

static bool ends_before_it_begins(const struct when *when)
{
	int first = when->begins > 0 ? date_at(when->zone, when->begins) : when->first_date;
	int last = when->ends < INT64_MAX ? date_at(when->zone, when->ends) : when->last_date;

	return first > last || when->begins > when->ends;
}

bool when_parse(json_t *json, struct when *when, struct error *error)
{
	struct words words = {0};

	*when = when_daily(0, DAY);
	fields_drop_nulls((const struct field *const[]){when_fields, NULL}, json);
	if (!fields_parse((const struct field *const[]){when_fields, NULL}, json, &words, error) ||
	    !parse_days(words.days, &when->days, error) ||
	    !parse_time("from", words.from, &when->from, error) ||
	    !parse_time("to", words.to, &when->to, error))
		return false;
	when->zone = zone_find(words.zone, error);
	if (!when->zone)
		return failure_under(error, "zone");
	return parse_date("from_date", words.from_date, when->zone, &when->first_date,
			  &when->begins, error) &&
	       parse_date("to_date", words.to_date, when->zone, &when->last_date, &when->ends,
			  error) &&
	       (!ends_before_it_begins(when) ||
		failure_at(error, "to_date", ERR_BAD_VALUE, "to_date is before from_date"));
}

static bool starts_on(const struct when *when, const struct tm *day)
{
	int date = date_number(day);

	return (when->days >> day->tm_wday & 1) && date >= when->first_date &&
	       date <= when->last_date;
}

bool when_holds(const struct when *when, struct instant now, nsec *due)
{
	int64_t time = now.wall / SEC;
	struct tm day = zone_split(when->zone, time);
	int second = day.tm_hour * HOUR + day.tm_min * MINUTE + day.tm_sec;
	int64_t next = earlier(zone_next(when->zone, time, DAY, when->from),
			       zone_next(when->zone, time, DAY, when->to));

	if (time < when->ends)
		next = earlier(next, time < when->begins ? when->begins : when->ends);
	*due = earlier(*due, now.mono + (next * SEC - now.wall));
	if (time < when->begins || time >= when->ends)
		return false;
	if (second >= when->from)
		return (second < when->to || when->to <= when->from) && starts_on(when, &day);
	if (when->to > when->from || second >= when->to)
		return false;
	/* The small hours belong to the day before. */
	time_t yesterday = (time_t)(time + day.tm_gmtoff - DAY);
	return gmtime_r(&yesterday, &day) && starts_on(when, &day);
}
