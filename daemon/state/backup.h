/* A backup is a state, in the file's format. */
#ifndef DAEMON_STATE_BACKUP_H
#define DAEMON_STATE_BACKUP_H

#include "daemon/state/store.h"

/*
 * Makes it all that is stored. On failure nothing has changed, and if the scene's album is then
 * awaited, the cause is only that its pictures have to be developed first.
 */
bool backup_restore(struct store *store, json_t *backup, struct instant now, struct error *error);

#endif
