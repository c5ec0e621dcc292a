#include "tests/site.h"

#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "base/log.h"

#define REFRESH (30 * SEC)
#define REINIT (3600 * SEC)

static struct site only;

static struct instant now(void)
{
	return (struct instant){.mono = rig_now, .wall = rig_now};
}

static void insist(bool ok, const char *cause)
{
	if (ok)
		return;
	log_error("%s", cause);
	abort();
}

static void give_goal(void *owner, struct goal *goal, nsec time)
{
	int index = (int)((struct rig_module *)owner - only.rig->modules);
	nsec *until = &only.redraw_at[index];

	goal_set_pixels(goal, display_output(only.displays[index], now(), until));
	display_lettering(only.displays[index], &goal->lettering);
	goal->level = only.rig->model.levels;
	goal->power = true;
	goal->changes_at = *until == NEVER ? 0 : *until;
}

static void on_changed(void *context, struct display *display)
{
	for (int i = 0; i < only.rig->count; i++)
		if (only.displays[i] == display)
			rig_touch(only.rig, i);
}

static void on_event(void *context, enum scene_event event, const struct screen *screen,
		     const struct display *display)
{
	only.passes += event == SCREEN_SCROLLED;
}

struct site *site_create(struct rig_options options)
{
	struct scene_hooks hooks = scene_quiet_hooks;
	struct rig *rig = rig_create(options);
	struct error error;

	hooks.changed = on_changed;
	hooks.event = on_event;
	only = (struct site){rig, scene_create(fonts_create(NULL, &error), &hooks)};
	insist(only.scene, "no scene");
	for (int i = 0; i < rig->count; i++) {
		struct display_options size = {rig->model.width, rig->model.height, 100, .line = 1};
		char name[4];

		str_format(name, sizeof(name), "%d", i);
		insist((only.displays[i] = scene_add_display(only.scene, name, &size)),
		       "no display");
		rig->modules[i].module.goal = give_goal;
		only.redraw_at[i] = NEVER;
	}
	insist(scene_finish(only.scene, now()), "no scene");
	rig->line.options.refresh = REFRESH;
	rig->line.options.reinit = REINIT;
	site_run_for(&only, 3 * SEC);
	for (int i = 0; i < rig->count; i++)
		display_set_pace(only.displays[i], line_pace(&rig->line, &rig->options.comms));
	only.scene_due = 0;
	return &only;
}

void site_destroy(struct site *site)
{
	scene_destroy(site->scene);
	rig_destroy(site->rig);
}

void site_put(struct site *site, const char *target, const char *name, const char *screen)
{
	char *text = strdup(screen);
	struct error error;

	insist(text, "no memory");
	for (char *quote = text; (quote = strchr(quote, '\''));)
		*quote = '"';
	json_t *source = json_parse(text, strlen(text), LIMIT_JSON_DEPTH, &error);
	struct screen_key key = {scene_find_target(site->scene, target, &error), "test", name};
	insist(source && key.target &&
		       scene_write(site->scene, key, source, WRITE_PUT, now(), &error),
	       error.message);
	json_decref(source);
	free(text);
	site->scene_due = 0;
}

void site_run_for(struct site *site, nsec time)
{
	nsec end = rig_now + time;

	do {
		if (site->scene_due <= rig_now)
			site->scene_due = scene_run(site->scene, now());
		for (int i = 0; i < site->rig->count; i++) {
			if (site->redraw_at[i] <= rig_now) {
				site->redraw_at[i] = NEVER;
				rig_touch(site->rig, i);
			}
		}
		/* The line may compose a frame whenever it wakes, and so set a new time. */
		nsec next = earlier(earlier(end, site->scene_due), site->rig->next);
		for (int i = 0; i < site->rig->count; i++)
			next = earlier(next, site->redraw_at[i]);
		rig_run_for(site->rig, later(0, next - rig_now));
	} while (rig_now < end);
}

const struct bitmap *site_glass(struct site *site, int module)
{
	emu_advance(site->rig->emu, rig_now);
	return emu_glass(site->rig->emu, module).picture;
}
