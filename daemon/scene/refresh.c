/* A screen whose variable has changed is built again, as for a write. */
#include <string.h>

#include "daemon/scene/admit.h"
#include "daemon/scene/view.h"

/* Of parsing, and of making a view; and what a round spends on a variable's unseen screens. */
#define COST_OF_BYTE ((nsec)4)
#define COST_OF_VIEW USEC
#define UNSEEN_WORK (2 * MSEC)

/* False if it is hindered; then it keeps its old content, unseen. */
static bool rebuild(struct scene *scene, struct screen *old, struct instant now)
{
	struct target *target = old->target;
	struct widget_context context = {
		scene->fonts, now, NULL, {0, 0, target->width, target->height}};
	struct binding *binding = old->binding;
	struct content *content =
		binding_reparse(&scene->vars, old->content, &context, &binding->hindrance);
	struct error error;

	if (!content)
		return false;
	struct screen *screen = screen_create(scene, (struct screen_key){target, NULL, old->name},
					      content, binding, now, &error);
	if (!screen || !admit_size(scene, old->client, screen, old, &error) ||
	    !admit_work(scene, screen, old, &error)) {
		hindrance_set(&binding->hindrance, "", &error);
		if (screen)
			screen_destroy(screen);
		return false;
	}
	screen->client = old->client;
	screen->expires = old->expires;
	screen->expires_wall = old->expires_wall;
	old->binding = NULL;
	screen_bind(screen, binding);
	screen_install(scene, screen, old, WRITE_REFRESH, now);
	return true;
}

/* Returns the work that it took. Each screen may take as much as a write to it could. */
static nsec refresh(struct scene *scene, struct binding *binding, struct instant now)
{
	nsec budget = LIMIT_REQUEST_WORK * MSEC, *lent = scene->budget;
	struct hindrance before = binding->hindrance;

	scene->budget = &budget;
	bool rebuilt = rebuild(scene, binding->screen, now);
	scene->budget = lent;

	struct screen *screen = binding->screen;
	if (strcmp(before.reason, binding->hindrance.reason) != 0) {
		screen_note_restacking(screen);
		for (int i = 0; i < screen->view_count; i++)
			view_cluster(&screen->views[i])->due = 0;
	}
	size_t bytes = screen->content->weight + binding->weight;
	/* A value that was refused may still have been copied and parsed. */
	for (int i = 0; !rebuilt && i < binding->count; i++)
		bytes += binding->uses[i].var->weight;
	return LIMIT_REQUEST_WORK * MSEC - budget + (nsec)bytes * COST_OF_BYTE +
	       (screen->view_count - 1) * COST_OF_VIEW;
}

void scene_refresh(struct scene *scene, struct instant now)
{
	nsec work = 0;

	for (struct binding *binding; (binding = TAILQ_FIRST(&scene->vars.stale));) {
		if (work >=
		    (screen_is_visible(binding->screen) ? LIMIT_REQUEST_WORK * MSEC : UNSEEN_WORK))
			return;
		binding_dequeue(binding);
		if (!binding->screen->gone && !binding->screen->staged)
			work += refresh(scene, binding, now);
	}
}
