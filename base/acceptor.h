/* A listening socket that rests, and does not spin, when the process is out of descriptors. */
#ifndef BASE_ACCEPTOR_H
#define BASE_ACCEPTOR_H

#include <event2/event.h>

#include "base/error.h"

struct acceptor {
	/* Gets a non-blocking connection. */
	void (*accepted)(void *context, int fd);
	void *context;
	int fd;
	bool singly; /* may be set too: each connection brings so much work that the next must wait
		      */
	struct event *ready, *rest;
};

/* Fill in the first three fields. acceptor_stop() closes `fd`, and is due even after a failure. */
bool acceptor_start(struct acceptor *acceptor, struct event_base *loop, struct error *error);
void acceptor_stop(struct acceptor *acceptor);

/* Says why, if that takes no waiting, and closes the connection. */
void acceptor_turn_away(int fd, const char *refusal);

#endif
