/*
 * One attempt to reach the broker, on a worker: the look-up, the certificate files, the connection
 * and the handshakes, until the broker has said yes or no.
 */
#ifndef DAEMON_ADAPTERS_MQTT_DIAL_H
#define DAEMON_ADAPTERS_MQTT_DIAL_H

#include <event2/event.h>
#include <mosquitto.h>

#include "daemon/adapters/mqtt/settings.h"

struct dial;

/* On the loop, and the dial is then freed. It gets `client`; NULL means `cause`. `keepalive` is in
 * seconds, as the broker has settled it; 0 for none. */
typedef void dial_done(void *context, struct dial *dial, struct mosquitto *client, int keepalive,
		       const char *cause);

/* NULL for want of memory or a thread. */
struct dial *dial_start(struct event_base *loop, const struct mqtt_config *config, dial_done *done,
			void *context);

/* It will fail as soon as it can, which may be minutes away. `done` is still called. */
void dial_cancel(struct dial *dial);

/* For shutdown: it hardly waits. `done` has been called, or never will be. */
void dial_abandon(struct dial *dial);

/* For a status from libmosquitto or a reason code from the broker. It may read errno. */
void mqtt_explain(int status, char *out, size_t size);

#endif
