/* JSON merge patch (RFC 7396), in which an object under "widgets" reaches widgets by id, at any
 * depth. */
#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "base/suggest.h"
#include "daemon/scene/content.h"

/* Far more than a screen's widgets have fields. Each is copied before any is checked. */
enum { MOST_KEYS = 64 * LIMIT_WIDGETS };

static json_t *shallow_copy(json_t *object)
{
	json_t *copy = json_object();

	/* json_copy() would leave out, in silence, what it had no memory for. */
	if (copy && json_is_object(object) && json_object_update(copy, object) != 0) {
		json_decref(copy);
		return NULL;
	}
	return copy;
}

/* The depth of a patch has been bounded by the parser. */
static json_t *merge(json_t *target, json_t *patch) // NOLINT(misc-no-recursion)
{
	const char *key;
	json_t *value;

	if (!json_is_object(patch))
		return json_incref(patch);
	json_t *result = shallow_copy(target);
	json_object_foreach (patch, key, value) {
		json_t *old = json_object_get(result, key);
		/* A null for what is not there is left to the parser: it drops it, or refuses a
		 * misspelt name. */
		int status = json_is_null(value) && old
				     ? json_object_del(result, key)
				     : json_object_set_new(result, key, merge(old, value));
		if (status != 0) {
			json_decref(result);
			return NULL;
		}
	}
	return result;
}

static const char *id_of(const json_t *widget)
{
	return json_string_value(json_object_get(widget, "id"));
}

static json_t *widgets_of(const json_t *holder)
{
	return json_object_get(holder, "widgets");
}

/* Sources and patches are no deeper than LIMIT_JSON_DEPTH. */
// NOLINTBEGIN(misc-no-recursion)

static void offer_ids(const json_t *widgets, struct suggestion *near)
{
	for (size_t i = 0; i < json_array_size(widgets); i++) {
		const json_t *widget = json_array_get(widgets, i);

		if (id_of(widget))
			suggest_offer(near, id_of(widget));
		offer_ids(widgets_of(widget), near);
	}
}

static bool explain_unknown(const json_t *old, const char *id, struct error *error)
{
	struct suggestion near;

	suggest_start(&near, id);
	offer_ids(old, &near);
	return failure_at(error, id, ERR_UNKNOWN_WIDGET,
			  "the screen has no widget with the id \"%.64s\"%s", id,
			  suggest_hint(&near));
}

static bool has_any(const json_t *widgets, const json_t *changes)
{
	for (size_t i = 0; i < json_array_size(widgets); i++) {
		const json_t *widget = json_array_get(widgets, i);

		if ((id_of(widget) && json_object_get(changes, id_of(widget))) ||
		    has_any(widgets_of(widget), changes))
			return true;
	}
	return false;
}

static json_t *patch_holder(json_t *holder, json_t *patch, struct error *error);
static json_t *patch_existing(const json_t *old, const json_t *changes, json_t *left,
			      struct error *error);

/* It takes the widget. */
static json_t *patch_within(json_t *widget, const json_t *changes, json_t *left,
			    struct error *error)
{
	if (!has_any(widgets_of(widget), changes))
		return widget;
	json_t *inner = patch_existing(widgets_of(widget), changes, left, error);
	json_t *copy = inner ? shallow_copy(widget) : NULL;
	json_put(&copy, "widgets", inner);
	if (inner && !copy)
		error_memory(error);
	json_decref(widget);
	return copy;
}

static json_t *patch_widget(json_t *widget, json_t *change, struct error *error)
{
	json_t *result = NULL;

	if (!change)
		return json_incref(widget);
	if (json_is_object(change))
		result = patch_holder(widget, change, error);
	else
		error_set(error, ERR_BAD_VALUE,
			  "a widget's patch must be an object, or null to remove it");
	if (!result)
		error_under(error, id_of(widget));
	return result;
}

/* A new array. Each change that finds its widget is taken out of `left`. */
static json_t *patch_existing(const json_t *old, const json_t *changes, json_t *left,
			      struct error *error)
{
	json_t *widgets = json_array();

	for (size_t i = 0; widgets && i < json_array_size(old); i++) {
		json_t *widget = json_array_get(old, i);
		json_t *change = id_of(widget) ? json_object_get(changes, id_of(widget)) : NULL;

		if (change)
			(void)json_object_del(left, id_of(widget)); /* two may share an id */
		if (json_is_null(change))
			continue;
		if (!(widget = patch_widget(widget, change, error)) ||
		    !(widget = patch_within(widget, changes, left, error))) {
			json_decref(widgets);
			return NULL;
		}
		json_push(&widgets, widget);
	}
	if (!widgets)
		error_memory(error);
	return widgets;
}

