/* Work that is too long for the loop, on a few threads. */
#ifndef BASE_POOL_H
#define BASE_POOL_H

#include <sys/queue.h>

#include "base/job.h"

/* Embed it in what it works on. */
struct task {
	void (*work)(struct task *task); /* on a thread */
	void (*done)(struct task *task); /* then on the loop, always; it may free the task */
	bool cancelled;			 /* `work` may not have been called */
	bool urgent;
	struct pool *pool;
	struct job job;
	TAILQ_ENTRY(task) link;
};

struct pool {
	struct event_base *loop;
	TAILQ_HEAD(, task) running, waiting[2]; /* by `urgent` */
	int count, threads;			/* how many are running, and how many may */
	bool was_urgent;			/* the last that had to wait */
};

void pool_init(struct pool *pool, struct event_base *loop);

/* Blocks until every task is done. Harmless on one that is zeroed. */
void pool_finish(struct pool *pool);

/* False if no thread can be had; then nothing is called. */
bool pool_add(struct pool *pool, struct task *task);

/*
 * The same, for a task that lets go of what others have made. These have a queue of their own,
 * which takes turns with the other, so that neither can keep the threads.
 */
bool pool_add_urgent(struct pool *pool, struct task *task);

/* Its `done` follows at once, or when its work has ended. */
void task_cancel(struct task *task);

#endif
