#include "daemon/scene/content.h"

#include <stdlib.h>
#include <string.h>

#include "base/loose.h"
#include "daemon/scene/image/album.h"
#include "daemon/scene/widgets/container.h"
#include "daemon/scene/widgets/text_box.h"

#define YEAR_SECONDS 31622400
#define COST_OF_LOOSE_ITEM ((nsec)400)

/* About what jansson takes for a value and its place in a container. */
enum { JSON_NODE_BYTES = 80 };

#define AT(member) offsetof(struct content, member)

const struct field content_fields[] = {
	{"widgets", FIELD_ARRAY, AT(raw.widgets), "What is on the screen, drawn in this order.",
	 .max = LIMIT_WIDGETS},
	{"text", FIELD_TEXT, AT(raw.text),
	 "Short for one text widget that fills the screen and scrolls if it must. That widget's "
	 "fields may stand beside it.",
	 .max = LIMIT_TEXT_BYTES},
	{"image", FIELD_TEXT, AT(raw.image),
	 "Short for one image widget that fills the screen. It holds that widget's data.",
	 .max = LIMIT_MESSAGE_BYTES},
	{"layer", FIELD_INT, AT(layer),
	 "Higher covers lower; within a layer, later created covers earlier. Default: 0.", 0,
	 LIMIT_LAYER, .exact = true},
	{"x", FIELD_LENGTH, AT(place.x), "Left edge. Default: 0.", POSITION_RANGE},
	{"y", FIELD_LENGTH, AT(place.y), "Top edge. Default: 0.", POSITION_RANGE},
	{"w", FIELD_LENGTH, AT(place.w), "Width. Default: the rest of the display.", SIZE_RANGE},
	{"h", FIELD_LENGTH, AT(place.h), "Height. Default: the rest of the display.", SIZE_RANGE},
	{"blend", FIELD_CHOICE, AT(blend), "How it meets what is below. Default: opaque.",
	 .choices = CHOICES("opaque", "or", "xor")},
	{"ttl", FIELD_NUMBER, AT(ttl), "Seconds after the last write at which it is removed.",
	 0.001, YEAR_SECONDS},
	{"dwell", FIELD_NUMBER, AT(dwell),
	 "Seconds for each turn. Screens of one layer that have a dwell take turns.", 0.05,
	 YEAR_SECONDS},
	{"order", FIELD_INT, AT(order),
	 "Turns go by this, lowest first, and then by creation. Default: 0.", -1000000, 1000000,
	 .exact = true},
	{"turns", FIELD_INT, AT(turns), "It is removed after this many turns. Needs dwell.", 1,
	 1000000, .exact = true},
	{"enabled", FIELD_BOOL, AT(enabled), "false keeps it, but does not show it."},
	{"when", FIELD_OBJECT, AT(raw.when), "It is shown only at these times."},
	{"transition", FIELD_CHOICE, AT(transition), "How it comes on. Default: none.",
	 .choices = CHOICES("none", "wipe", "slide", "dissolve")},
	{"transition_time", FIELD_NUMBER, AT(transition_time),
	 "Seconds that the transition takes. Default: 0.5.", 0.01, 60},
	{"persist", FIELD_BOOL, AT(persist), "false keeps it off the disk."},
	{"wake", FIELD_BOOL, AT(wake), "While it shows, a dimmed or dark display is lit."},
	{0},
};

#define TOP_FIELDS                                                                              \
	((const struct field *const[]){content_fields, text_box_fields, image_widget.fields[1], \
				       NULL})

const struct field *content_find_field(const char *name)
{
	return field_find(TOP_FIELDS, name);
}

int content_counterpart(const struct content *old, const char *id, int index)
{
	if (!old)
		return -1;
	if (index < old->widget_count && str_same(old->widgets[index]->id, id))
		return index;
	for (int i = 0; id && i < old->widget_count; i++)
		if (str_same(old->widgets[i]->id, id))
			return i;
	return -1;
}

/* The order of drawing matters only where something erases. */
static bool fits_backdrop(const struct content *content, const struct widget *next)
{
	for (int i = 0; next->still && i < content->widget_count; i++)
		if (!content->widgets[i]->in_backdrop &&
		    (next->erases || content->widgets[i]->erases))
			return false;
	return next->still;
}

