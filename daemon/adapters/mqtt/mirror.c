/*
 * A screen that was cleared while we were away leaves no trace at the broker, so after subscribing
 * we remove those that it has not mentioned. But a broker that has restarted empty mentions none,
 * and must not blank a fleet. So its silence counts only if it holds some screen, or the mark that
 * we left there when it last did.
 *
 * Some brokers send a retained message only to a subscription with no wildcard. So before we remove
 * a screen, we ask for it by its own topic, and leave that subscription up until all is quiet.
 */
#include "autoconfig.h"

#if HAVE_MOSQUITTO

#include <string.h>

#include "base/json.h"
#include "base/log.h"
#include "base/timer.h"
#include "daemon/adapters/mqtt/mqtt.h"

/* MQTT does not say where retained messages end, so we wait until ours have stopped coming. */
#define QUIET SEC

static void wait_for_quiet(struct mqtt *mqtt)
{
	if (json_object_size(mqtt->mirror.unheard) + json_object_size(mqtt->mirror.asking) > 0)
		timer_set(mqtt->mirror.quiet, clock_mono() + QUIET);
}

/* It may be the network that is quiet. */
static void on_quiet(evutil_socket_t fd, short what, void *context)
{
	const struct mqtt *mqtt = context;

	broker_catch_up(mqtt->broker);
}

/* False if too many questions are open. */
static bool ask(struct mqtt *mqtt, const char *topic)
{
	json_t *asking = mqtt->mirror.asking;

	if (!broker_is_topic(topic))
		return true;
	if (json_object_size(asking) >= LIMIT_MQTT_QUESTIONS)
		return false;
	if (!evtimer_pending(mqtt->mirror.quiet, NULL))
		timer_set(mqtt->mirror.quiet, clock_mono() + QUIET);
	int subscription = broker_subscribe(mqtt->broker, topic, REPLAY_MARKED);
	return json_object_set_new(asking, topic, json_integer(subscription)) == 0;
}

static void end_questions(struct mqtt *mqtt)
{
	const char *topic;
	json_t *value;

	json_object_foreach (mqtt->mirror.asking, topic, value)
		broker_unsubscribe(mqtt->broker, topic);
	(void)json_object_clear(mqtt->mirror.asking); /* it is an object */
}

/* False once every screen has been asked for, and its answer has had time to come. */
static bool ask_for_more(struct mqtt *mqtt)
{
	struct mqtt_mirror *mirror = &mqtt->mirror;

	for (size_t left = json_array_size(mirror->unasked); left-- > 0;) {
		const char *topic = json_string_value(json_array_get(mirror->unasked, left));

		if ((json_object_get(mirror->unheard, topic) && !ask(mqtt, topic)) ||
		    json_array_remove(mirror->unasked, left) != 0)
			return true;
	}
	return json_object_size(mirror->asking) > 0;
}

static void expect(struct mqtt *mqtt, enum mqtt_source source, const struct screen *screen)
{
	const char *display = screen->target->name, *name = screen->name;
	struct topic topic =
		source == FROM_NODE
			? mqtt_topic(mqtt->config, "%s/screens/%s", display, name)
			: mqtt_fleet_topic(mqtt->config, "%s/screens/%s", display, name);

	json_put(&mqtt->mirror.unheard, topic.text, json_pack("[iss]", source, display, name));
	json_push(&mqtt->mirror.unasked, json_string(topic.text));
}

void mirror_begin(struct mqtt *mqtt)
{
	const struct screen *screen;

	end_questions(mqtt);
	json_decref(mqtt->mirror.unheard);
	json_decref(mqtt->mirror.unasked);
	mqtt->mirror.unheard = json_object();
	mqtt->mirror.unasked = json_array();
	mqtt->mirror.trusted = false;
	TAILQ_FOREACH (screen, &mqtt->daemon->scene->screens, link)
		for (enum mqtt_source source = FROM_NODE; source <= FROM_FLEET; source++)
			if (strcmp(screen->client->name, mqtt->callers[source].name) == 0)
				expect(mqtt, source, screen);
	if (!mqtt->mirror.unheard || !mqtt->mirror.unasked)
		log_warning("mqtt: out of memory, so screens that were cleared may stay");
	wait_for_quiet(mqtt);
}

