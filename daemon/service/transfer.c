#include "daemon/service/transfer.h"

#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "base/log.h"
#include "daemon/api/revoke.h"
#include "daemon/scene/image/album.h"
#include "daemon/state/format.h"
#include "daemon/state/format_vars.h"
#include "daemon/state/kept.h"
#include "daemon/state/snapshot.h"

/* Clients may change screens faster than they are copied, so the last pass does not pause. */
enum { PAUSING_PASSES = 3 };

/* The last slice has no time for thousands of lines. */
enum { MOST_LOGGED = 100 };

struct copy {
	uint64_t serial; /* of the original */
	json_t *source;	 /* as it was copied */
	struct screen *screen;
	char *fault;	 /* why there is no screen */
	json_t *entry;	 /* then, what is to be kept of it; or NULL */
	nsec resumed_at; /* 0 if it has yet to be */
	uint64_t place; /* its serial in the new scene, which it is kept with if it has no screen */
};

struct transfer {
	struct daemon *daemon;
	struct setup *setup;
	struct scene *scene;
	struct album album;

	json_t *kept, *still_kept; /* the store's entries, and those that have found no place */
	size_t next_kept;

	uint64_t passed; /* the serial up to which this pass has come */
	int passes;
	int count;
	struct copy copies[LIMIT_SCREENS]; /* in the originals' order */
};

struct transfer *transfer_create(struct daemon *daemon, struct setup *setup, struct scene *scene)
{
	struct transfer *t = calloc(1, sizeof(*t));

	if (!t)
		return NULL;
	t->daemon = daemon;
	t->setup = setup;
	t->scene = scene;
	/* The variables go first, so that screens are built with their values. */
	if (daemon->scene
		    ? scene_copy_vars(scene, daemon->scene)
		    : state_restore_vars(scene, json_object_get(daemon->store->parked, "vars"),
					 clock_now()))
		return t;
	free(t);
	return NULL;
}

static void forget_copies(struct transfer *t)
{
	while (t->count > 0) {
		json_decref(t->copies[--t->count].source);
		json_decref(t->copies[t->count].entry);
		free(t->copies[t->count].fault);
	}
	json_decref(t->kept);
	json_decref(t->still_kept);
}

void transfer_destroy(struct transfer *t)
{
	if (!t)
		return;
	forget_copies(t);
	album_clear(&t->album);
	free(t);
}

void transfer_develop(struct transfer *t)
{
	album_develop(&t->album);
}

/* After one screen's write. */
static enum progress assess(struct transfer *t, nsec until)
{
	if (t->album.awaited)
		return PROGRESS_AWAITS;
	album_clear(&t->album);
	return clock_mono() < until ? PROGRESS_DONE : PROGRESS_PAUSED;
}

static enum progress out_of_memory(struct error *error)
{
	error_memory(error);
	return PROGRESS_FAILED;
}

static enum progress add_files(struct transfer *t, nsec until, struct error *error)
{
	enum progress progress = PROGRESS_DONE;

	while (progress == PROGRESS_DONE && setup_has_screens(t->setup)) {
		if (!setup_add_screen(t->setup, t->scene, clock_now(), error) && !t->album.awaited)
			return PROGRESS_FAILED;
		progress = assess(t, until);
	}
	return progress;
}

static bool is_from_file(const struct screen *screen)
{
	return strcmp(screen->client->name, CLIENT_FILES) == 0;
}

/* These end with a reload, since nothing says whose right put them up. */
static bool is_label(const struct screen *screen)
{
	return strcmp(screen->client->name, CLIENT_IDENTIFY) == 0;
}

/* Entries seldom go, or are replaced by a backup's, so we start again if they have. */
static bool take_kept(struct transfer *t)
{
	json_t *kept = json_object_get(t->daemon->store->parked, "screens");

	if (t->kept && json_equal(kept, t->kept))
		return true;
	for (struct screen *screen = TAILQ_FIRST(&t->scene->screens), *next; screen;
	     screen = next) {
		next = TAILQ_NEXT(screen, link);
		if (!is_from_file(screen))
			scene_remove(t->scene, screen);
	}
	scene_reap(t->scene);
	forget_copies(t);
	t->kept = json_array();
	t->still_kept = json_array();
	t->next_kept = 0;
	t->passed = 0;
	return t->still_kept && json_array_extend(t->kept, kept) == 0;
}

