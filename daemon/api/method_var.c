#include <math.h>
#include <stdlib.h>

#include "base/json.h"
#include "base/loose.h"
#include "daemon/api/vars.h"

/* Suggestions cost time, and a long list would not help. */
enum { MOST_OFFERS = 256 };

static json_t *seconds_json(nsec time)
{
	return json_real(round(1000 * nsec_to_seconds(later(0, time))) / 1000);
}

static json_t *var_json(const char *name, const struct var_entry *entry)
{
	nsec now = clock_mono();
	json_t *json = json_pack("{ss sO so}", "name", name, "value", entry->value, "age",
				 seconds_json(now - entry->written));

	if (entry->expires != NEVER)
		json_put(&json, "expires_in", seconds_json(entry->expires - now));
	return json;
}

json_t *method_var_list(struct call *call)
{
	json_t *list = json_array();
	const struct var *var;

	TAILQ_FOREACH (var, &call->daemon->scene->vars.list, link)
		if (caller_may_use_var(call->daemon, call->caller, var->name))
			json_push(&list, var_json(var->name, &var->entry));
	return call_result(call, json_pack("{so so}", "vars", list, "feeds", feeds_json(call)));
}

static bool may_read(struct call *call)
{
	return (var_check_name(call->params.name, &call->error) &&
		call_admits_var(call, call->params.name, &call->error)) ||
	       failure_under(&call->error, "name");
}

static bool may_write(struct call *call)
{
	const char *name = call->params.name;

	return may_read(call) &&
	       (!feed_find(call->daemon, name) ||
		failure_at(&call->error, "name", ERR_UNSUPPORTED,
			   "%s is kept by [feed %s], and cannot be written", name, name));
}

static void explain_missing(struct call *call)
{
	const char *name = call->params.name;
	const struct feed_status *feed = feed_find(call->daemon, name);
	const struct var *var;
	struct suggestion near;
	int offers = 0;

	if (feed) {
		const char *trouble = feed_trouble(call->daemon, feed);

		error_set(&call->error, ERR_UNKNOWN_VAR, "feed %s has no value: %s", name,
			  trouble	       ? trouble
			  : feed->readings > 0 ? "its last reading is stale"
					       : "it has had no reading yet");
		return;
	}
	suggest_start(&near, name);
	TAILQ_FOREACH (var, &call->daemon->scene->vars.list, link)
		if (caller_may_use_var(call->daemon, call->caller, var->name) &&
		    offers++ < MOST_OFFERS)
			suggest_offer(&near, var->name);
	error_set(&call->error, ERR_UNKNOWN_VAR, "there is no variable \"%s\"%s", name,
		  near.best ? suggest_hint(&near) : "");
}

static struct var *find(struct call *call)
{
	struct var *var = vars_find(&call->daemon->scene->vars, call->params.name);

	if (!var)
		explain_missing(call);
	return var;
}

json_t *method_var_get(struct call *call)
{
	const struct var *var = may_read(call) ? find(call) : NULL;

	if (!var)
		return NULL;
	const struct feed_status *feed = feed_find(call->daemon, var->name);
	json_t *json = var_json(var->name, &var->entry);
	if (feed)
		json_put(&json, "feed", feed_json(call->daemon, feed));
	return call_result(call, json);
}

/* What the call does not say stays as it is in `old`, if there is one. */
static struct var_entry entry_for(const struct call *call, const struct var *old, json_t *value)
{
	const struct params *params = &call->params;
	struct var_entry entry =
		old ? old->entry : (struct var_entry){NULL, VAR_STORED, 0, NEVER, NEVER};

	entry.value = value;
	entry.written = clock_mono();
	if (params->persist != UNSET)
		entry.origin = params->persist ? VAR_STORED : VAR_PASSING;
	if (params->ttl > 0) {
		entry.expires = entry.written + nsec_from_seconds(params->ttl);
		entry.expires_wall = NEVER;
	}
	return entry;
}

/* The result is made before the write, so that one that took effect never ends in an error. */
static json_t *finish_result(struct call *call, json_t *result, enum var_origin origin)
{
	if (call->params.wait == WAIT_SAVED)
		json_put(&result, "saved", json_boolean(origin == VAR_STORED));
	return call_result(call, result);
}

/* An answer that waits for a font, so that whoever gets it finds the value in the frames. */
struct late_answer {
	struct detour detour;
	json_t *result;
	char name[LIMIT_NAME + 1];
};

