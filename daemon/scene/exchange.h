/*
 * Putting other screens in the place of all that are stored, or else leaving the scene as it was.
 *
 * The new ones are staged: written as usual, over any number of rounds of the loop, but on no stack
 * and with nobody told. Meanwhile clients go on writing to the scene. It has one exchange at a
 * time.
 */
#ifndef DAEMON_SCENE_EXCHANGE_H
#define DAEMON_SCENE_EXCHANGE_H

#include "daemon/scene/scene.h"

/*
 * Between these two, writes are staged and show `vars`, and the limits count the scene as the
 * exchange would leave it. The scene must not run.
 */
void exchange_resume(struct scene *scene, const struct vars *vars);
void exchange_pause(struct scene *scene);

/* Call it before each write, since a screen that is not stored may have the same name. */
void exchange_make_way(struct scene *scene, struct screen_key key);

/* The rest are for while it is paused. */

/* False if clients have meanwhile taken the room that it needs. */
bool exchange_fits(struct scene *scene, struct error *error);

/* One of these ends it. Neither can fail. */
void exchange_commit(struct scene *scene);
void exchange_abandon(struct scene *scene);

#endif
