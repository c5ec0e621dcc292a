#include "autoconfig.h"

#include <inttypes.h>
#include <string.h>

#include "base/arith.h"
#include "base/json.h"
#include "base/suggest.h"
#include "daemon/api/call.h"

enum { NOTIFICATION_LAYER = 900, NOTIFICATION_DWELL = 5 };

/* Whose screens the call is about; NULL if the caller may not name them. */
static const char *owner(struct call *call, bool writes)
{
	const char *named = call->params.client;
	char clean[CLIENT_NAME_MAX + 1];

	if (!named || strcmp(named, call->caller->name) == 0)
		return call->caller->name;
	str_format(clean, sizeof(clean), "%s", named);
	str_make_printable(clean);
	if (call->caller->right < RIGHT_ADMIN)
		error_set(&call->error, ERR_FORBIDDEN, "only an admin can name another client");
	else if (!named[0] || strcmp(clean, named) != 0)
		error_set(&call->error, ERR_BAD_VALUE,
			  "client must be a name with no control character");
	else if (writes && named[0] == CLIENT_TRANSIENT &&
		 !(call->params.name &&
		   scene_find(call->daemon->scene,
			      (struct screen_key){call->target, named, call->params.name})))
		error_set(&call->error, ERR_FORBIDDEN,
			  "only a connection itself can add to its screens");
	else
		return named;
	error_under(&call->error, "client");
	return NULL;
}

static void explain_missing(struct call *call, struct screen_key key)
{
	const struct screen *screen;
	struct suggestion near;

	if (store_find_kept(call->daemon->store, key)) {
		error_set(&call->error, ERR_UNKNOWN_SCREEN,
			  "screen \"%s\" is kept, but not shown; the log says why", key.name);
		return;
	}
	suggest_start(&near, key.name);
	TAILQ_FOREACH (screen, &call->daemon->scene->screens, link) {
		bool own = strcmp(screen->client->name, key.client) == 0;

		if (strcmp(screen->name, key.name) == 0 &&
		    (own || call->caller->right == RIGHT_ADMIN) &&
		    caller_may_use(call->daemon, call->caller, screen->target)) {
			error_set(
				&call->error, ERR_UNKNOWN_SCREEN,
				"client %s has no screen \"%s\" on %s, but client %s has one on %s",
				key.client, key.name, key.target->name, screen->client->name,
				screen->target->name);
			return;
		}
		if (own && screen->target == key.target)
			suggest_offer(&near, screen->name);
	}
	error_set(&call->error, ERR_UNKNOWN_SCREEN, "client %s has no screen \"%s\" on %s%s",
		  key.client, key.name, key.target->name, suggest_hint(&near));
}

static struct screen *find(struct call *call)
{
	struct screen_key key = {call->target, owner(call, false), call->params.name};
	struct screen *screen = key.client ? scene_find(call->daemon->scene, key) : NULL;

	if (key.client && !screen)
		explain_missing(call, key);
	return screen;
}

/* The source of the call's screen, if that is kept and not in the scene. */
static json_t *find_kept(struct call *call, struct screen_key *key)
{
	*key = (struct screen_key){call->target, owner(call, false), call->params.name};
	return key->client && !scene_find(call->daemon->scene, *key)
		       ? store_find_kept(call->daemon->store, *key)
		       : NULL;
}

/* It is made before the write, so that a write that took effect is never answered with an error. */
static json_t *receipt(struct call *call, const char *name)
{
	return call_result(call, json_pack("{ss ss so*}", "display", call->target->name, "name",
					   name, "saved",
					   call->params.wait == WAIT_SAVED ? json_true() : NULL));
}

static void note_if_unsaved(json_t *result, const struct screen *screen)
{
	/* To replace a value needs no memory. */
	if (screen && !screen_is_stored(screen) && json_object_get(result, "saved"))
		(void)json_object_set(result, "saved", json_false());
}

static json_t *conclude(struct call *call, json_t *result, bool done)
{
	if (!done) {
		json_decref(result);
		return NULL;
	}
	daemon_settle(call->daemon);
	return result;
}

json_t *method_screen_list(struct call *call)
{
	const char *client = owner(call, false);
	const struct screen *screen;

	if (!client)
		return NULL;
	json_t *list = json_array();
	TAILQ_FOREACH (screen, &call->target->screens, target_link) {
		if (strcmp(screen->client->name, client) != 0)
			continue;
		json_t *item =
			json_pack("{ss ss si sb sO}", "name", screen->name, "client", client,
				  "layer", screen->content->layer, "visible",
				  screen_is_visible(screen), "screen", screen->content->source);
		if (screen->expires != NEVER)
			json_put(&item, "expires_in",
				 json_real(nsec_to_seconds(
					 later(0, screen->expires - clock_mono()))));
		json_push(&list, item);
	}
	return call_result(call, json_pack("{so}", "screens", list));
}

json_t *method_screen_get(struct call *call)
{
	const struct screen *screen = find(call);

	return screen ? json_incref(screen->content->source) : NULL;
}

/* `otherwise` is the layer that the screen has if the write names none. */
static bool check_layer(struct call *call, int otherwise)
{
	/* The layer that is checked must be the one that will be read. */
	if (!fields_tidy(content_fields, call->params.screen, &call->error))
		return false;
	const json_t *given = json_object_get(call->params.screen, "layer");
	int most = caller_max_layer(call->caller);

	return most == LIMIT_LAYER || (given ? json_number_value(given) : otherwise) <= most ||
	       failure_at(&call->error, "layer", ERR_FORBIDDEN, "client %s may use layers up to %d",
			  call->caller->name, most);
}

