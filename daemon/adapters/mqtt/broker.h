/*
 * The connection to the broker, kept up on the event loop. Sessions are clean and messages are of
 * QoS 0: what matters is retained, and is sent or fetched again with each connection.
 */
#ifndef DAEMON_ADAPTERS_MQTT_BROKER_H
#define DAEMON_ADAPTERS_MQTT_BROKER_H

#include <event2/event.h>
#include <jansson.h>

#include "daemon/adapters/mqtt/settings.h"
#include "daemon/core/daemon.h"

struct mqtt_message {
	const char *topic;
	const char *type; /* the content type, which may be empty */
	char *data;	  /* with room for one byte more */
	size_t size;
	bool retained;
	/* Past the backlog, a screen is here and not in `data`. With neither, `fault` says why. */
	json_t *json;
	struct error fault;
};

/* None is called from within a function below, and none may open, close or destroy. */
struct broker_hooks {
	void (*connected)(void *context);
	void (*message)(void *context, struct mqtt_message *message); /* it may take `data` */
	void (*caught_up)(void *context);
	void (*refused)(void *context, int subscription);
	void *context;
};

/* What a subscription does with retained messages. */
enum replay {
	REPLAY_NONE,
	REPLAY_MARKED,	     /* `retained` means that it is from the broker's store */
	REPLAY_AS_PUBLISHED, /* `retained` means that it is in the broker's store, however new */
};

/* It keeps `status` up to date. */
struct broker *broker_create(struct event_base *loop, const struct broker_hooks *hooks,
			     struct broker_status *status);
void broker_destroy(struct broker *broker);

/* It connects, and connects again, until it is closed. `config` must last until then. */
void broker_open(struct broker *broker, const struct mqtt_config *config);

/* What is queued is sent first, as far as the socket takes it. */
void broker_close(struct broker *broker);
bool broker_is_connected(const struct broker *broker);

/* While it is held, nothing more is read. */
void broker_hold(struct broker *broker, bool held);

/* These do nothing without a connection. If one fails, the connection is made afresh. */
void broker_unsubscribe(struct broker *broker, const char *filter);
void broker_publish(struct broker *broker, const char *topic, const char *text, bool retain);

/* The same. It returns the number by which `refused` would name it. */
int broker_subscribe(struct broker *broker, const char *filter, enum replay replay);

/* NULL counts as a failure for want of memory. */
void broker_publish_json(struct broker *broker, const char *topic, const json_t *json, bool retain);

/* Whether a message could have this topic. */
bool broker_is_topic(const char *topic);

/* `caught_up` follows when everything that the broker has sent so far has arrived. */
void broker_catch_up(struct broker *broker);

#endif
