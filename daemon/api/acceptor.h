/* A listening socket that rests, and does not spin, when the process is out of descriptors. */
#ifndef DAEMON_API_ACCEPTOR_H
#define DAEMON_API_ACCEPTOR_H

#include <event2/event.h>

#include "daemon/config/config.h"

struct acceptor {
	/* Gets a non-blocking connection. */
	void (*accepted)(void *context, int fd);
	void *context;
	int fd;
	struct event *ready, *rest;
};

/* Fill in the first three fields. acceptor_stop() closes `fd`, and is due even after a failure. */
bool acceptor_start(struct acceptor *acceptor, struct event_base *loop, struct error *error);
void acceptor_stop(struct acceptor *acceptor);

/* Says why, if that takes no waiting, and closes the connection. */
void acceptor_turn_away(int fd, const char *refusal);

/* A non-blocking listening socket, or -1. */
int listen_tcp(const struct endpoint *endpoint, struct error *error);

/* HOST:PORT. */
void endpoint_format(const struct endpoint *endpoint, char *out, size_t size);

/* The same for a bound socket, whose port the kernel may have chosen. */
void listener_format(int fd, char *out, size_t size);

enum { ENDPOINT_TEXT_MAX = 64 };

#endif
