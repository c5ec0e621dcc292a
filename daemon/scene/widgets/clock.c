#include <string.h>

#include "base/locales.h"
#include "base/zone.h"
#include "daemon/scene/widgets/text_size.h"

enum { CONVERSION_MAX = 32, SEARCH_STEPS = 400 };

struct clock {
	struct text_box box;
	const char *format, *zone_name, *locale_name;
	struct zone *zone;
	locale_t locale; /* NULL for the daemon's */
	int tick;	 /* seconds; the text can change only on a multiple of it, in local time */
};

static const struct field fields[] = {
	{"format", FIELD_TEXT, offsetof(struct clock, format),
	 "What to show, as a strftime format. Default: %H:%M.", .max = LOCALE_FORMAT_MAX},
	{"zone", FIELD_TEXT, offsetof(struct clock, zone_name),
	 "The time zone, such as Europe/Berlin. Default: the machine's.", .max = LIMIT_NAME},
	{"locale", FIELD_TEXT, offsetof(struct clock, locale_name),
	 "The language of days and months, such as de_DE.UTF-8. Default: the daemon's.",
	 .max = LIMIT_NAME},
	{0},
};

static bool find_tick(struct clock *clock, struct error *error)
{
	clock->tick = DAY;
	for (const char *at = clock->format; (at = strchr(at, '%')); at++) {
		at += 1 + strspn(at + 1, "-_0^");
		at += *at == 'E' || *at == 'O'; /* the locale's own era, digits or names */
		if (*at && strchr("STrXc", *at))
			clock->tick = 1;
		else if (*at && strchr("MR", *at))
			clock->tick = (int)earlier(clock->tick, MINUTE);
		else if (*at && strchr("HIklpP", *at))
			clock->tick = (int)earlier(clock->tick, HOUR);
		else if (!*at || !strchr("aAbBCdDeFgGhjmntuUVwWxyYzZ%", *at))
			return failure_at(error, "format", ERR_BAD_VALUE,
					  "format has no conversion \"%%%.1s\"; write %%%% for a "
					  "percent sign",
					  at);
	}
	return true;
}

/* On a day with a long name. */
static void write_sample(const struct clock *clock, char *text)
{
	struct tm day = {
		.tm_year = 126, .tm_mon = 8, .tm_mday = 30, .tm_wday = 3, .tm_zone = "CEST"};

	locale_write_time(clock->locale, clock->format, &day, text);
}

static bool prepare(struct widget *widget, const struct widget *old,
		    const struct widget_context *context, struct error *error)
{
	struct clock *clock = (struct clock *)widget;
	char sample[LOCALE_TEXT_MAX];

	widget->layout_weight =
		(1 + strlen(clock->format)) * CONVERSION_MAX * sizeof(struct placed);
	clock->zone = zone_find(clock->zone_name, error);
	if (!clock->zone)
		return failure_under(error, "zone");
	if (clock->locale_name && !(clock->locale = locale_find(clock->locale_name, error)))
		return failure_under(error, "locale");
	if (!find_tick(clock, error) || !text_box_prepare(&clock->box, context, error))
		return false;
	write_sample(clock, sample);
	widget->needs_fonts = text_box_needs_fonts(&clock->box, sample);
	return true;
}

static void write_time(const struct clock *clock, int64_t time, char *text)
{
	struct tm local = zone_split(clock->zone, time);

	locale_write_time(clock->locale, clock->format, &local, text);
}

/* Returns the second at which the text will next change. */
static int64_t read_clock(const struct clock *clock, struct instant now, char *text)
{
	char then[LOCALE_TEXT_MAX];
	int64_t change = now.wall / SEC;

	write_time(clock, change, text);
	for (int step = 0; step < SEARCH_STEPS; step++) {
		change = zone_next(clock->zone, change, clock->tick, 0);
		write_time(clock, change, then);
		if (strcmp(text, then) != 0)
			break;
	}
	return change;
}

static struct extent measure(const struct widget *widget, struct room room, struct instant now)
{
	const struct clock *clock = (const struct clock *)widget;
	char text[LOCALE_TEXT_MAX];
	int64_t change = read_clock(clock, now, text);
	struct extent extent = text_box_measure(&clock->box, text, room, NULL);

	extent.until = change * SEC;
	return extent;
}

static void draw(const struct widget *widget, struct paint *paint)
{
	const struct clock *clock = (const struct clock *)widget;
	char text[LOCALE_TEXT_MAX];
	int64_t change = read_clock(clock, paint->now, text);

	paint_again_after(paint, change * SEC - paint->now.wall);
	text_box_draw(&clock->box, text, change, paint);
}

static struct cost cost(const struct widget *widget, const struct paint *paint)
{
	const struct clock *c = (const struct clock *)widget;
	char text[LOCALE_TEXT_MAX];

	write_sample(c, text);
	struct cost cost = text_box_cost(&c->box, text, paint);
	cost.draw += (c->tick < HOUR ? 2 : SEARCH_STEPS) * (100 + 10 * (nsec)strlen(text));
	cost.recurs = true;
	return cost;
}

static void warm(const struct widget *widget, struct paint *paint)
{
	const struct clock *c = (const struct clock *)widget;
	char text[LOCALE_TEXT_MAX];

	write_sample(c, text);
	text_box_warm(&c->box, text, SAMPLE_KEY, paint);
}

const struct widget_type clock_widget = {
	.name = "clock",
	.help = "The date or time. It is redrawn only when its text changes.",
	.size = sizeof(struct clock),
	.defaults = &(const struct clock){.box = TEXT_BOX_DEFAULTS, .format = "%H:%M"},
	.fields = {widget_fields, fields, text_box_fields},
	.draw = draw,
	.cost = cost,
	.warm = warm,
	.measure = measure,
	.prepare = prepare,
};
