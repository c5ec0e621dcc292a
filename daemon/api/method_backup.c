#include <stdlib.h>

#include "base/discard.h"
#include "base/json.h"
#include "daemon/api/revoke.h"
#include "daemon/api/vars.h"
#include "daemon/scene/exchange.h"
#include "daemon/state/backup.h"
#include "daemon/state/snapshot.h"

/* A backup has every display and variable, so it is not for an admin of only some. */
static bool check_reach(struct call *call)
{
	return !caller_is_limited(call->caller) ||
	       failure(&call->error, ERR_FORBIDDEN,
		       "client %s is limited to some displays or variables, and a backup is of all",
		       call->caller->name);
}

struct backing_up {
	struct detour detour;
	struct snapshot *snapshot;
	json_t *state;
};

static void make_state(struct task *task)
{
	struct backing_up *b = (struct backing_up *)task;

	b->state = snapshot_state(b->snapshot);
}

static json_t *give_state(struct detour *detour)
{
	struct backing_up *b = (struct backing_up *)detour;
	json_t *state = b->state;

	b->state = NULL;
	return call_result(detour->call, state);
}

static void end_backup(struct detour *detour)
{
	struct backing_up *b = (struct backing_up *)detour;

	snapshot_destroy(b->snapshot);
	json_decref(b->state);
	free(b);
}

json_t *method_backup_get(struct call *call)
{
	const struct daemon *daemon = call->daemon;

	if (!check_reach(call))
		return NULL;
	struct backing_up *b = malloc(sizeof(*b));
	if (!b)
		return call_result(call, NULL);
	*b = (struct backing_up){{{make_state}, give_state, end_backup},
				 snapshot_take(daemon->scene, daemon->store->parked, clock_now())};
	return detour_start(call, &b->detour);
}

/* What a feed keeps here cannot be written, whatever it was where the backup was made. */
static void drop_fed(const struct daemon *daemon, json_t *vars)
{
	const struct feed_status *feed;

	STAILQ_FOREACH(feed, &daemon->feeds, link)
	(void)json_object_del(vars, feed->name); /* most are not there */
}

static bool review_orphans(struct call *call, json_t *screens)
{
	for (size_t i = 0; i < json_array_size(screens); i++)
		if (json_array_set_new(screens, i,
				       revoke_review(call->daemon->config, NULL,
						     json_array_get(screens, i))) != 0)
			return failure_memory(&call->error);
	return true;
}

struct restoring {
	struct detour detour;
	struct daemon *daemon;
	json_t *backup, *result;
	struct restore *restore;
	uint64_t generation; /* of the configuration that it is being restored under */
};

static void work(struct task *task)
{
	restore_work(((struct restoring *)task)->restore);
}

static void destroy(struct detour *detour)
{
	struct restoring *r = (struct restoring *)detour;

	exchange_abandon(r->daemon->scene);
	r->daemon->restoring = false;
	restore_destroy(r->restore);
	json_discard(&r->daemon->pool, r->backup);
	json_decref(r->result);
	free(r);
}

/* Also after a reload, which takes what has been staged away with the old scene. */
static bool begin(struct call *call, struct restoring *r)
{
	restore_destroy(r->restore);
	r->restore = restore_create(r->backup);
	r->generation = r->daemon->generation;
	if (!call_has_right(call, RIGHT_ADMIN, "backup.put"))
		return false;
	drop_fed(r->daemon, json_object_get(r->backup, "vars"));
	return check_reach(call) && review_orphans(call, json_object_get(r->backup, "screens")) &&
	       (r->restore || failure_memory(&call->error));
}

static json_t *conclude(struct call *call, struct restoring *r)
{
	struct daemon *daemon = r->daemon;

	revoke_screens(daemon);
	call->target = scene_find_target(daemon->scene, "all", NULL); /* for wait=shown */
	daemon_settle(daemon);
	(void)json_integer_set(
		json_object_get(r->result, "kept"),
		(json_int_t)json_array_size(json_object_get(daemon->store->parked, "screens")));
	return json_incref(r->result);
}

static json_t *advance(struct detour *detour)
{
	struct restoring *r = (struct restoring *)detour;
	struct call *call = detour->call;

	if (r->generation != r->daemon->generation)
		return begin(call, r) ? detour_start(call, detour) : NULL;
	switch (restore_advance(r->restore, r->daemon->store, clock_mono() + SLICE, &call->error)) {
	case PROGRESS_DONE:
		return conclude(call, r);
	case PROGRESS_PAUSED:
		return detour_continue(call, detour);
	case PROGRESS_AWAITS:
		return detour_start(call, detour);
	default:
		return NULL;
	}
}

json_t *method_backup_put(struct call *call)
{
	struct daemon *daemon = call->daemon;

	if (!check_reach(call))
		return NULL;
	if (daemon->restoring) {
		error_set(&call->error, ERR_TOO_MANY,
			  "another backup is being restored; try again");
		return NULL;
	}
	struct restoring *r = malloc(sizeof(*r));
	if (!r)
		return call_result(call, NULL);
	/* The result is made first, so that a restore that took effect never ends in an error. */
	*r = (struct restoring){{{work}, advance, destroy},
				daemon,
				json_incref(call->params.backup),
				call_result(call, json_pack("{si}", "kept", 0))};
	daemon->restoring = true;
	if (r->result && begin(call, r))
		return detour_start(call, &r->detour);
	destroy(&r->detour);
	return NULL;
}
