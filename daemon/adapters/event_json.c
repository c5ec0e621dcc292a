#include "daemon/adapters/event_json.h"

#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "base/log.h"
#include "daemon/adapters/printer.h"
#include "daemon/core/daemon.h"
#include "proto/picture.h"

const char *event_name(const struct daemon_event *event)
{
	static const char *const names[] = {
		[EVENT_SHOWN] = "shown",     [EVENT_HIDDEN] = "hidden",
		[EVENT_EXPIRED] = "expired", [EVENT_SCROLLED] = "scrolled",
		[EVENT_ONLINE] = "online",   [EVENT_OFFLINE] = "offline",
		[EVENT_KEY] = "key",	     [EVENT_INPUT] = "input",
		[EVENT_CHANGED] = "changed", [EVENT_FRAME] = "frame",
		[EVENT_VAR] = "var",
	};

	return names[event->kind];
}

static void add_frame(json_t **json, const struct daemon_event *event)
{
	struct light light = event->sign->published.light;
	char *picture = picture_text(event->frame);

	json_put(json, "width", json_integer(event->frame->width));
	json_put(json, "height", json_integer(event->frame->height));
	json_put(json, "brightness", json_integer(light.brightness));
	json_put(json, "power", json_boolean(light.power));
	json_put(json, "data", json_string(picture));
	free(picture);
}

/* Every event has a display, and a variable is for all of them. */
static json_t *var_event(const struct var *var)
{
	return json_pack("{ss ss ss sO* sO*}", "event", "var", "display", "all", "name", var->name,
			 "value", var->weight <= LIMIT_EVENT_VALUE ? var->entry.value : NULL,
			 "gone", var->entry.value ? NULL : json_true());
}

static json_t *build(const struct daemon_event *event)
{
	if (event->var)
		return var_event(event->var);
	json_t *json =
		json_pack("{ss ss}", "event", event_name(event), "display", event->about->name);

	if (event->screen) {
		json_put(&json, "target", json_string(event->screen->target->name));
		json_put(&json, "name", json_string(event->screen->name));
		json_put(&json, "client", json_string(event->screen->client->name));
	} else if (event->kind == EVENT_OFFLINE) {
		json_put(&json, "cause", json_string(event->sign->port->last_error));
	} else if (event->kind == EVENT_KEY) {
		json_put(&json, "key", json_string(event->name));
		json_put(&json, "code", json_integer(event->number));
	} else if (event->kind == EVENT_INPUT) {
		json_put(&json, "input", json_string(event->name));
		json_put(&json, "pin", json_integer(event->number));
		json_put(&json, "high", json_boolean(event->high));
	} else if (event->kind == EVENT_FRAME) {
		add_frame(&json, event);
	}
	return json;
}

const char *event_json(struct daemon_event *event)
{
	if (event->text)
		return event->text->json;
	json_t *json = build(event);
	size_t size = 0;
	char *line = json ? print_line(json, &size) : NULL;
	if (line && (event->text = malloc(sizeof(*event->text) + size))) {
		*event->text = (struct event_text){1, event_name(event), size - 1};
		line[size - 1] = '\0';
		memcpy(event->text->json, line, size);
	}
	free(line);
	json_decref(json);
	if (!event->text)
		log_warning("an event is lost: out of memory");
	return event->text ? event->text->json : NULL;
}
