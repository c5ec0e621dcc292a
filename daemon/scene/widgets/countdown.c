#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/arith.h"
#include "base/stamp.h"
#include "daemon/scene/widgets/text_size.h"

enum { FORMAT_MAX = 128, TEXT_MAX = 1024, STAMP_MAX = 128 };

struct countdown {
	struct text_box box;
	const char *to, *zone, *format, *done;
	double seconds;
	nsec end;
};

static const struct {
	char letter;
	int seconds;
} units[] = {{'D', DAY}, {'H', HOUR}, {'M', MINUTE}, {'S', 1}};

#define AT(member) offsetof(struct countdown, member)

static const struct field fields[] = {
	{"to", FIELD_TEXT, AT(to),
	 "When it ends, such as 2030-12-31T23:59:59+01:00, or as date or a script prints it.",
	 .max = STAMP_MAX},
	{"seconds", FIELD_NUMBER, AT(seconds),
	 "Instead of to: how long from now. It is stored as to.", 0, 1e8},
	{"zone", FIELD_TEXT, AT(zone),
	 "The time zone of a to with no offset. Default: the machine's.", .max = LIMIT_NAME},
	{"format", FIELD_TEXT, AT(format),
	 "What to show, with %D, %H, %M and %S for days, hours, minutes and seconds. The largest "
	 "that you use does not wrap round, so %M alone can be 90. %-M has no leading zero. "
	 "Default: as short as it can be.",
	 .max = FORMAT_MAX},
	{"done", FIELD_TEXT, AT(done), "Text to show from the end on. Default: zeros.",
	 .max = FORMAT_MAX},
	{0},
};

/* A fixed end stays right through a patch and a restart. */
static bool expand(json_t *source, const struct widget_context *context, struct error *error)
{
	struct countdown asked = {.seconds = -1};
	char stamp[STAMP_MAX];
	struct tm utc;

	if (!fields_read(fields, source, &asked, error))
		return false;
	if (asked.seconds < 0)
		return true;
	nsec end = context->now.wall + nsec_from_seconds(asked.seconds);
	time_t whole = (time_t)(end / SEC);
	if (!gmtime_r(&whole, &utc) || strftime(stamp, sizeof(stamp), "%FT%T", &utc) == 0)
		return failure_at(error, "seconds", ERR_BAD_VALUE, "that is too far ahead");
	str_append(stamp, sizeof(stamp), ".%03dZ", (int)(end % SEC / MSEC));
	return (json_object_set_new(source, "to", json_string(stamp)) == 0 &&
		json_object_del(source, "seconds") == 0) ||
	       failure_memory(error);
}

static bool parse_end(struct countdown *c, struct error *error)
{
	struct stamp stamp;
	int64_t end;

	if (!stamp_parse(c->to, &stamp) || !stamp.has_date)
		return failure_at(error, "to", ERR_BAD_VALUE,
				  "to must be a time such as 2030-12-31T23:59:59, not \"%s\"",
				  c->to);
	struct zone *zone =
		zone_find(stamp.has_offset || strcmp(stamp.zone, "Z") == 0 ? NULL : c->zone, error);
	if (!zone)
		return failure_under(error, "zone");
	if (!stamp_resolve(&stamp, zone, &end, error))
		return failure_under(error, "to");
	c->end = end * SEC + stamp.fraction;
	return true;
}

/* From a percent sign to its letter, past any of strftime's flags. */
static const char *find_letter(const char *percent)
{
	return percent + 1 + strspn(percent + 1, "-_0^");
}

static void write_sample(const struct countdown *c, char *text)
{
	str_format(text, TEXT_MAX, "%s%s", c->format ? c->format : "9d 23:59:59",
		   c->done ? c->done : "");
}

static bool prepare(struct widget *widget, const struct widget *old,
		    const struct widget_context *context, struct error *error)
{
	struct countdown *c = (struct countdown *)widget;
	char sample[TEXT_MAX];

	widget->layout_weight = TEXT_MAX * sizeof(struct placed);
	if (!c->to)
		return failure_at(error, "to", ERR_MISSING_FIELD,
				  "a countdown needs to or seconds");
	for (const char *at = c->format; at && (at = strchr(at, '%')); at++) {
		at = find_letter(at);
		if (!*at || !strchr("DHMS%", *at))
			return failure_at(error, "format", ERR_BAD_VALUE,
					  "format takes only %%D, %%H, %%M, %%S and %%%%");
	}
	if (!parse_end(c, error) || !text_box_prepare(&c->box, context, error))
		return false;
	write_sample(c, sample);
	widget->needs_fonts = text_box_needs_fonts(&c->box, sample);
	return true;
}

