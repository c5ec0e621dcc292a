#include "proto/plan.h"

#include <assert.h>

void plan_init(struct plan *plan, const struct wire *wire)
{
	plan->bus = (struct bus){.wire = *wire, .selected = ADDRESS_UNKNOWN};
	plan->length = 0;
}

void plan_put(struct plan *plan, uint8_t byte, unsigned busy_us)
{
	assert(plan->length < PLAN_MAX);
	plan->steps[plan->length++] = (struct step){.byte = byte, .busy_us = busy_us & 0xFFFFFF};
}

nsec plan_cost(const struct plan *plan, size_t first)
{
	nsec byte_time = wire_byte_time(&plan->bus.wire), cost = 0;

	for (size_t i = first; i < plan->length; i++)
		cost += later(byte_time, plan->steps[i].busy_us * USEC);
	return cost;
}
