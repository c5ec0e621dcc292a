/*
 * Preloaded into vfdd, this lets a test move that one process's clocks. The file $VFD_LEAP/seconds
 * has what to add to the monotonic clock and to the calendar. The FIFO $VFD_LEAP/step stands for
 * the timer by which the kernel tells of a step.
 */
#include <fcntl.h>
#include <limits.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <sys/timerfd.h>
#include <unistd.h>

static int seconds = -1, step = -1;

static int open_part(const char *name)
{
	char path[PATH_MAX];

	if (snprintf(path, sizeof(path), "%s/%s", getenv("VFD_LEAP"), name) < 0)
		abort();
	return open(path, O_RDWR | O_NONBLOCK | O_CLOEXEC);
}

__attribute__((constructor)) static void start(void)
{
	seconds = open_part("seconds");
}

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): libc's names are reserved

int clock_gettime(clockid_t clock, struct timespec *now)
{
	int status = (int)syscall(SYS_clock_gettime, clock, now);
	int64_t leaps[2];

	if (syscall(SYS_pread64, seconds, leaps, sizeof(leaps), 0L) == sizeof(leaps))
		now->tv_sec += leaps[clock == CLOCK_REALTIME || clock == CLOCK_REALTIME_COARSE];
	return status;
}

int timerfd_create(clockid_t clock, int flags)
{
	if (clock == CLOCK_REALTIME)
		return step = open_part("step");
	return (int)syscall(SYS_timerfd_create, clock, flags);
}

int timerfd_settime(int fd, int flags, const struct itimerspec *value, struct itimerspec *old)
{
	if (fd != step)
		return (int)syscall(SYS_timerfd_settime, fd, flags, value, old);
	/* Without both, the kernel would tell of no step. */
	if (flags != (TFD_TIMER_ABSTIME | TFD_TIMER_CANCEL_ON_SET))
		abort();
	return 0;
}

// NOLINTEND(readability-inconsistent-declaration-parameter-name)
