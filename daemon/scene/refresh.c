/* A screen whose variable has changed is built again, as for a write. */
#include <string.h>

#include "daemon/scene/admit.h"
#include "daemon/scene/view.h"

/* Of parsing, and of making a view; and what a round spends on a variable's unseen screens. */
#define COST_OF_BYTE ((nsec)4)
#define COST_OF_VIEW USEC
#define UNSEEN_WORK (2 * MSEC)

/* It has passed the limits, or else it is NULL and the binding has the hindrance. */
static struct screen *build(struct scene *scene, const struct screen *old, struct instant now)
{
	struct target *target = old->target;
	struct widget_context context = {
		scene->fonts, now, NULL, {0, 0, target->width, target->height}, true};
	struct binding *binding = old->binding;
	struct content *content =
		binding_reparse(&scene->vars, old->content, &context, &binding->hindrance);
	struct error error;

	if (!content)
		return NULL;
	struct screen *screen =
		screen_create(scene, screen_key(old), content, binding, now, &error);
	if (screen && admit_size(scene, old->client, screen, old, &error) &&
	    admit_work(scene, screen, old, &error))
		return screen;
	hindrance_set(&binding->hindrance, "", &error);
	if (screen)
		screen_destroy(screen);
	return NULL;
}

/* The same, with the fonts held back. It is also NULL if *font has to be done first. */
static struct screen *build_or_ask(struct scene *scene, const struct screen *old,
				   struct instant now, struct font_job **font)
{
	struct hindrance before = old->binding->hindrance;

	fonts_hold_back(scene->fonts);
	struct screen *screen = build(scene, old, now);
	for (struct sheet *sheet = screen ? screen->sheets : NULL; sheet; sheet = sheet->next)
		sheet_try_fonts(sheet);
	if (fonts_let_go(scene->fonts, font))
		return screen;
	old->binding->hindrance = before;
	if (screen)
		screen_destroy(screen);
	return *font ? NULL : build(scene, old, now);
}

/* False if it keeps its old content: unseen if it is hindered, or else until it has its font. */
static bool rebuild(struct scene *scene, struct screen *old, struct instant now)
{
	struct binding *binding = old->binding;
	struct font_job *font = NULL;
	struct screen *screen =
		scene->hooks.font ? build_or_ask(scene, old, now, &font) : build(scene, old, now);

	if (font && scene->hooks.font(scene->hooks.context, font))
		binding_enqueue(binding, &scene->vars.fontless);
	else if (font)
		screen = build(scene, old, now);
	if (!screen)
		return false;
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
	scene->fonts->hold.work = 0;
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
	return LIMIT_REQUEST_WORK * MSEC - budget + scene->fonts->hold.work +
	       (nsec)bytes * COST_OF_BYTE + (screen->view_count - 1) * COST_OF_VIEW;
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

void scene_take_font(struct scene *scene, struct font_job *font)
{
	fonts_offer(scene->fonts, font);
	while (!TAILQ_EMPTY(&scene->vars.fontless))
		binding_outdate(TAILQ_FIRST(&scene->vars.fontless));
}
