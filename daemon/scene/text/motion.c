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
	return motion->pause + (motion->bounces
					? leg_of(motion)
					: (motion->lead + motion->length) * step_of(motion));
}

struct motion_state motion_at(const struct motion *motion, nsec time)
{
	nsec step = step_of(motion), period = period_of(motion), stride = motion->stride;

	if (!motion->bounces) {
		nsec moved = later(0, time - motion->pause) / (step * stride) * stride;
		nsec past = moved - motion->lead, repeat = motion->length + motion->gap;

		return (struct motion_state){(int)(past < 0 ? past : past % repeat),
					     motion->pause + (moved + stride) * step,
					     first_end(motion) + later(0, past) / repeat * period};
	}
	int travel = motion->length - motion->room;
	nsec leg = leg_of(motion), start = time / leg * leg;
	int moved = (int)(later(0, time - start - motion->pause) / (step * stride) * stride);
	return (struct motion_state){time / leg % 2 ? travel - moved : moved,
				     start + motion->pause + earlier(moved + stride, travel) * step,
				     first_end(motion) + time / period * period};
}

nsec motion_pass_end(const struct motion *motion, nsec time)
{
	nsec first = first_end(motion), period = period_of(motion);

	return first + (later(0, time - first) + period - 1) / period * period;
}
