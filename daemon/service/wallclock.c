#include "daemon/service/wallclock.h"

#include <errno.h>
#include <string.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "base/log.h"

/* The timer never expires. It is there to be cancelled, which the kernel does at each step. */
static bool arm(int fd)
{
	struct itimerspec never = {.it_value.tv_sec =
					   sizeof(time_t) > 4 ? (time_t)(NEVER / SEC) : INT32_MAX};

	return timerfd_settime(fd, TFD_TIMER_ABSTIME | TFD_TIMER_CANCEL_ON_SET, &never, NULL) ==
		       0 ||
	       errno == ECANCELED;
}

static void on_step(evutil_socket_t fd, short what, void *context)
{
	struct daemon *daemon = context;
	uint64_t expirations;

	if ((read(fd, &expirations, sizeof(expirations)) < 0 && errno != ECANCELED &&
	     errno != EAGAIN) ||
	    !arm(fd))
		log_warning("cannot watch the clock: %s", strerror(errno));
	scene_clock_stepped(daemon->scene);
	daemon_settle(daemon);
}

struct event *wallclock_watch(struct daemon *daemon, struct error *error)
{
	int fd = timerfd_create(CLOCK_REALTIME, TFD_NONBLOCK | TFD_CLOEXEC);
	struct event *watch = fd >= 0 && arm(fd) ? event_new(daemon->loop, fd, EV_READ | EV_PERSIST,
							     on_step, daemon)
						 : NULL;

	if (watch && event_add(watch, NULL) == 0)
		return watch;
	error_set(error, ERR_SYSTEM, "cannot watch the clock: %s", strerror(errno));
	if (watch)
		event_free(watch);
	if (fd >= 0)
		close(fd);
	return NULL;
}

void wallclock_unwatch(struct event *watch)
{
	if (!watch)
		return;
	int fd = event_get_fd(watch);
	event_free(watch);
	close(fd);
}