/* It removes a screen of the new scene that its client may not show. */
static bool is_allowed(struct transfer *t, struct screen *screen, struct error *error)
{
	if (revoke_allows(t->setup->config, t->daemon->store->grants, screen, error))
		return true;
	scene_remove(t->scene, screen);
	scene_reap(t->scene);
	return false;
}

static struct screen *find_entry(const struct scene *scene, const json_t *entry)
{
	const char *display = json_string_value(json_object_get(entry, "display"));
	struct screen_key key = {scene_find_target(scene, display, NULL),
				 json_string_value(json_object_get(entry, "client")),
				 json_string_value(json_object_get(entry, "name"))};

	return key.target ? scene_find(scene, key) : NULL;
}

/* False if it has to stay kept, or the album is awaited. */
static bool bring_back(struct transfer *t, json_t *entry)
{
	struct error error;

	t->album.verbatim = true;
	/* A restore can leave a running screen of that name, and its copy must not be replaced. */
	if (t->daemon->scene && find_entry(t->daemon->scene, entry) &&
	    find_entry(t->scene, entry)) {
		error_set(&error, ERR_BAD_VALUE, "another screen has its name");
	} else if (state_write_screen(t->scene, entry, clock_now(), &error)) {
		struct screen *screen = find_entry(t->scene, entry); /* none if its time is over */

		if (!screen || is_allowed(t, screen, &error))
			return true;
	}
	if (!t->album.awaited)
		state_log_kept(entry, &error);
	return false;
}

/* Those that are older than the screen with that serial. */
static enum progress add_kept(struct transfer *t, uint64_t serial, nsec until, struct error *error)
{
	enum progress progress = PROGRESS_DONE;

	while (progress == PROGRESS_DONE && kept_serial(t->kept, t->next_kept) < serial) {
		json_t *entry = revoke_review(t->setup->config, t->daemon->store->grants,
					      kept_entry(t->kept, t->next_kept));

		bool ok =
			entry && (bring_back(t, entry) || t->album.awaited ||
				  kept_add(t->still_kept, json_incref(entry), ++t->scene->serial));
		json_decref(entry);
		if (!ok)
			return out_of_memory(error);
		t->next_kept += !t->album.awaited;
		progress = assess(t, until);
	}
	return progress;
}

static void clear_copy(struct transfer *t, struct copy *copy)
{
	if (copy->screen) {
		scene_remove(t->scene, copy->screen);
		scene_reap(t->scene);
	}
	json_decref(copy->source);
	json_decref(copy->entry);
	free(copy->fault);
}

/* Those from `index` on whose originals, from before that serial, have gone. */
static void drop_copies(struct transfer *t, int index, uint64_t serial)
{
	int end = index;

	for (; end < t->count && t->copies[end].serial < serial; end++)
		clear_copy(t, &t->copies[end]);
	if (end > index)
		memmove(&t->copies[index], &t->copies[end],
			(size_t)(t->count - end) * sizeof(struct copy));
	t->count -= end - index;
}

/* Nothing happens to such a screen, so the last slice need not go through all its views. */
static bool lies_still(const struct screen *screen)
{
	return screen->content->dwell <= 0 && !screen_is_visible(screen);
}

/* Its client may lose the right to draw at this same reload. NULL for want of memory. */
static json_t *entry_to_keep(const struct transfer *t, const struct screen *original)
{
	json_t *entry = state_of_screen(original, clock_now());
	json_t *reviewed = revoke_review(t->setup->config, t->daemon->store->grants, entry);

	json_decref(entry);
	return reviewed;
}

/* False for want of memory. */
static bool make_copy(struct transfer *t, struct copy *copy, const struct screen *original)
{
	struct error error;
	struct target *target = scene_find_target(t->scene, original->target->name, &error);

	t->album.verbatim = true;
	struct screen *screen =
		target ? scene_copy(t->scene, target, original, clock_now(), &error) : NULL;
	if (t->album.awaited)
		return true;
	/* A new copy has taken the place of any old one. */
	copy->screen = screen ? NULL : copy->screen;
	clear_copy(t, copy);
	uint64_t place = screen ? screen->serial : copy->place ? copy->place : ++t->scene->serial;
	*copy = (struct copy){original->serial, json_incref(original->content->source),
			      .place = place};
	if (!screen || !is_allowed(t, screen, &error)) {
		copy->fault = strdup(error.message);
		copy->entry = screen_is_stored(original) ? entry_to_keep(t, original) : NULL;
		return copy->fault && error.code != ERR_NO_MEMORY &&
		       (copy->entry || !screen_is_stored(original));
	}
	copy->screen = screen;
	if (lies_still(original)) {
		screen_resume(t->scene, screen, original);
		copy->resumed_at = clock_mono();
	}
	return true;
}