void mirror_trust(struct mqtt *mqtt)
{
	if (mqtt->mirror.trusted)
		return;
	mqtt->mirror.trusted = true;
	broker_publish(mqtt->broker, mqtt_topic(mqtt->config, "synced").text, "yes", true);
	wait_for_quiet(mqtt);
}

void mirror_heard(struct mqtt *mqtt, const struct mqtt_message *message)
{
	if (json_object_del(mqtt->mirror.unheard, message->topic) == 0)
		wait_for_quiet(mqtt);
	if (message->retained)
		mirror_trust(mqtt);
}

/* A question that the broker will not hear is no ground for removing a screen. */
void mirror_refused(void *context, int subscription)
{
	struct mqtt *mqtt = context;
	const char *topic;
	json_t *number;

	json_object_foreach (mqtt->mirror.asking, topic, number)
		if (json_integer_value(number) == subscription &&
		    json_object_del(mqtt->mirror.unheard, topic) == 0)
			log_warning(
				"mqtt: the broker will not say if it has %s, so its screen stays",
				topic);
}

void mirror_uncover(struct mqtt *mqtt, const char *display, const char *name)
{
	struct topic topic = mqtt_fleet_topic(mqtt->config, "%s/screens/%s", display, name);

	/* Most brokers answer a subscription before they go on to its end. */
	if (!ask(mqtt, topic.text)) {
		broker_subscribe(mqtt->broker, topic.text, REPLAY_MARKED);
		broker_unsubscribe(mqtt->broker, topic.text);
	}
}

static void remove_unheard(struct mqtt *mqtt, const char *topic, const json_t *entry)
{
	enum mqtt_source source = (enum mqtt_source)json_integer_value(json_array_get(entry, 0));
	const char *display = json_string_value(json_array_get(entry, 1));
	const char *name = json_string_value(json_array_get(entry, 2));
	struct screen *screen = mqtt_find_screen(mqtt, source, display, name);

	if (!screen)
		return;
	log_line("mqtt: the broker no longer has %s, so its screen is removed", topic);
	scene_remove(mqtt->daemon->scene, screen);
	if (source == FROM_NODE)
		mirror_uncover(mqtt, display, name);
}

void mirror_sweep(void *context)
{
	struct mqtt *mqtt = context;
	struct mqtt_mirror *mirror = &mqtt->mirror;
	const char *topic;
	json_t *entry;

	/* More has come during the round trip, so there will be another. */
	if (evtimer_pending(mirror->quiet, NULL))
		return;
	end_questions(mqtt);
	if (ask_for_more(mqtt) || json_object_size(mirror->unheard) == 0 || !mirror->unasked)
		return;
	if (!STAILQ_EMPTY(&mqtt->backlog.held)) {
		wait_for_quiet(mqtt);
		return;
	}
	if (!mirror->trusted) {
		log_warning("mqtt: the broker has no screens, so ours stay until it has some");
		return;
	}
	json_object_foreach (mirror->unheard, topic, entry)
		remove_unheard(mqtt, topic, entry);
	json_decref(mirror->unheard);
	mirror->unheard = NULL;
	daemon_settle(mqtt->daemon);
}

bool mirror_init(struct mqtt *mqtt)
{
	mqtt->mirror.asking = json_object();
	mqtt->mirror.quiet = evtimer_new(mqtt->daemon->loop, on_quiet, mqtt);
	return mqtt->mirror.asking && mqtt->mirror.quiet;
}

void mirror_release(struct mqtt *mqtt)
{
	timer_free(mqtt->mirror.quiet);
	json_decref(mqtt->mirror.asking);
	json_decref(mqtt->mirror.unasked);
	json_decref(mqtt->mirror.unheard);
}

#endif
