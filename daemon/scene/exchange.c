#include "daemon/scene/exchange.h"

#include "daemon/scene/admit.h"
#include "daemon/scene/view.h"

static bool is_to_go(const struct screen *screen)
{
	return screen->yields || screen_is_stored(screen);
}

/* With a `sign` of -1, it undoes that. */
static void count_as_exchanged(struct scene *scene, int sign)
{
	struct screen *screen;

	TAILQ_FOREACH (screen, &scene->screens, link)
		if (is_to_go(screen))
			scene_account(scene, screen, -sign);
	TAILQ_FOREACH (screen, &scene->staged, link)
		scene_account(scene, screen, sign);
}

void exchange_resume(struct scene *scene, const struct vars *vars)
{
	scene->staged_vars = vars;
	count_as_exchanged(scene, 1);
}

void exchange_pause(struct scene *scene)
{
	scene->staged_vars = NULL;
	count_as_exchanged(scene, -1);
}

static void unstage(struct scene *scene, struct screen *screen)
{
	TAILQ_REMOVE(&scene->staged, screen, link);
	screen_dismiss(scene, screen);
}

void exchange_make_way(struct scene *scene, struct screen_key key)
{
	struct screen *screen = scene_find(scene, key);

	if (!screen || is_to_go(screen))
		return;
	screen->yields = true;
	scene_account(scene, screen, -1);
}

void screen_stage(struct scene *scene, struct screen *screen, struct screen *old)
{
	screen->staged = true;
	screen->serial = old ? old->serial : ++scene->staged_serial;
	screen_enrol(screen);
	scene_account(scene, screen, 1);
	for (struct sheet *sheet = screen->sheets; sheet; sheet = sheet->next)
		sheet_warm(sheet);
	if (!old) {
		TAILQ_INSERT_TAIL(&scene->staged, screen, link);
		return;
	}
	TAILQ_INSERT_BEFORE(old, screen, link);
	unstage(scene, old);
}

bool exchange_fits(struct scene *scene, struct error *error)
{
	const struct client *client;
	struct screen *screen;
	bool fits = true;

	TAILQ_FOREACH (screen, &scene->screens, link)
		screen->yields = !screen_is_stored(screen) && scene_find_staged(screen_key(screen));
	count_as_exchanged(scene, 1);
	LIST_FOREACH (client, &scene->clients, link)
		fits = fits && admit_growth(scene, client, 0, 0, error);
	count_as_exchanged(scene, -1);
	return fits;
}

static void bring_in(struct scene *scene, struct screen *screen)
{
	screen->staged = false;
	screen->serial += scene->serial;
	scene_account(scene, screen, 1);
	TAILQ_INSERT_TAIL(&screen->target->screens, screen, target_link);
	/* A variable that is not stored may have changed since it was staged. */
	if (screen->binding)
		binding_outdate(screen->binding);
	scene->hooks.event(scene->hooks.context, SCREEN_WRITTEN, screen, NULL);
	screen_note_restacking(screen);
}

void exchange_commit(struct scene *scene)
{
	struct screen *newcomers[LIMIT_SCREENS], *screen, *next;
	size_t count = 0;

	for (screen = TAILQ_FIRST(&scene->screens); screen; screen = next) {
		next = TAILQ_NEXT(screen, link);
		if (is_to_go(screen))
			scene_remove(scene, screen);
	}
	TAILQ_FOREACH (screen, &scene->staged, link)
		bring_in(scene, newcomers[count++] = screen);
	scene->serial += scene->staged_serial;
	scene->staged_serial = 0;
	TAILQ_CONCAT(&scene->screens, &scene->staged, link);
	screens_stack(scene, newcomers, count);
	scene->hooks.stored(scene->hooks.context);
}

void exchange_abandon(struct scene *scene)
{
	struct screen *screen, *next;

	for (screen = TAILQ_FIRST(&scene->staged); screen; screen = next) {
		next = TAILQ_NEXT(screen, link);
		unstage(scene, screen);
	}
	TAILQ_FOREACH (screen, &scene->screens, link)
		screen->yields = false;
}
