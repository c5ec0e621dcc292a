/*
 * The scheduler of one line. It holds one plan at a time, and makes the next only when the line is
 * nearly free, from the look as it is then. So updates coalesce and no backlog can grow.
 */
#ifndef DAEMON_PORT_LINE_H
#define DAEMON_PORT_LINE_H

#include "daemon/port/link.h"
#include "daemon/port/pacer.h"
#include "proto/shadow.h"

/* A serial number that is on its way to the glass. */
struct delivery {
	uint64_t serial;
	nsec at;
};

/* One module. Its owner fills in the first group of fields and calls shadow_init(). */
struct unit {
	void (*look)(void *owner, struct look *look, nsec now);
	void (*shown)(void *owner);
	void *owner;
	struct shadow shadow;

	uint64_t wanted, planned, delivered; /* serial numbers; see unit_touch() */
	bool dirty;
	struct delivery first, last; /* the oldest and newest under way; `at` is NEVER for none */
	nsec refresh_at;
	int refresh_x;
	uint64_t bytes, frames, coalesced;
};

struct line {
	struct link *link; /* NULL while there is none */
	nsec (*clock)(void);
	nsec refresh; /* 0 for none */
	struct unit *units[MODEL_ADDRESS_MAX];
	int count, turn;
	struct unit *serving; /* whose plan this is; NULL if it has been removed */
	size_t sent;
	nsec held_since; /* when the link stopped taking bytes, or NEVER */
	int failure;	 /* an errno: the link must be closed */
	nsec occupied;	 /* all the time for which the line has been in use */
	struct pacer pacer;
	struct plan plan;
};

void line_init(struct line *line, nsec (*clock)(void));
void line_add(struct line *line, struct unit *unit);
void line_remove(struct line *line, struct unit *unit);

/* Starts on a fresh link, with nothing known of the modules. There must be a unit. */
void line_attach(struct line *line, struct link *link, const struct wire *wire);

/* The unit's look has changed. unit->delivered reaches `serial` when the module has it. */
void unit_touch(struct unit *unit, uint64_t serial);

/* Does what is due, and returns when to call it again. Check line->failure afterwards. */
nsec line_run(struct line *line);

/* Call it when the link's descriptor is readable. */
void line_read(struct line *line);

#endif
