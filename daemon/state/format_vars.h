/* The state's "vars". */
#ifndef DAEMON_STATE_FORMAT_VARS_H
#define DAEMON_STATE_FORMAT_VARS_H

#include "daemon/scene/scene.h"

/* Later than any date that matters, and still within a 64-bit count of nanoseconds. */
#define SECONDS_MAX 8e9

/* `vars` is NULL in format 1. */
bool state_validate_vars(json_t *vars, struct error *error);

/* False for want of memory. */
bool state_restore_vars(struct scene *scene, json_t *vars, struct instant now);

#endif
