/*
 * Putting other screens in the place of all that are stored, or else leaving the scene as it was.
 *
 * The old ones are set aside, where they count towards no limit and no write finds them. The new
 * ones are then written as usual, but nobody is told. The scene must not run until it has ended.
 */
#ifndef DAEMON_SCENE_EXCHANGE_H
#define DAEMON_SCENE_EXCHANGE_H

#include "daemon/scene/scene.h"

struct exchange {
	struct scene *scene;
	struct scene_hooks hooks;
	uint64_t serial; /* screens with a higher one are new */
};

void exchange_begin(struct exchange *exchange, struct scene *scene);

/* Call it before each write, since a screen that is not stored may have the same name. */
void exchange_make_way(struct exchange *exchange, struct screen_key key);

/* One of these ends it. Neither can fail. */
void exchange_commit(struct exchange *exchange);
void exchange_abandon(struct exchange *exchange);

#endif
