/*
 * What is to be stored of a scene. Thousands of JSON objects would hold the loop, so it takes a
 * plain copy, and a worker may make the state of that.
 */
#ifndef DAEMON_STATE_SNAPSHOT_H
#define DAEMON_STATE_SNAPSHOT_H

#include "daemon/scene/scene.h"

/* Kept screens are listed among the others. NULL for want of memory. */
struct snapshot *snapshot_take(const struct scene *scene, json_t *parked, struct instant now);

/* Both take NULL, and are for any thread. The first returns NULL for want of memory. */
json_t *snapshot_state(const struct snapshot *snapshot);
void snapshot_destroy(struct snapshot *snapshot);

/* All of that at once. */
json_t *state_of_scene(const struct scene *scene, json_t *parked, struct instant now);

/* Its `displays` alone, and one screen's entry. */
json_t *state_of_settings(const struct scene *scene, json_t *parked);
json_t *state_of_screen(const struct screen *screen, struct instant now);

#endif
