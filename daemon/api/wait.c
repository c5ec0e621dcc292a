/* Answers held back until the glass or the disk has caught up. */
#include "base/arith.h"
#include "base/timer.h"
#include "daemon/api/call.h"
#include "daemon/state/store.h"

void call_cancel(struct call *call)
{
	if (call->detour)
		task_cancel(&call->detour->task);
	call->detour = NULL;
	if (call->deferred)
		*call->deferred = NULL;
	call->deferred = NULL;
	if (call->result) {
		events_unsubscribe(&call->progress);
		call->daemon->wait_count--;
	}
	json_decref(call->result);
	call->result = NULL;
	timer_free(call->timer);
	call->timer = NULL;
}

static void finish(struct call *call, bool ok)
{
	json_t *result = ok ? json_incref(call->result) : NULL;

	call_cancel(call);
	call->answer(call, result);
}

/* A member that does not have the frame yet. A reload replaces the target. */
static const struct sign *laggard(struct call *call)
{
	struct error error;

	if (call->generation != call->daemon->generation) {
		call->generation = call->daemon->generation;
		call->target = scene_find_target(call->daemon->scene, call->waits_on, &error);
		call->caught_up = 0;
	}
	for (; call->target && call->caught_up < call->target->count; call->caught_up++) {
		const struct sign *sign = member_sign(&call->target->members[call->caught_up]);

		if (sign->module.delivered < call->serial)
			return sign;
	}
	return NULL;
}

static void check(struct call *call)
{
	const struct store *store = call->daemon->store;

	if (call->params.wait == WAIT_SHOWN ? !laggard(call) : store->saved >= call->serial) {
		finish(call, true);
	} else if (call->params.wait == WAIT_SAVED && store->tried >= call->serial) {
		error_set(&call->error, ERR_NOT_SAVED, "accepted, but %s", store->last_error);
		finish(call, false);
	}
}

static void on_progress(struct subscriber *subscriber, struct daemon_event *event)
{
	check(CONTAINER_OF(subscriber, struct call, progress));
}

static void on_timeout(evutil_socket_t fd, short what, void *context)
{
	struct call *call = context;
	const struct sign *sign = call->params.wait == WAIT_SHOWN ? laggard(call) : NULL;

	error_set(&call->error, ERR_TIMEOUT, "accepted, but not %s after %g s",
		  call->params.wait == WAIT_SHOWN ? "shown" : "saved", call->params.timeout);
	if (sign && sign->module.direct)
		error_set(&call->error, ERR_TIMEOUT,
			  "accepted, but not shown: %s is in direct mode", sign_name(sign));
	if (sign && !sign->port->online)
		error_set(&call->error, ERR_TIMEOUT,
			  "accepted, but not shown after %g s: %s is offline: %s",
			  call->params.timeout, sign_name(sign), sign->port->last_error);
	finish(call, false);
}

static bool can_save(struct call *call)
{
	const struct store *store = call->daemon->store;
	const char *owner = call->params.client ? call->params.client : call->caller->name;

	if (!store->path)
		return failure_at(&call->error, "wait", ERR_UNSUPPORTED,
				  "nothing is saved: state is off");
	if (store->frozen)
		return failure(&call->error, ERR_NOT_SAVED, "%s", store->last_error);
	if (call->params.screen && owner[0] == CLIENT_TRANSIENT)
		return failure_at(&call->error, "wait", ERR_UNSUPPORTED,
				  "a connection's screens are saved only after hello");
	return true;
}

bool wait_prepare(struct call *call)
{
	if (call->daemon->wait_count >= LIMIT_WAITS)
		return failure(&call->error, ERR_TOO_MANY, "the limit is %d calls waiting",
			       LIMIT_WAITS);
	if (call->params.wait == WAIT_SAVED && !can_save(call))
		return false;
	call->timer = evtimer_new(call->daemon->loop, on_timeout, call);
	return call->timer || failure_memory(&call->error);
}

void wait_begin(struct call *call, json_t *result)
{
	struct daemon *daemon = call->daemon;

	call->result = result;
	call->progress = (struct subscriber){
		EVENT_BIT(call->params.wait == WAIT_SAVED ? EVENT_SAVE_ENDED : EVENT_DELIVERED),
		on_progress};
	events_subscribe(daemon, &call->progress);
	daemon->wait_count++;
	timer_set(call->timer, clock_mono() + nsec_from_seconds(call->params.timeout));
	if (call->params.wait == WAIT_SAVED) {
		store_force(daemon->store);
		call->serial = daemon->store->changes;
	} else {
		str_format(call->waits_on, sizeof(call->waits_on), "%s", call->target->name);
		call->serial = ++daemon->serial;
		call->generation = 0;
		for (int i = 0; i < call->target->count; i++)
			sign_await(member_sign(&call->target->members[i]));
	}
	check(call);
}
