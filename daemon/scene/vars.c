#include "daemon/scene/vars.h"

#include <ctype.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "base/value.h"
#include "daemon/scene/scene.h"

static int compare(const void *a, const void *b)
{
	return strcmp(a, b);
}

void vars_init(struct vars *vars)
{
	*vars = (struct vars){.due = NEVER};
	TAILQ_INIT(&vars->list);
	TAILQ_INIT(&vars->stale);
	TAILQ_INIT(&vars->fontless);
}

static void destroy(void *var)
{
	json_decref(((struct var *)var)->entry.value);
	free(var);
}

void vars_release(struct vars *vars)
{
	tdestroy(vars->tree, destroy);
}

/* Names end up in URLs, paths and labels, so they keep to what is safe in all of them. */
bool var_check_name(const char *name, struct error *error)
{
	const char *at = name;

	while (isascii(*at) &&
	       (isalnum((unsigned char)*at) || *at == '_' || (*at == '-' && at > name)))
		at++;
	return (!*at && at > name && at - name <= LIMIT_NAME) ||
	       failure(error, ERR_BAD_VALUE,
		       "a variable's name is 1 to %d ASCII letters, digits, - and _, not \"%.80s\"",
		       LIMIT_NAME, name);
}

static struct var *find(const struct vars *vars, const char *name)
{
	struct var *const *node = tfind(name, &vars->tree, compare);

	return node ? *node : NULL;
}

static struct var *add(struct vars *vars, const char *name)
{
	struct var *var = calloc(1, sizeof(*var));

	if (!var)
		return NULL;
	str_format(var->name, sizeof(var->name), "%s", name);
	if (tsearch(var, &vars->tree, compare))
		return var;
	free(var);
	return NULL;
}

static void drop_if_idle(struct vars *vars, struct var *var)
{
	if (var->entry.value || !LIST_EMPTY(&var->uses))
		return;
	(void)tdelete(var, &vars->tree, compare); /* it is there */
	free(var);
}

static bool is_stored(const struct var_entry *entry)
{
	return entry->value && entry->origin == VAR_STORED;
}

struct var *vars_find(const struct vars *vars, const char *name)
{
	struct var *var = find(vars, name);

	if (!var && vars->beneath && (var = find(vars->beneath, name)) && is_stored(&var->entry))
		return NULL;
	return var && var->entry.value ? var : NULL;
}

struct use *vars_uses(const struct vars *vars, const char *name)
{
	const struct var *var = find(vars, name);

	return var ? LIST_FIRST(&var->uses) : NULL;
}

bool vars_lacks_font(const struct vars *vars, const char *name)
{
	const struct use *use = TAILQ_EMPTY(&vars->fontless) ? NULL : vars_uses(vars, name);

	while (use && use->binding->queue != &vars->fontless)
		use = LIST_NEXT(use, link);
	return use != NULL;
}

bool vars_add_use(struct vars *vars, const char *name, struct use *use)
{
	if (!(use->var = find(vars, name)) && !(use->var = add(vars, name)))
		return false;
	LIST_INSERT_HEAD(&use->var->uses, use, link);
	return true;
}

void vars_remove_use(struct vars *vars, struct use *use)
{
	LIST_REMOVE(use, link);
	drop_if_idle(vars, use->var);
}

static bool counts(const struct var *var)
{
	return var && var->entry.value && var->entry.origin != VAR_FED;
}

static bool check_room(const struct vars *vars, const struct var *old, size_t weight,
		       struct error *error)
{
	if (!counts(old) && vars->count >= LIMIT_VARS)
		return failure(error, ERR_TOO_MANY, "the limit is %d variables", LIMIT_VARS);
	return vars->weight + weight - (counts(old) ? old->weight : 0) <= LIMIT_VARS_BYTES ||
	       failure(error, ERR_TOO_MANY, "the limit is %d MiB of variables in all",
		       LIMIT_VARS_BYTES >> 20);
}

static void account(struct vars *vars, const struct var *var, int sign)
{
	if (!counts(var))
		return;
	vars->count += sign;
	vars->weight += (size_t)sign * var->weight;
}

/* Those in view go first, so that a display's screens change together. */
static void outdate(const struct var *var)
{
	const struct use *use;

	LIST_FOREACH (use, &var->uses, link)
		if (screen_is_visible(use->binding->screen))
			binding_outdate(use->binding);
	LIST_FOREACH (use, &var->uses, link)
		binding_outdate(use->binding);
}

