/*
 * Filling a new scene: with the files' screens, then those that are kept in the state, then copies
 * of the running ones. It goes a slice at a time, and meanwhile clients still write to the old
 * scene.
 */
#ifndef DAEMON_SERVICE_TRANSFER_H
#define DAEMON_SERVICE_TRANSFER_H

#include "daemon/service/setup.h"

/* NULL for want of memory. The setup and the scene must outlast it. */
struct transfer *transfer_create(struct daemon *daemon, struct setup *setup, struct scene *scene);
void transfer_destroy(struct transfer *transfer);

/*
 * With PROGRESS_DONE the scenes agree until the loop goes on, and the caller gets *parked, which is
 * the state that has found no place in the new one.
 */
enum progress transfer_advance(struct transfer *transfer, nsec until, json_t **parked,
			       struct error *error);

/* After PROGRESS_AWAITS. A worker may call it. */
void transfer_develop(struct transfer *transfer);

#endif
