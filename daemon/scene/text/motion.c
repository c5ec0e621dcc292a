#include "daemon/scene/text/motion.h"

/* Whole nanoseconds for each pixel keep the arithmetic exact, however long it runs. */
static nsec step_of(const struct motion *motion)
{
	return (nsec)((double)SEC / motion->speed);
}

static nsec leg_of(const struct motion *motion)
{
	return motion->pause + (motion->length - motion->room) * step_of(motion);
}

static nsec period_of(const struct motion *motion)
{
	return motion->bounces ? 2 * leg_of(motion)
			       : (motion->length + motion->gap) * step_of(motion);
}

static nsec first_end(const struct motion *motion)
{
	return motion->pause +
	       (motion->bounces ? leg_of(motion) : motion->length * step_of(motion));
}

struct motion_state motion_at(const struct motion *motion, nsec time)
{
	nsec step = step_of(motion), period = period_of(motion);

	if (!motion->bounces) {
		nsec moving = later(0, time - motion->pause), steps = moving / step;

		return (struct motion_state){(int)(steps % (motion->length + motion->gap)),
					     motion->pause + (steps + 1) * step,
					     first_end(motion) + moving / period * period};
	}
	nsec leg = leg_of(motion), start = time / leg * leg;
	int steps = (int)(later(0, time - start - motion->pause) / step);
	return (struct motion_state){time / leg % 2 ? motion->length - motion->room - steps : steps,
				     start + motion->pause + (steps + 1) * step,
				     first_end(motion) + time / period * period};
}

nsec motion_pass_end(const struct motion *motion, nsec time)
{
	nsec first = first_end(motion), period = period_of(motion);

	return first + (later(0, time - first) + period - 1) / period * period;
}
