#ifndef TESTS_BENCH_SEARCH_H
#define TESTS_BENCH_SEARCH_H

#include "proto/shadow.h"

enum { SEARCH_PIXELS = 12 };

/*
 * The least time in which runs and areas, none of which spoils a right pixel, can make one picture
 * into the other. They differ in at most SEARCH_PIXELS, all within `window`.
 */
nsec search_least_cost(const struct model *model, const struct comms *comms,
		       const struct goal *from, const struct goal *to, struct rect window);

#endif
