/* The ways in. Each is a thin layer over the method table. */
#ifndef DAEMON_ADAPTERS_ADAPTER_H
#define DAEMON_ADAPTERS_ADAPTER_H

#include <sys/un.h>

#include "daemon/core/daemon.h"

/* Listening sockets that the process was started with. Each takes the place of the configured one.
 */
struct passed_sockets {
	int socket, http; /* -1 if it was not passed */
	char socket_name[sizeof((struct sockaddr_un){0}.sun_path) + 1];
	struct endpoint http_endpoint;
};

struct adapter {
	/* Called whether or not it is configured. `*state` may stay NULL if it is not. */
	bool (*start)(void **state, struct daemon *daemon, const struct passed_sockets *passed,
		      struct error *error);
	/* The daemon has a new configuration and scene, and the old ones are gone. May be NULL. */
	void (*reloaded)(void *state);
	/* Called if there is a state, even after a failure to start. */
	void (*stop)(void *state);
};

extern const struct adapter http_adapter, socket_adapter, lcdproc_adapter, feeds_adapter,
	mqtt_adapter;

/* The MQTT adapter tells the feeds what happens on their topics. */
void feeds_hear(struct daemon *daemon, const char *topic, const void *data, size_t size);
void feeds_refused(struct daemon *daemon, const char *topic);

#endif
