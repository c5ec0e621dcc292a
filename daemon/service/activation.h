/* Listening sockets passed by systemd. Each takes the place of the configured one of its kind. */
#ifndef DAEMON_SERVICE_ACTIVATION_H
#define DAEMON_SERVICE_ACTIVATION_H

#include "daemon/adapters/adapter.h"

bool activation_take(struct passed_sockets *passed, struct error *error);

/* A passed HTTP socket is held to the same rule as a configured one, at every reload too. */
bool activation_allows(const struct passed_sockets *passed, const struct config *config,
		       struct error *error);

#endif
