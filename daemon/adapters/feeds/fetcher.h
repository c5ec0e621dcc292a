/*
 * libcurl, on a thread: each new TLS connection reads all the system's authorities, which takes
 * too long for the loop. The thread ends whenever it has news or is wanted, and the two never touch
 * a fetch at the same time.
 */
#ifndef DAEMON_ADAPTERS_FEEDS_FETCHER_H
#define DAEMON_ADAPTERS_FEEDS_FETCHER_H

#include <curl/curl.h>
#include <event2/event.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <sys/queue.h>

#include "base/clock.h"

/* Embed it first in what it is for, with `curl` and `done` set and the rest zeroed. */
struct fetch {
	CURL *curl;
	/* On the loop, always. The fetcher has let go of it by then, and it may be freed. */
	void (*done)(struct fetch *fetch);
	CURLcode result;
	atomic_bool cancelled;
	bool added, ended;
	nsec began;
	TAILQ_ENTRY(fetch) link;
};

/* NULL if libcurl cannot start. */
struct fetcher *fetcher_create(struct event_base *loop);

/* Every fetch must have been cancelled. It takes NULL. */
void fetcher_destroy(struct fetcher *fetcher);

void fetcher_add(struct fetcher *fetcher, struct fetch *fetch);

/* Its `done` follows at once, or when the thread has let go of it. */
void fetcher_cancel(struct fetcher *fetcher, struct fetch *fetch);

#endif
