/* The state file's format. docs/state.md describes it; a change needs a new number and a migration.
 */
#ifndef DAEMON_STATE_FORMAT_H
#define DAEMON_STATE_FORMAT_H

#include "daemon/scene/scene.h"

enum { STATE_FORMAT = 2 };

/* A state with nothing in it. */
json_t *state_empty(void);

/* Whether this release can read it. */
bool state_validate(json_t *state, struct error *error);

/*
 * Puts a checked state into the scene. Returns a state with what has to stay parked, such as the
 * screens of a display that is not configured; NULL for want of memory.
 */
json_t *state_restore(struct scene *scene, json_t *state, struct instant now);

/* The same in parts. The first returns the `displays` that stay parked. */
json_t *state_restore_settings(struct scene *scene, json_t *displays);
bool state_write_screen(struct scene *scene, json_t *json, struct instant now, struct error *error);
void state_log_kept(const json_t *json, const struct error *why);

/* Makes one display's checked settings all that is set. They may be NULL. */
void state_apply_settings(struct scene *scene, struct display *display, json_t *json);

#endif