static json_t *look_again(struct detour *detour)
{
	const struct late_answer *late = (const struct late_answer *)detour;
	struct daemon *daemon = detour->call->daemon;

	if (!TAILQ_EMPTY(&daemon->scene->vars.stale))
		daemon_settle(daemon);
	return vars_lacks_font(&daemon->scene->vars, late->name)
		       ? detour_queue(detour->call, detour)
		       : json_incref(late->result);
}

static void destroy_late(struct detour *detour)
{
	json_decref(((struct late_answer *)detour)->result);
	free(detour);
}

/* It takes the result. */
static json_t *answer_when_drawn(struct call *call, json_t *result)
{
	struct daemon *daemon = call->daemon;

	daemon_settle(daemon);
	bool waits = call->answer && vars_lacks_font(&daemon->scene->vars, call->params.name);
	struct late_answer *late = waits ? malloc(sizeof(*late)) : NULL;
	if (!late)
		return result;
	*late = (struct late_answer){{.finish = look_again, .destroy = destroy_late}, result};
	str_format(late->name, sizeof(late->name), "%s", call->params.name);
	call->params.name = late->name;
	return detour_queue(call, &late->detour);
}

/* It takes the result. */
static json_t *set(struct call *call, struct var_entry entry, json_t *result)
{
	if (!(result = finish_result(call, result, entry.origin)))
		return NULL;
	if (!scene_set_var(call->daemon->scene, call->params.name, entry, &call->error)) {
		json_decref(result);
		return NULL;
	}
	return answer_when_drawn(call, result);
}

json_t *method_var_put(struct call *call)
{
	return may_write(call) ? set(call, entry_for(call, NULL, call->params.value),
				     json_pack("{ss}", "name", call->params.name))
			       : NULL;
}

/* A new reference. Text that holds a number counts as one. */
static json_t *number_of(json_t *value, int otherwise)
{
	static const struct field number = {.kind = FIELD_NUMBER};

	return value ? loose_value(&number, value) : json_integer(otherwise);
}

static json_t *sum_of(struct call *call, const json_t *start, const json_t *step)
{
	double real = json_number_value(start) + json_number_value(step);
	bool whole = json_is_integer(start) && json_is_integer(step);
	json_int_t integer = 0;

	if (!start || !step)
		return call_result(call, NULL);
	if (!json_is_number(start)) {
		error_set(&call->error, ERR_UNSUPPORTED, "%s holds no number to add to",
			  call->params.name);
		return NULL;
	}
	if (!json_is_number(step))
		error_set(&call->error, ERR_BAD_VALUE, "only a number can be added");
	else if (whole ? __builtin_add_overflow(json_integer_value(start), json_integer_value(step),
						&integer)
		       : !isfinite(real))
		error_set(&call->error, ERR_BAD_VALUE, "the sum is too large");
	else
		return call_result(call, whole ? json_integer(integer) : json_real(real));
	error_under(&call->error, "value");
	return NULL;
}

json_t *method_var_add(struct call *call)
{
	if (!may_write(call))
		return NULL;
	const struct var *old = vars_find(&call->daemon->scene->vars, call->params.name);
	json_t *start = number_of(old ? old->entry.value : NULL, 0);
	json_t *step = number_of(call->params.value, 1), *sum = sum_of(call, start, step);
	struct var_entry entry = entry_for(call, old, sum);
	json_t *result = sum ? set(call, entry, var_json(call->params.name, &entry)) : NULL;

	json_decref(start);
	json_decref(step);
	json_decref(sum);
	return result;
}

json_t *method_var_delete(struct call *call)
{
	struct var *var = may_write(call) ? find(call) : NULL;
	json_t *result =
		var ? finish_result(call, json_pack("{ss}", "name", var->name), var->entry.origin)
		    : NULL;

	if (!result)
		return NULL;
	scene_remove_var(call->daemon->scene, var);
	daemon_settle(call->daemon);
	return result;
}

void explain_hindrance(json_t **entry, struct call *call, const struct screen *screen)
{
	if (!screen_is_hindered(screen))
		return;
	const struct hindrance *hindrance = &screen->binding->hindrance;
	const struct client_config *client = call->caller->section;

	if (hindrance->var[0])
		json_put(entry, "waits_for", json_string(hindrance->var));
	json_put(entry, "reason",
		 json_string(!client || client_has_vars_of(client, screen)
				     ? hindrance->reason
				     : "a variable has no value that it can show"));
}
