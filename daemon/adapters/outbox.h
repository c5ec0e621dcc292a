/* A client's events and frames on their way out. They are sent as a chore, a block at a time. */
#ifndef DAEMON_ADAPTERS_OUTBOX_H
#define DAEMON_ADAPTERS_OUTBOX_H

#include <event2/buffer.h>

#include "daemon/adapters/journal.h"

typedef bool event_wrapper(struct evbuffer *output, const struct event_text *text);

struct outbox {
	struct subscription subscription;
	struct journal_reader reader;
	struct chore chore;
	event_wrapper *wrap;
	struct evbuffer *output; /* while it is being filled */
	bool failed;
};

/* `send` is to call outbox_fill(). */
void outbox_init(struct outbox *outbox, void (*send)(struct chore *chore), event_wrapper *wrap);

static inline bool outbox_is_open(const struct outbox *outbox)
{
	return outbox->subscription.subscriber.daemon != NULL;
}

/* Has the chore run if there may be something to send. */
void outbox_wake(struct outbox *outbox);

/* Tops `output` up to one block, with events and then frames. False if the client has to go. */
bool outbox_fill(struct outbox *outbox, struct evbuffer *output);

/* The same with every event that is waiting, so that what is sent next comes after them. */
bool outbox_flush(struct outbox *outbox, struct evbuffer *output);

/* Ends its subscription. Harmless on one that is zeroed. */
void outbox_close(struct outbox *outbox);

#endif