/* Before the widget is parsed. The first is bounded by its own limits, so it always passes. */
static bool admit_reading(struct content *content, const json_t *source,
			  const struct widget_context *context, struct error *error)
{
	static const char *const lists[] = {"values", "append", "rows", "columns", "widgets"};

	for (size_t i = 0; i < COUNT(lists); i++)
		content->reading += COST_OF_LOOSE_ITEM *
				    (nsec)loose_count_items(json_object_get(source, lists[i]));
	return !context->judged || content->widget_count == 0 ||
	       content->reading <= LIMIT_REQUEST_WORK * MSEC ||
	       failure(error, ERR_TOO_LARGE,
		       "the screen would take more than %d ms to read; use fewer cells, and give "
		       "lists and numbers as JSON, not as text",
		       LIMIT_REQUEST_WORK);
}

/* What is still keeps nothing for a view, so all of that shares one slot. */
static int choose_slot(struct content *content, const struct widget *next)
{
	for (int i = 0; next->still && i < content->widget_count; i++)
		if (content->widgets[i]->still)
			return content->widgets[i]->slot;
	return content->slot_count++;
}

static bool add_list(struct content *content, json_t *list, const struct widget *parent,
		     const struct content *old, const struct widget_context *context,
		     struct error *error);

/* The depth of what gets here has been bounded by the parser. */
// NOLINTBEGIN(misc-no-recursion)

static bool add_widget(struct content *content, json_t *source, const struct widget *parent,
		       const struct content *old, const struct widget_context *context,
		       struct error *error)
{
	if (content->widget_count == LIMIT_WIDGETS)
		return failure(error, ERR_TOO_LARGE,
			       "the limit is %d widgets, with those in rows and columns",
			       LIMIT_WIDGETS);
	if (!admit_reading(content, source, context, error) ||
	    !fields_tidy(widget_fields, source, error))
		return false;
	const char *id = json_string_value(json_object_get(source, "id"));
	int before = content_counterpart(old, id, content->widget_count);

	if (id && content_counterpart(content, id, content->widget_count) >= 0)
		return failure_at(error, "id", ERR_BAD_VALUE, "two widgets have the id \"%s\"", id);
	struct widget *widget = widget_parse(
		source, parent, before < 0 ? NULL : old->widgets[before], context, error);
	if (!widget)
		return false;
	widget->in_backdrop = fits_backdrop(content, widget);
	widget->slot = choose_slot(content, widget);
	content->widgets[content->widget_count++] = widget;
	content->weight += widget->weight;
	content->reading += widget->reading;
	int first = content->widget_count;
	if (as_container(widget) &&
	    !add_list(content, as_container(widget)->widgets, widget, old, context, error))
		return false;
	widget->inside = content->widget_count - first;
	return true;
}

static bool add_list(struct content *content, json_t *list, const struct widget *parent,
		     const struct content *old, const struct widget_context *context,
		     struct error *error)
{
	json_t *widget;
	size_t i;

	json_array_foreach (list, i, widget) {
		if (!add_widget(content, widget, parent, old, context, error)) {
			error_under_index(error, i);
			return failure_under(error, "widgets");
		}
	}
	return true;
}

/* No fewer than will be parsed. */
static size_t count_widgets(const json_t *holder)
{
	const json_t *list = json_object_get(holder, "widgets");
	size_t count = json_is_string(list) ? LIMIT_WIDGETS : 0; /* it may hold a list as text */

	for (size_t i = 0; i < json_array_size(list) && count < LIMIT_WIDGETS; i++)
		count += 1 + count_widgets(json_array_get(list, i));
	return count;
}

// NOLINTEND(misc-no-recursion)

static json_t *expand_shorthand(const struct content *content)
{
	json_t *source = content->source, *value;
	json_t *widget = content->raw.text
				 ? json_pack("{ss sO ss}", "type", "text", "text",
					     json_object_get(source, "text"), "scroll", "auto")
				 : json_pack("{ss sO}", "type", "image", "data",
					     json_object_get(source, "image"));
	const char *key;

	json_object_foreach (source, key, value) {
		if (widget &&
		    !field_find((const struct field *const[]){content_fields, NULL}, key) &&
		    json_object_set(widget, key, value) != 0) {
			json_decref(widget);
			return NULL;
		}
	}
	return widget;
}

/* The widget may have put a smaller one in its place. */
static bool adopt_picture(struct content *content, json_t *data, struct error *error)
{
	content->raw.image = json_string_value(data);
	return data == json_object_get(content->source, "image") ||
	       json_object_set(content->source, "image", data) == 0 || failure_memory(error);
}

