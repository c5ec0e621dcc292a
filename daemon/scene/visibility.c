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
	view_age(view, now);
	if (view->screen->gone)
		return;
	for (int i = 0; view->state.age >= view->pass_end && i < view->count; i++)
		if (view->rungs[i].visible)
			tell(scene, SCREEN_SCROLLED, view, i);
	view->pass_end = NEVER;
	/* turn_end stays for now, since the next one's transition starts from the last picture. */
	if (view->state.has_turn && view->state.age >= view->turn_end)
		end_turn(scene, view);
}

static void check_expiry(struct scene *scene, struct view *view, struct instant now, nsec *due)
{
	struct screen *screen = view->screen;

	if (now.mono >= screen->expires || now.wall >= screen->expires_wall ||
	    (!has_turns_left(view) && screen_is_used_up(screen))) {
		tell(scene, SCREEN_EXPIRED, view, -1);
		scene_remove(scene, screen);
		return;
	}
	*due = earlier(*due, screen->expires);
	if (screen->expires_wall != NEVER)
		*due = earlier(*due, now.mono + screen->expires_wall - now.wall);
}

static void check_eligible(struct view *view, struct instant now, nsec *due)
{
	const struct content *content = view->screen->content;
	bool eligible = !view->screen->gone && !screen_is_hindered(view->screen) &&
			content->enabled && has_turns_left(view) && !rect_is_empty(view->area) &&
			screen_is_scheduled(view->screen, now, due);

	if (eligible && !view->state.eligible) {
		view->state.ticket = NO_TICKET;
		view->state.has_turn = false;
		view->state.turn_start = view->state.age;
	}
	for (int i = 0; eligible != view->state.eligible && i < view->count; i++)
		view->members[i].display->new_status = true;
	view->state.eligible = eligible;
	view->chosen = eligible && content->dwell <= 0;
	if (!view_queues(view))
		view->state.has_turn = view->state.alone = false;
}

/* What one walk of a cluster has found, so that the later steps can often do without theirs. */
struct survey {
	bool queues, joins, transitions; /* some view does, or has one */
	nsec due;
};

static void survey_view(struct scene *scene, struct view *view, struct instant now,
			struct survey *survey)
{
	struct screen *screen = view->screen;

	if (view->state.visible)
		pass_time(scene, view, now);
	/* With no part on the canvas, a turn could never be used up, and would block the layer. */
	if (rect_is_empty(view->area))
		view->state.turns_done = screen->content->turns;
	if (!screen->gone)
		check_expiry(scene, view, now, &survey->due);
	check_eligible(view, now, &survey->due);
	if (view->state.order != screen->content->order) {
		view_reorder(view);
		survey->joins = true;
	}
	survey->queues |= view_queues(view);
	survey->joins |= view_queues(view) && view->state.ticket == NO_TICKET;
	survey->transitions |= view->state.eligible && screen->content->transition;
}

static struct survey survey_cluster(struct scene *scene, struct cluster *cluster,
				    struct instant now)
{
	struct survey survey = {0};
	struct view *view;

	/* A screen that is removed on the way may have a view here that has been passed. */
	do {
		survey.due = cluster->due = NEVER;
		TAILQ_FOREACH (view, &cluster->views, link) {
			view_fetch_sibling(view);
			survey_view(scene, view, now, &survey);
		}
	} while (cluster->due != NEVER);
	return survey;
}

static bool is_unclaimed(const struct view *view)
{
	for (int i = 0; i < view->count; i++)
		if (view->members[i].display->claimed)
			return false;
	return true;
}

static void find_foremost(struct cluster *cluster, struct view *first, const struct view *end)
{
	for (struct display *d = cluster->displays; d; d = d->next_on_cluster)
		d->foremost = NULL;
	for (struct view *view = first; view != end; view = TAILQ_NEXT(view, link)) {
		int count = view_queues(view) && is_unclaimed(view) ? view->count : 0;

		for (int i = 0; i < count; i++) {
			struct view **foremost = &view->members[i].display->foremost;

			if (!*foremost || view_is_ahead(view, *foremost))
				*foremost = view;
		}
	}
}

/* It gets the turn if it is the foremost on all its displays. */
static bool claim(struct view *view)
{
	for (int i = 0; i < view->count; i++)
		if (view->members[i].display->foremost != view)
			return false;
	for (int i = 0; i < view->count; i++)
		view->members[i].display->claimed = true;
	return view->chosen = true;
}

/* Returns how many get a turn. Where a wall has to wait, another round finds who fills in. */
static int choose(struct cluster *cluster, struct view *first, const struct view *end)
{
	int chosen = 0;

	for (struct display *d = cluster->displays; d; d = d->next_on_cluster)
		d->claimed = false;
	for (bool again = true; again;) {
		int before = chosen;

		find_foremost(cluster, first, end);
		for (struct display *d = cluster->displays; d; d = d->next_on_cluster)
			chosen += d->foremost && d->foremost->members->display == d &&
				  claim(d->foremost);
		again = false;
		for (struct display *d = cluster->displays; d; d = d->next_on_cluster)
			again |= chosen > before && d->foremost && !d->claimed;
	}
	return chosen;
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
	if (waiting == 0)
		return end;
	waiting -= choose(cluster, first, end);
	for (view = first; view != end; view = TAILQ_NEXT(view, link)) {
		if (!view_queues(view))
			continue;
		view->state.has_turn = view->chosen;
		set_alone(view, waiting == 0 && view->screen->content->turns == 0);
	}
	return end;
}

