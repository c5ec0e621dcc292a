/*
 * Memory that a connection ties up while it is slow to read, or to finish a message. Each has
 * limits of its own, but hundreds together need one too. Whoever has hoarded longest makes way, so
 * that clients which have stalled cannot keep out the rest.
 */
#ifndef BASE_HOARD_H
#define BASE_HOARD_H

#include <stddef.h>
#include <sys/queue.h>

/* Embed it, with `evict` set and the rest zeroed. */
struct hoard {
	/* It no longer counts, and has to let its memory go soon. It may not free any hoard now. */
	void (*evict)(struct hoard *hoard);
	size_t bytes; /* that count */
	TAILQ_ENTRY(hoard) link;
};

struct hoards {
	size_t limit, bytes;
	TAILQ_HEAD(, hoard) list;
};

void hoards_init(struct hoards *hoards, size_t limit);

/* Others may be evicted. Set it to 0 before it is freed. */
void hoard_set(struct hoards *hoards, struct hoard *hoard, size_t bytes);

#endif
