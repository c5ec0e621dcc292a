#include "base/json.h"
#include "daemon/api/revoke.h"
#include "daemon/api/vars.h"
#include "daemon/state/backup.h"
#include "daemon/state/format.h"

/* A backup has every display and variable, so it is not for an admin of only some. */
static bool check_reach(struct call *call)
{
	return !caller_is_limited(call->caller) ||
	       failure(&call->error, ERR_FORBIDDEN,
		       "client %s is limited to some displays or variables, and a backup is of all",
		       call->caller->name);
}

json_t *method_backup_get(struct call *call)
{
	const struct daemon *daemon = call->daemon;

	return check_reach(call)
		       ? call_result(call, state_of_scene(daemon->scene, daemon->store->parked,
							  clock_now()))
		       : NULL;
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
		if (json_array_set_new(
			    screens, i,
			    revoke_review(call->daemon->config, json_array_get(screens, i))) != 0)
			return failure_memory(&call->error);
	return true;
}

json_t *method_backup_put(struct call *call)
{
	struct daemon *daemon = call->daemon;
	json_t *backup = call->params.backup;
	/* It is made first, so that a restore that took effect is never answered with an error. */
	json_t *result = check_reach(call) ? call_result(call, json_pack("{si}", "kept", 0)) : NULL;

	if (!result)
		return NULL;
	drop_fed(daemon, json_object_get(backup, "vars"));
	if (!review_orphans(call, json_object_get(backup, "screens")) ||
	    !backup_restore(daemon->store, backup, clock_now(), &call->error)) {
		json_decref(result);
		return NULL;
	}
	revoke_screens(daemon, NULL);
	call->target = scene_find_target(daemon->scene, "all", &call->error); /* for wait=shown */
	daemon_settle(daemon);
	(void)json_integer_set(
		json_object_get(result, "kept"),
		(json_int_t)json_array_size(json_object_get(daemon->store->parked, "screens")));
	return result;
}
