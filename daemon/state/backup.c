/* All that can fail comes first. The variables are the last of that, and change all together. */
#include "daemon/state/backup.h"

#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "daemon/scene/exchange.h"
#include "daemon/scene/image/album.h"
#include "daemon/state/format.h"
#include "daemon/state/format_vars.h"
#include "daemon/state/kept.h"

struct restore {
	json_t *backup;
	bool checked;
	struct error fault; /* that the check found */
	json_t *parked;	    /* what has found no place; NULL if the check failed */
	struct scene *vars; /* it has nothing else */
	size_t next;	    /* of the screens */
	struct album album;
};

struct restore *restore_create(json_t *backup)
{
	struct restore *r = calloc(1, sizeof(*r));

	if (r)
		r->backup = json_incref(backup);
	return r;
}

void restore_destroy(struct restore *r)
{
	if (!r)
		return;
	album_clear(&r->album);
	scene_destroy(r->vars);
	json_decref(r->parked);
	json_decref(r->backup);
	free(r);
}

static bool check(json_t *backup, struct error *error)
{
	if (!state_validate(backup, error)) {
		error_prefix(error, "this is no backup that can be restored");
		return false;
	}
	if (json_object_size(json_object_get(backup, "displays")) > LIMIT_BACKUP_DISPLAYS)
		return failure_at(error, "displays", ERR_TOO_MANY,
				  "the limit is %d displays in a backup", LIMIT_BACKUP_DISPLAYS);
	return json_array_size(json_object_get(backup, "screens")) <= LIMIT_BACKUP_SCREENS ||
	       failure_at(error, "screens", ERR_TOO_MANY, "the limit is %d screens in a backup",
			  LIMIT_BACKUP_SCREENS);
}

/* json_copy() would leave out what it has no memory for. */
static json_t *copy_object(json_t *object)
{
	json_t *copy = json_object();

	if (json_object_update(copy, object) == 0)
		return copy;
	json_decref(copy);
	return NULL;
}

static void prepare(struct restore *r)
{
	r->checked = true;
	if (!check(r->backup, &r->fault))
		return;
	r->vars = scene_create(NULL, &scene_quiet_hooks);
	if (r->vars && state_restore_vars(r->vars, json_object_get(r->backup, "vars"), clock_now()))
		r->parked = state_empty();
	json_put(&r->parked, "displays", copy_object(json_object_get(r->backup, "displays")));
	if (!r->parked)
		error_memory(&r->fault);
}

void restore_work(struct restore *r)
{
	if (r->checked)
		album_develop(&r->album);
	else
		prepare(r);
}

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

/* It also succeeds if the album has come to be awaited. */
static bool add_screen(struct restore *r, const struct store *store, json_t *entry,
		       struct error *error)
{
	struct scene *scene = *store->owner.scene;
	struct screen_key key = {scene_find_target(scene, text_at(entry, "display"), NULL),
				 text_at(entry, "client"), text_at(entry, "name")};

	if (!check_client(key.client, error))
		return false;
	if (key.target) {
		exchange_make_way(scene, key);
		/* Each is judged as its own request would be. */
		*scene->budget = LIMIT_REQUEST_WORK * MSEC;
		r->album.verbatim = true;
		if (state_write_screen(scene, entry, clock_now(), error) || r->album.awaited)
			return true;
		if (!may_keep(store, key, entry, error)) {
			error_prefix(error, "screen %s on %s", key.name, key.target->name);
			return failure_under(error, "screen");
		}
	}
	return kept_add(json_object_get(r->parked, "screens"), json_incref(entry),
			++scene->staged_serial) ||
	       failure_memory(error);
}

static enum progress add_screens(struct restore *r, const struct store *store, nsec until,
				 struct error *error)
{
	json_t *entries = json_object_get(r->backup, "screens");

	while (r->next < json_array_size(entries)) {
		if (!add_screen(r, store, json_array_get(entries, r->next), error)) {
			error_under_index(error, r->next);
			error_under(error, "screens");
			return PROGRESS_FAILED;
		}
		if (r->album.awaited)
			return PROGRESS_AWAITS;
		album_clear(&r->album);
		r->next++;
		if (clock_mono() >= until)
			return PROGRESS_PAUSED;
	}
	return PROGRESS_DONE;
}

static enum progress stage(struct restore *r, const struct store *store, nsec until,
			   struct error *error)
{
	struct scene *scene = *store->owner.scene;
	nsec budget;

	scene->album = &r->album;
	scene->budget = &budget;
	r->vars->vars.beneath = &scene->vars;
	exchange_resume(scene, &r->vars->vars);
	enum progress progress = add_screens(r, store, until, error);
	exchange_pause(scene);
	r->vars->vars.beneath = NULL;
	scene->album = NULL;
	scene->budget = NULL;
	return progress;
}

static void commit(struct restore *r, struct store *store)
{
	struct scene *scene = *store->owner.scene;
	json_t *displays = json_object_get(r->parked, "displays"), *before = store->parked;

	kept_raise_serials(json_object_get(r->parked, "screens"), scene->serial);
	exchange_commit(scene);
	for (const struct target *target = scene->targets; target->display; target = target->next) {
		state_apply_settings(scene, target->display,
				     json_object_get(displays, target->name));
		(void)json_object_del(displays, target->name); /* it may have had none */
	}
	store->parked = r->parked;
	r->parked = before;
}

enum progress restore_advance(struct restore *r, struct store *store, nsec until,
			      struct error *error)
{
	struct scene *scene = *store->owner.scene;

	if (!r->parked) {
		*error = r->fault;
		return PROGRESS_FAILED;
	}
	enum progress progress = stage(r, store, until, error);
	if (progress != PROGRESS_DONE)
		return progress;
	if (!exchange_fits(scene, error) || !scene_replace_vars(scene, &r->vars->vars, error))
		return PROGRESS_FAILED;
	commit(r, store);
	return PROGRESS_DONE;
}
