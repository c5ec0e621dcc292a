/* JSON merge patch (RFC 7396), in which an object under "widgets" reaches widgets by id. */
#include <stdlib.h>
#include <string.h>

#include "base/suggest.h"
#include "daemon/scene/content.h"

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

static bool has_widget(const json_t *old, const char *id)
{
	for (size_t i = 0; i < json_array_size(old); i++)
		if (str_same(id_of(json_array_get(old, i)), id))
			return true;
	return false;
}

static bool explain_unknown(const json_t *old, const char *id, struct error *error)
{
	struct suggestion near;

	suggest_start(&near, id);
	for (size_t i = 0; i < json_array_size(old); i++)
		if (id_of(json_array_get(old, i)))
			suggest_offer(&near, id_of(json_array_get(old, i)));
	return failure_at(error, id, ERR_UNKNOWN_WIDGET,
			  "the screen has no widget with the id \"%.64s\"%s", id,
			  suggest_hint(&near));
}

static bool patch_widgets(const json_t *old, json_t *changes, json_t *widgets, struct error *error)
{
	const char *id;
	json_t *change;

	if (json_object_size(changes) > 2 * (size_t)LIMIT_WIDGETS)
		return failure(error, ERR_TOO_LARGE, "the limit is %d widgets", LIMIT_WIDGETS);
	for (size_t i = 0; i < json_array_size(old); i++) {
		json_t *widget = json_array_get(old, i);

		change = id_of(widget) ? json_object_get(changes, id_of(widget)) : NULL;
		if (!json_is_null(change) &&
		    json_array_append_new(widgets, change ? merge(widget, change)
							  : json_incref(widget)) != 0)
			return failure_memory(error);
	}
	json_object_foreach (changes, id, change) {
		if (has_widget(old, id)) {
			if (!json_is_object(change) && !json_is_null(change))
				return failure_at(
					error, id, ERR_BAD_VALUE,
					"a widget's patch must be an object, or null to remove it");
			continue;
		}
		if (json_is_null(change))
			continue;
		/* Only a change that gives a type adds a widget; any other is likelier a misspelt
		 * id. */
		if (!json_object_get(change, "type"))
			return explain_unknown(old, id, error);
		json_t *added = merge(NULL, change);
		if (json_array_append_new(widgets, added) != 0 ||
		    json_object_set_new(added, "id", json_string(id)) != 0)
			return failure_memory(error);
	}
	return true;
}

json_t *content_patch(const struct content *content, json_t *patch, struct error *error)
{
	return content_patch_source(content->source, patch, error);
}

json_t *content_patch_source(json_t *source, json_t *patch, struct error *error)
{
	const json_t *old = json_object_get(source, "widgets");
	json_t *changes = json_object_get(patch, "widgets"), *result = merge(source, patch);

	if (result && !json_is_object(changes))
		return result;
	json_t *widgets = result ? json_array() : NULL;
	if (!widgets || json_object_set_new(result, "widgets", widgets) != 0)
		error_memory(error);
	else if (!patch_widgets(old, changes, widgets, error))
		error_under(error, "widgets");
	else if (json_is_array(old) || json_array_size(widgets) > 0 ||
		 json_object_del(result, "widgets") == 0)
		return result;
	json_decref(result);
	return NULL;
}

void content_blame_patch(json_t *patched, json_t *patch, struct error *error)
{
	static const char prefix[] = "/widgets/";
	char *rest;

	if (!json_is_object(json_object_get(patch, "widgets")) ||
	    strncmp(error->path, prefix, strlen(prefix)) != 0)
		return;
	size_t index = strtoul(error->path + strlen(prefix), &rest, 10);
	json_t *widget = json_array_get(json_object_get(patched, "widgets"), index);
	const char *id = id_of(widget);
	if (!id)
		return;
	memmove(error->path, rest, strlen(rest) + 1);
	error_under(error, id);
	error_under(error, "widgets");
}
