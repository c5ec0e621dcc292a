#include "daemon/state/format_vars.h"

#include "base/json.h"
#include "base/value.h"

struct stored {
	json_t *value;
	double written_at, expires_at, ttl_left;
};

static const struct field stored_fields[] = {
	{"value", FIELD_ANY, offsetof(struct stored, value), .required = true},
	{"written_at", FIELD_NUMBER, offsetof(struct stored, written_at), .max = SECONDS_MAX},
	{"expires_at", FIELD_NUMBER, offsetof(struct stored, expires_at), .max = SECONDS_MAX},
	{"ttl_left", FIELD_NUMBER, offsetof(struct stored, ttl_left), .max = SECONDS_MAX},
	{0},
};

static bool read_stored(json_t *json, struct stored *stored, struct error *error)
{
	*stored = (struct stored){
		.written_at = SECONDS_MAX, .expires_at = -1, .ttl_left = SECONDS_MAX};
	return fields_parse((const struct field *const[]){stored_fields, NULL}, json, stored,
			    error);
}

bool state_validate_vars(json_t *vars, struct error *error)
{
	struct stored stored;
	size_t total = 0;
	const char *name;
	json_t *json;

	if (vars && (!json_is_object(vars) || json_object_size(vars) > LIMIT_VARS))
		return failure_at(error, "vars", ERR_BAD_VALUE,
				  "vars must be an object of up to %d variables", LIMIT_VARS);
	json_object_foreach (vars, name, json) {
		if (!var_check_name(name, error) || !read_stored(json, &stored, error)) {
			error_under(error, name);
			return failure_under(error, "vars");
		}
		size_t weight = value_weigh(stored.value);
		if (weight > LIMIT_VAR_BYTES || (total += weight) > LIMIT_VARS_BYTES)
			return failure_at(error, "vars", ERR_TOO_LARGE,
					  "variable %s is beyond the limits on memory", name);
	}
	return true;
}

/* With no real-time clock it may be 1970 for now, so whichever clock says so first ends it. */
static struct var_entry entry_of(const struct stored *stored, struct instant now)
{
	nsec age = later(0, now.wall - nsec_from_seconds(stored->written_at));
	struct var_entry entry = {stored->value, VAR_STORED, now.mono - age, NEVER, NEVER};

	if (stored->expires_at >= 0) {
		entry.expires_wall = nsec_from_seconds(stored->expires_at);
		entry.expires = now.mono + earlier(entry.expires_wall - now.wall,
						   nsec_from_seconds(stored->ttl_left));
	}
	return entry;
}

bool state_restore_vars(struct scene *scene, json_t *vars, struct instant now)
{
	struct stored stored;
	struct error error;
	const char *name;
	json_t *json;

	json_object_foreach (vars, name, json) {
		if (!read_stored(json, &stored, &error))
			return false;
		struct var_entry entry = entry_of(&stored, now);
		if (entry.expires > now.mono && !scene_set_var(scene, name, entry, &error))
			return false;
	}
	return true;
}
