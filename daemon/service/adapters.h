/* Other people's protocols, each a thin layer over the method table. */
#ifndef DAEMON_SERVICE_ADAPTERS_H
#define DAEMON_SERVICE_ADAPTERS_H

#include "daemon/core/daemon.h"

struct adapter {
	/* Called whether or not it is configured. NULL on failure. */
	void *(*start)(struct daemon *daemon, struct error *error);
	/* The daemon has a new configuration and scene, and the old ones have been freed. */
	void (*reloaded)(void *state);
	void (*stop)(void *state);
};

enum { ADAPTERS_MAX = 2 };

/* Zero it first. adapters_stop() is due even after a failure. */
struct adapters {
	void *states[ADAPTERS_MAX];
};

bool adapters_start(struct adapters *adapters, struct daemon *daemon, struct error *error);
void adapters_reloaded(struct adapters *adapters);
void adapters_stop(struct adapters *adapters);

extern const struct adapter lcdproc_adapter, mqtt_adapter;

#endif
