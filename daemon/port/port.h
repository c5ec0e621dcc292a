/* A line on the event loop: it opens the link, and opens it again whenever it is lost. */
#ifndef DAEMON_PORT_PORT_H
#define DAEMON_PORT_PORT_H

#include <event2/event.h>

#include "daemon/port/assurance.h"

struct port {
	char name[LIMIT_CONFIG_NAME + 1];
	struct link_settings settings;
	/* Called when `online` changes; or else `last_error`, or what is known of the return wire.
	 */
	void (*changed)(void *context, struct port *port, bool online_changed);
	void *context;

	bool online, flapping;
	char last_error[sizeof((struct error){0}.message)];
	uint64_t connects, failures_logged;
	nsec retry_at, opened_at, logged_at;
	enum symptom symptom_logged, symptom_told;
	enum wire_state wire_told;
	enum assurance assurance_told;
	struct opening *opening; /* while a worker connects */
	struct {
		nsec at, occupied;
	} marks[2];	     /* for port_load() */
	struct trace *trace; /* NULL unless somebody is reading it */
	struct event *timer, *input;
	struct port *next;
	struct line line;
};

/* It does nothing until it has a module and has been kicked. */
struct port *port_create(struct event_base *loop, const char *name,
			 const struct link_settings *settings, enum verify verify);
void port_destroy(struct port *port);

/* There may be something to do. It is done later in this pass of the loop. */
void port_kick(struct port *port);

/* The share of the last second or so for which the line was in use, from 0 to 1. */
double port_load(struct port *port);

#endif
