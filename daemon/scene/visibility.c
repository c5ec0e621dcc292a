/*
 * What is on show. Settling a cluster goes through these steps, and draws nothing:
 *
 *  1. Each view ages. Passes and turns that are over are counted, and screens expire.
 *  2. In each layer, the views with a dwell that are at the front of the queue get the turn.
 *  3. From the top down, a view is visible where no opaque one has covered it.
 *  4. What moves books its time on the lines.
 *  5. Each view and display says when it next needs this done.
 */
#include <string.h>

#include "daemon/scene/view.h"

static void tell(struct scene *scene, enum scene_event event, const struct view *view, int member)
{
	scene->hooks.event(scene->hooks.context, event, view->screen,
			   member < 0 ? NULL : view->members[member].display);
}

static bool has_turns_left(const struct view *view)
{
	int turns = view->screen->content->turns;

	return turns == 0 || view->state.turns_done < turns;
}

static void end_turn(struct scene *scene, struct view *view)
{
	view->state.ticket = ++scene->serial;
	view->state.has_turn = false;
	view->state.turn_start = view->state.age;
	if (view->screen->content->turns == 0)
		return;
	view->state.turns_done++;
	if (screen_is_stored(view->screen))
		scene->hooks.stored(scene->hooks.context);
}

static void pass_time(struct scene *scene, struct view *view, struct instant now)
{
	struct screen *screen = view->screen;

	view_age(view, now);
	if (screen->gone)
		return;
	for (int i = 0; view->state.age >= view->pass_end && i < view->count; i++)
		if (view->visible_on[i])
			tell(scene, SCREEN_SCROLLED, view, i);
	if (view->state.age >= view->turn_end)
		end_turn(scene, view);
	if (now.mono >= screen->expires || now.wall >= screen->expires_wall ||
	    (!has_turns_left(view) && screen_turns_done(screen) >= screen->content->turns)) {
		tell(scene, SCREEN_EXPIRED, view, -1);
		scene_remove(scene, screen);
	}
}

static void check_eligible(struct view *view, struct instant now, nsec *due)
{
	const struct content *content = view->screen->content;
	bool eligible = !view->screen->gone && !screen_is_hindered(view->screen) &&
			content->enabled && has_turns_left(view) &&
			(!content->when.zone || when_holds(&content->when, now, due));

	/* With no part on the canvas, a turn could never be used up, and would block the layer. */
	if (rect_is_empty(view->area)) {
		eligible = false;
		view->state.turns_done = content->turns;
	}
	if (eligible && !view->state.eligible) {
		view->state.ticket = NO_TICKET;
		view->state.has_turn = false;
		view->state.turn_start = view->state.age;
	}
	for (int i = 0; eligible != view->state.eligible && i < view->count; i++)
		view->members[i].display->new_status = true;
	view->state.eligible = eligible;
	view->chosen = eligible && content->dwell <= 0;
}

static bool is_unclaimed(const struct view *view)
{
	for (int i = 0; i < view->count; i++)
		if (view->members[i].display->claimed)
			return false;
	return true;
}

static struct view *first_in_queue(struct view *first, const struct view *end)
{
	struct view *best = NULL;

	for (struct view *view = first; view != end; view = TAILQ_NEXT(view, link))
		if (view_queues(view) && (!best || view->state.ticket < best->state.ticket) &&
		    is_unclaimed(view))
			best = view;
	return best;
}

/* One that has had the layer to itself is timed again once it has company. */
static void set_alone(struct view *view, bool alone)
{
	nsec dwell = nsec_from_seconds(view->screen->content->dwell);

	if (view->state.alone && !alone)
		view->state.turn_start = later(view->state.turn_start, view->state.age - dwell);
	view->state.alone = alone;
}

/* Gives out the turns of the layer that starts at `first`, and returns the start of the next. */
static struct view *give_turns(struct cluster *cluster, struct view *first)
{
	struct view *end = first, *view;
	int waiting = 0;

	for (; end && end->screen->content->layer == first->screen->content->layer;
	     end = TAILQ_NEXT(end, link))
		waiting += view_queues(end);
	for (struct display *display = cluster->displays; display;
	     display = display->next_on_cluster)
		display->claimed = false;
	for (; waiting > 0 && (view = first_in_queue(first, end)); waiting--) {
		view->chosen = true;
		for (int i = 0; i < view->count; i++)
			view->members[i].display->claimed = true;
	}
	for (view = first; view != end; view = TAILQ_NEXT(view, link)) {
		view->state.has_turn = view->chosen && view_queues(view);
		set_alone(view, waiting == 0 && view->screen->content->turns == 0);
	}
	return end;
}

static bool shows_on(const struct view *view, const struct member *member)
{
	struct rect area =
		rect_moved(rect_intersect(view->area, member_rect(member)), -member->x, -member->y);
	uint64_t *covered = member->display->covered, open = 0;

	if (rect_is_empty(area))
		return false;
	uint64_t rows = ~UINT64_C(0) >> (64 - area.h) << area.y;
	uint64_t covers = view->screen->content->blend == BLEND_OPAQUE ? rows : 0;
	for (int x = area.x; x < area.x + area.w; x++) {
		open |= rows & ~covered[x];
		covered[x] |= covers;
	}
	return open != 0;
}

