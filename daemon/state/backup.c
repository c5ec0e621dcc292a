/* All that can fail comes first. The variables are the last of that, and change all together. */
#include "daemon/state/backup.h"

#include <string.h>

#include "base/json.h"
#include "daemon/scene/exchange.h"
#include "daemon/scene/image/album.h"
#include "daemon/state/format.h"
#include "daemon/state/format_vars.h"

static const char *text_at(const json_t *entry, const char *key)
{
	return json_string_value(json_object_get(entry, key));
}

static bool check_client(const char *name, struct error *error)
{
	char clean[CLIENT_NAME_MAX + 1];

	str_format(clean, sizeof(clean), "%s", name);
	str_make_printable(clean);
	return (name[0] && name[0] != CLIENT_TRANSIENT && strcmp(name, CLIENT_FILES) != 0 &&
		strcmp(clean, name) == 0) ||
	       failure_at(error, "client", ERR_BAD_VALUE, "\"%s\" is not a lasting client", clean);
}

/* A screen that only lacks its font is kept, as at a start. So are an orphan and one that is kept
 * now. */
static bool may_keep(const struct store *store, struct screen_key key, const json_t *entry,
		     const struct error *error)
{
	return error->code != ERR_NO_MEMORY &&
	       (str_same(strrchr(error->path, '/'), "/font") || json_object_get(entry, "orphan") ||
		json_equal(store_find_kept(store, key), json_object_get(entry, "screen")));
}

static bool add_screen(const struct store *store, struct exchange *exchange, json_t *entry,
		       json_t *kept, struct instant now, struct error *error)
{
	struct scene *scene = exchange->scene;
	struct screen_key key = {scene_find_target(scene, text_at(entry, "display"), error),
				 text_at(entry, "client"), text_at(entry, "name")};

	if (!check_client(key.client, error))
		return false;
	if (key.target) {
		exchange_make_way(exchange, key);
		/* Each is judged as its own request would be. */
		if (scene->budget)
			*scene->budget = LIMIT_REQUEST_WORK * MSEC;
		/* The rest go on after one that awaits, so that all pictures are developed in one
		 * go. */
		if (state_write_screen(scene, entry, now, error) ||
		    (scene->album && scene->album->awaited))
			return true;
		if (!may_keep(store, key, entry, error)) {
			error_prefix(error, "screen %s on %s", key.name, key.target->name);
			return failure_under(error, "screen");
		}
	}
	return json_array_append(kept, entry) == 0 || failure_memory(error);
}

static bool add_screens(const struct store *store, struct exchange *exchange, json_t *entries,
			json_t *kept, struct instant now, struct error *error)
{
	struct album *album = exchange->scene->album;
	json_t *entry;
	size_t i;

	if (json_array_size(entries) > LIMIT_BACKUP_SCREENS)
		return failure_at(error, "screens", ERR_TOO_MANY,
				  "the limit is %d screens in a backup", LIMIT_BACKUP_SCREENS);
	if (album)
		album->verbatim = true;
	json_array_foreach (entries, i, entry) {
		if (!add_screen(store, exchange, entry, kept, now, error)) {
			error_under_index(error, i);
			return failure_under(error, "screens");
		}
	}
	return !album || !album->awaited;
}

static bool replace_vars(struct scene *scene, json_t *vars, struct instant now, struct error *error)
{
	struct scene *staging = scene_create(NULL, &scene_quiet_hooks);
	bool ok = staging && state_restore_vars(staging, vars, now)
			  ? scene_replace_vars(scene, &staging->vars, error)
			  : failure_memory(error);

	scene_destroy(staging);
	return ok;
}

/* A state with the settings of the displays that are not configured. */
static json_t *park_settings(const struct scene *scene, json_t *displays)
{
	json_t *parked = state_empty(), *others = json_object(), *settings;
	struct error ignored;
	const char *name;

	json_object_foreach (displays, name, settings) {
		const struct target *target = scene_find_target(scene, name, &ignored);

		if (!target || !target->display)
			json_put(&others, name, json_incref(settings));
	}
	json_put(&parked, "displays", others);
	return parked;
}

bool backup_restore(struct store *store, json_t *backup, struct instant now, struct error *error)
{
	struct scene *scene = *store->owner.scene;
	json_t *displays = json_object_get(backup, "displays");
	struct exchange exchange;

	if (!state_validate(backup, error)) {
		error_prefix(error, "this is no backup that can be restored");
		return false;
	}
	json_t *parked = park_settings(scene, displays);
	if (!parked)
		return failure_memory(error);
	exchange_begin(&exchange, scene);
	if (!add_screens(store, &exchange, json_object_get(backup, "screens"),
			 json_object_get(parked, "screens"), now, error) ||
	    !replace_vars(scene, json_object_get(backup, "vars"), now, error)) {
		exchange_abandon(&exchange);
		json_decref(parked);
		return false;
	}
	exchange_commit(&exchange);
	for (const struct target *target = scene->targets; target->display; target = target->next)
		state_apply_settings(scene, target->display,
				     json_object_get(displays, target->name));
	json_decref(store->parked);
	store->parked = parked;
	return true;
}
