/* Work that the loop does a little at a time, looking at its sockets and timers in between. */
#ifndef BASE_CHORES_H
#define BASE_CHORES_H

#include <event2/event.h>
#include <stdbool.h>
#include <sys/queue.h>

#include "base/clock.h"

/* How long anything that can stop and go on later should keep the loop. */
#define SLICE (2 * MSEC)

/* A new HTTP request needs several rounds of the loop, which all fit in a gap of this length. */
#define BREATHER (SLICE / 4)

/* What has come of a slice of work. */
enum progress {
	PROGRESS_DONE,
	PROGRESS_FAILED,
	PROGRESS_PAUSED,
	PROGRESS_AWAITS, /* a worker has to do something before it can go on */
};

/* Embed it in what it works on, with `run` set and the rest zeroed. */
struct chore {
	void (*run)(struct chore *chore);
	unsigned kind; /* may be set too: kinds take turns, so that no crowd keeps out the rest */
	struct chores *queue; /* NULL unless it is waiting */
	uint64_t round;	      /* each kind has one chore in a round */
	TAILQ_ENTRY(chore) link;
};

struct chores {
	struct event *timer;
	TAILQ_HEAD(chore_list, chore) waiting;
	int count;
	uint64_t round; /* of the last that ran */
	nsec gap;	/* that follows a whole slice */
	nsec rests_until;
	unsigned resting; /* until then, the kind that ended the slice; or 0 */
	nsec spent;	  /* on work that might have joined the queue, since that last ran */
};

/* While this holds, new work should join the queue: many small jobs may have come in one round. */
static inline bool chores_slice_is_spent(const struct chores *chores)
{
	return chores->spent >= SLICE;
}

/* False for want of memory. */
bool chores_init(struct chores *chores, struct event_base *loop, nsec gap);
void chores_release(struct chores *chores);

/* Whether one of that kind, which is not 0, is waiting or has just used up a slice. */
bool chores_have_kind(const struct chores *chores, unsigned kind);

/* It runs once, after those of its kind that are waiting. Harmless on one that is among them. */
void chores_add(struct chores *chores, struct chore *chore);

/* The same, but before those of its kind, so that they do not all get half done. */
void chores_add_first(struct chores *chores, struct chore *chore);
void chore_cancel(struct chore *chore);

#endif
