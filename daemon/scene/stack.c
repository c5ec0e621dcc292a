/*
 * A cluster keeps its views in one list. Each display's own stack is worked out from that when it
 * is asked for, so that neither a deep stack nor a large wall makes a frame slow.
 */
#include <stdlib.h>

#include "daemon/scene/view.h"

static bool is_above(const struct screen *a, const struct screen *b)
{
	return a->content->layer != b->content->layer ? a->content->layer > b->content->layer
						      : a->serial > b->serial;
}

/* `below` is NULL for the bottom. */
static void insert(struct view *view, struct view *below)
{
	struct cluster *cluster = view_cluster(view);

	if (below)
		TAILQ_INSERT_AFTER(&cluster->views, below, view, link);
	else
		TAILQ_INSERT_HEAD(&cluster->views, view, link);
	cluster->indexed = false;
	cluster->due = 0;
}

void view_stack(struct view *view, struct view *old)
{
	struct view *below = old;

	if (!old || old->screen->content->layer != view->screen->content->layer)
		TAILQ_FOREACH_REVERSE (below, &view_cluster(view)->views, view_list, link)
			if (is_above(view->screen, below->screen))
				break;
	insert(view, below);
}

static int compare_heights(const void *a, const void *b)
{
	return is_above(*(struct screen *const *)a, *(struct screen *const *)b) ? 1 : -1;
}

static void merge(struct view *view)
{
	struct cluster *cluster = view_cluster(view);
	struct view *below = cluster->merged;
	struct view *next = below ? TAILQ_NEXT(below, link) : TAILQ_FIRST(&cluster->views);

	for (; next && is_above(view->screen, next->screen); next = TAILQ_NEXT(next, link))
		below = next;
	insert(view, below);
	cluster->merged = view;
}

void screens_stack(struct scene *scene, struct screen **screens, size_t count)
{
	qsort(screens, count, sizeof(struct screen *), compare_heights);
	for (struct cluster *cluster = scene->clusters; cluster; cluster = cluster->next)
		cluster->merged = NULL;
	for (size_t i = 0; i < count; i++)
		for (int v = 0; v < screens[i]->view_count; v++)
			merge(&screens[i]->views[v]);
}

void screen_unstack(struct screen *screen)
{
	for (int i = 0; i < screen->view_count; i++) {
		struct cluster *cluster = view_cluster(&screen->views[i]);

		TAILQ_REMOVE(&cluster->views, &screen->views[i], link);
		cluster->indexed = false;
	}
}

void screen_note_restacking(const struct screen *screen)
{
	for (int i = 0; i < screen->target->count; i++)
		screen->target->members[i].display->new_status = true;
}

void cluster_index(struct cluster *cluster)
{
	struct view *view;

	if (cluster->indexed)
		return;
	for (struct display *d = cluster->displays; d; d = d->next_on_cluster) {
		TAILQ_INIT(&d->stack);
		d->seen = NULL;
	}
	TAILQ_FOREACH_REVERSE (view, &cluster->views, view_list, link) {
		for (int i = 0; i < view->count; i++) {
			struct display *display = view->members[i].display;
			struct rung *rung = &view->rungs[i];

			TAILQ_INSERT_HEAD(&display->stack, rung, link);
			rung->next_seen = display->seen;
			display->seen = rung->visible ? rung : display->seen;
		}
	}
	cluster->indexed = true;
}

const struct stack *display_stack(const struct display *display)
{
	cluster_index(display->cluster);
	return &display->stack;
}

struct rung *display_seen(const struct display *display)
{
	cluster_index(display->cluster);
	return display->seen;
}
