#include "autoconfig.h"

#if HAVE_MOSQUITTO

#include "daemon/adapters/mqtt/mqtt.h"

#include <stdlib.h>

#include "base/log.h"
#include "daemon/adapters/adapter.h"
#include "daemon/api/revoke.h"

/* No other client can take a name that starts with @. */
static const char *const client_names[MQTT_SOURCES] = {CLIENT_MQTT, CLIENT_MQTT "-fleet",
						       CLIENT_MQTT "-notify"};

bool mqtt_call(struct mqtt *mqtt, enum mqtt_source source, const char *method, json_t *params)
{
	mqtt->call.caller = &mqtt->callers[source];
	return call_now(&mqtt->call, method, params);
}

const struct sign *mqtt_find_sign(struct mqtt *mqtt, const char *name)
{
	const struct target *target = scene_find_target(mqtt->daemon->scene, name, NULL);

	if (!target || !target->display ||
	    !caller_may_use(mqtt->daemon, &mqtt->callers[FROM_NODE], target))
		return NULL;
	return target->display->owner;
}

struct screen *mqtt_find_screen(const struct mqtt *mqtt, enum mqtt_source source,
				const char *display, const char *name)
{
	struct screen_key key = {scene_find_target(mqtt->daemon->scene, display, NULL),
				 client_names[source], name};

	return key.target ? scene_find(mqtt->daemon->scene, key) : NULL;
}

bool mqtt_has_screen(const struct mqtt *mqtt, enum mqtt_source source, const char *display,
		     const char *name)
{
	struct screen_key key = {scene_find_target(mqtt->daemon->scene, display, NULL),
				 client_names[source], name};

	return key.target &&
	       (scene_find(mqtt->daemon->scene, key) || store_find_kept(mqtt->daemon->store, key));
}

/* Subscriptions come first, so whoever sees the node online can be heard by it. */
static void synchronise(void *context)
{
	struct mqtt *mqtt = context;

	mirror_begin(mqtt);
	inbox_subscribe(mqtt);
	topics_subscribe(mqtt);
	report_everything(mqtt);
}

static void on_message(void *context, struct mqtt_message *message)
{
	if (!topics_receive(context, message))
		backlog_receive(context, message);
}

static void on_refused(void *context, int subscription)
{
	topics_refused(context, subscription);
	mirror_refused(context, subscription);
}

static void switch_off(struct mqtt *mqtt, bool for_good)
{
	if (!mqtt->config)
		return;
	backlog_drop(mqtt);
	report_farewell(mqtt, for_good);
	broker_close(mqtt->broker);
	(void)json_object_clear(mqtt->topics); /* it is an object */
	free(mqtt->config);
	mqtt->config = NULL;
}

/* It takes the settings. */
static void switch_on(struct mqtt *mqtt, struct mqtt_config *config)
{
	mqtt->config = config;
	for (int i = 0; i < MQTT_SOURCES; i++) {
		struct caller *caller = &mqtt->callers[i];

		*caller = (struct caller){.credential = BY_SECTION};
		str_format(caller->name, sizeof(caller->name), "%s", client_names[i]);
		str_format(caller->user, sizeof(caller->user), "%s",
			   config->client ? config->client : "");
	}
	broker_open(mqtt->broker, config);
}

/* False for want of memory, and then nothing has changed. */
static bool configure(struct mqtt *mqtt)
{
	const struct mqtt_config *wanted = config_mqtt(mqtt->daemon->config);

	if (!wanted) {
		switch_off(mqtt, true);
		/* No message could remove them now. */
		for (int i = 0; i < MQTT_SOURCES; i++)
			scene_remove_client(mqtt->daemon->scene, client_names[i]);
		daemon_settle(mqtt->daemon);
		return true;
	}
	if (mqtt->config && mqtt_settings_equal(mqtt->config, wanted)) {
		/* There may be new displays or rights, for which retained messages are waiting. */
		if (broker_is_connected(mqtt->broker))
			synchronise(mqtt);
		return true;
	}
	struct mqtt_config *copy = mqtt_settings_copy(wanted);
	if (!copy)
		return false;
	switch_off(mqtt, mqtt->config && !mqtt_settings_same_topics(mqtt->config, wanted));
	switch_on(mqtt, copy);
	return true;
}

static void reloaded(void *state)
{
	if (!configure(state))
		log_error("mqtt: out of memory, so [mqtt] is as it was");
}

static void stop(void *state)
{
	struct mqtt *mqtt = state;

	switch_off(mqtt, false);
	broker_destroy(mqtt->broker);
	report_release(mqtt);
	mirror_release(mqtt);
	json_decref(mqtt->topics);
	free(mqtt);
}

static bool start(void **state, struct daemon *daemon, const struct passed_sockets *passed,
		  struct error *error)
{
	struct mqtt *mqtt = *state = calloc(1, sizeof(*mqtt));
	struct broker_hooks hooks = {synchronise, on_message, mirror_sweep, on_refused, mqtt};

	if (!mqtt)
		return failure_memory(error);
	mqtt->daemon = daemon;
	mqtt->call = (struct call){.daemon = daemon};
	backlog_init(mqtt);
	mqtt->broker = broker_create(daemon->loop, &hooks, &daemon->broker);
	mqtt->topics = json_object();
	return (mqtt->broker && mqtt->topics && mirror_init(mqtt) && report_init(mqtt) &&
		configure(mqtt)) ||
	       failure_memory(error);
}

const struct adapter mqtt_adapter = {start, reloaded, stop};

#endif
