#include "daemon/api/call.h"

#include <stdlib.h>
#include <string.h>

#include "base/discard.h"
#include "base/suggest.h"

enum { DEFAULT_TIMEOUT = 10, SHORT_MESSAGE = 1 << 10, QUICK_TO_FREE = 64 << 10 };

const struct method *method_find(const char *name, struct error *error)
{
	struct suggestion near;

	for (const struct method *method = methods; method->name; method++)
		if (strcmp(method->name, name) == 0)
			return method;
	suggest_start(&near, name);
	for (const struct method *method = methods; method->name; method++)
		suggest_offer(&near, method->name);
	error_set(error, ERR_UNKNOWN_METHOD, "unknown method \"%.64s\"%s", name,
		  suggest_hint(&near));
	return NULL;
}

json_t *error_json(const struct error *error)
{
	return json_pack("{ss ss ss}", "code", error_name(error->code), "message", error->message,
			 "path", error->path);
}

json_t *call_result(struct call *call, json_t *result)
{
	if (!result)
		error_memory(&call->error);
	return result;
}

json_t *call_again(struct call *call)
{
	call->again = true;
	return NULL;
}

bool call_admits_var(void *context, const char *name, struct error *error)
{
	const struct call *call = context;

	return caller_may_use_var(call->daemon, call->caller, name) ||
	       failure(error, ERR_FORBIDDEN,
		       "client %s may not use the variable %s; see vars in its [client]",
		       call->caller->name, name);
}

bool call_has_right(struct call *call, enum right right, const char *method)
{
	static const char *const rights[] = {"read", "draw", "admin"};

	return caller_right(call->daemon, call->caller) >= right ||
	       failure(&call->error, ERR_FORBIDDEN, "%s needs the right to %s", method,
		       rights[right]);
}

static bool admit(struct call *call, const struct method *method, json_t *params, bool is_new)
{
	call->params = (struct params){.timeout = DEFAULT_TIMEOUT, .scale = 1, .persist = UNSET};
	call->target = NULL;
	if (!call_has_right(call, method->right, method->name) ||
	    (is_new && !caller_spend(call->daemon, call->caller, &call->error)) ||
	    !fields_parse(method->fields, params, &call->params, &call->error))
		return false;
	if (call->params.display) {
		call->target =
			scene_find_target(call->daemon->scene, call->params.display, &call->error);
		/* The usual message suggests names, which may not be this client's to know. */
		if (!call->target && call->caller->section && call->caller->section->displays)
			error_set(&call->error, call->error.code,
				  "there is no display or group \"%s\"; this client has %s",
				  call->params.display, call->caller->section->displays);
		if (!call->target)
			return false;
		if (!caller_may_use(call->daemon, call->caller, call->target))
			return failure(&call->error, ERR_FORBIDDEN, "client %s may not use %s%s",
				       call->caller->name,
				       call->target->display ? "" : "every member of ",
				       call->target->name);
	}
	return call->params.wait == WAIT_NONE || wait_prepare(call);
}

static json_t *run(struct call *call, const struct method *method, json_t *params,
		   struct album *album)
{
	struct scene *scene = call->daemon->scene;
	nsec budget = LIMIT_REQUEST_WORK * MSEC;

	call->again = false;
	if (!admit(call, method, params, call->prepared == 0 && !(album && album->developed)))
		return NULL;
	scene->album = album;
	scene->gate = (struct gate){call_admits_var, call};
	scene->budget = &budget;
	json_t *result = method->run(call);
	scene->album = NULL;
	scene->gate = (struct gate){0};
	scene->budget = NULL;
	return result;
}

/* A call that is queued, or whose pictures are with a worker. It is then made afresh. */
struct retry {
	struct detour detour;
	struct daemon *daemon;
	const struct method *method;
	json_t *params;
	size_t size;
	struct album album;
};

static void discard(struct daemon *daemon, json_t *json, size_t size)
{
	if (size > QUICK_TO_FREE)
		json_discard(&daemon->pool, json);
	else
		json_decref(json);
}

void call_discard(const struct call *call, json_t *json)
{
	discard(call->daemon, json, call->size);
}

static json_t *attempt(struct call *call, const struct method *method, json_t *params,
		       struct album *album)
{
	json_t *result = run(call, method, params, album);

	if (album->awaited)
		call_cancel(call);
	return result;
}

static void develop(struct task *task)
{
	album_develop(&((struct retry *)task)->album);
}

static json_t *try_again(struct detour *detour)
{
	struct retry *retry = (struct retry *)detour;
	json_t *result = attempt(detour->call, retry->method, retry->params, &retry->album);

	if (detour->call->again)
		return detour_continue(detour->call, detour);
	return retry->album.awaited ? detour_start(detour->call, detour) : result;
}

static void destroy_retry(struct detour *detour)
{
	struct retry *retry = (struct retry *)detour;

	album_clear(&retry->album);
	discard(retry->daemon, retry->params, retry->size);
	free(retry);
}

/* Calls that may cost about the same: of one method, on one display or on many, short or long. */
static unsigned kind_of(const struct call *call, const struct method *method, const json_t *params)
{
	const char *name = json_string_value(json_object_get(params, "display"));
	const struct target *target =
		name ? scene_find_target(call->daemon->scene, name, NULL) : NULL;

	return 4 * (unsigned)(method - methods + 1) + 2 * (target && target->display) +
	       (call->size > SHORT_MESSAGE);
}

/* It may take what is in the album. */
static json_t *put_off(struct call *call, const struct method *method, json_t *params,
		       struct album *album)
{
	struct retry *retry = malloc(sizeof(*retry));

	if (!retry)
		return call_result(call, NULL);
	*retry = (struct retry){{{develop}, try_again, destroy_retry},
				call->daemon,
				method,
				json_incref(params),
				call->size,
				*album};
	*album = (struct album){0};
	return (retry->album.awaited ? detour_start : detour_queue)(call, &retry->detour);
}

void call_conclude(struct call *call, json_t *result)
{
	if (call->deferred || call->detour)
		return;
	if (result && call->params.wait != WAIT_NONE) {
		wait_begin(call, result);
		return;
	}
	call_cancel(call);
	call->answer(call, result);
}

void call_start(struct call *call, const struct method *method, json_t *params)
{
	struct chores *chores = &call->daemon->dear_chores;

	call->kind = kind_of(call, method, params);
	bool waits = chores_slice_is_spent(chores) || chores_have_kind(chores, call->kind);
	nsec start = clock_mono();
	struct album album = {0};
	json_t *result = waits ? NULL : attempt(call, method, params, &album);

	if (waits || album.awaited || call->again)
		result = put_off(call, method, params, &album);
	album_clear(&album);
	call_conclude(call, result);
	chores->spent += clock_mono() - start;
}

bool call_now(struct call *call, const char *name, json_t *params)
{
	const struct method *method =
		call_result(call, params) ? method_find(name, &call->error) : NULL;
	nsec start = clock_mono();
	json_t *result = method ? run(call, method, params, call->album) : NULL;
	bool ok = result != NULL;

	call->daemon->dear_chores.spent += clock_mono() - start;
	json_decref(result);
	json_decref(params);
	return ok;
}
