/* A message to PREFIX/NODE/DISPLAY/VERB/NAME becomes a call. */
#include "autoconfig.h"

#if HAVE_MOSQUITTO

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/arith.h"
#include "base/decode.h"
#include "base/json.h"
#include "daemon/adapters/mqtt/mqtt.h"

struct letter {
	const struct mqtt_message *message;
	enum mqtt_source source;
	const char *display, *verb, *name; /* the last two may be NULL */
	struct topic parts;
};

/* To remove what is not there is no error: most of a fleet may never have had it. */
static bool remove_screen(struct mqtt *mqtt, enum mqtt_source source, const struct letter *l)
{
	if (!l->name || !mqtt_has_screen(mqtt, source, l->display, l->name))
		return true;
	if (!mqtt_call(mqtt, source, "screen.delete",
		       json_pack("{ss ss}", "display", l->display, "name", l->name)))
		return false;
	if (source == FROM_NODE)
		mirror_uncover(mqtt, l->display, l->name);
	return true;
}

static bool write_screen(struct mqtt *mqtt, enum mqtt_source source, const char *method,
			 const struct letter *l)
{
	return mqtt_call(mqtt, source, method,
			 json_pack("{ss ss* sO}", "display", l->display, "name", l->name, "screen",
				   l->message->json));
}

/* The node's own screen takes the place of the fleet's of that name, whichever came first. */
static bool on_screen(struct mqtt *mqtt, const struct letter *l)
{
	if (l->message->size == 0)
		return remove_screen(mqtt, l->source, l);
	if (l->source == FROM_FLEET && l->name &&
	    mqtt_find_screen(mqtt, FROM_NODE, l->display, l->name))
		return true;
	if (!write_screen(mqtt, l->source, "screen.put", l))
		return false;
	struct screen *displaced = l->source == FROM_NODE
					   ? mqtt_find_screen(mqtt, FROM_FLEET, l->display, l->name)
					   : NULL;
	if (displaced) {
		scene_remove(mqtt->daemon->scene, displaced);
		daemon_settle(mqtt->daemon);
	}
	return true;
}

static bool on_notify(struct mqtt *mqtt, const struct letter *l)
{
	return l->message->size == 0 ? remove_screen(mqtt, FROM_NOTIFY, l)
				     : write_screen(mqtt, FROM_NOTIFY, "notify", l);
}

/* It takes the settings. */
static bool set(struct mqtt *mqtt, enum mqtt_source source, const char *display, json_t *settings)
{
	return mqtt_call(mqtt, source, "display.set",
			 json_pack("{ss so}", "display", display, "settings", settings));
}

/* As with a lamp, on must give light: a brightness of 0 goes back to the configuration's. */
static bool switch_light(struct mqtt *mqtt, const struct letter *l, bool on)
{
	if (!set(mqtt, l->source, l->display, json_pack("{sb}", "power", on)))
		return false;
	const struct target *target =
		scene_find_target(mqtt->daemon->scene, l->display, &mqtt->call.error);
	for (int i = 0; on && target && i < target->count; i++) {
		const struct display *display = target->members[i].display;
		int usual = display->options.brightness;

		if (display_asked(display).brightness == 0 &&
		    !set(mqtt, l->source, display->target->name,
			 json_pack("{si}", "brightness", usual > 0 ? usual : 100)))
			return false;
	}
	return true;
}

static bool on_set(struct mqtt *mqtt, const struct letter *l)
{
	const struct mqtt_message *m = l->message;
	bool on;

	if (m->size == 0)
		return true;
	if (m->size > LIMIT_MQTT_SETTINGS_BYTES)
		return failure(&mqtt->call.error, ERR_TOO_LARGE,
			       "the limit is %d bytes for settings", LIMIT_MQTT_SETTINGS_BYTES);
	char *text = decode_text(m->data, m->size, &mqtt->call.error);
	if (!text)
		return false;
	decode_trim_newlines(text);
	/* A bare 1 might be meant as a brightness. */
	bool is_switch = isalpha((unsigned char)text[0]) && str_to_bool(text, &on);
	free(text);
	if (is_switch)
		return switch_light(mqtt, l, on);
	json_t *settings = json_parse(m->data, m->size, LIMIT_JSON_DEPTH, &mqtt->call.error);
	return settings && set(mqtt, l->source, l->display, settings);
}

/* The broker's copies of our own reports reveal displays that went while we were not connected. */
static void on_state(struct mqtt *mqtt, const struct letter *l)
{
	if (l->message->retained && strlen(l->display) <= LIMIT_CONFIG_NAME &&
	    !mqtt_find_sign(mqtt, l->display))
		report_retract(mqtt, l->display);
}