/* A client that keeps sending the same value neither wears the disk nor redraws a screen. */
static void replace(struct scene *scene, struct var *var, struct var_entry entry, size_t weight)
{
	struct vars *vars = &scene->vars;
	struct var_entry old = var->entry;
	bool changed = !json_equal(old.value, entry.value);

	if (!old.value)
		TAILQ_INSERT_TAIL(&vars->list, var, link);
	if (!entry.value)
		TAILQ_REMOVE(&vars->list, var, link);
	account(vars, var, -1);
	var->entry = entry;
	var->weight = weight;
	account(vars, var, 1);
	json_incref(entry.value);
	if (is_stored(&old) != is_stored(&entry) ||
	    (is_stored(&entry) && (changed || entry.expires != old.expires)))
		scene->hooks.stored(scene->hooks.context);
	json_decref(old.value);
	if (changed)
		outdate(var);
	if (changed && scene->hooks.var)
		scene->hooks.var(scene->hooks.context, var);
}

static bool set(struct scene *scene, const char *name, struct var_entry entry, size_t weight,
		struct error *error)
{
	struct vars *vars = &scene->vars;
	struct var *var = find(vars, name);

	if (weight > LIMIT_VAR_BYTES)
		return failure(error, ERR_TOO_LARGE,
			       "the value would take %zu KiB of memory; the limit is %d",
			       weight >> 10, LIMIT_VAR_BYTES >> 10);
	if (entry.origin != VAR_FED && !check_room(vars, var, weight, error))
		return false;
	if (!var && !(var = add(vars, name)))
		return failure_memory(error);
	replace(scene, var, entry, weight);
	vars->due = entry.expires_wall == NEVER ? earlier(vars->due, entry.expires) : 0;
	return true;
}

bool scene_set_var(struct scene *scene, const char *name, struct var_entry entry,
		   struct error *error)
{
	return set(scene, name, entry, value_weigh(entry.value), error);
}

void scene_remove_var(struct scene *scene, struct var *var)
{
	replace(scene, var, (struct var_entry){0}, 0);
	drop_if_idle(&scene->vars, var);
}

bool scene_copy_vars(struct scene *scene, const struct scene *old)
{
	struct error error;

	/* What has changed goes first, so that the limits hold at every step. */
	for (struct var *var = TAILQ_FIRST(&scene->vars.list), *next; var; var = next) {
		const struct var *twin = vars_find(&old->vars, var->name);

		next = TAILQ_NEXT(var, link);
		if (!twin || twin->entry.value != var->entry.value)
			scene_remove_var(scene, var);
	}
	for (const struct var *var = TAILQ_FIRST(&old->vars.list); var; var = TAILQ_NEXT(var, link))
		if (!set(scene, var->name, var->entry, var->weight, &error))
			return false;
	return true;
}

static bool has_room_for(const struct vars *vars, const struct vars *others, struct error *error)
{
	struct vars all = {.count = others->count, .weight = others->weight};
	const struct var *var;

	TAILQ_FOREACH (var, &vars->list, link)
		if (!is_stored(&var->entry) && !vars_find(others, var->name))
			account(&all, var, 1);
	return (all.count <= LIMIT_VARS && all.weight <= LIMIT_VARS_BYTES) ||
	       failure(error, ERR_TOO_MANY,
		       "with those that are not stored, the variables would be past their limits");
}

/* Gives each a place in the tree, so that setting it cannot fail. */
static bool reserve(struct vars *vars, const struct vars *others)
{
	const struct var *other, *lacking;

	TAILQ_FOREACH (lacking, &others->list, link)
		if (!find(vars, lacking->name) && !add(vars, lacking->name))
			break;
	for (other = TAILQ_FIRST(&others->list); lacking && other != lacking;
	     other = TAILQ_NEXT(other, link))
		drop_if_idle(vars, find(vars, other->name));
	return !lacking;
}

bool scene_replace_vars(struct scene *scene, const struct vars *others, struct error *error)
{
	struct vars *vars = &scene->vars;
	const struct var *other;

	if (!has_room_for(vars, others, error))
		return false;
	if (!reserve(vars, others))
		return failure_memory(error);
	for (struct var *var = TAILQ_FIRST(&vars->list), *next; var; var = next) {
		next = TAILQ_NEXT(var, link);
		if (is_stored(&var->entry) && !vars_find(others, var->name))
			scene_remove_var(scene, var);
	}
	TAILQ_FOREACH (other, &others->list, link)
		replace(scene, find(vars, other->name), other->entry, other->weight);
	vars->due = 0;
	return true;
}

nsec scene_expire_vars(struct scene *scene, struct instant now)
{
	struct vars *vars = &scene->vars;

	if (now.mono < vars->due)
		return vars->due;
	vars->due = NEVER;
	for (struct var *var = TAILQ_FIRST(&vars->list), *next; var; var = next) {
		nsec end = var->entry.expires;

		next = TAILQ_NEXT(var, link);
		if (var->entry.expires_wall != NEVER)
			end = earlier(end, now.mono + var->entry.expires_wall - now.wall);
		if (end <= now.mono)
			scene_remove_var(scene, var);
		else
			vars->due = earlier(vars->due, end);
	}
	return vars->due;
}
