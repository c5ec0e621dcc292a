/* Answers held back until the glass or the disk has caught up. */
#include <string.h>

#include "base/arith.h"
#include "base/timer.h"
#include "daemon/api/call.h"
#include "daemon/state/store.h"

void call_cancel(struct call *call)
{
	if (call->detour)
		detour_cancel(call->detour);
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
	if (call->generation != call->daemon->generation) {
		call->generation = call->daemon->generation;
		call->target = scene_find_target(call->daemon->scene, call->waits_on, NULL);
		call->caught_up = 0;
		call->excused = (struct roster){0};
	}
	for (; call->target && call->caught_up < call->target->count; call->caught_up++) {
		const struct sign *sign = member_sign(&call->target->members[call->caught_up]);

		if (sign->module.delivered < call->serial &&
		    !roster_has(&call->excused, sign->config->index))
			return sign;
	}
	return NULL;
}

static void check(struct call *call)
{
	const struct store *store = call->daemon->store;

	if (call->params.wait == WAIT_SHOWN ? !call->var[0] && !laggard(call)
					    : store->saved >= call->serial) {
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

static void await_members(struct call *call, const struct target *target)
{
	for (int i = 0; i < target->count; i++) {
		struct sign *sign = member_sign(&target->members[i]);

		if (roster_has(&call->excused, sign->config->index))
			sign_await(sign);
		roster_put(&call->excused, sign->config->index, false);
	}
}

/* Every member is excused until await_members() says otherwise. */
static void await_frames(struct call *call, struct target *target)
{
	str_format(call->waits_on, sizeof(call->waits_on), "%s", target->name);
	call->target = target;
	call->serial = ++call->daemon->serial;
	call->generation = call->daemon->generation;
	call->caught_up = 0;
	memset(&call->excused, 0xFF, sizeof(call->excused));
}

/* Where many screens show a variable, they take up its change over several rounds of the loop. */
static void await_var(struct call *call)
{
	const struct scene *scene = call->daemon->scene;
	const struct use *first = vars_uses(&scene->vars, call->var), *use;

	for (use = first; use; use = LIST_NEXT(use, link)) {
		if (use->binding->queue) {
			timer_set(call->timer, clock_mono() + BREATHER);
			return;
		}
	}
	call->var[0] = '\0';
	timer_set(call->timer, call->deadline);
	await_frames(call, scene_find_target(scene, "all", &call->error));
	for (use = first; use; use = LIST_NEXT(use, link))
		if (!use->binding->screen->staged)
			await_members(call, use->binding->screen->target);
}

static void on_timeout(evutil_socket_t fd, short what, void *context)
{
	struct call *call = context;

	if (call->var[0] && clock_mono() < call->deadline) {
		await_var(call);
		check(call);
		return;
	}
	const struct sign *sign =
		call->params.wait == WAIT_SHOWN && !call->var[0] ? laggard(call) : NULL;
	if (sign && !caller_may_use(call->daemon, call->caller, sign->display->target))
		sign = NULL;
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
	call->var[0] = '\0';
	call->deadline = clock_mono() + nsec_from_seconds(call->params.timeout);
	timer_set(call->timer, call->deadline);
	if (call->params.wait == WAIT_SAVED) {
		store_force(daemon->store);
		call->serial = daemon->store->changes;
	} else if (call->target) {
		await_frames(call, call->target);
		await_members(call, call->target);
	} else {
		str_format(call->var, sizeof(call->var), "%s", call->params.name);
		await_var(call);
	}
	check(call);
}