/* It is done once a whole pass has needed no pause. */
static enum progress copy_running(struct transfer *t, nsec until, struct error *error)
{
	const struct screen *original;
	bool whole = t->passed == 0;
	int i = 0;

	TAILQ_FOREACH (original, &t->daemon->scene->screens, link) {
		if (is_from_file(original) || is_label(original))
			continue;
		drop_copies(t, i, original->serial);
		if (i == t->count)
			t->copies[t->count++] = (struct copy){original->serial};
		struct copy *copy = &t->copies[i++];
		if (original->serial <= t->passed || copy->source == original->content->source)
			continue;
		enum progress progress = add_kept(t, original->serial, until, error);
		if (progress != PROGRESS_DONE) {
			t->passed = original->serial - 1;
			return progress;
		}
		if (!make_copy(t, copy, original))
			return out_of_memory(error);
		progress = assess(t, t->passes < PAUSING_PASSES ? until : NEVER);
		if (progress != PROGRESS_DONE) {
			t->passed = original->serial - (progress == PROGRESS_AWAITS);
			return progress;
		}
	}
	drop_copies(t, i, UINT64_MAX);
	enum progress progress = add_kept(t, UINT64_MAX, until, error);
	if (progress != PROGRESS_DONE) {
		t->passed = t->daemon->scene->serial;
		return progress;
	}
	t->passed = 0;
	t->passes++;
	return whole ? PROGRESS_DONE : PROGRESS_PAUSED;
}

static void resume_from_file(struct transfer *t, const struct screen *old)
{
	struct screen_key key = {scene_find_target(t->scene, old->target->name, NULL), CLIENT_FILES,
				 old->name};
	struct screen *screen = key.target ? scene_find(t->scene, key) : NULL;

	if (screen)
		screen_resume(t->scene, screen, old);
}

/* False for want of memory. */
static bool resume_all(struct transfer *t)
{
	const struct copy *copy = t->copies;
	const struct screen *old;
	int left_out = 0;

	TAILQ_FOREACH (old, &t->daemon->scene->screens, link) {
		if (is_from_file(old))
			resume_from_file(t, old);
		if (is_label(old) || (!is_from_file(old) && !copy->screen))
			screen_tell_hidden(t->daemon->scene, old);
		if (is_from_file(old) || is_label(old))
			continue;
		if (copy->screen && old->in_play_at >= copy->resumed_at)
			screen_resume(t->scene, copy->screen, old);
		else if (!copy->screen && left_out++ < MOST_LOGGED)
			log_warning("screen %s of %s is %s: %s", old->name, old->client->name,
				    copy->entry ? "kept, but not shown" : "removed", copy->fault);
		if (copy->entry && !kept_add(t->still_kept, json_incref(copy->entry), copy->place))
			return false;
		copy++;
	}
	if (left_out > MOST_LOGGED)
		log_warning("%d more screens are not shown", left_out - MOST_LOGGED);
	return true;
}

static enum progress conclude(struct transfer *t, json_t **parked, struct error *error)
{
	const struct scene *old = t->daemon->scene;
	json_t *before = t->daemon->store->parked;
	json_t *settings = old ? state_of_settings(old, before)
			       : json_incref(json_object_get(before, "displays"));
	/* The variables may have changed meanwhile. */
	bool ok = settings && (!old || (resume_all(t) && scene_copy_vars(t->scene, old)));

	*parked = ok ? state_empty() : NULL;
	json_put(parked, "displays", state_restore_settings(t->scene, settings));
	json_put(parked, "screens", json_incref(t->still_kept));
	json_decref(settings);
	return *parked ? PROGRESS_DONE : out_of_memory(error);
}

enum progress transfer_advance(struct transfer *t, nsec until, json_t **parked, struct error *error)
{
	t->scene->album = &t->album;
	enum progress progress = add_files(t, until, error);
	if (progress == PROGRESS_DONE && !take_kept(t))
		progress = out_of_memory(error);
	if (progress == PROGRESS_DONE)
		progress = t->daemon->scene ? copy_running(t, until, error)
					    : add_kept(t, UINT64_MAX, until, error);
	t->scene->album = NULL;
	return progress == PROGRESS_DONE ? conclude(t, parked, error) : progress;
}
