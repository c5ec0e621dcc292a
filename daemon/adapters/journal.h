/*
 * The events that some client has yet to be sent. One write can mean thousands of events for each
 * of hundreds of clients, so each is written down once, and every client reads on at its own pace.
 */
#ifndef DAEMON_ADAPTERS_JOURNAL_H
#define DAEMON_ADAPTERS_JOURNAL_H

#include "daemon/api/subscription.h"

/* Set `wake`, and zero the rest. */
struct journal_reader {
	/* There is something to read again, or it has been dropped. */
	void (*wake)(struct journal_reader *reader);
	bool dropped;		 /* it fell too far behind, and has left */
	struct journal *journal; /* NULL unless it has joined */
	struct journal_entry *next;
	LIST_ENTRY(journal_reader) link;
};

/* It reads what happens from now on. False for want of memory. Harmless on one that has joined. */
bool journal_join(struct daemon *daemon, struct journal_reader *reader);
void journal_leave(struct journal_reader *reader);

/* The next event that the subscription wants, which the caller releases; or NULL. */
struct event_text *journal_read(struct journal_reader *reader, struct subscription *subscription);

#endif
