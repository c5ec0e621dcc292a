/*
 * What a screen would look like, with nothing changed. It is written to a scene of its own, whose
 * displays have the sizes and the lines of the real ones, so it is drawn by the same code.
 */
#ifndef DAEMON_SCENE_PREVIEW_H
#define DAEMON_SCENE_PREVIEW_H

#include "daemon/scene/scene.h"

struct preview {
	struct scene *scene;
	struct target *target; /* the twin of the real one */
};

/*
 * The screen comes on at `now`, whatever its schedule; display_frame() gives any later moment.
 * The preview borrows from the scene, so release it before that changes, even if this fails.
 */
bool preview_init(struct preview *preview, const struct scene *scene, const struct target *target,
		  json_t *source, struct instant now, struct error *error);
void preview_release(struct preview *preview);

#endif
