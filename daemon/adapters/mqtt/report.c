/* What the node publishes: its availability, its displays' states, keys and errors. */
#include "autoconfig.h"

#if HAVE_MOSQUITTO

#include <string.h>

#include "base/arith.h"
#include "base/json.h"
#include "base/log.h"
#include "base/timer.h"
#include "daemon/adapters/event_json.h"
#include "daemon/adapters/mqtt/mqtt.h"

#define COALESCE (100 * MSEC)
#define LOG_EVERY SEC

#define EVENTS_HEEDED                                                                    \
	(EVENT_BIT(EVENT_ONLINE) | EVENT_BIT(EVENT_OFFLINE) | EVENT_BIT(EVENT_CHANGED) | \
	 EVENT_BIT(EVENT_WRITTEN) | EVENT_BIT(EVENT_EXPIRED) | EVENT_BIT(EVENT_KEY) |    \
	 EVENT_BIT(EVENT_INPUT))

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

static void publish_states(struct mqtt *mqtt)
{
	if (!broker_is_connected(mqtt->broker))
		return;
	for (const struct sign *sign = mqtt->daemon->signs; sign; sign = sign->next)
		if (is_ours(mqtt, sign))
			publish_state(mqtt, sign);
}

static void on_timer(evutil_socket_t fd, short what, void *context)
{
	publish_states(context);
}

/* After a reload, or with a new connection, it is begun again. */
static void announce(struct chore *chore)
{
	struct mqtt *mqtt = CONTAINER_OF(chore, struct mqtt, report.announce);
	struct mqtt_report *report = &mqtt->report;
	nsec until = clock_mono() + SLICE;

	if (report->generation != mqtt->daemon->generation)
		return;
	for (; report->unannounced && clock_mono() < until;
	     report->unannounced = report->unannounced->next)
		if (is_ours(mqtt, report->unannounced))
			discovery_announce(mqtt, report->unannounced);
	if (report->unannounced)
		chores_add(&mqtt->daemon->chores, chore);
	else
		broker_publish(mqtt->broker, mqtt_topic(mqtt->config, "availability").text,
			       "online", true);
}

void report_everything(struct mqtt *mqtt)
{
	json_decref(mqtt->report.states);
	mqtt->report.states = json_object();
	subscription_start(&mqtt->report.subscription, mqtt->daemon, &mqtt->callers[FROM_NODE], "",
			   EVENTS_HEEDED);
	publish_states(mqtt);
	mqtt->report.unannounced = mqtt->daemon->signs;
	mqtt->report.generation = mqtt->daemon->generation;
	chore_cancel(&mqtt->report.announce);
	announce(&mqtt->report.announce);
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

	events_unsubscribe(&mqtt->report.subscription.subscriber);
	chore_cancel(&mqtt->report.announce);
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

static void on_event(struct subscriber *subscriber, struct daemon_event *event)
{
	struct mqtt *mqtt = CONTAINER_OF(subscriber, struct mqtt, report.subscription.subscriber);
	const struct screen *screen = event->screen;

	if (screen && strcmp(screen->client->name, mqtt->callers[FROM_NODE].name) != 0)
		return;
	if (screen && event->kind == EVENT_EXPIRED) {
		mirror_uncover(mqtt, screen->target->name, screen->name);
	} else if (event->kind == EVENT_KEY || event->kind == EVENT_INPUT) {
		struct topic topic =
			mqtt_topic(mqtt->config, "%s/%s", event->about->name, event_name(event));

		if (event_json(event))
			broker_publish(mqtt->broker, topic.text, event->text->json, false);
	} else if (!evtimer_pending(mqtt->report.timer, NULL)) {
		timer_set(mqtt->report.timer, clock_mono() + COALESCE);
	}
}

bool report_init(struct mqtt *mqtt)
{
	mqtt->report.subscription.subscriber.receive = on_event;
	mqtt->report.announce.run = announce;
	return (mqtt->report.timer = evtimer_new(mqtt->daemon->loop, on_timer, mqtt)) != NULL;
}

void report_release(struct mqtt *mqtt)
{
	timer_free(mqtt->report.timer);
	json_decref(mqtt->report.states);
}

#endif