static json_t *put(struct call *call, const char *client, const char *name, enum write_kind kind)
{
	struct screen_key key = {call->target, client, name};
	json_t *result = client && check_layer(call, 0) ? receipt(call, name) : NULL;
	const struct screen *screen =
		result ? scene_write(call->daemon->scene, key, call->params.screen, kind,
				     clock_now(), &call->error)
		       : NULL;

	if (screen)
		store_forget_kept(call->daemon->store, key);
	note_if_unsaved(result, screen);
	return conclude(call, result, screen);
}

json_t *method_screen_put(struct call *call)
{
	return put(call, owner(call, true), call->params.name, WRITE_PUT);
}

/* It takes effect only if it makes the screen fit to be shown. */
static json_t *patch_kept(struct call *call, struct screen_key key, json_t *kept)
{
	/* A write tidies its source, and a thread may be saving this one. */
	json_t *patch = call->params.screen, *copy = call_result(call, json_deep_copy(kept));
	json_t *source = call->params.screen =
		copy ? content_patch_source(copy, patch, &call->error) : NULL;
	json_t *result = source ? put(call, key.client, key.name, WRITE_PUT) : NULL;

	if (source && !result)
		content_blame_patch(source, patch, &call->error);
	call->params.screen = patch;
	json_decref(source);
	json_decref(copy);
	return result;
}

json_t *method_screen_patch(struct call *call)
{
	struct screen_key key;
	json_t *kept = find_kept(call, &key);

	if (kept)
		return patch_kept(call, key, kept);
	struct screen *screen = find(call);
	json_t *result = screen && check_layer(call, screen->content->layer)
				 ? receipt(call, screen->name)
				 : NULL;
	screen = result ? scene_patch(call->daemon->scene, screen, call->params.screen, clock_now(),
				      &call->error)
			: NULL;
	note_if_unsaved(result, screen);
	return conclude(call, result, screen);
}

json_t *method_screen_delete(struct call *call)
{
	struct screen_key key;
	bool kept = find_kept(call, &key);
	struct screen *screen = kept ? NULL : find(call);
	json_t *result = kept || screen ? receipt(call, key.name) : NULL;

	if (!result)
		return NULL;
	note_if_unsaved(result, screen);
	store_forget_kept(call->daemon->store, key);
	if (screen)
		scene_remove(call->daemon->scene, screen);
	return conclude(call, result, true);
}

const struct field notification_fields[] = {
	{"hold", FIELD_BOOL, 0,
	 "It stays, taking turns with other notifications, until it is dismissed."},
	{0},
};

static bool set_default(json_t *screen, const char *key, json_t *value)
{
	json_t *given = json_object_get(screen, key);

	if (!given || json_is_null(given))
		return json_object_set_new(screen, key, value) == 0;
	json_decref(value);
	return true;
}

/* A notification is a high layer, a dwell and one turn. */
static bool make_notification(json_t *screen, int layer, struct error *error)
{
	bool hold = false;

	if (!fields_read(notification_fields, screen, &hold, error))
		return false;
	return ((!json_object_get(screen, "hold") || json_object_del(screen, "hold") == 0) &&
		set_default(screen, "layer", json_integer(layer)) &&
		set_default(screen, "dwell", json_integer(NOTIFICATION_DWELL)) &&
		set_default(screen, "persist", json_boolean(hold)) &&
		(hold || set_default(screen, "turns", json_integer(1)))) ||
	       failure_memory(error);
}

static json_t *notify(struct call *call)
{
	char name[LIMIT_NAME + 1];
	struct screen_key key = {call->target, owner(call, true), name};

	if (!key.client ||
	    !make_notification(call->params.screen,
			       min_int(NOTIFICATION_LAYER, caller_max_layer(call->caller)),
			       &call->error))
		return NULL;
	if (call->params.name)
		return put(call, key.client, call->params.name, WRITE_RESTART);
	do
		str_format(name, sizeof(name), "notification-%" PRIu64,
			   ++call->daemon->notifications);
	while (scene_find(call->daemon->scene, key) || store_find_kept(call->daemon->store, key));
	return put(call, key.client, name, WRITE_RESTART);
}

/* It works on a copy, since a call with large pictures is made twice. */
json_t *method_notify(struct call *call)
{
	json_t *given = call->params.screen, *copy = call->params.screen = json_object();
	json_t *result =
		json_object_update(copy, given) == 0 ? notify(call) : call_result(call, NULL);

	call->params.screen = given;
	json_decref(copy);
	return result;
}

json_t *method_hello(struct call *call)
{
	struct caller *caller = call->caller;
	char name[sizeof(caller->name)];

	if (caller->credential != BY_USER) {
		error_set(&call->error, ERR_UNSUPPORTED,
			  "hello is for the socket; over HTTP, send Vfd-Client");
		return NULL;
	}
	str_format(name, sizeof(name), "%s:%s", caller->user, call->params.client);
	json_t *result =
		call_result(call, json_pack("{ss ss}", "client", name, "version", PACKAGE_VERSION));
	if (result)
		memcpy(caller->name, name, sizeof(name));
	return result;
}
