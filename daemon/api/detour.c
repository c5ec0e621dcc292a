/* The part of a call that is done off the loop, or in a later round of it. */
#include "base/arith.h"
#include "daemon/api/call.h"

static void release(struct detour *detour)
{
	if (--detour->trips == 0)
		detour->destroy(detour);
}

static void come_back(struct detour *detour)
{
	struct call *call = detour->call;

	call->detour = NULL;
	if (call->returned)
		call->returned(call);
	call_conclude(call, detour->finish(detour));
	release(detour);
}

static void on_done(struct task *task)
{
	(task->cancelled ? release : come_back)((struct detour *)task);
}

static void on_chore(struct chore *chore)
{
	come_back(CONTAINER_OF(chore, struct detour, chore));
}

json_t *detour_start(struct call *call, struct detour *detour)
{
	detour->call = call;
	detour->task.done = on_done;
	detour->trips++;
	if (pool_add(&call->daemon->pool, &detour->task)) {
		call->detour = detour;
		return NULL;
	}
	release(detour);
	error_set(&call->error, ERR_SYSTEM, "cannot start a thread");
	return NULL;
}

static struct chore *make_chore(struct call *call, struct detour *detour)
{
	detour->call = call;
	detour->chore.run = on_chore;
	detour->chore.kind = call->kind;
	detour->trips++;
	call->detour = detour;
	return &detour->chore;
}

json_t *detour_queue(struct call *call, struct detour *detour)
{
	chores_add(&call->daemon->dear_chores, make_chore(call, detour));
	return NULL;
}

json_t *detour_continue(struct call *call, struct detour *detour)
{
	chores_add_first(&call->daemon->dear_chores, make_chore(call, detour));
	return NULL;
}

void detour_cancel(struct detour *detour)
{
	if (!detour->chore.queue) {
		task_cancel(&detour->task);
		return;
	}
	chore_cancel(&detour->chore);
	release(detour);
}
