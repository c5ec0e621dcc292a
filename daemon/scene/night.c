#include "daemon/scene/night.h"

#include <string.h>
#include <strings.h>

#include "daemon/scene/scene.h"

bool night_parse(const char *text, struct night *night, struct error *error)
{
	bool yes;

	if (strcasecmp(text, "none") == 0 || (str_to_bool(text, &yes) && !yes)) {
		night->from = night->to = NO_NIGHT;
		return true;
	}
	return zone_parse_span(text, &night->from, &night->to) ||
	       failure_at(error, "night", ERR_BAD_VALUE,
			  "night must be a span such as 22:00-07:00, or off, not \"%s\"", text);
}

static void append_time(char *text, const char *before, int seconds)
{
	str_append(text, NIGHT_TEXT_MAX, "%s%02d:%02d", before, seconds / HOUR,
		   seconds % HOUR / MINUTE);
	if (seconds % MINUTE)
		str_append(text, NIGHT_TEXT_MAX, ":%02d", seconds % MINUTE);
}

json_t *night_json(struct night night)
{
	char text[NIGHT_TEXT_MAX] = "";

	if (night.from == NO_NIGHT)
		return json_string("off");
	append_time(text, "", night.from);
	append_time(text, "-", night.to);
	return json_string(text);
}

struct night display_night(const struct display *display)
{
	const struct when *when = &display->options.night;

	return (struct night){when->zone ? when->from : NO_NIGHT, when->to,
			      display->options.night_brightness};
}

void display_set_night(struct scene *scene, struct display *display, struct night night)
{
	const struct night *span = night.from == UNSET ? &display->configured_night : &night;
	const struct night *level = night.brightness == UNSET ? &display->configured_night : &night;

	display->options.night =
		span->from == NO_NIGHT ? (struct when){0} : when_daily(span->from, span->to);
	display->options.night_brightness = level->brightness;
	display->new_status |= memcmp(&night, &display->set_night, sizeof(night)) != 0;
	display->set_night = night;
	display->cluster->due = 0;
	scene->hooks.stored(scene->hooks.context);
}

void display_reset(struct scene *scene, struct display *display)
{
	display->new_status |= display->set_brightness != UNSET || display->set_power != UNSET;
	display->set_brightness = display->set_power = UNSET;
	display_set_night(scene, display, NIGHT_AS_CONFIGURED);
}
