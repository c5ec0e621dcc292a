#include "daemon/scene/admit.h"

#include "daemon/scene/arrange.h"
#include "daemon/scene/view.h"

static bool refuse_work(const struct scene *scene, nsec work, struct error *error)
{
	return failure(error, ERR_TOO_LARGE,
		       "the screen would take about %d ms to draw, and the limit is %d; use "
		       "fewer widgets, or less text in them",
		       (int)((LIMIT_REQUEST_WORK * MSEC - *scene->budget + work) / MSEC) + 1,
		       LIMIT_REQUEST_WORK);
}

static int count_sizes(const struct target *target)
{
	int sizes = 0;

	for (int i = 0; i < (target->one_canvas ? 1 : target->count); i++) {
		const struct display_options *its = &target->members[i].display->options;
		int first = 0;

		while (target->members[first].display->options.width != its->width ||
		       target->members[first].display->options.height != its->height)
			first++;
		sizes += first == i;
	}
	return sizes;
}

bool admit_arranging(const struct scene *scene, const struct target *target,
		     const struct content *content, struct error *error)
{
	nsec work = scene->budget ? arrange_cost(content) : 0;

	work *= work > 0 ? count_sizes(target) : 0;
	return work == 0 || work <= *scene->budget || refuse_work(scene, work, error);
}

bool admit_growth(const struct scene *scene, const struct client *client, int screens,
		  size_t weight, struct error *error)
{
	if ((client ? client->screens : 0) + screens > LIMIT_CLIENT_SCREENS)
		return failure(error, ERR_TOO_MANY, "the limit is %d screens for each client",
			       LIMIT_CLIENT_SCREENS);
	if (scene->screen_count + screens > LIMIT_SCREENS)
		return failure(error, ERR_TOO_MANY, "the limit is %d screens in all",
			       LIMIT_SCREENS);
	if ((client ? client->weight : 0) + weight > LIMIT_CLIENT_BYTES)
		return failure(error, ERR_TOO_MANY,
			       "the limit is %d MiB of screens for each client",
			       LIMIT_CLIENT_BYTES >> 20);
	if (scene->weight + weight > LIMIT_SCENE_BYTES)
		return failure(error, ERR_TOO_MANY, "the limit is %d MiB of screens in all",
			       LIMIT_SCENE_BYTES >> 20);
	return true;
}

bool admit_size(const struct scene *scene, const struct client *client, const struct screen *screen,
		const struct screen *old, struct error *error)
{
	return admit_growth(scene, client, !old, screen->weight - (old ? old->weight : 0), error);
}

bool admit_work(struct scene *scene, const struct screen *screen, const struct screen *old,
		struct error *error)
{
	const nsec most = LIMIT_REQUEST_WORK * MSEC;
	nsec work = screen->load, more_load = screen->load - (old ? old->load : 0);

	if (!scene->budget)
		return true;
	for (const struct sheet *sheet = screen->sheets; sheet; sheet = sheet->next)
		work += sheet->cost.memos + sheet->cost.backdrop + sheet->views * sheet->cost.start;
	/* One widget's own limits bound it, and its writer could not make do with fewer. */
	bool least = screen->content->widget_count == 1 &&
		     !screen->content->widgets[0]->type->has_cells && *scene->budget == most;
	if (work > *scene->budget && !least)
		return refuse_work(scene, work, error);
	if (more_load > 0 && scene->load > 0 && scene->load + more_load > LIMIT_SCENE_WORK * MSEC)
		return failure(
			error, ERR_TOO_MANY,
			"the limit is %d ms for a frame of all the screens with much that moves",
			LIMIT_SCENE_WORK);
	*scene->budget -= work;
	return true;
}
