#include "base/clock.h"

#include <stdlib.h>
#include <time.h>

static nsec read_clock(clockid_t id)
{
	struct timespec now;

	/* POSIX guarantees both clocks, so a failure is a bug here. */
	if (clock_gettime(id, &now) != 0)
		abort();
	return (nsec)now.tv_sec * SEC + now.tv_nsec;
}

nsec clock_mono(void)
{
	return read_clock(CLOCK_MONOTONIC);
}

struct instant clock_now(void)
{
	/* In this order, a wall time converted to a deadline is never early. */
	nsec wall = read_clock(CLOCK_REALTIME);

	return (struct instant){.mono = clock_mono(), .wall = wall};
}
