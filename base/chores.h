/* Work that the loop does a little at a time, looking at its sockets and timers in between. */
#ifndef BASE_CHORES_H
#define BASE_CHORES_H

#include <event2/event.h>
#include <stdbool.h>
#include <sys/queue.h>

#include "base/clock.h"

/* How long anything that can stop and go on later should keep the loop. */
#define SLICE (2 * MSEC)

/* Embed it in what it works on, with `run` set and the rest zeroed. */
struct chore {
	void (*run)(struct chore *chore);
	struct chores *queue; /* NULL unless it is waiting */
	TAILQ_ENTRY(chore) link;
};

struct chores {
	struct event *timer;
	TAILQ_HEAD(, chore) waiting;
	int count;
	nsec unqueued;	/* what has gone on work outside the queue, since that last ran */
	nsec overtaken; /* the part of that which went ahead of a chore that was waiting */
};

/* While this holds, new work should join the queue: many small jobs may have come in one round. */
static inline bool chores_slice_is_spent(const struct chores *chores)
{
	return chores->unqueued >= SLICE;
}

/* Work that should be quick may still go ahead of those that wait, for a slice of its own. */
static inline bool chores_may_be_overtaken(const struct chores *chores)
{
	return chores->count > 0 && chores->overtaken < SLICE;
}

/* False for want of memory. */
bool chores_init(struct chores *chores, struct event_base *loop);
void chores_release(struct chores *chores);

/* It runs once, after those that are waiting. Harmless on one that is among them. */
void chores_add(struct chores *chores, struct chore *chore);
void chore_cancel(struct chore *chore);

#endif
