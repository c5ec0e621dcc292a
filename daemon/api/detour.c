/* The part of a call that is done off the loop. */
#include "daemon/api/call.h"

static void on_done(struct task *task)
{
	struct detour *detour = (struct detour *)task;
	struct call *call = detour->call;

	if (!task->cancelled) {
		call->detour = NULL;
		if (call->returned)
			call->returned(call);
		call_conclude(call, detour->finish(detour));
	}
	detour->destroy(detour);
}

json_t *detour_start(struct call *call, struct detour *detour)
{
	detour->call = call;
	detour->task.done = on_done;
	if (pool_add(&call->daemon->pool, &detour->task)) {
		call->detour = detour;
		return NULL;
	}
	detour->destroy(detour);
	error_set(&call->error, ERR_SYSTEM, "cannot start a thread");
	return NULL;
}