/* What was in its place, less whatever stays above it. */
static void capture(struct view *view, struct instant now)
{
	struct view *old;

	TAILQ_FOREACH (old, &view_cluster(view)->views, link) {
		if (old->screen->content->layer > view->screen->content->layer &&
		    (old->state.on || !old->state.visible))
			continue;
		for (int i = 0; old != view && old->state.visible && i < view->count; i++) {
			const struct member *here = &view->members[i];
			int there = view_member(old, here->display);
			const struct bitmap *picture = there >= 0 ? view_render(old, now) : NULL;
			int dx = here->x - view->area.x, dy = here->y - view->area.y;

			if (picture)
				bitmap_blit(
					view->before, picture,
					old->area.x - old->members[there].x + dx,
					old->area.y - old->members[there].y + dy,
					rect_moved(member_rect(here), -view->area.x, -view->area.y),
					old->screen->content->blend);
		}
	}
}

static bool find_visible(struct scene *scene, struct view *view)
{
	bool visible = false;

	for (int i = 0; i < view->count; i++) {
		struct display *display = view->members[i].display;
		bool shows = view->state.on && shows_on(view, &view->members[i]);

		if (shows != view->visible_on[i]) {
			view_changes(view, display);
			display->new_status = true;
			tell(scene, shows ? SCREEN_SHOWN : SCREEN_HIDDEN, view, i);
		}
		view->visible_on[i] = shows;
		display->shows |= shows;
		display->visible_views += shows;
		display->woken |= shows && view->screen->content->wake;
		visible |= shows;
	}
	return visible;
}

static void show(struct scene *scene, struct cluster *cluster, struct instant now)
{
	struct view *view;

	for (struct display *display = cluster->displays; display;
	     display = display->next_on_cluster) {
		memset(display->covered, 0,
		       (size_t)display->options.width * sizeof(display->covered[0]));
		display->shows = display->woken = false;
		display->visible_views = 0;
	}
	TAILQ_FOREACH (view, &cluster->views, link) {
		if (view->chosen && !view->state.on) {
			view_restart(view);
			view->state.arriving = true;
		}
		view->state.on = view->chosen;
	}
	/* state.visible keeps its old value through this pass, for capture(). */
	TAILQ_FOREACH_REVERSE (view, &cluster->views, view_list, link) {
		view->chosen = find_visible(scene, view);
		if (!view->chosen || !view->state.arriving)
			continue;
		view->state.arriving = false;
		if (view_begin_transition(view) && view->screen->content->blend == BLEND_OPAQUE)
			capture(view, now);
	}
	TAILQ_FOREACH (view, &cluster->views, link)
		view->state.visible = view->chosen;
}

static nsec plan_ahead(struct view *view, struct instant now)
{
	const struct screen *screen = view->screen;
	nsec due = screen->expires, turn_end = NEVER;

	if (screen->gone)
		return NEVER;
	if (screen->expires_wall != NEVER)
		due = earlier(due, now.mono + screen->expires_wall - now.wall);
	if (!has_turns_left(view) && screen_turns_done(screen) >= screen->content->turns)
		due = now.mono;
	view->pass_end = view->state.visible ? view_next_pass(view) : NEVER;
	if (!view->state.visible)
		view_rest(view);
	else if (screen->content->dwell > 0 && !view->state.alone)
		turn_end = view_turn_end(view, view->state.turn_start +
						       nsec_from_seconds(screen->content->dwell));
	view->turn_end = turn_end;
	nsec next = earlier(earlier(view->pass_end, view->turn_end), view->booked_until);
	return next == NEVER ? due : earlier(due, now.mono + next - view->state.age);
}

static void settle(struct scene *scene, struct cluster *cluster, struct instant now)
{
	struct view *view;
	nsec due = NEVER;

	TAILQ_FOREACH (view, &cluster->views, link)
		pass_time(scene, view, now);
	TAILQ_FOREACH (view, &cluster->views, link)
		check_eligible(view, now, &due);
	cluster_line_up(scene, cluster);
	for (view = TAILQ_FIRST(&cluster->views); view;)
		view = give_turns(cluster, view);
	show(scene, cluster, now);
	cluster_book(cluster);
	TAILQ_FOREACH (view, &cluster->views, link)
		due = earlier(due, plan_ahead(view, now));
	for (struct display *display = cluster->displays; display;
	     display = display->next_on_cluster)
		display_settle(scene, display, now, &due);
	cluster->due = due;
}

nsec scene_run(struct scene *scene, struct instant now)
{
	nsec next = 0, vars_due = scene_expire_vars(scene, now);

	scene_refresh(scene, now);

	/* A screen that expires on one cluster also leaves others, which may have been passed. */
	while (next <= now.mono) {
		next = NEVER;
		for (struct cluster *cluster = scene->clusters; cluster; cluster = cluster->next)
			if (cluster->due <= now.mono)
				settle(scene, cluster, now);
		for (struct cluster *cluster = scene->clusters; cluster; cluster = cluster->next)
			next = earlier(next, cluster->due);
	}
	scene_reap(scene);
	return TAILQ_EMPTY(&scene->vars.stale) ? earlier(next, vars_due) : now.mono;
}

void scene_clock_stepped(struct scene *scene)
{
	struct view *view;

	scene->vars.due = 0;
	for (struct cluster *cluster = scene->clusters; cluster; cluster = cluster->next) {
		cluster->due = 0;
		TAILQ_FOREACH (view, &cluster->views, link)
			view->fresh_until = 0;
		for (struct display *display = cluster->displays; display;
		     display = display->next_on_cluster)
			display->changed = true;
	}
}
