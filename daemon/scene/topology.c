/* The displays and groups of a scene, which do not change once it is finished. */
#include <stdlib.h>
#include <string.h>

#include "base/arith.h"
#include "base/suggest.h"
#include "daemon/scene/exchange.h"
#include "daemon/scene/view.h"

enum { VIEWS_AT_ONCE = 256 };

static void ignore_change(void *context, struct display *display)
{
}

static void ignore_event(void *context, enum scene_event event, const struct screen *screen,
			 const struct display *display)
{
}

static void ignore_stored(void *context)
{
}

const struct scene_hooks scene_quiet_hooks = {ignore_change, ignore_event, ignore_change,
					      ignore_stored};

struct scene *scene_create(struct fonts *fonts, const struct scene_hooks *hooks)
{
	struct scene *scene = calloc(1, sizeof(*scene));

	if (!scene) {
		fonts_destroy(fonts);
		return NULL;
	}
	scene->fonts = fonts;
	scene->hooks = *hooks;
	TAILQ_INIT(&scene->screens);
	TAILQ_INIT(&scene->leaving);
	TAILQ_INIT(&scene->staged);
	LIST_INIT(&scene->clients);
	vars_init(&scene->vars);
	return scene;
}

static void display_destroy(struct display *display)
{
	if (!display)
		return;
	bitmap_destroy(display->frame);
	bitmap_destroy(display->output);
	free(display);
}

bool scene_thin_out(struct scene *scene)
{
	struct screen *screen;

	for (int views = 0; views < VIEWS_AT_ONCE && (screen = TAILQ_FIRST(&scene->screens));) {
		views += screen->view_count;
		TAILQ_REMOVE(&scene->screens, screen, link);
		TAILQ_INSERT_TAIL(&scene->leaving, screen, link);
	}
	scene_reap(scene);
	return !TAILQ_EMPTY(&scene->screens);
}

void scene_destroy(struct scene *scene)
{
	if (!scene)
		return;
	exchange_abandon(scene);
	TAILQ_CONCAT(&scene->leaving, &scene->screens, link);
	scene_reap(scene);
	vars_release(&scene->vars);
	for (struct target *target = scene->targets, *next; target; target = next) {
		next = target->next;
		display_destroy(target->display);
		free(target);
	}
	for (struct cluster *cluster = scene->clusters, *next; cluster; cluster = next) {
		next = cluster->next;
		free(cluster);
	}
	fonts_destroy(scene->fonts);
	free(scene);
}

static struct target *add_target(struct scene *scene, const char *name, int room)
{
	struct target *target = calloc(1, sizeof(*target) + (size_t)room * sizeof(struct member));
	struct target **end = &scene->targets;

	if (!target)
		return NULL;
	str_format(target->name, sizeof(target->name), "%s", name);
	TAILQ_INIT(&target->screens);
	while (*end)
		end = &(*end)->next;
	return *end = target;
}

static void add_member(struct target *target, struct member member)
{
	struct rect place = member_rect(&member);

	target->members[target->count++] = member;
	target->width = max_int(target->width, place.x + place.w);
	target->height = max_int(target->height, place.y + place.h);
}

static void join_lane(const struct scene *scene, struct display *display)
{
	display->lane = &display->own_lane;
	for (const struct target *t = scene->targets; t->display; t = t->next)
		if (display->options.line && t->display->options.line == display->options.line)
			display->lane = t->display->lane;
	display->lane->displays++;
}

struct display *scene_add_display(struct scene *scene, const char *name,
				  const struct display_options *options)
{
	struct display *display = calloc(1, sizeof(*display));

	if (!display)
		return NULL;
	display->options = *options;
	display->set_brightness = display->set_power = UNSET;
	display->set_night = NIGHT_AS_CONFIGURED;
	display->configured_night = display_night(display);
	display->frame = bitmap_create(options->width, options->height);
	display->output = bitmap_create(options->width, options->height);
	display->target = display->frame && display->output ? add_target(scene, name, 1) : NULL;
	if (!display->target) {
		display_destroy(display);
		return NULL;
	}
	join_lane(scene, display);
	display->target->display = display;
	display->target->one_canvas = true;
	add_member(display->target, (struct member){.display = display});
	return display;
}

bool scene_add_group(struct scene *scene, const char *name, const struct member *members, int count,
		     bool one_canvas)
{
	struct target *group = add_target(scene, name, count);

	if (!group)
		return false;
	group->one_canvas = one_canvas;
	for (int i = 0; i < count; i++)
		add_member(group, members[i]);
	return true;
}

static bool enter(struct cluster *cluster, struct display *display)
{
	if (display->cluster)
		return false;
	display->cluster = cluster;
	display->next_on_cluster = cluster->displays;
	cluster->displays = display;
	return true;
}

/* Brings in every display that shares a wall with one that is there already. */
static bool spread(const struct scene *scene, struct cluster *cluster)
{
	bool grew = false;

	for (const struct target *wall = scene->targets; wall; wall = wall->next) {
		bool touches = false;

		for (int i = 0; wall->one_canvas && i < wall->count; i++)
			touches |= wall->members[i].display->cluster == cluster;
		for (int i = 0; touches && i < wall->count; i++)
			grew |= enter(cluster, wall->members[i].display);
	}
	return grew;
}

static bool add_cluster(struct scene *scene, struct display *display)
{
	struct cluster *cluster = calloc(1, sizeof(*cluster));

	if (!cluster)
		return false;
	TAILQ_INIT(&cluster->views);
	struct cluster **end = &scene->clusters;
	while (*end)
		end = &(*end)->next;
	*end = cluster;
	enter(cluster, display);
	while (spread(scene, cluster))
		continue;
	return true;
}

bool scene_finish(struct scene *scene, struct instant now)
{
	int count = 0;

	for (const struct target *target = scene->targets; target; target = target->next)
		count += target->display != NULL;
	struct target *all = add_target(scene, "all", count);
	if (!all)
		return false;
	for (const struct target *target = scene->targets; target->display; target = target->next) {
		add_member(all, (struct member){.display = target->display});
		target->display->empty_since = now.mono;
		if (!target->display->cluster && !add_cluster(scene, target->display))
			return false;
	}
	return true;
}

struct target *scene_find_target(const struct scene *scene, const char *name, struct error *error)
{
	struct suggestion near;

	for (struct target *target = scene->targets; target; target = target->next)
		if (strcmp(target->name, name) == 0)
			return target;
	if (!error)
		return NULL;
	suggest_start(&near, name);
	for (const struct target *target = scene->targets; target; target = target->next)
		suggest_offer(&near, target->name);
	error_set(error, ERR_UNKNOWN_DISPLAY, "there is no display or group \"%.64s\"%s", name,
		  suggest_hint(&near));
	return NULL;
}
