/*
 * A feed keeps one variable up to date. feed.c decides when to read, and what a reading is worth;
 * web.c and file.c fetch the bytes, and the MQTT adapter brings those of a topic.
 */
#ifndef DAEMON_ADAPTERS_FEEDS_FEED_H
#define DAEMON_ADAPTERS_FEEDS_FEED_H

#include "daemon/adapters/intake.h"

enum { FEED_HEADER_BYTES = 256 };

/* The headers of a conditional request, or empty. */
struct validators {
	char etag[FEED_HEADER_BYTES], modified[FEED_HEADER_BYTES];
};

struct feed {
	struct feed_status status;
	struct feeds *feeds;
	const struct feed_config *config;
	char *address; /* a copy, by which a reload knows it again */
	struct event *timer;
	nsec began;
	int misses; /* in a row */
	struct intake intake;
	json_t *last; /* the last good reading */

	struct transfer *transfer;
	struct validators offered, held; /* of what is being read, and of `last` */
	struct reader *reader;
};

struct feeds {
	struct daemon *daemon;
	struct fetcher *fetcher; /* NULL until a feed needs it */
	LIST_HEAD(, reader) readers;
};

/* feed.c. A try ends in one of the first three. */

/* The reading is in feed->intake. `type` is its media type, or NULL. */
void feed_received(struct feed *feed, const char *type);
void feed_unchanged(struct feed *feed);

/* The next try is no sooner than `rest` from now. `cause` must hold no secret. */
void feed_failed(struct feed *feed, const char *cause, nsec rest);

/* Adds to feed->intake, within the limit. */
bool feed_gather(struct feed *feed, const void *data, size_t size, struct error *error);

struct feed *feed_create(struct feeds *feeds, const struct feed_config *config);
void feed_destroy(struct feed *feed);

/* It gives up what it is doing, and begins again at once. Set its `config` first. */
void feed_start(struct feed *feed);

/* web.c */
void web_fetch(struct feed *feed);
void web_cancel(struct feed *feed);

/* file.c */
void file_fetch(struct feed *feed);
void file_cancel(struct feed *feed);
void file_finish(struct feeds *feeds);

#endif
