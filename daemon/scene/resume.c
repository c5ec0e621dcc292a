/* After a reload, a screen of the new scene goes on from where its twin in the old one was. */
#include <string.h>

#include "daemon/scene/view.h"

static bool same_displays(const struct view *a, const struct view *b)
{
	for (int i = 0; a->count == b->count && i < a->count; i++)
		if (strcmp(a->members[i].display->target->name,
			   b->members[i].display->target->name) != 0)
			return false;
	return a->count == b->count;
}

/* A group's members seldom change, so the search starts after the last one found. */
static const struct view *find_twin(const struct view *view, const struct screen *twin, int index)
{
	for (int i = 0; i < twin->view_count; i++)
		if (same_displays(view, &twin->views[(index + i) % twin->view_count]))
			return &twin->views[(index + i) % twin->view_count];
	return NULL;
}

void screen_resume(struct scene *scene, struct screen *screen, const struct screen *twin)
{
	int turns_done = screen_turns_done(twin), next = 0;
	struct descent descent;

	content_trace(screen->content, twin->content, &descent);
	if (descent.equal) {
		screen->expires = twin->expires;
		screen->expires_wall = twin->expires_wall;
	}
	for (int i = 0; i < screen->view_count; i++) {
		struct view *view = &screen->views[i];
		const struct view *old = find_twin(view, twin, next);

		view->state.turns_done = turns_done;
		if (old) {
			view_continue(view, old, &descent);
			view_cluster(view)->knows_seen = false;
			next = (int)(old - twin->views) + 1;
		}
		/* Tickets go on rising from the old scene's. */
		if (view->state.ticket > scene->serial)
			scene->serial = view->state.ticket;
	}
}

void screen_tell_hidden(const struct scene *scene, const struct screen *screen)
{
	if (!screen_is_visible(screen))
		return;
	for (int i = 0; i < screen->view_count; i++) {
		const struct view *view = &screen->views[i];

		for (int k = 0; view->state.visible && k < view->count; k++)
			if (view->rungs[k].visible)
				scene->hooks.event(scene->hooks.context, SCREEN_HIDDEN, screen,
						   view->members[k].display);
	}
}