static bool add_new(const json_t *old, json_t *changes, json_t *widgets, struct error *error)
{
	const char *id;
	json_t *change;

	json_object_foreach (changes, id, change) {
		if (json_is_null(change))
			continue;
		/* Only a change that gives a type adds a widget; any other is likelier a misspelt
		 * id. */
		if (!json_object_get(change, "type"))
			return explain_unknown(old, id, error);
		json_t *added = patch_holder(NULL, change, error);
		if (!added)
			return failure_under(error, id);
		if (json_array_append_new(widgets, added) != 0 ||
		    json_object_set_new(added, "id", json_string(id)) != 0)
			return failure_memory(error);
	}
	return true;
}

static json_t *patch_widgets(const json_t *old, json_t *changes, struct error *error)
{
	if (json_object_size(changes) > 2 * (size_t)LIMIT_WIDGETS) {
		error_set(error, ERR_TOO_LARGE, "the limit is %d widgets", LIMIT_WIDGETS);
		return NULL;
	}
	json_t *left = shallow_copy(changes),
	       *widgets = left ? patch_existing(old, changes, left, error) : NULL;
	if (!left)
		error_memory(error);
	if (widgets && !add_new(old, left, widgets, error)) {
		json_decref(widgets);
		widgets = NULL;
	}
	json_decref(left);
	return widgets;
}

/* A screen or a widget, either of which may hold widgets. */
static json_t *patch_holder(json_t *holder, json_t *patch, struct error *error)
{
	const json_t *old = widgets_of(holder);
	json_t *widgets = NULL;

	if (json_is_object(widgets_of(patch)) &&
	    !(widgets = patch_widgets(old, widgets_of(patch), error))) {
		error_under(error, "widgets");
		return NULL;
	}
	json_t *result = merge(holder, patch);
	if (result && widgets && !json_is_array(old) && json_array_size(widgets) == 0)
		(void)json_object_del(result, "widgets"); /* the merge has put it there */
	else if (widgets)
		json_put(&result, "widgets", json_incref(widgets));
	json_decref(widgets);
	if (!result)
		error_memory(error);
	return result;
}

/* Of the objects that a merge would enter. It stops once there are too many. */
static size_t count_keys(json_t *patch)
{
	size_t count = json_object_size(patch);

	for (void *at = json_object_iter(patch); at && count <= MOST_KEYS;
	     at = json_object_iter_next(patch, at))
		count += count_keys(json_object_iter_value(at));
	return count;
}

static bool is_deeper(json_t *json, int most)
{
	const char *key;
	json_t *value;
	size_t i;

	if (most == 0)
		return json_is_array(json) || json_is_object(json);
	json_array_foreach (json, i, value)
		if (is_deeper(value, most - 1))
			return true;
	json_object_foreach (json, key, value)
		if (is_deeper(value, most - 1))
			return true;
	return false;
}

/* Of a path that starts "/widgets/N". False if it leads to no widget that `changes` names. */
static bool blame(const json_t *widgets, const json_t *changes, const char *path,
		  struct error *error)
{
	static const char prefix[] = "/widgets/";
	char *rest;

	if (!json_is_object(changes) || strncmp(path, prefix, strlen(prefix)) != 0)
		return false;
	const json_t *widget = json_array_get(widgets, strtoul(path + strlen(prefix), &rest, 10));
	if (blame(widgets_of(widget), changes, rest, error))
		return true;
	const json_t *change = id_of(widget) ? json_object_get(changes, id_of(widget)) : NULL;
	if (!change)
		return false;
	if (!blame(widgets_of(widget), widgets_of(change), rest, error))
		memmove(error->path, rest, strlen(rest) + 1);
	error_under(error, id_of(widget));
	error_under(error, "widgets");
	return true;
}

// NOLINTEND(misc-no-recursion)

json_t *content_patch(const struct content *content, json_t *patch, struct error *error)
{
	return content_patch_source(content->source, patch, error);
}

json_t *content_patch_source(json_t *source, json_t *patch, struct error *error)
{
	if (count_keys(patch) > MOST_KEYS) {
		error_set(error, ERR_TOO_LARGE, "the limit is %d fields in a patch", MOST_KEYS);
		return NULL;
	}
	json_t *result = patch_holder(source, patch, error), *widget;
	size_t i;

	/* A shallow patch can add to a deep widget, and the result has to be read back from disk.
	 */
	json_array_foreach (widgets_of(result), i, widget) {
		if (widgets_of(widget) && is_deeper(widget, LIMIT_JSON_DEPTH - 2)) {
			error_set(error, ERR_TOO_LARGE,
				  "the screen would be nested more than %d deep", LIMIT_JSON_DEPTH);
			error_under(error, "widgets");
			json_decref(result);
			return NULL;
		}
	}
	return result;
}

void content_blame_patch(json_t *patched, json_t *patch, struct error *error)
{
	blame(widgets_of(patched), widgets_of(patch), error->path, error);
}
