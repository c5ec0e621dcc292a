#include "base/job.h"

#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "base/timer.h"

bool thread_start(pthread_t *thread, void *(*run)(void *), void *context)
{
	sigset_t all, before;

	if (sigfillset(&all) != 0 || pthread_sigmask(SIG_SETMASK, &all, &before) != 0)
		return false;
	bool started = pthread_create(thread, NULL, run, context) == 0;
	if (pthread_sigmask(SIG_SETMASK, &before, NULL) != 0)
		abort();
	return started;
}

void thread_join(pthread_t thread)
{
	/* It fails only for a thread that is not ours to join. */
	if (pthread_join(thread, NULL) != 0)
		abort();
}

static void *run(void *context)
{
	struct job *job = context;

	job->work(job->context);
	/* It fails only when the counter overflows, and this is its one write. */
	if (eventfd_write(event_get_fd(job->finished), 1) != 0)
		abort();
	return NULL;
}

static void release(struct job *job, int fd)
{
	timer_free(job->finished);
	job->finished = NULL;
	close(fd);
}

void job_finish(struct job *job)
{
	if (!job_running(job))
		return;
	thread_join(job->thread);
	release(job, event_get_fd(job->finished));
	job->done(job->context);
}

bool job_finish_or_abandon(struct job *job, int milliseconds)
{
	if (!job_running(job))
		return true;
	struct pollfd finished = {event_get_fd(job->finished), POLLIN};
	if (poll(&finished, 1, milliseconds) == 1) {
		job_finish(job);
		return true;
	}
	/* The event is not freed, since the thread may yet ask it for the descriptor. */
	if (event_del(job->finished) != 0 || pthread_detach(job->thread) != 0)
		abort();
	return false;
}

static void on_finished(evutil_socket_t fd, short what, void *context)
{
	job_finish(context);
}

bool job_start(struct job *job, struct event_base *loop)
{
	int fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);

	if (fd < 0)
		return false;
	job->finished = event_new(loop, fd, EV_READ, on_finished, job);
	if (job->finished && event_add(job->finished, NULL) == 0 &&
	    thread_start(&job->thread, run, job))
		return true;
	release(job, fd);
	return false;
}
