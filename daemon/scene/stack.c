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
	cluster->knows_stacks = false;
	cluster->knows_seen &= !view->state.visible;
	cluster->due = 0;
}

/* At `below`, which may be NULL for the bottom, or as far above it as it belongs. */
static void insert_from(struct view *view, struct view *below)
{
	struct view *next =
		below ? TAILQ_NEXT(below, link) : TAILQ_FIRST(&view_cluster(view)->views);

	for (; next && is_above(view->screen, next->screen); next = TAILQ_NEXT(next, link))
		below = next;
	insert(view, below);
}

/* Most new screens belong at the top, or near it. */
static void insert_from_top(struct view *view)
{
	struct view *below;

	TAILQ_FOREACH_REVERSE (below, &view_cluster(view)->views, view_list, link)
		if (is_above(view->screen, below->screen))
			break;
	insert(view, below);
}

/* The highest of its target's screens that it is above, or NULL. */
static struct screen *find_neighbour(const struct screen *screen)
{
	struct screen *best = NULL, *other;

	TAILQ_FOREACH (other, &screen->target->screens, target_link)
		if (is_above(screen, other) && (!best || is_above(other, best)))
			best = other;
	return best;
}

void screen_stack(struct screen *screen, struct screen *old)
{
	bool stays = old && old->content->layer == screen->content->layer;
	/* On a group, one search of its screens saves a walk of every member's stack. */
	struct screen *below = stays ? old : screen->view_count > 1 ? find_neighbour(screen) : NULL;

	for (int i = 0; i < screen->view_count; i++) {
		if (below)
			insert_from(&screen->views[i], &below->views[i]);
		else if (screen->view_count > 1)
			insert_from(&screen->views[i], NULL);
		else
			insert_from_top(&screen->views[i]);
	}
}

static int compare_heights(const void *a, const void *b)
{
	return is_above(*(struct screen *const *)a, *(struct screen *const *)b) ? 1 : -1;
}

void screens_stack(struct scene *scene, struct screen **screens, size_t count)
{
	qsort(screens, count, sizeof(struct screen *), compare_heights);
	for (struct cluster *cluster = scene->clusters; cluster; cluster = cluster->next)
		cluster->merged = NULL;
	for (size_t i = 0; i < count; i++) {
		for (int v = 0; v < screens[i]->view_count; v++) {
			struct view *view = &screens[i]->views[v];

			insert_from(view, view_cluster(view)->merged);
			view_cluster(view)->merged = view;
		}
	}
}

void screen_unstack(struct screen *screen)
{
	for (int i = 0; i < screen->view_count; i++) {
		struct cluster *cluster = view_cluster(&screen->views[i]);

		TAILQ_REMOVE(&cluster->views, &screen->views[i], link);
		cluster->knows_stacks = false;
		cluster->knows_seen &= !screen->views[i].state.visible;
	}
}

void screen_note_restacking(const struct screen *screen)
{
	for (int i = 0; i < screen->target->count; i++)
		screen->target->members[i].display->new_status = true;
}

void cluster_find_stacks(struct cluster *cluster)
{
	struct view *view;

	if (cluster->knows_stacks)
		return;
	for (struct display *d = cluster->displays; d; d = d->next_on_cluster)
		TAILQ_INIT(&d->stack);
	TAILQ_FOREACH (view, &cluster->views, link) {
		view_fetch_sibling(view);
		for (int i = 0; i < view->count; i++)
			TAILQ_INSERT_TAIL(&view->members[i].display->stack, &view->rungs[i], link);
	}
	cluster->knows_stacks = true;
}

void cluster_find_seen(struct cluster *cluster, struct view *in_play)
{
	for (struct display *d = cluster->displays; d; d = d->next_on_cluster) {
		d->seen = NULL;
		d->seen_end = &d->seen;
	}
	for (struct view *view = in_play; view; view = view->next_in_play) {
		for (int i = 0; i < view->count; i++) {
			struct display *display = view->members[i].display;

			view->rungs[i].next_seen = NULL;
			if (!view->rungs[i].visible)
				continue;
			*display->seen_end = &view->rungs[i];
			display->seen_end = &view->rungs[i].next_seen;
		}
	}
	cluster->knows_seen = true;
}

const struct stack *display_stack(const struct display *display)
{
	cluster_find_stacks(display->cluster);
	return &display->stack;
}

/* Bottom first. */
static struct view *list_visible(struct cluster *cluster)
{
	struct view *list = NULL, *view;

	TAILQ_FOREACH_REVERSE (view, &cluster->views, view_list, link) {
		view->next_in_play = list;
		list = view->state.visible ? view : list;
	}
	return list;
}

struct rung *display_seen(const struct display *display)
{
	if (!display->cluster->knows_seen)
		cluster_find_seen(display->cluster, list_visible(display->cluster));
	return display->seen;
}
