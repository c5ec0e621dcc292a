/* One screen and its views, apart from any stack. */
#include <stdlib.h>
#include <string.h>

#include "base/arith.h"
#include "daemon/scene/admit.h"
#include "daemon/scene/view.h"

/* A clock or an animation may take this many ordinary frames to make its next picture. */
enum { RECURRING_FRAMES = 4 };

/* Every write walks its displays' stacks, where a view of one pixel takes as long as any other. */
enum { LEAST_VIEW_WEIGHT = 1536 };

/* Of settling and composing a visible view, whatever is on it. */
#define COST_IN_VIEW USEC

bool screen_is_stored(const struct screen *screen)
{
	const char *client = screen->client->name;

	return screen->content->persist && client[0] != CLIENT_TRANSIENT &&
	       strcmp(client, CLIENT_FILES) != 0;
}

bool screen_is_visible(const struct screen *screen)
{
	for (int i = 0; i < screen->view_count; i++)
		if (screen->views[i].state.visible)
			return true;
	return false;
}

bool screen_is_hindered(const struct screen *screen)
{
	return screen->binding && screen->binding->hindrance.reason[0];
}

int screen_turns_done(const struct screen *screen)
{
	int least = screen->view_count > 0 && screen->content->turns > 0 ? INT_MAX : 0;

	for (int i = 0; least > 0 && i < screen->view_count; i++)
		least = min_int(least, screen->views[i].state.turns_done);
	return least;
}

bool screen_is_used_up(struct screen *screen)
{
	int turns = screen->content->turns;

	/* Every view asks in its turn, so the search starts where the last one ended. */
	for (int i = 0; turns > 0 && i < screen->view_count; i++) {
		if (screen->views[screen->laggard].state.turns_done < turns)
			return false;
		screen->laggard = (screen->laggard + 1) % screen->view_count;
	}
	return turns > 0;
}

bool screen_is_scheduled(struct screen *screen, struct instant now, nsec *due)
{
	if (!screen->content->when.zone)
		return true;
	if (now.wall < screen->when.from || now.wall >= screen->when.until) {
		nsec change = NEVER;

		screen->when.holds = when_holds(&screen->content->when, now, &change);
		screen->when.from = now.wall;
		screen->when.until = now.wall + (change - now.mono);
	}
	*due = earlier(*due, now.mono + (screen->when.until - now.wall));
	return screen->when.holds;
}

void screen_bind(struct screen *screen, struct binding *binding)
{
	screen->binding = binding;
	if (binding)
		binding->screen = screen;
}

void screen_destroy(struct screen *screen)
{
	for (int i = 0; i < screen->view_count; i++)
		view_release(&screen->views[i]);
	sheets_destroy(screen->sheets);
	content_destroy(screen->content);
	binding_destroy(screen->binding);
	free(screen);
}

/* All in one block: on a group of hundreds, small ones would take longer than all the rest. */
static struct screen *allocate(const struct target *target, const struct content *content)
{
	size_t count = target->one_canvas ? 1 : (size_t)target->count;
	size_t members = (size_t)target->count, each = (size_t)content->slot_count;
	struct screen *screen = calloc(
		1, sizeof(*screen) + count * (sizeof(struct view) + each * sizeof(struct slot)) +
			   members * (sizeof(struct rung) + sizeof(struct part)));

	if (!screen)
		return NULL;
	struct slot *slots = (struct slot *)(screen->views + count);
	struct rung *rungs = (struct rung *)(slots + count * each);
	struct part *parts = (struct part *)(rungs + members);
	for (size_t i = 0; i < count; i++)
		screen->views[i] = (struct view){
			.slots = slots + i * each, .rungs = rungs + i, .parts = parts + i};
	return screen;
}

/* Any number of screens with a blend can be in view at once, unless they take turns. */
static void add_load(struct screen *screen, const struct view *view)
{
	struct rect canvas = view_canvas(view);
	nsec frame = view->sheet->cost.frame,
	     ordinary = earlier(frame, view->count * ORDINARY_FRAME);
	nsec composing = view->count * COST_IN_VIEW + (nsec)view->area.w * view->area.h / 4;
	bool opaque = screen->content->blend == BLEND_OPAQUE;

	if (!opaque && screen->content->dwell <= 0) {
		screen->load += frame + composing;
		return;
	}
	screen->load += frame - ordinary;
	screen->place_load += opaque && rect_equal(view->area, canvas) ? 0 : ordinary + composing;
}

struct screen *screen_create(const struct scene *scene, struct screen_key key,
			     struct content *content, const struct binding *binding,
			     struct instant now, struct error *error)
{
	int count = key.target->one_canvas ? 1 : key.target->count;
	struct screen *screen = NULL;

	if (admit_arranging(scene, key.target, content, error) &&
	    !(screen = allocate(key.target, content)))
		error_memory(error);
	if (!screen) {
		content_destroy(content);
		return NULL;
	}
	str_format(screen->name, sizeof(screen->name), "%s", key.name);
	screen->target = key.target;
	screen->content = content;
	screen->weight = sizeof(*screen) + content->weight + (binding ? binding->weight : 0);
	screen->expires = content->ttl > 0 ? now.mono + nsec_from_seconds(content->ttl) : NEVER;
	screen->expires_wall = NEVER;
	for (int i = 0; i < count; i++) {
		struct view *view = &screen->views[screen->view_count++];

		if (!view_init(view, screen, i, now)) {
			error_memory(error);
			screen_destroy(screen);
			return NULL;
		}
		screen->weight += view_weight(view) > LEAST_VIEW_WEIGHT ? view_weight(view)
									: LEAST_VIEW_WEIGHT;
		add_load(screen, view);
	}
	for (const struct sheet *sheet = screen->sheets; sheet; sheet = sheet->next) {
		screen->weight += sheet_weight(sheet);
		screen->load +=
			later(0, sheet->cost.recurring -
					 RECURRING_FRAMES * key.target->count * ORDINARY_FRAME);
	}
	if (count > 1)
		views_find_repeats(screen->views, count);
	/* Thousands may come into a scene together, and would all look at the calendar then. */
	screen_is_scheduled(screen, now, &(nsec){NEVER});
	return screen;
}