static bool add_widgets(struct content *content, const struct content *old,
			const struct widget_context *context, struct error *error)
{
	if (!content->raw.text && !content->raw.image)
		return add_list(content, content->raw.widgets, NULL, old, context, error);
	json_t *widget = expand_shorthand(content);
	bool ok = widget ? add_widget(content, widget, NULL, old, context, error)
			 : failure_memory(error);
	if (ok && content->raw.image)
		ok = adopt_picture(content, json_object_get(widget, "data"), error);
	json_decref(widget);
	if (!ok && strcmp(error->path, "/data") == 0)
		str_format(error->path, sizeof(error->path), "/image");
	return ok;
}

static bool read_header(json_t *source, struct content *content, struct error *error)
{
	const struct field *tables[] = {content_fields, NULL, NULL};

	fields_drop_nulls(TOP_FIELDS, source);
	if (json_is_object(source) && !fields_read(content_fields, source, content, error))
		return false;
	if (content->raw.text || content->raw.image)
		tables[1] = content->raw.text ? text_box_fields : image_widget.fields[1];
	if (!fields_known(tables, source, error) ||
	    (tables[1] && !fields_tidy(tables[1], source, error)))
		return false;
	if (!!content->raw.widgets + !!content->raw.text + !!content->raw.image > 1)
		return failure_at(error, content->raw.text ? "text" : "image", ERR_BAD_VALUE,
				  "a screen has only one of widgets, text and image");
	if (content->turns > 0 && content->dwell <= 0)
		return failure_at(error, "turns", ERR_BAD_VALUE, "turns needs a dwell");
	return !content->raw.when || when_parse(content->raw.when, &content->when, error) ||
	       failure_under(error, "when");
}

/* The depth of what gets here has been bounded by the parser. */
static size_t weigh(json_t *json) // NOLINT(misc-no-recursion)
{
	size_t weight = JSON_NODE_BYTES + json_string_length(json), i;
	const char *key;
	json_t *value;

	json_array_foreach (json, i, value)
		weight += weigh(value);
	json_object_foreach (json, key, value)
		weight += weigh(value);
	return weight;
}

struct content *content_parse(json_t *source, const struct content *old,
			      const struct widget_context *context, struct error *error)
{
	struct content header = {
		.place = PLACE_DEFAULTS, .transition_time = 0.5, .enabled = true, .persist = true};

	if (!read_header(source, &header, error))
		return NULL;
	struct content *content =
		malloc(sizeof(*content) + (count_widgets(source) + 1) * sizeof(struct widget *));
	if (!content) {
		error_memory(error);
		return NULL;
	}
	*content = header;
	content->source = json_incref(source);
	struct widget_context within = *context;
	within.room = place_resolve(content->place, context->room.w, context->room.h);
	if (!add_widgets(content, old, &within, error) ||
	    !album_is_complete(context->album, error)) {
		content_destroy(content);
		return NULL;
	}
	content->weight += sizeof(*content) + weigh(source);
	return content;
}

static bool is_twin(const struct widget *widget, const struct content *old, int index)
{
	return index >= 0 && index < old->widget_count &&
	       json_equal(widget->source, old->widgets[index]->source);
}

/* A widget with no id has moved along, if one before it has come or gone. */
static int find_before(const struct content *content, const struct content *old, int index)
{
	const struct widget *widget = content->widgets[index];
	int before = content_counterpart(old, widget->id, index);
	int from_end = index + old->widget_count - content->widget_count;

	return !widget->id && from_end != index && !is_twin(widget, old, before) &&
			       is_twin(widget, old, from_end)
		       ? from_end
		       : before;
}

void content_trace(const struct content *content, const struct content *old,
		   struct descent *descent)
{
	descent->equal = json_equal(content->source, old->source);
	for (int i = 0; i < content->widget_count; i++) {
		const struct widget *widget = content->widgets[i];
		int before = find_before(content, old, i);
		const struct widget *was = before < 0 ? NULL : old->widgets[before];
		bool same = was && ((descent->equal && !content->resolved) ||
				    json_equal(widget->source, was->source));

		descent->widgets[i] = (struct lineage){
			before, same,
			same || (was && was->type == widget->type && widget->type->continues &&
				 widget->type->continues(widget, was))};
	}
}

void content_destroy(struct content *content)
{
	if (!content)
		return;
	for (int i = 0; i < content->widget_count; i++)
		widget_destroy(content->widgets[i]);
	json_decref(content->source);
	json_decref(content->resolved);
	free(content);
}
