#include "base/zone.h"

#include <ctype.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/limits.h"
#include "base/log.h"

#define ZONE_DIRECTORY "/usr/share/zoneinfo"

enum { SEARCH_DAYS = 400 };

struct zone {
	char name[LIMIT_NAME + 1]; /* empty for the machine's own */
	int64_t from, until;
	long offset;
	int is_dst;
	char abbreviation[16];
};

static struct zone zones[1 + LIMIT_TIME_ZONES];
static size_t zone_count = 1;
static char own_zone[PATH_MAX];

/* No dot is allowed, so a name cannot leave the zone directory. */
static bool exists(const char *name)
{
	char path[PATH_MAX], magic[4];
	struct stat status;

	if (strcmp(name, "UTC") == 0)
		return true;
	for (const char *at = name; *at; at++)
		if (!isalnum((unsigned char)*at) && (at == name || !strchr("/_+-", *at)))
			return false;
	if (!str_format(path, sizeof(path), ZONE_DIRECTORY "/%s", name) ||
	    stat(path, &status) != 0 || !S_ISREG(status.st_mode))
		return false;
	FILE *file = fopen(path, "re");
	bool found = file && fread(magic, sizeof(magic), 1, file) == 1 &&
		     memcmp(magic, "TZif", sizeof(magic)) == 0;
	return file && fclose(file) == 0 && found;
}

struct zone *zone_find(const char *name, struct error *error)
{
	if (!name)
		return &zones[0];
	for (size_t i = 1; i < zone_count; i++)
		if (strcmp(zones[i].name, name) == 0)
			return &zones[i];
	if (strlen(name) > LIMIT_NAME || !exists(name)) {
		error_set(error, ERR_BAD_VALUE,
			  "unknown time zone \"%.64s\"; use a name from tzdata, such as "
			  "Europe/Berlin",
			  name);
		return NULL;
	}
	if (zone_count > LIMIT_TIME_ZONES) {
		error_set(error, ERR_TOO_MANY, "the limit is %d time zones", LIMIT_TIME_ZONES);
		return NULL;
	}
	str_format(zones[zone_count].name, sizeof(zones[0].name), "%s", name);
	return &zones[zone_count++];
}

void zone_forget_all(void)
{
	for (size_t i = 0; i < zone_count; i++)
		zones[i].until = zones[i].from;
}

static struct tm ask_libc(int64_t time)
{
	time_t seconds = (time_t)time;
	struct tm local;

	return localtime_r(&seconds, &local) ? local : (struct tm){.tm_zone = "UTC"};
}

static void measure(struct zone *zone, int64_t time)
{
	struct tm local = ask_libc(time);
	int64_t same = time, other = time + DAY;

	zone->offset = local.tm_gmtoff;
	zone->is_dst = local.tm_isdst;
	str_format(zone->abbreviation, sizeof(zone->abbreviation), "%s", local.tm_zone);
	for (int day = 0; day < SEARCH_DAYS && ask_libc(other).tm_gmtoff == zone->offset; day++) {
		same = other;
		other += DAY;
	}
	while (other - same > 1) {
		int64_t middle = same + (other - same) / 2;
		*(ask_libc(middle).tm_gmtoff == zone->offset ? &same : &other) = middle;
	}
	zone->from = time;
	zone->until = other;
}

static void set_libc_zone(const char *name)
{
	if (setenv("TZ", name, 1) != 0)
		log_warning("cannot change the time zone: out of memory");
	tzset();
}

void zone_init(void)
{
	const char *setting = getenv("TZ");

	str_format(own_zone, sizeof(own_zone), "%s", setting ? setting : ":/etc/localtime");
	set_libc_zone(own_zone);
	zone_forget_all();
}

static void cover(struct zone *zone, int64_t time)
{
	if (time >= zone->from && time < zone->until)
		return;
	/* The C library reads a zone's file again only after it has had another zone. */
	set_libc_zone("UTC0");
	set_libc_zone(zone->name[0] ? zone->name : own_zone);
	measure(zone, time);
}

struct tm zone_split(struct zone *zone, int64_t time)
{
	struct tm local;

	cover(zone, time);
	time_t shifted = (time_t)(time + zone->offset);
	if (!gmtime_r(&shifted, &local))
		local = (struct tm){0};
	local.tm_gmtoff = zone->offset;
	local.tm_isdst = zone->is_dst;
	local.tm_zone = zone->abbreviation;
	return local;
}

/* Without timegm(), whose time_t may end in 2038. */
int64_t zone_days(int year, int month, int day)
{
	int64_t y = year - (month <= 2), from_march = (month + 9) % 12;

	return 365 * y + y / 4 - y / 100 + y / 400 + (153 * from_march + 2) / 5 + day - 719469;
}

int64_t zone_join(struct zone *zone, const struct tm *local)
{
	int64_t face = zone_days(local->tm_year + 1900, local->tm_mon + 1, local->tm_mday) * DAY +
		       (local->tm_hour * HOUR + local->tm_min * MINUTE + local->tm_sec);

	cover(zone, face - DAY);
	cover(zone, face - zone->offset);
	return face - zone->offset;
}

int64_t zone_next(struct zone *zone, int64_t time, int period, int phase)
{
	cover(zone, time);
	int64_t into = ((time + zone->offset - phase) % period + period) % period;
	return earlier(time + period - into, zone->until);
}

static const char *digits(const char *text, int least, int most, char then, int *value)
{
	int count = 0;

	for (*value = 0; text && count < most && isdigit((unsigned char)*text); count++)
		*value = 10 * *value + *text++ - '0';
	if (!text || count < least || (then && *text++ != then))
		return NULL;
	return text;
}

const char *zone_parse_time(const char *text, int *seconds)
{
	int hour, minute, second = 0;

	text = digits(digits(text, 1, 2, ':', &hour), 2, 2, 0, &minute);
	if (text && *text == ':')
		text = digits(text + 1, 2, 2, 0, &second);
	*seconds = hour * HOUR + minute * MINUTE + second;
	return minute < 60 && second < 60 && *seconds <= DAY ? text : NULL;
}

bool zone_parse_span(const char *text, int *from, int *to)
{
	static const char en_dash[] = "–";
	const char *at = zone_parse_time(text, from);

	if (!at)
		return false;
	at += strspn(at, " ");
	size_t dash = strncmp(at, en_dash, strlen(en_dash)) == 0 ? strlen(en_dash) : *at == '-';
	return dash && (at = zone_parse_time(at + dash + strspn(at + dash, " "), to)) && !*at;
}
