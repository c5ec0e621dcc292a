#include "daemon/state/snapshot.h"

#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "daemon/state/format.h"
#include "daemon/state/kept.h"

struct screen_copy {
	char display[LIMIT_CONFIG_NAME + 1], client[CLIENT_NAME_MAX + 1], name[LIMIT_NAME + 1];
	uint64_t serial;
	json_t *source; /* nothing changes it */
	nsec expires, expires_wall;
	int turns_done; /* UNSET if its turns are not counted */
};

struct var_copy {
	char name[LIMIT_NAME + 1];
	struct var_entry entry;
};

struct snapshot {
	struct instant now;
	json_t *displays, *kept;
	struct screen_copy *screens;
	struct var_copy *vars;
	size_t screen_count, var_count;
};

/* It borrows the source. */
static void copy_screen(struct screen_copy *copy, const struct screen *screen)
{
	memcpy(copy->display, screen->target->name, sizeof(copy->display));
	memcpy(copy->client, screen->client->name, sizeof(copy->client));
	memcpy(copy->name, screen->name, sizeof(copy->name));
	copy->serial = screen->serial;
	copy->source = screen->content->source;
	copy->expires = screen->expires;
	copy->expires_wall = screen->expires_wall;
	copy->turns_done = screen->content->turns > 0 ? screen_turns_done(screen) : UNSET;
}

static void put_expiry(json_t **json, nsec expires, nsec expires_wall, struct instant now)
{
	if (expires == NEVER)
		return;
	nsec left = later(0, expires - now.mono);
	nsec end = expires_wall != NEVER ? expires_wall : now.wall + left;

	json_put(json, "expires_at", json_real(nsec_to_seconds(end)));
	json_put(json, "ttl_left", json_real(nsec_to_seconds(left)));
}

static json_t *screen_json(const struct screen_copy *copy, struct instant now)
{
	json_t *json = json_pack("{ss ss ss sO}", "display", copy->display, "client", copy->client,
				 "name", copy->name, "screen", copy->source);

	put_expiry(&json, copy->expires, copy->expires_wall, now);
	if (copy->turns_done != UNSET)
		json_put(&json, "turns_done", json_integer(copy->turns_done));
	return json;
}

json_t *state_of_screen(const struct screen *screen, struct instant now)
{
	struct screen_copy copy;

	copy_screen(&copy, screen);
	return screen_json(&copy, now);
}

static json_t *var_json(const struct var_entry *entry, struct instant now)
{
	json_t *json = json_pack("{sO sf}", "value", entry->value, "written_at",
				 nsec_to_seconds(later(0, now.wall - (now.mono - entry->written))));

	put_expiry(&json, entry->expires, entry->expires_wall, now);
	return json;
}

static void add_settings(json_t **displays, const struct display *display)
{
	struct night night = display->set_night;
	json_t *settings = json_object();

	if (display->set_brightness != UNSET)
		json_put(&settings, "brightness", json_integer(display->set_brightness));
	if (display->set_power != UNSET)
		json_put(&settings, "power", json_boolean(display->set_power));
	if (night.from != UNSET)
		json_put(&settings, "night", night_json(night));
	if (night.brightness != UNSET)
		json_put(&settings, "night_brightness", json_integer(night.brightness));
	if (!settings || json_object_size(settings) > 0)
		json_put(displays, display->target->name, json_incref(settings));
	json_decref(settings);
}

json_t *state_of_settings(const struct scene *scene, json_t *parked)
{
	json_t *displays = json_object(), *json;
	const char *name;

	json_object_foreach (json_object_get(parked, "displays"), name, json)
		json_put(&displays, name, json_incref(json));
	for (const struct target *target = scene->targets; target->display; target = target->next)
		add_settings(&displays, target->display);
	return displays;
}

static void copy_all(struct snapshot *s, const struct scene *scene)
{
	const struct screen *screen;
	const struct var *var;

	TAILQ_FOREACH (screen, &scene->screens, link) {
		if (!screen_is_stored(screen))
			continue;
		copy_screen(&s->screens[s->screen_count], screen);
		json_incref(s->screens[s->screen_count++].source);
	}
	TAILQ_FOREACH (var, &scene->vars.list, link) {
		if (var->entry.origin != VAR_STORED)
			continue;
		memcpy(s->vars[s->var_count].name, var->name, sizeof(var->name));
		s->vars[s->var_count++].entry = var->entry;
		json_incref(var->entry.value);
	}
}

struct snapshot *snapshot_take(const struct scene *scene, json_t *parked, struct instant now)
{
	struct snapshot *s = malloc(sizeof(*s));
	json_t *kept = json_object_get(parked, "screens");

	if (!s)
		return NULL;
	*s = (struct snapshot){now, state_of_settings(scene, parked), json_array(),
			       malloc(((size_t)scene->screen_count + 1) * sizeof(*s->screens)),
			       malloc(((size_t)scene->vars.count + 1) * sizeof(*s->vars))};
	if (!s->displays || !s->kept || !s->screens || !s->vars ||
	    (kept && json_array_extend(s->kept, kept) != 0)) {
		snapshot_destroy(s);
		return NULL;
	}
	copy_all(s, scene);
	return s;
}

json_t *snapshot_state(const struct snapshot *s)
{
	if (!s)
		return NULL;
	json_t *screens = json_array(), *vars = json_object();

	for (size_t live = 0, kept = 0; live < s->screen_count || kept_entry(s->kept, kept);) {
		if (live < s->screen_count && s->screens[live].serial < kept_serial(s->kept, kept))
			json_push(&screens, screen_json(&s->screens[live++], s->now));
		else
			json_push(&screens, json_incref(kept_entry(s->kept, kept++)));
	}
	for (size_t i = 0; i < s->var_count; i++)
		json_put(&vars, s->vars[i].name, var_json(&s->vars[i].entry, s->now));
	return json_pack("{si sO so so}", "format", STATE_FORMAT, "displays", s->displays,
			 "screens", screens, "vars", vars);
}

void snapshot_destroy(struct snapshot *s)
{
	if (!s)
		return;
	for (size_t i = 0; i < s->screen_count; i++)
		json_decref(s->screens[i].source);
	for (size_t i = 0; i < s->var_count; i++)
		json_decref(s->vars[i].entry.value);
	json_decref(s->displays);
	json_decref(s->kept);
	free(s->screens);
	free(s->vars);
	free(s);
}

json_t *state_of_scene(const struct scene *scene, json_t *parked, struct instant now)
{
	struct snapshot *snapshot = snapshot_take(scene, parked, now);
	json_t *state = snapshot_state(snapshot);

	snapshot_destroy(snapshot);
	return state;
}
