/* A client's subscription to events: it gets those that it has asked for and may see. */
#ifndef DAEMON_API_SUBSCRIPTION_H
#define DAEMON_API_SUBSCRIPTION_H

#include "daemon/api/call.h"

struct subscription {
	struct subscriber subscriber; /* the transport fills in `receive` and `owed` */
	/* For `subscribe`, after which only frames come to `receive`. False for want of memory. */
	bool (*open)(struct subscription *subscription, struct daemon *daemon);
	struct caller *caller;
	char display[LIMIT_CONFIG_NAME + 1]; /* or a group; empty for all */
	struct roster watched;		     /* its members */
	uint64_t generation;		     /* of the configuration that they are from */
};

/* All that decides who may have an event. Any part may be NULL. */
struct subject {
	const struct target *about;
	const char *owner; /* of its screen */
	const char *var;
};

struct subject event_subject(const struct daemon_event *event);
bool subscription_wants(struct subscription *subscription, struct subject subject);

/* It replaces any that was there. End it with events_unsubscribe(). */
void subscription_start(struct subscription *subscription, struct daemon *daemon,
			struct caller *caller, const char *display, unsigned kinds);

#endif
