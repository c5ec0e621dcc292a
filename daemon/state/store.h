/* The state file: when it is written, and what happens when it cannot be read or written. */
#ifndef DAEMON_STATE_STORE_H
#define DAEMON_STATE_STORE_H

#include "base/job.h"
#include "daemon/scene/scene.h"

#define STORE_FIRST_DELAY (250 * MSEC)
#define STORE_INTERVAL (10 * SEC)

struct store_owner {
	struct event_base *loop;
	struct scene *const *scene; /* where the present one is, since a reload replaces it */
	/* After each try. `health_changed` if `last_error` has. */
	void (*save_ended)(void *context, bool health_changed);
	void *context;
};

struct store {
	struct store_owner owner;
	char *path; /* NULL if state is off */
	int lock;
	bool frozen;	/* a file that could be neither read nor moved is never overwritten */
	json_t *parked; /* what the scene has no place for: displays, and screens as in kept.h */
	json_t *grants; /* see revoke_grants(); NULL if the file had none */

	uint64_t changes, writing, saved, tried; /* counts of changes */
	uint64_t writes;
	bool forced;
	nsec changed_at, written_at;
	char last_error[sizeof((struct error){0}.message)]; /* empty while all is well */
	struct event *timer;
	struct job job;
	struct snapshot *snapshot;
	json_t *snapshot_grants;
	int status;
};

/* Reads the state in `directory`, which may be NULL, into store->parked. */
struct store *store_create(const struct store_owner *owner, const char *directory,
			   struct error *error);

/* Saves first, if there is anything to save. */
void store_destroy(struct store *store);

void store_touch(struct store *store);

void store_set_grants(struct store *store, json_t *grants);

/* A kept screen is stored but not in the scene, for want of its display, its font or a right. */

/* Call it before taking the screen out of the scene. False for want of memory. */
bool store_keep(struct store *store, const struct screen *screen);

/* The kept screen's source, or NULL. */
json_t *store_find_kept(const struct store *store, struct screen_key key);
void store_forget_kept(struct store *store, struct screen_key key);

/* Writes as soon as it can. It is done when `tried` reaches `changes`. */
void store_force(struct store *store);

/* When a change made at `changed_at` is to be written, if the last write began at `written_at`. */
nsec store_due(nsec changed_at, nsec written_at);

#endif
