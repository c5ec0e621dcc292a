#include "tests/unit/world.h"

#include <stdlib.h>

#include "base/json.h"
#include "proto/picture.h"

struct world world;

static void on_changed(void *context, struct display *changed)
{
}

static void on_event(void *context, enum scene_event event, const struct screen *screen,
		     const struct display *where)
{
	static const char *const names[] = {"shown", "hidden", "expired", "scrolled"};

	if (event == SCREEN_WRITTEN)
		return;
	str_append(world.events, sizeof(world.events), "%s%s %s%s%s", world.events[0] ? "; " : "",
		   names[event], screen->name, where ? " on " : "",
		   where ? where->target->name : "");
}

static void on_status(void *context, struct display *display)
{
}

static void on_stored(void *context)
{
	world.stores++;
}

static struct display *add(const char *name, int width, int height, struct display_options options)
{
	options.width = width;
	options.height = height;
	options.brightness = 80;
	return scene_add_display(world.scene, name, &options);
}

void world_start(struct display_options options)
{
	static const struct scene_hooks hooks = {on_changed, on_event, on_status, on_stored};
	const struct display_options plain = {0};

	scene_destroy(world.scene);
	world = (struct world){.now.mono = 1000 * SEC, .client = "me"};
	world.scene = scene_create(fonts_create(NULL, &world.error), &hooks);
	struct display *a = add("a", 48, 8, options), *b = add("b", 48, 8, plain);
	struct display *big = add("big", 64, 16, plain);
	ck_assert(a && b && big && add("panel", 128, 32, plain));
	ck_assert(scene_add_group(world.scene, "wall", (struct member[]){{a}, {b, 48}}, 2, true));
	ck_assert(scene_add_group(world.scene, "pair", (struct member[]){{a}, {big}}, 2, false));
	ck_assert(scene_finish(world.scene, world.now));
	step_clock("2030-01-07 11:00:00");
}

void world_setup(void)
{
	world_start((struct display_options){0});
}

void world_teardown(void)
{
	scene_destroy(world.scene);
	world.scene = NULL;
}

json_t *json(const char *text)
{
	char *copy = strdup(text);

	ck_assert_ptr_nonnull(copy);
	for (char *at = copy; (at = strchr(at, '\''));)
		*at = '"';
	json_t *value = json_parse(copy, strlen(copy), LIMIT_JSON_DEPTH, &world.error);
	ck_assert_msg(value, "%s", world.error.message);
	free(copy);
	return value;
}

struct screen_key key(const char *target, const char *name)
{
	return (struct screen_key){scene_find_target(world.scene, target, &world.error),
				   world.client, name};
}

struct display *display(const char *name)
{
	return key(name, "").target->display;
}

void settle(void)
{
	world.due = scene_run(world.scene, world.now);
}

bool try_put(const char *target, const char *name, const char *screen)
{
	json_t *source = json(screen);
	bool ok = scene_write(world.scene, key(target, name), source, WRITE_PUT, world.now,
			      &world.error);

	json_decref(source);
	settle();
	return ok;
}

bool try_patch(const char *target, const char *name, const char *changes)
{
	json_t *source = json(changes);
	bool ok = scene_patch(world.scene, scene_find(world.scene, key(target, name)), source,
			      world.now, &world.error);

	json_decref(source);
	settle();
	return ok;
}

void put(const char *target, const char *name, const char *screen)
{
	ck_assert_msg(try_put(target, name, screen), "%s at %s", world.error.message,
		      world.error.path);
}

void patch(const char *target, const char *name, const char *changes)
{
	ck_assert_msg(try_patch(target, name, changes), "%s at %s", world.error.message,
		      world.error.path);
}

void drop(const char *target, const char *name)
{
	scene_remove(world.scene, scene_find(world.scene, key(target, name)));
	settle();
}

/* As the daemon does, it runs the scene only when the scene has asked for it. */
void pass(double seconds)
{
	for (nsec end = world.now.mono + nsec_from_seconds(seconds); world.now.mono < end;) {
		nsec step = earlier(end, world.due) - world.now.mono;

		world.now.mono += step;
		world.now.wall += step;
		if (world.now.mono >= world.due)
			settle();
	}
}

void step_clock(const char *utc)
{
	struct tm date = {0};

	ck_assert_ptr_nonnull(strptime(utc, "%F %T", &date));
	world.now.wall = timegm(&date) * SEC;
	scene_clock_stepped(world.scene);
	settle();
}

const struct bitmap *frame(const char *name)
{
	return display_frame(display(name), world.now);
}

const char *showing(const char *name)
{
	static char names[256];
	const struct view *view;

	names[0] = '\0';
	TAILQ_FOREACH (view, &display(name)->cluster->views, link)
		for (int i = 0; i < view->count; i++)
			if (view->members[i].display == display(name) && view->rungs[i].visible)
				str_append(names, sizeof(names), "%s%s", names[0] ? " " : "",
					   view->screen->name);
	return names;
}

const char *events(void)
{
	static char taken[sizeof(world.events)];

	memcpy(taken, world.events, sizeof(taken));
	world.events[0] = '\0';
	return taken;
}

void check_shows(const char *name, const char *screen, const char *file, int line)
{
	const struct bitmap *seen = frame(name);
	struct scene *scene = scene_create(fonts_create(NULL, &world.error), &scene_quiet_hooks);
	struct display *model = scene_add_display(
		scene, name, &(struct display_options){seen->width, seen->height});
	json_t *source = json(screen);

	ck_assert(model && scene_finish(scene, world.now));
	ck_assert_msg(scene_write(scene, (struct screen_key){model->target, "c", "s"}, source,
				  WRITE_PUT, world.now, &world.error),
		      "%s", world.error.message);
	scene_run(scene, world.now);
	const struct bitmap *wanted = display_frame(model, world.now);
	if (!bitmap_equal(seen, wanted))
		(void)fprintf(stderr, "%sand not\n%s", picture_text(seen), picture_text(wanted));
	ck_assert_msg(bitmap_equal(seen, wanted), "%s:%d: it does not show %s", file, line, screen);
	json_decref(source);
	scene_destroy(scene);
}
