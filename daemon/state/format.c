#include "daemon/state/format.h"

#include "base/json.h"
#include "base/log.h"
#include "daemon/scene/image/album.h"
#include "daemon/state/format_vars.h"

struct entry {
	const char *display, *client, *name;
	json_t *screen;
	double expires_at, ttl_left;
	int turns_done;
	bool orphan;
};

static const struct field entry_fields[] = {
	{"display", FIELD_NAME, offsetof(struct entry, display), .required = true},
	{"client", FIELD_TEXT, offsetof(struct entry, client), .max = CLIENT_NAME_MAX,
	 .required = true},
	{"name", FIELD_NAME, offsetof(struct entry, name), .required = true},
	{"screen", FIELD_OBJECT, offsetof(struct entry, screen), .required = true},
	{"expires_at", FIELD_NUMBER, offsetof(struct entry, expires_at), .max = SECONDS_MAX},
	{"ttl_left", FIELD_NUMBER, offsetof(struct entry, ttl_left), .max = SECONDS_MAX},
	{"turns_done", FIELD_INT, offsetof(struct entry, turns_done), .max = INT_MAX},
	{"orphan", FIELD_BOOL, offsetof(struct entry, orphan)},
	{0},
};

struct settings {
	int brightness, power;
	const char *span;
	struct night night;
};

static const struct field stored_settings_fields[] = {
	{"brightness", FIELD_INT, offsetof(struct settings, brightness), .max = 100},
	{"power", FIELD_SWITCH, offsetof(struct settings, power)},
	{"night", FIELD_TEXT, offsetof(struct settings, span), .max = NIGHT_TEXT_MAX},
	{"night_brightness", FIELD_INT, offsetof(struct settings, night.brightness), .max = 100},
	{0},
};

static bool read_entry(json_t *json, struct entry *entry, struct error *error)
{
	*entry = (struct entry){.expires_at = -1, .ttl_left = SECONDS_MAX};
	return fields_parse((const struct field *const[]){entry_fields, NULL}, json, entry, error);
}

static bool read_settings(json_t *json, struct settings *settings, struct error *error)
{
	*settings = (struct settings){UNSET, UNSET, NULL, NIGHT_AS_CONFIGURED};
	return fields_parse((const struct field *const[]){stored_settings_fields, NULL}, json,
			    settings, error) &&
	       (!settings->span || night_parse(settings->span, &settings->night, error));
}

json_t *state_empty(void)
{
	return json_pack("{si s{} s[]}", "format", STATE_FORMAT, "displays", "screens");
}

bool state_validate(json_t *state, struct error *error)
{
	json_int_t format = json_integer_value(json_object_get(state, "format"));
	json_t *displays = json_object_get(state, "displays"),
	       *screens = json_object_get(state, "screens");
	struct settings settings;
	struct entry entry;
	const char *name;
	json_t *json;
	size_t i;

	if (format > STATE_FORMAT)
		return failure(error, ERR_UNSUPPORTED,
			       "it has format %lld, from a newer vfdd; this one reads %d",
			       (long long)format, STATE_FORMAT);
	if (format < 1 || !json_is_object(displays) || !json_is_array(screens))
		return failure(error, ERR_BAD_VALUE, "it lacks format, displays or screens");
	json_object_foreach (displays, name, json) {
		if (!read_settings(json, &settings, error)) {
			error_under(error, name);
			return failure_under(error, "displays");
		}
	}
	json_array_foreach (screens, i, json) {
		if (!read_entry(json, &entry, error)) {
			error_under_index(error, i);
			return failure_under(error, "screens");
		}
	}
	return state_validate_vars(json_object_get(state, "vars"), error);
}

bool state_write_screen(struct scene *scene, json_t *json, struct instant now, struct error *error)
{
	struct entry entry;

	if (!read_entry(json, &entry, error))
		return false;
	nsec end = entry.expires_at < 0 ? NEVER : nsec_from_seconds(entry.expires_at);
	if (now.wall >= end)
		return true;
	if (entry.orphan)
		return failure(error, ERR_FORBIDDEN, "its client may no longer draw");
	struct screen_key key = {scene_find_target(scene, entry.display, error), entry.client,
				 entry.name};
	/* A write tidies its source, and a thread may be saving this one. */
	json_t *source = key.target ? json_deep_copy(entry.screen) : NULL;
	struct screen *screen =
		source ? scene_write(scene, key, source, WRITE_PUT, now, error) : NULL;
	if (key.target && !source)
		error_memory(error);
	json_decref(source);
	if (!screen)
		return false;
	/* With no real-time clock it may be 1970 for now, so whichever clock says so first ends it.
	 */
	if (end != NEVER)
		screen->expires =
			now.mono + earlier(end - now.wall, nsec_from_seconds(entry.ttl_left));
	screen->expires_wall = end;
	for (int i = 0; i < screen->view_count; i++)
		screen->views[i].state.turns_done = entry.turns_done;
	return true;
}

void state_log_kept(const json_t *json, const struct error *why)
{
	log_warning("screen %s of %s is kept, but not shown: %s",
		    json_string_value(json_object_get(json, "name")),
		    json_string_value(json_object_get(json, "client")), why->message);
}

void state_apply_settings(struct scene *scene, struct display *display, json_t *json)
{
	struct settings settings;
	struct error ignored;

	display_reset(scene, display);
	if (!json || !read_settings(json, &settings, &ignored))
		return;
	display_set(scene, display, settings.brightness, settings.power);
	display_set_night(scene, display, settings.night);
}

json_t *state_restore_settings(struct scene *scene, json_t *displays)
{
	json_t *parked = json_object(), *json;
	const char *name;

	json_object_foreach (displays, name, json) {
		const struct target *target = scene_find_target(scene, name, NULL);

		if (target && target->display)
			state_apply_settings(scene, target->display, json);
		else
			json_put(&parked, name, json_incref(json));
	}
	return parked;
}

json_t *state_restore(struct scene *scene, json_t *state, struct instant now)
{
	if (!state_restore_vars(scene, json_object_get(state, "vars"), now))
		return NULL;
	json_t *displays = state_restore_settings(scene, json_object_get(state, "displays"));
	json_t *screens = json_array(), *json;
	struct error error;
	size_t i;

	json_array_foreach (json_object_get(state, "screens"), i, json) {
		if (state_write_screen(scene, json, now, &error))
			continue;
		state_log_kept(json, &error);
		json_push(&screens, json_incref(json));
	}
	return json_pack("{si so so}", "format", STATE_FORMAT, "displays", displays, "screens",
			 screens);
}
