/* What the node publishes: its availability, its displays' states, keys and errors. */
#include "autoconfig.h"

#if HAVE_MOSQUITTO

#include <string.h>

#include "base/json.h"
#include "base/log.h"
#include "base/timer.h"
#include "daemon/adapters/mqtt/mqtt.h"

/* No event tells of another client's settings, or of nightfall, so the states are looked over. */
#define LOOK_EVERY SEC
#define COALESCE (100 * MSEC)
#define LOG_EVERY SEC

static const char *text_of(const struct mqtt *mqtt, const struct sign *sign)
{
	const struct screen *screen =
		mqtt_find_screen(mqtt, FROM_NODE, sign_name(sign), MQTT_TEXT_SCREEN);
	const char *text =
		screen ? json_string_value(json_object_get(screen->content->source, "text")) : NULL;

	return text ? text : "";
}

/* The part of display.get that seldom changes. Calling that would use up the client's rate. */
static json_t *state_json(const struct mqtt *mqtt, const struct sign *sign)
{
	const struct display *display = sign->display;
	const struct port *port = sign->port;
	struct light asked = display_asked(display);

	return json_pack("{ss si si sb ss? si sb ss s{si sb} ss}", "model", sign->model.name,
			 "width", display->options.width, "height", display->options.height,
			 "online", port->online, "last_error",
			 port->last_error[0] ? port->last_error : NULL, "brightness",
			 asked.brightness, "power", asked.power, "mode",
			 sign->module.direct ? "direct" : "screens", "light", "brightness",
			 display->light.brightness, "power", display->light.power, "text",
			 text_of(mqtt, sign));
}

static bool is_ours(struct mqtt *mqtt, const struct sign *sign)
{
	return caller_may_use(mqtt->daemon, &mqtt->callers[FROM_NODE], sign->display->target);
}

static void publish_state(struct mqtt *mqtt, const struct sign *sign)
{
	json_t *state = state_json(mqtt, sign);

	if (json_equal(state, json_object_get(mqtt->report.states, sign_name(sign)))) {
		json_decref(state);
		return;
	}
	broker_publish_json(mqtt->broker,
			    mqtt_topic(mqtt->config, "%s/state", sign_name(sign)).text, state,
			    true);
	if (json_object_set_new(mqtt->report.states, sign_name(sign), state) != 0)
		log_warning("mqtt: out of memory for the state of %s", sign_name(sign));
}

static void look_over(struct mqtt *mqtt)
{
	struct mqtt_report *report = &mqtt->report;

	if (!broker_is_connected(mqtt->broker))
		return;
	/* If the client's rate is used up, the next look tries again. */
	if (!report->subscriber.caller)
		mqtt_call(mqtt, FROM_NODE, "subscribe", json_object());
	for (const struct sign *sign = mqtt->daemon->signs; sign; sign = sign->next)
		if (is_ours(mqtt, sign))
			publish_state(mqtt, sign);
	report->due = clock_mono() + LOOK_EVERY;
	timer_set(report->timer, report->due);
}

static void on_timer(evutil_socket_t fd, short what, void *context)
{
	look_over(context);
}

void report_soon(struct mqtt *mqtt)
{
	mqtt->report.due = earlier(mqtt->report.due, clock_mono() + COALESCE);
	timer_set(mqtt->report.timer, mqtt->report.due);
}

void report_everything(struct mqtt *mqtt)
{
	json_decref(mqtt->report.states);
	mqtt->report.states = json_object();
	look_over(mqtt);
	for (const struct sign *sign = mqtt->daemon->signs; sign; sign = sign->next)
		if (is_ours(mqtt, sign))
			discovery_announce(mqtt, sign);
	broker_publish(mqtt->broker, mqtt_topic(mqtt->config, "availability").text, "online", true);
}

void report_retract(struct mqtt *mqtt, const char *display)
{
	discovery_retract(mqtt, display);
	broker_publish(mqtt->broker, mqtt_topic(mqtt->config, "%s/state", display).text, "", true);
}

void report_farewell(struct mqtt *mqtt, bool for_good)
{
	const char *display;
	json_t *state;

	events_unsubscribe(&mqtt->report.subscriber);
	if (for_good) {
		json_object_foreach (mqtt->report.states, display, state)
			report_retract(mqtt, display);
		broker_publish(mqtt->broker, mqtt_topic(mqtt->config, "synced").text, "", true);
	}
	broker_publish(mqtt->broker, mqtt_topic(mqtt->config, "availability").text,
		       for_good ? "" : "offline", true);
}

void report_error(struct mqtt *mqtt, const char *topic, const struct error *error)
{
	json_t *json = json_pack("{so}", "error", error_json(error));
	nsec now = clock_mono();
	struct topic clean;

	str_format(clean.text, sizeof(clean.text), "%s", topic);
	str_make_printable(clean.text);
	json_put(&json, "topic", json_string(clean.text));
	broker_publish_json(mqtt->broker, mqtt_topic(mqtt->config, "error").text, json, false);
	json_decref(json);
	/* A publisher gets no answer to slow it down, and could fill the log. */
	if (now - mqtt->report.logged_at >= LOG_EVERY) {
		log_warning("mqtt: %s: %s", clean.text, error->message);
		mqtt->report.logged_at = now;
	}
}

static const char *event_text(const json_t *event, const char *key)
{
	return json_string_value(json_object_get(event, key));
}

static void on_event(struct subscriber *subscriber, const char *name, const char *json)
{
	struct mqtt *mqtt =
		(struct mqtt *)((char *)subscriber - offsetof(struct mqtt, report.subscriber));
	bool expired = strcmp(name, "expired") == 0;

	if (expired || strcmp(name, "online") == 0 || strcmp(name, "offline") == 0)
		report_soon(mqtt);
	if (!expired && strcmp(name, "key") != 0 && strcmp(name, "input") != 0)
		return;
	json_t *event = json_loads(json, 0, NULL);
	const char *display = event_text(event, "display");
	if (!display)
		log_warning("mqtt: an event is lost: out of memory");
	else if (!expired)
		broker_publish(mqtt->broker, mqtt_topic(mqtt->config, "%s/%s", display, name).text,
			       json, false);
	else if (str_same(event_text(event, "client"), mqtt->callers[FROM_NODE].name))
		mirror_uncover(mqtt, event_text(event, "target"), event_text(event, "name"));
	json_decref(event);
}

bool report_init(struct mqtt *mqtt)
{
	/* It needs no `backlog`, since it never asks for frames. */
	mqtt->report.subscriber.send = on_event;
	return (mqtt->report.timer = evtimer_new(mqtt->daemon->loop, on_timer, mqtt)) != NULL;
}

void report_release(struct mqtt *mqtt)
{
	timer_free(mqtt->report.timer);
	json_decref(mqtt->report.states);
}

#endif
