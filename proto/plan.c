#include "proto/plan.h"

#include <assert.h>

void plan_init(struct plan *plan, const struct comms *comms)
{
	plan->state = (struct line_state){.comms = *comms, .selected = UNKNOWN};
	plan->chunk = 0;
	plan->refused = UNKNOWN;
	plan->length = 0;
}

struct step *plan_put(struct plan *plan, uint8_t byte, unsigned busy_us)
{
	assert(plan->length < PLAN_MAX);
	plan->steps[plan->length++] = (struct step){.byte = byte, .busy_us = busy_us};
	return plan_last(plan);
}

nsec plan_cost(const struct plan *plan, size_t first)
{
	nsec byte_time = comms_byte_time(&plan->state.comms), cost = 0;

	for (size_t i = first; i < plan->length; i++) {
		nsec busy = plan->steps[i].busy_us * USEC;

		cost += later(byte_time, busy) + (busy > 2 * byte_time ? plan->state.pause : 0);
	}
	return cost;
}

nsec plan_rewind(struct plan *plan, struct plan_mark mark)
{
	nsec cost = plan_cost(plan, mark.length);

	plan->state = mark.state;
	plan->length = mark.length;
	return cost;
}
