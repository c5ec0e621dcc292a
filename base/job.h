/* Work that must block, on a thread of its own. */
#ifndef BASE_JOB_H
#define BASE_JOB_H

#include <event2/event.h>
#include <pthread.h>
#include <stdbool.h>

/* Zero it before first use. */
struct job {
	void (*work)(void *context); /* on the thread */
	void (*done)(void *context); /* then on the loop */
	void *context;
	struct event *finished; /* set while it runs */
	pthread_t thread;
};

bool job_start(struct job *job, struct event_base *loop);

static inline bool job_running(const struct job *job)
{
	return job->finished != NULL;
}

/* Blocks until it has finished, if it is running, and calls `done`. For shutdown. */
void job_finish(struct job *job);

/*
 * The same, for work that may block for minutes. False if it is left to end with the process:
 * then `done` is not called, and the job and its context must never be freed.
 */
bool job_finish_or_abandon(struct job *job, int milliseconds);

/* pthread_create(), for a thread that leaves all signals to the loop. */
bool thread_start(pthread_t *thread, void *(*run)(void *), void *context);
void thread_join(pthread_t thread);

#endif
