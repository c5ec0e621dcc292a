/* Time is a count of nanoseconds. Only the edges of a program read a real clock. */
#ifndef BASE_CLOCK_H
#define BASE_CLOCK_H

#include <stdint.h>

typedef int64_t nsec;

#define USEC ((nsec)1000)
#define MSEC (1000 * USEC)
#define SEC (1000 * MSEC)
#define NEVER INT64_MAX

/* Durations go by `mono`. Only calendars go by `wall`, which can step. */
struct instant {
	nsec mono;
	nsec wall;
};

nsec clock_mono(void);
struct instant clock_now(void);

static inline nsec earlier(nsec a, nsec b)
{
	return a < b ? a : b;
}

static inline nsec later(nsec a, nsec b)
{
	return a > b ? a : b;
}

static inline nsec nsec_from_seconds(double seconds)
{
	return (nsec)(seconds * (double)SEC + 0.5);
}

static inline double nsec_to_seconds(nsec time)
{
	return (double)time / (double)SEC;
}

#endif
