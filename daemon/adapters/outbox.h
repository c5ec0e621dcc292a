/*
 * A subscriber's events on their way out. One write can mean hundreds of events for each of
 * hundreds of subscribers, so they share each event's text, and are sent it as a chore, a block at
 * a time.
 */
#ifndef DAEMON_ADAPTERS_OUTBOX_H
#define DAEMON_ADAPTERS_OUTBOX_H

#include <event2/buffer.h>

#include "daemon/core/daemon.h"

/* Set the first three, and zero the rest. */
struct outbox {
	struct chore chore; /* it is to call outbox_fill() */
	struct subscriber *subscriber;
	bool (*wrap)(struct evbuffer *output, const struct event_text *text);
	struct event_text **texts;
	size_t first, end, room;
	size_t bytes;
};

/* False if its client has to be dropped, which has been logged. */
bool outbox_add(struct outbox *outbox, struct daemon_event *event, const char *client);

/* Has the chore run if there may be something to send. */
void outbox_wake(struct outbox *outbox);

/* Tops `output` up to one block, with events and then frames. False for want of memory. */
bool outbox_fill(struct outbox *outbox, struct evbuffer *output);

/* Moves every event that is waiting, so that what is sent next comes after them. */
bool outbox_flush(struct outbox *outbox, struct evbuffer *output);
void outbox_clear(struct outbox *outbox);

#endif
