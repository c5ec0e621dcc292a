/*
 * The lines that a person reads. Each direction holds its last entry back, so that what repeats it
 * or goes on from it can join it.
 */
#ifndef PROTO_TRACE_LISTING_H
#define PROTO_TRACE_LISTING_H

#include "proto/trace/record.h"

enum { ENTRY_BYTES_MAX = 1024, ENTRY_TEXT_MAX = 96, ENTRY_QUOTE_MAX = 1024 };

enum joining {
	JOIN_NEVER,
	JOIN_REPEATS, /* with the very same, which is then counted */
	JOIN_RUN,     /* with more bytes of the same meaning */
	JOIN_BRIEFLY, /* the same, but only the first few are printed */
};

struct entry {
	nsec at;
	enum trace_kind kind;
	enum joining joining;
	size_t size;
	uint8_t bytes[ENTRY_BYTES_MAX];
	char text[ENTRY_TEXT_MAX];
	char quote[ENTRY_QUOTE_MAX]; /* the characters that it shows */
};

struct listing {
	void (*print)(void *context, const char *line);
	void *context;
	struct held {
		int count; /* 0 if there is none */
		nsec last_at;
		struct entry entry;
	} held[2];
};

void listing_add(struct listing *listing, const struct entry *entry);

/* Prints what is held back, unless more may yet join it. NEVER prints all. */
void listing_flush(struct listing *listing, nsec now);

#endif
