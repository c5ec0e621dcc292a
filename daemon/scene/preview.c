#include "daemon/scene/preview.h"

#include <stdlib.h>

/* The line keeps what moves on its other displays, and is rid of what the screen would replace. */
static void copy_lines(struct target *twin, const struct target *target)
{
	for (int i = 0; i < target->count; i++) {
		*twin->members[i].display->lane = *target->members[i].display->lane;
		twin->members[i].display->pace = target->members[i].display->pace;
	}
	for (int i = 0; i < target->count; i++)
		load_add(&twin->members[i].display->lane->load, &target->members[i].display->booked,
			 -1);
}

static struct target *copy_target(struct scene *scene, const struct target *target,
				  struct instant now)
{
	struct member *members = calloc((size_t)target->count + 1, sizeof(*members));
	bool ok = members != NULL;

	for (int i = 0; ok && i < target->count; i++) {
		members[i] = target->members[i];
		members[i].display = scene_add_display(scene, "", &members[i].display->options);
		ok = members[i].display != NULL;
	}
	ok = ok &&
	     scene_add_group(scene, target->name, members, target->count, target->one_canvas) &&
	     scene_finish(scene, now);
	free(members);
	return ok ? scene_find_target(scene, target->name, NULL) : NULL;
}

bool preview_init(struct preview *preview, const struct scene *scene, const struct target *target,
		  json_t *source, struct instant now, struct error *error)
{
	*preview = (struct preview){scene_create(NULL, &scene_quiet_hooks)};
	if (!preview->scene || !(preview->target = copy_target(preview->scene, target, now)))
		return failure_memory(error);
	preview->scene->fonts = scene->fonts;
	preview->scene->album = scene->album;
	preview->scene->budget = scene->budget;
	preview->scene->gate = scene->gate;
	preview->scene->lent_vars = &scene->vars;
	copy_lines(preview->target, target);

	struct screen_key key = {preview->target, "preview", "preview"};
	struct screen *screen = scene_write(preview->scene, key, source, WRITE_PUT, now, error);
	if (!screen)
		return false;
	screen->content->enabled = true;
	screen->content->when.zone = NULL;
	screen->content->turns = 0;
	scene_run(preview->scene, now);
	return true;
}

void preview_release(struct preview *preview)
{
	if (preview->scene)
		preview->scene->fonts = NULL;
	scene_destroy(preview->scene);
}
