/* Scrolling, as a function of time alone: a slow line gets longer steps, at the same speed. */
#ifndef DAEMON_SCENE_TEXT_MOTION_H
#define DAEMON_SCENE_TEXT_MOTION_H

#include <stdbool.h>

#include "base/clock.h"

struct motion {
	bool bounces;
	int length, room, gap; /* pixels; length is greater than room */
	double speed;	       /* pixels a second */
	nsec pause;
	int stride; /* pixels in each step; it does not alter when a pass ends */
	int lead;   /* pixels that a loop has to come in before its start is at the near edge */
};

struct motion_state {
	int offset;    /* negative while it comes in */
	nsec next;     /* when that changes */
	nsec pass_end; /* of the pass whose text is at that offset */
};

/* `time` counts from the start. */
struct motion_state motion_at(const struct motion *motion, nsec time);

/*
 * The first end of a pass at or after `time`. A loop's pass ends when its last pixel has left; a
 * bounce's, when the pause at the far end is over.
 */
nsec motion_pass_end(const struct motion *motion, nsec time);

#endif
