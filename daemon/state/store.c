#include "daemon/state/store.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/json.h"
#include "base/log.h"
#include "base/timer.h"
#include "daemon/state/format.h"
#include "daemon/state/kept.h"
#include "daemon/state/snapshot.h"

/* The file wraps each screen in three more levels. */
enum { STATE_DEPTH = LIMIT_JSON_DEPTH + 3 };

nsec store_due(nsec changed_at, nsec written_at)
{
	return later(changed_at + STORE_FIRST_DELAY, written_at + STORE_INTERVAL);
}

static void report(struct store *store, const char *what, const char *cause)
{
	struct error error;

	error_set(&error, ERR_NOT_SAVED, "%s %s: %s", what, store->path, cause);
	if (strcmp(store->last_error, error.message) != 0)
		log_warning("%s", error.message);
	str_format(store->last_error, sizeof(store->last_error), "%s", error.message);
}

static void schedule(struct store *store)
{
	if (store->saved < store->changes && !store->frozen && !job_running(&store->job))
		timer_set(store->timer,
			  store->forced ? 0 : store_due(store->changed_at, store->written_at));
}

/* On the worker. */
static void write_snapshot(void *context)
{
	struct store *store = context;
	json_t *state = snapshot_state(store->snapshot);

	if (store->snapshot_grants)
		json_put(&state, "grants", json_incref(store->snapshot_grants));
	char *text = state ? json_dumps(state, JSON_COMPACT) : NULL;
	json_decref(state);
	store->status = text ? file_replace(store->path, text, strlen(text), 0600) : ENOMEM;
	free(text);
}

static void on_written(void *context)
{
	struct store *store = context;
	char before[sizeof(store->last_error)];

	memcpy(before, store->last_error, sizeof(before));
	snapshot_destroy(store->snapshot);
	json_decref(store->snapshot_grants);
	store->snapshot = NULL;
	store->tried = store->writing;
	if (store->status != 0) {
		report(store, "cannot save", strerror(store->status));
	} else {
		if (store->last_error[0])
			log_warning("%s is saved again", store->path);
		store->last_error[0] = '\0';
		store->saved = store->writing;
		store->writes++;
	}
	schedule(store);
	store->owner.save_ended(store->owner.context, strcmp(before, store->last_error) != 0);
}

static void take_snapshot(struct store *store)
{
	struct instant now = clock_now();

	store->snapshot = snapshot_take(*store->owner.scene, store->parked, now);
	store->snapshot_grants = json_incref(store->grants);
	store->writing = store->changes;
	store->written_at = now.mono;
	store->forced = false;
}

static void on_timer(evutil_socket_t fd, short what, void *context)
{
	struct store *store = context;

	take_snapshot(store);
	if (!job_start(&store->job, store->owner.loop)) {
		store->status = EAGAIN;
		on_written(store);
	}
}

void store_touch(struct store *store)
{
	if (!store || !store->path)
		return;
	/* Later changes ride with the first, and do not put it off. */
	if (store->changes++ > store->writing)
		return;
	store->changed_at = clock_mono();
	schedule(store);
}

void store_force(struct store *store)
{
	/* After a failure, a new count tells the next try from the last. */
	if (store->saved < store->changes && store->tried == store->changes)
		store->changes++;
	store->forced = store->writing < store->changes;
	schedule(store);
}

static bool has_screens(const struct store *store)
{
	const struct screen *screen;

	TAILQ_FOREACH (screen, &(*store->owner.scene)->screens, link)
		if (screen_is_stored(screen))
			return true;
	return json_array_size(json_object_get(store->parked, "screens")) > 0;
}

void store_set_grants(struct store *store, json_t *grants)
{
	if (!json_equal(grants, store->grants) && has_screens(store))
		store_touch(store);
	json_decref(store->grants);
	store->grants = json_incref(grants);
}

bool store_keep(struct store *store, const struct screen *screen)
{
	return kept_add(json_object_get(store->parked, "screens"),
			state_of_screen(screen, clock_now()), screen->serial);
}

