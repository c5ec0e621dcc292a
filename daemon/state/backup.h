/*
 * A backup is a state, in the file's format. Restoring one makes it all that is stored. That is
 * prepared a slice at a time, and nothing changes until the last.
 */
#ifndef DAEMON_STATE_BACKUP_H
#define DAEMON_STATE_BACKUP_H

#include "base/chores.h"
#include "daemon/state/store.h"

/* NULL for want of memory. It keeps a reference, and nothing else may touch the backup. */
struct restore *restore_create(json_t *backup);

/* Unless it is done, the scene's exchange has to be abandoned too. */
void restore_destroy(struct restore *restore);

/* The store's scene must be the same each time. */
enum progress restore_advance(struct restore *restore, struct store *store, nsec until,
			      struct error *error);

/* Before the first advance, and after PROGRESS_AWAITS. A worker may call it. */
void restore_work(struct restore *restore);

#endif
