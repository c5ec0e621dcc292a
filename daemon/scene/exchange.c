#include "daemon/scene/exchange.h"

static void set_aside(struct scene *scene, struct screen *screen, bool aside)
{
	screen->gone = aside;
	scene_account(scene, screen, aside ? -1 : 1);
}

void exchange_begin(struct exchange *exchange, struct scene *scene)
{
	struct screen *screen;

	*exchange = (struct exchange){scene, scene->hooks, scene->serial};
	scene->hooks.event = scene_quiet_hooks.event;
	scene->hooks.stored = scene_quiet_hooks.stored;
	scene->exchanging = true;
	TAILQ_FOREACH (screen, &scene->screens, link)
		if (screen_is_stored(screen))
			set_aside(scene, screen, true);
}

void exchange_make_way(struct exchange *exchange, struct screen_key key)
{
	struct screen *screen = scene_find(exchange->scene, key);

	if (screen && screen->serial <= exchange->serial)
		set_aside(exchange->scene, screen, true);
}

void exchange_commit(struct exchange *exchange)
{
	struct scene *scene = exchange->scene;

	scene->hooks = exchange->hooks;
	scene->exchanging = false;
	for (struct screen *screen = TAILQ_FIRST(&scene->screens), *next; screen; screen = next) {
		next = TAILQ_NEXT(screen, link);
		if (screen->gone) {
			set_aside(scene, screen, false);
			scene_remove(scene, screen);
		} else if (screen->serial > exchange->serial) {
			scene->hooks.event(scene->hooks.context, SCREEN_WRITTEN, screen, NULL);
		}
	}
	scene->hooks.stored(scene->hooks.context);
}

void exchange_abandon(struct exchange *exchange)
{
	struct scene *scene = exchange->scene;

	for (struct screen *screen = TAILQ_FIRST(&scene->screens), *next; screen; screen = next) {
		next = TAILQ_NEXT(screen, link);
		if (screen->gone)
			set_aside(scene, screen, false);
		else if (screen->serial > exchange->serial)
			scene_remove(scene, screen);
	}
	scene_reap(scene);
	scene->hooks = exchange->hooks;
	scene->exchanging = false;
}