static bool says(const json_t *entry, const char *key, const char *text)
{
	return str_same(json_string_value(json_object_get(entry, key)), text);
}

static bool has_key(const json_t *entry, struct screen_key key)
{
	return says(entry, "name", key.name) && says(entry, "client", key.client) &&
	       says(entry, "display", key.target->name);
}

json_t *store_find_kept(const struct store *store, struct screen_key key)
{
	const json_t *kept = json_object_get(store->parked, "screens");

	for (size_t i = json_array_size(kept); i-- > 0;)
		if (has_key(kept_entry(kept, i), key))
			return json_object_get(kept_entry(kept, i), "screen");
	return NULL;
}

void store_forget_kept(struct store *store, struct screen_key key)
{
	json_t *kept = json_object_get(store->parked, "screens");

	for (size_t i = json_array_size(kept); i-- > 0;)
		if (has_key(kept_entry(kept, i), key) && json_array_remove(kept, i) == 0)
			store_touch(store);
}

static void set_aside(struct store *store, const struct error *why)
{
	const char *label = why->code == ERR_UNSUPPORTED ? "newer" : "damaged";
	char aside[PATH_MAX];
	struct stat status;
	int number = 1;

	while (str_format(aside, sizeof(aside), "%s.%s-%d", store->path, label, number) &&
	       lstat(aside, &status) == 0)
		number++;
	if (rename(store->path, aside) == 0) {
		log_warning("%s is set aside as %s: %s", store->path, aside, why->message);
		return;
	}
	report(store, "cannot read or set aside", strerror(errno));
	store->frozen = true;
}

static json_t *load(struct store *store, struct error *error)
{
	size_t size;
	void *data = file_read(store->path, LIMIT_STATE_BYTES, &size, error);
	json_t *state = data ? json_parse(data, size, STATE_DEPTH, error) : NULL;

	free(data);
	if (state && state_validate(state, error))
		return state;
	json_decref(state);
	if (error->code == ERR_NO_MEMORY)
		return NULL;
	if (error->code != ERR_NOT_FOUND)
		set_aside(store, error);
	return state_empty();
}

static bool open_directory(struct store *store, const char *directory, struct error *error)
{
	if (asprintf(&store->path, "%s/state.json", directory) < 0) {
		store->path = NULL;
		return failure_memory(error);
	}
	if (mkdir(directory, 0700) == 0 || errno == EEXIST)
		store->lock = open(directory, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (store->lock < 0) {
		/* The signs matter more than their memory. */
		report(store, "cannot make the directory of", strerror(errno));
		store->frozen = true;
	} else if (flock(store->lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
		return failure(error, ERR_SYSTEM, "another vfdd keeps its state in %s", directory);
	}
	return true;
}

struct store *store_create(const struct store_owner *owner, const char *directory,
			   struct error *error)
{
	struct store *store = malloc(sizeof(*store));

	if (!store) {
		error_memory(error);
		return NULL;
	}
	*store = (struct store){.owner = *owner,
				.lock = -1,
				.written_at = clock_mono() - STORE_INTERVAL,
				.timer = evtimer_new(owner->loop, on_timer, store),
				.job = {write_snapshot, on_written, store}};
	if (!directory || open_directory(store, directory, error)) {
		store->parked = store->lock >= 0 ? load(store, error) : state_empty();
		store->grants = json_incref(json_object_get(store->parked, "grants"));
		if (store->parked && store->timer)
			return store;
		error_memory(error);
	}
	store_destroy(store);
	return NULL;
}

void store_destroy(struct store *store)
{
	if (!store)
		return;
	job_finish(&store->job);
	if (store->saved < store->changes && !store->frozen && *store->owner.scene) {
		take_snapshot(store);
		write_snapshot(store);
		on_written(store);
	}
	if (store->lock >= 0)
		close(store->lock);
	timer_free(store->timer);
	json_decref(store->parked);
	json_decref(store->grants);
	free(store->path);
	free(store);
}
