/* Everything that the daemon reads from files. Starting and reloading take the same path. */
#ifndef DAEMON_SERVICE_SETUP_H
#define DAEMON_SERVICE_SETUP_H

#include "daemon/core/daemon.h"

struct setup {
	struct config *config;
	struct fonts *fonts;
	json_t *files; /* [path, content] for each file of screens */
	size_t next_file, next_entry;
};

/* It takes the config, and reads what that names. It touches no daemon, so a worker may call it. */
bool setup_load(struct setup *setup, struct config *config, struct error *error);
void setup_release(struct setup *setup);

/* A scene with the displays and the groups, whose hooks are quiet. It takes the fonts. */
struct scene *setup_start_scene(struct setup *setup, struct instant now, struct error *error);

/* The files' screens, one at a time. After a failure, the same one is next. */
bool setup_has_screens(const struct setup *setup);
bool setup_add_screen(struct setup *setup, struct scene *scene, struct instant now,
		      struct error *error);

/* All of that at once. */
struct scene *setup_build_scene(struct setup *setup, struct instant now, struct error *error);

/*
 * apply.c: makes a setup the daemon's, or fails with nothing changed. Release the setup either way,
 * but only after the draft.
 */
struct draft *draft_create(struct setup *setup, struct daemon *daemon, struct error *error);
enum progress draft_advance(struct draft *draft, nsec until, struct error *error);
void draft_develop(struct draft *draft); /* a worker may call it */
void draft_destroy(struct draft *draft);

/* All of that at once, for when nobody is waiting for the loop. */
bool setup_apply(struct setup *setup, struct daemon *daemon, struct error *error);

#endif
