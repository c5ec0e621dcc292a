/* Whether the scene has the room and the time for a screen. `old` is the one it replaces, or NULL.
 */
#ifndef DAEMON_SCENE_ADMIT_H
#define DAEMON_SCENE_ADMIT_H

#include "daemon/scene/scene.h"

/* A screen's price depends on its boxes, so finding those has to be afforded before it is known. */
bool admit_arranging(const struct scene *scene, const struct target *target,
		     const struct content *content, struct error *error);

/* `client` is NULL for one with no screen yet. A `weight` that has wrapped round is a loss. */
bool admit_growth(const struct scene *scene, const struct client *client, int screens,
		  size_t weight, struct error *error);
bool admit_size(const struct scene *scene, const struct client *client, const struct screen *screen,
		const struct screen *old, struct error *error);

/* It charges the budget, before anything is drawn. What has been accepted before is not judged
 * again. */
bool admit_work(struct scene *scene, const struct screen *screen, const struct screen *old,
		struct error *error);

#endif