static bool uses(const char *format, char letter)
{
	for (const char *at = format; (at = strchr(at, '%')); at = find_letter(at) + 1)
		if (*find_letter(at) == letter)
			return true;
	return false;
}

/* `flag` is what comes just before the unit's letter. */
static void write_value(char *text, int64_t value, char letter, char flag)
{
	bool bare = flag == '-' || (letter == 'D' && flag != '0' && flag != '_');

	str_append(text, TEXT_MAX, "%s%" PRId64,
		   bare || value > 9 ? ""
		   : flag == '_'     ? " "
				     : "0",
		   value);
}

/* Returns the smallest unit that the text shows. */
static int write_left(const char *format, int64_t left, char *text)
{
	int64_t values[COUNT(units)] = {0};
	int smallest = DAY;

	for (size_t i = 0; i < COUNT(units); i++)
		if (uses(format, units[i].letter))
			smallest = units[i].seconds;
	/* Rounded up, so that zero means that the time has come. */
	left = (left + smallest - 1) / smallest * smallest;
	for (size_t i = 0; i < COUNT(units); i++) {
		values[i] = uses(format, units[i].letter) ? left / units[i].seconds : 0;
		left -= values[i] * units[i].seconds;
	}
	for (text[0] = '\0'; *format; format++) {
		size_t i = *format == '%' ? 0 : COUNT(units);

		format = *format == '%' ? find_letter(format) : format;
		while (i < COUNT(units) && units[i].letter != *format)
			i++;
		if (i < COUNT(units))
			write_value(text, values[i], *format, format[-1]);
		else
			str_append(text, TEXT_MAX, "%c", *format);
	}
	return smallest;
}

struct reading {
	char text[TEXT_MAX];
	int64_t units; /* that are left, of the smallest that it shows */
	nsec lasts;
};

static void read_countdown(const struct countdown *c, struct instant now, struct reading *reading)
{
	nsec left = later(0, c->end - now.wall);
	int64_t seconds = (left + SEC - 1) / SEC;
	const char *shortest = seconds >= DAY	 ? "%Dd %H:%M:%S"
			       : seconds >= HOUR ? "%H:%M:%S"
						 : "%M:%S";
	nsec unit = write_left(c->format ? c->format : shortest, seconds, reading->text) * SEC;

	if (left == 0 && c->done)
		str_format(reading->text, sizeof(reading->text), "%s", c->done);
	reading->units = (left + unit - 1) / unit;
	reading->lasts = left > 0 ? (left - 1) % unit + 1 : NEVER;
}

static struct extent measure(const struct widget *widget, struct room room, struct instant now)
{
	const struct countdown *c = (const struct countdown *)widget;
	struct reading reading;

	read_countdown(c, now, &reading);
	struct extent extent = text_box_measure(&c->box, reading.text, room, NULL);
	/* Even at its end, the clock may yet be set back. */
	extent.until = now.wall + earlier(reading.lasts, DAY * SEC);
	return extent;
}

static void draw(const struct widget *widget, struct paint *paint)
{
	const struct countdown *c = (const struct countdown *)widget;
	struct reading reading;

	read_countdown(c, paint->now, &reading);
	paint_again_after(paint, reading.lasts);
	text_box_draw(&c->box, reading.text, reading.units, paint);
}

static struct cost cost(const struct widget *widget, const struct paint *paint)
{
	const struct countdown *c = (const struct countdown *)widget;
	char text[TEXT_MAX];

	write_sample(c, text);
	struct cost cost = text_box_cost(&c->box, text, paint);
	cost.recurs = true;
	return cost;
}

static void warm(const struct widget *widget, struct paint *paint)
{
	const struct countdown *c = (const struct countdown *)widget;
	char text[TEXT_MAX];

	write_sample(c, text);
	text_box_warm(&c->box, text, SAMPLE_KEY, paint);
}

const struct widget_type countdown_widget = {
	.name = "countdown",
	.help = "The time left until a moment.",
	.size = sizeof(struct countdown),
	.defaults = &(const struct countdown){.box = TEXT_BOX_DEFAULTS},
	.fields = {widget_fields, fields, text_box_fields},
	.draw = draw,
	.cost = cost,
	.warm = warm,
	.expand = expand,
	.measure = measure,
	.prepare = prepare,
};
