#include "daemon/scene/admit.h"

#include <stdlib.h>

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

struct site {
	uint64_t place; /* a hash */
	nsec load;
};

static struct site site_of(const struct screen *screen)
{
	uint64_t hash = (uintptr_t)screen->target;

	if (screen->content->dwell > 0) {
		stir(&hash, (uint64_t)screen->content->layer);
		return (struct site){hash, screen->place_load};
	}
	for (const struct sheet *sheet = screen->sheets; sheet; sheet = sheet->next) {
		stir(&hash, (uint64_t)sheet->area.x << 32 | (uint32_t)sheet->area.y);
		stir(&hash, (uint64_t)sheet->area.w << 32 | (uint32_t)sheet->area.h);
	}
	return (struct site){hash, screen->place_load};
}

/* By place, and the dearest first. */
static int compare_sites(const void *first, const void *second)
{
	const struct site *a = first, *b = second;

	if (a->place != b->place)
		return a->place < b->place ? -1 : 1;
	return (a->load < b->load) - (a->load > b->load);
}

/* Screens in one place hide one another, and a playlist's take turns, so the dearest counts. */
static nsec load_of_places(const struct scene *scene, const struct screen *screen,
			   const struct screen *old)
{
	const struct screen_list *lists[] = {&scene->screens, &scene->staged};
	struct site sites[LIMIT_SCREENS + 1] = {site_of(screen)};
	const struct screen *other;
	size_t count = 1;
	nsec load = 0;

	for (size_t i = 0; i < COUNT(lists); i++)
		TAILQ_FOREACH (other, lists[i], link)
			if (other != old && other->counted && other->place_load > 0 &&
			    count < COUNT(sites))
				sites[count++] = site_of(other);
	qsort(sites, count, sizeof(sites[0]), compare_sites);
	for (size_t i = 0; i < count; i++)
		load += i == 0 || sites[i].place != sites[i - 1].place ? sites[i].load : 0;
	return load;
}

static bool has_time_for(const struct scene *scene, const struct screen *screen,
			 const struct screen *old)
{
	const nsec most = LIMIT_SCENE_WORK * MSEC;
	nsec load = scene->load + screen->load - (old ? old->load : 0);
	bool moves =
		screen->place_load > 0 && (!old || site_of(old).place != site_of(screen).place);
	bool grows = load > scene->load || moves || (old && screen->place_load > old->place_load);

	if (!grows || (scene->load == 0 && load > 0) ||
	    load + scene->place_load + screen->place_load <= most)
		return true;
	return load + load_of_places(scene, screen, old) <= most;
}

bool admit_work(struct scene *scene, const struct screen *screen, const struct screen *old,
		struct error *error)
{
	const nsec most = LIMIT_REQUEST_WORK * MSEC;
	nsec work = screen->load;

	if (!scene->budget)
		return true;
	for (const struct sheet *sheet = screen->sheets; sheet; sheet = sheet->next)
		work += sheet->cost.memos + sheet->cost.backdrop + sheet->views * sheet->cost.start;
	/* One widget's own limits bound it, and its writer could not make do with fewer. */
	bool least = screen->content->widget_count == 1 &&
		     !screen->content->widgets[0]->type->has_cells && *scene->budget == most;
	if (work > *scene->budget && !least)
		return refuse_work(scene, work, error);
	if (!has_time_for(scene, screen, old))
		return failure(error, ERR_TOO_MANY,
			       "the limit is %d ms for a frame of all the screens that show beside "
			       "others, or have much that moves",
			       LIMIT_SCENE_WORK);
	*scene->budget -= work;
	return true;
}
