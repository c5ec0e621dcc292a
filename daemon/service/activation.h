/* Listening sockets passed by systemd. Each takes the place of the configured one of its kind. */
#ifndef DAEMON_SERVICE_ACTIVATION_H
#define DAEMON_SERVICE_ACTIVATION_H

#include <sys/un.h>

#include "daemon/config/config.h"

struct activation {
	int socket, http; /* -1 if it was not passed */
	char socket_name[sizeof((struct sockaddr_un){0}.sun_path) + 1];
	struct endpoint http_endpoint;
};

bool activation_take(struct activation *activation, struct error *error);

/* A passed HTTP socket is held to the same rule as a configured one, at every reload too. */
bool activation_allows(const struct activation *activation, const struct config *config,
		       struct error *error);

#endif
