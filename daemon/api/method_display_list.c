/* With hundreds of displays, the list is made a slice at a time. */
#include "autoconfig.h"

#include <stdlib.h>

#include "base/json.h"
#include "daemon/api/display_json.h"

struct listing {
	struct detour detour;
	uint64_t generation; /* of the configuration that `next` is from */
	const struct target *next;
	json_t *displays, *groups, *made;
};

static json_t *state_json(const struct store *store)
{
	return json_pack("{sb sI ss?}", "enabled", store->path != NULL, "writes",
			 (json_int_t)store->writes, "last_error",
			 store->last_error[0] ? store->last_error : NULL);
}

static json_t *caller_json(const struct caller *caller)
{
	static const char *const rights[] = {"read", "draw", "admin"};
	const struct client_config *client = caller->section;
	json_t *json = json_pack("{ss ss si sb}", "client", caller->name, "right",
				 rights[caller->right], "max_layer", caller_max_layer(caller),
				 "limited", caller_is_limited(caller));

	if (!client || client->all_vars)
		return json;
	json_t *vars = json_array();
	for (const char *const *name = client->var_names; name && *name; name++)
		json_push(&vars, json_string(*name));
	json_put(&json, "vars", vars);
	return json;
}

/* The clock that schedules go by, which need not be the caller's. */
static json_t *time_json(void)
{
	struct tm local = zone_split(zone_find(NULL, NULL), clock_now().wall / SEC);
	char text[32];

	return strftime(text, sizeof(text), "%FT%T%z", &local) > 0 ? json_string(text)
								   : json_null();
}

static void start(struct listing *listing, const struct daemon *daemon)
{
	json_decref(listing->displays);
	json_decref(listing->groups);
	json_decref(listing->made);
	listing->generation = daemon->generation;
	listing->next = daemon->scene->targets;
	listing->displays = json_array();
	listing->groups = json_array();
	listing->made = json_object();
}

static void add_some(struct call *call, struct listing *listing)
{
	nsec until = clock_mono() + SLICE;

	do {
		const struct target *target = listing->next;

		listing->next = target->next;
		if (!caller_may_use(call->daemon, call->caller, target))
			continue;
		if (target->display)
			json_push(&listing->displays,
				  display_json(call, target->display->owner, call->params.stack,
					       listing->made));
		else
			json_push(&listing->groups, group_json(target));
	} while (listing->next && clock_mono() < until);
}

static json_t *advance(struct call *call, struct listing *listing)
{
	add_some(call, listing);
	if (listing->next)
		return detour_continue(call, &listing->detour);
	json_t *displays = listing->displays, *groups = listing->groups;

	listing->displays = listing->groups = NULL;
	return call_result(call, json_pack("{so so so so so ss}", "displays", displays, "groups",
					   groups, "state", state_json(call->daemon->store),
					   "caller", caller_json(call->caller), "time", time_json(),
					   "version", PACKAGE_VERSION));
}

static json_t *go_on(struct detour *detour)
{
	struct listing *listing = (struct listing *)detour;
	struct call *call = detour->call;

	if (!call_has_right(call, RIGHT_READ, "display.list"))
		return NULL;
	if (listing->generation != call->daemon->generation)
		start(listing, call->daemon);
	return advance(call, listing);
}

static void destroy(struct detour *detour)
{
	struct listing *listing = (struct listing *)detour;

	json_decref(listing->displays);
	json_decref(listing->groups);
	json_decref(listing->made);
	free(listing);
}

json_t *method_display_list(struct call *call)
{
	struct listing *listing = malloc(sizeof(*listing));

	if (!listing)
		return call_result(call, NULL);
	*listing = (struct listing){{.finish = go_on, .destroy = destroy}};
	start(listing, call->daemon);
	json_t *result = advance(call, listing);
	if (listing->detour.trips == 0)
		destroy(&listing->detour);
	return result;
}