static bool shows_on(const struct view *view, const struct member *member)
{
	struct display *display = member->display;
	struct rect area =
		rect_moved(rect_intersect(view->area, member_rect(member)), -member->x, -member->y);
	uint64_t open = 0;

	if (rect_is_empty(area) || rect_within(area, display->hidden))
		return false;
	uint64_t rows = ~UINT64_C(0) >> (64 - area.h) << area.y;
	uint64_t covers = view->screen->content->blend == BLEND_OPAQUE ? rows : 0;
	for (int x = area.x; x < area.x + area.w; x++) {
		open |= rows & ~display->covered[x];
		display->covered[x] |= covers;
	}
	if ((covers || !open) && area.w * area.h > display->hidden.w * display->hidden.h)
		display->hidden = area;
	return open != 0;
}

/* What was in its place, less whatever stays above it. */
static void capture(struct view *view, const struct member *here, struct instant now)
{
	int dx = here->x - view->area.x, dy = here->y - view->area.y;

	for (const struct rung *rung = display_seen(here->display); rung; rung = rung->next_seen) {
		struct view *old = rung->view;
		const struct member *there = rung_member(rung);
		int x = old->area.x - there->x + dx, y = old->area.y - there->y + dy;

		if (old == view ||
		    (old->state.on && old->screen->content->layer > view->screen->content->layer))
			continue;
		const struct bitmap *picture = view_render(old, now);
		if (picture)
			bitmap_blit(view->before, picture, x, y,
				    rect_moved(member_rect(here), -view->area.x, -view->area.y),
				    old->screen->content->blend);
	}
}

static void find_visible(struct scene *scene, struct view *view)
{
	bool was_visible = view->state.visible;

	view->state.visible = false;
	for (int i = 0; i < view->count; i++) {
		struct display *display = view->members[i].display;
		bool shows = view->state.on && shows_on(view, &view->members[i]);

		if (shows != (was_visible && view->rungs[i].visible)) {
			view->rungs[i].visible = shows;
			view_changes(view, display);
			display->new_status = true;
			tell(scene, shows ? SCREEN_SHOWN : SCREEN_HIDDEN, view, i);
		}
		display->shows |= shows;
		display->visible_views += shows;
		display->woken |= shows && view->screen->content->wake;
		view->state.visible |= shows;
	}
}

static void arrive(struct view *view, struct instant now)
{
	view->state.arriving = false;
	view_restart(view);
	if (view_begin_transition(view) && view->screen->content->blend == BLEND_OPAQUE)
		for (int i = 0; i < view->count; i++)
			capture(view, &view->members[i], now);
}

/* Returns the views that are in play, bottom first. */
static struct view *show(struct scene *scene, struct cluster *cluster, struct instant now)
{
	struct view *in_play = NULL, *view;

	for (struct display *display = cluster->displays; display;
	     display = display->next_on_cluster) {
		memset(display->covered, 0,
		       (size_t)display->options.width * sizeof(display->covered[0]));
		display->hidden = (struct rect){0};
		display->shows = display->woken = false;
		display->visible_views = 0;
	}
	TAILQ_FOREACH_REVERSE (view, &cluster->views, view_list, link) {
		bool was_visible = view->state.visible;

		view->state.arriving |= view->chosen && !view->state.on;
		view->state.on = view->chosen;
		if (view->state.on || was_visible)
			find_visible(scene, view);
		if (view->state.visible && !was_visible)
			view->state.aged_at = now.mono;
		if (view->state.visible && view->state.arriving)
			arrive(view, now);
		if (view->state.visible || was_visible) {
			view->screen->in_play_at = now.mono;
			view->next_in_play = in_play;
			in_play = view;
		}
	}
	cluster_find_seen(cluster, in_play);
	return in_play;
}

static nsec plan_ahead(struct view *view, struct instant now)
{
	nsec dwell = nsec_from_seconds(view->screen->content->dwell);

	view->turn_end = NEVER;
	if (!view->state.visible) {
		view_rest(view);
		return NEVER;
	}
	view->pass_end = view_next_pass(view);
	if (view->screen->content->dwell > 0 && !view->state.alone)
		view->turn_end = view_turn_end(view, view->state.turn_start + dwell);
	nsec next = earlier(earlier(view->pass_end, view->turn_end), view->booked_until);
	return next == NEVER ? NEVER : now.mono + next - view->state.age;
}

static void settle(struct scene *scene, struct cluster *cluster, struct instant now)
{
	struct survey survey = survey_cluster(scene, cluster, now);
	nsec due = survey.due;

	if (survey.joins)
		cluster_line_up(scene, cluster);
	for (struct view *view = TAILQ_FIRST(&cluster->views); survey.queues && view;)
		view = give_turns(cluster, view);
	/* For capture(), which needs what has been visible until now. */
	if (survey.transitions)
		display_seen(cluster->displays);
	struct view *in_play = show(scene, cluster, now);
	cluster_book(cluster, in_play);
	for (struct view *view = in_play; view; view = view->next_in_play)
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
	scene_reap_unseen(scene);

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
