/* Everything that the daemon reads from files. Starting and reloading take the same path. */
#ifndef DAEMON_SERVICE_SETUP_H
#define DAEMON_SERVICE_SETUP_H

#include "daemon/core/daemon.h"

struct setup {
	struct config *config;
	struct fonts *fonts;
	json_t *files; /* [path, content] for each file of screens */
};

/* It takes the config, and reads what that names. It touches no daemon, so a worker may call it. */
bool setup_load(struct setup *setup, struct config *config, struct error *error);
void setup_release(struct setup *setup);

/* A scene with the displays, the groups and the files' screens. It takes the fonts. */
struct scene *setup_build_scene(struct setup *setup, const struct scene_hooks *hooks,
				struct instant now, struct error *error);

/* apply.c: makes it the daemon's, or fails with nothing changed. Release the setup either way. */
bool setup_apply(struct setup *setup, struct daemon *daemon, struct error *error);

#endif