void inbox_subscribe(struct mqtt *mqtt)
{
	/*
	 * Retained messages come in this order: the node's screens first, so that the fleet's do
	 * not flash up, and its settings last, so that they win.
	 */
	static const struct {
		const char *filter;
		enum mqtt_source source;
		enum replay replay;
	} wanted[] = {
		{"+/screens/#", FROM_NODE, REPLAY_AS_PUBLISHED},
		{"+/screens/#", FROM_FLEET, REPLAY_AS_PUBLISHED},
		/* At AWS IoT Core, notify/# would not match notify itself. */
		{"+/notify", FROM_NODE, REPLAY_NONE},
		{"+/notify", FROM_FLEET, REPLAY_NONE},
		{"+/notify/+", FROM_NODE, REPLAY_NONE},
		{"+/notify/+", FROM_FLEET, REPLAY_NONE},
		{"+/notify/+/+/#", FROM_NODE, REPLAY_NONE}, /* only to be refused by name */
		{"+/notify/+/+/#", FROM_FLEET, REPLAY_NONE},
		{"+/set", FROM_FLEET, REPLAY_MARKED},
		{"+/set", FROM_NODE, REPLAY_MARKED},
		{"+/state", FROM_NODE, REPLAY_MARKED},
		{"synced", FROM_NODE, REPLAY_MARKED},
	};

	for (size_t i = 0; i < COUNT(wanted); i++) {
		struct topic topic =
			wanted[i].source == FROM_NODE
				? mqtt_topic(mqtt->config, "%s", wanted[i].filter)
				: mqtt_fleet_topic(mqtt->config, "%s", wanted[i].filter);

		broker_subscribe(mqtt->broker, topic.text, wanted[i].replay);
	}
}

static bool split_topic(const struct mqtt_config *config, struct letter *l, struct error *error)
{
	const char *topic = l->message->topic;
	size_t skip = strlen(config->prefix);

	if (strlen(topic) > LIMIT_MQTT_TOPIC_BYTES)
		return failure(error, ERR_TOO_LARGE, "the limit is %d bytes for a topic",
			       LIMIT_MQTT_TOPIC_BYTES);
	if (strncmp(topic, config->prefix, skip) != 0 || topic[skip] != '/')
		return failure(error, ERR_NOT_FOUND, "the topic is not under %s", config->prefix);
	str_format(l->parts.text, sizeof(l->parts.text), "%s", topic + skip + 1);
	char *rest = l->parts.text;
	const char *node = strsep(&rest, "/");
	l->source = strcmp(node, MQTT_FLEET) == 0 ? FROM_FLEET : FROM_NODE;
	l->display = strsep(&rest, "/");
	l->verb = strsep(&rest, "/");
	l->name = rest;
	return (l->display && (l->source == FROM_FLEET || strcmp(node, config->node) == 0)) ||
	       failure(error, ERR_NOT_FOUND, "the topic is not for node %s", config->node);
}

static bool obey(struct mqtt *mqtt, const struct letter *l, struct error *error)
{
	bool is_screen = str_same(l->verb, "screens");

	if (is_screen)
		mirror_heard(mqtt, l->message);
	/* A fleet's nodes need not all have the same displays. */
	if (l->source == FROM_FLEET && !scene_find_target(mqtt->daemon->scene, l->display, NULL))
		return true;
	if (l->message->size > 0 && !l->message->json && !l->message->data) {
		*error = l->message->fault;
		return false;
	}
	if (is_screen)
		return on_screen(mqtt, l);
	if (str_same(l->verb, "notify"))
		return on_notify(mqtt, l);
	if (str_same(l->verb, "set"))
		return on_set(mqtt, l);
	return failure(error, ERR_NOT_FOUND, "the topic means nothing to vfdd");
}

bool inbox_takes_screen(const struct mqtt *mqtt, const struct mqtt_message *message)
{
	struct letter l = {.message = message};
	struct error ignored;

	return split_topic(mqtt->config, &l, &ignored) &&
	       (str_same(l.verb, "screens") || str_same(l.verb, "notify"));
}

void inbox_receive(struct mqtt *mqtt, const struct mqtt_message *message)
{
	struct error *error = &mqtt->call.error;
	struct letter l = {.message = message};
	bool ok = split_topic(mqtt->config, &l, error);

	if (ok && !l.verb && strcmp(l.display, "synced") == 0) {
		if (message->retained)
			mirror_trust(mqtt);
	} else if (ok && str_same(l.verb, "state")) {
		on_state(mqtt, &l);
	} else if (!ok || !(obey(mqtt, &l, error) || mqtt->call.album->awaited)) {
		report_error(mqtt, message->topic, error);
	}
}

#endif
