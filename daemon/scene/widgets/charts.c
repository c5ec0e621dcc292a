#include <math.h>

#include "base/arith.h"
#include "base/loose.h"
#include "daemon/scene/widgets/widget.h"

#define VALUE_MAX 1e15
#define VALUE_RANGE .min = -VALUE_MAX, .max = VALUE_MAX

/* How many of `steps` the value has climbed. */
static int scaled(double value, double min, double max, int steps)
{
	return max > min ? (int)lround(fmin(fmax((value - min) / (max - min), 0), 1) * steps) : 0;
}

static bool check_range(double min, double max, struct error *error)
{
	return isnan(min) || isnan(max) || min < max ||
	       failure_at(error, "max", ERR_BAD_VALUE, "max must be greater than min");
}

struct bar {
	struct widget widget;
	double value, min, max;
	bool vertical, outline;
};

static const struct field bar_fields[] = {
	{"value", FIELD_NUMBER, offsetof(struct bar, value),
	 "Beyond min or max, the bar is empty or full.", VALUE_RANGE},
	{"min", FIELD_NUMBER, offsetof(struct bar, min), "The value of an empty bar. Default: 0.",
	 VALUE_RANGE},
	{"max", FIELD_NUMBER, offsetof(struct bar, max), "The value of a full bar. Default: 100.",
	 VALUE_RANGE},
	{"vertical", FIELD_BOOL, offsetof(struct bar, vertical), "Grows up, not to the right."},
	{"outline", FIELD_BOOL, offsetof(struct bar, outline),
	 "Draws a frame round the whole range."},
	{0},
};

/* On the usual scale, 63% can only be 63. */
static bool expand_bar(json_t *source, const struct widget_context *context, struct error *error)
{
	const char *text = json_string_value(json_object_get(source, "value"));
	struct bar asked = {.max = 100};
	double percent;

	if (!text || loose_number(text, NULL, &percent) || !loose_number(text, "%", &percent))
		return true;
	if (json_object_set_new(source, "value", json_real(percent)) != 0)
		return failure_memory(error);
	return fields_read(bar_fields, source, &asked, error) &&
	       ((asked.min == 0 && asked.max == 100) ||
		failure_at(error, "value", ERR_BAD_VALUE,
			   "a value in percent needs min 0 and max 100"));
}

static bool prepare_bar(struct widget *widget, const struct widget *old,
			const struct widget_context *context, struct error *error)
{
	const struct bar *bar = (const struct bar *)widget;

	return check_range(bar->min, bar->max, error);
}

static void draw_bar(const struct widget *widget, struct paint *paint)
{
	const struct bar *bar = (const struct bar *)widget;
	struct rect box = paint->box;

	if (bar->outline) {
		int inset = min_int(box.w, box.h) >= 5 ? 2 : 1;

		bitmap_outline(paint->bitmap, box, paint->clip, true);
		box = (struct rect){box.x + inset, box.y + inset, box.w - 2 * inset,
				    box.h - 2 * inset};
	}
	int length = scaled(bar->value, bar->min, bar->max, bar->vertical ? box.h : box.w);
	paint_fill(paint, bar->vertical
				  ? (struct rect){box.x, box.y + box.h - length, box.w, length}
				  : (struct rect){box.x, box.y, length, box.h});
}

const struct widget_type bar_widget = {
	.name = "bar",
	.help = "A bar whose length shows one value.",
	.size = sizeof(struct bar),
	.defaults = &(const struct bar){.max = 100},
	.fields = {widget_fields, bar_fields},
	.draw = draw_bar,
	.still = true,
	.expand = expand_bar,
	.prepare = prepare_bar,
};

enum { STYLE_LINE, STYLE_BARS, STYLE_DOTS };

struct graph {
	struct widget widget;
	json_t *values, *append;
	double min, max;
	int style, step;
};

static const struct field graph_fields[] = {
	{"values", FIELD_ARRAY, offsetof(struct graph, values),
	 "Numbers, oldest first. The newest is at the right edge.", .max = LIMIT_GRAPH_POINTS},
	{"append", FIELD_ANY, offsetof(struct graph, append),
	 "A number, or an array of them, to add to values. The oldest drop out."},
	{"min", FIELD_NUMBER, offsetof(struct graph, min),
	 "The value at the bottom edge. Default: the least in view.", VALUE_RANGE},
	{"max", FIELD_NUMBER, offsetof(struct graph, max),
	 "The value at the top edge. Default: the greatest in view.", VALUE_RANGE},
	{"style", FIELD_CHOICE, offsetof(struct graph, style),
	 "How the values are drawn. Default: line.", .choices = CHOICES("line", "bars", "dots")},
	{"step", FIELD_INT, offsetof(struct graph, step), "Pixels for each value. Default: 1.", 1,
	 64},
	{0},
};

static bool tidy_values(const char *key, json_t *values, struct error *error)
{
	static const struct field item = {.kind = FIELD_NUMBER, VALUE_RANGE};
	json_t *value;
	size_t i;

	if (values && !json_is_array(values))
		return failure_at(error, key, ERR_BAD_VALUE, "%s takes numbers", key);
	json_array_foreach (values, i, value) {
		if (json_is_string(value) &&
		    json_array_set_new(values, i, loose_value(&item, value)) != 0)
			return failure_memory(error);
		value = json_array_get(values, i);
		if (json_is_number(value) && fabs(json_number_value(value)) <= VALUE_MAX)
			continue;
		if (json_is_number(value))
			error_set(error, ERR_BAD_VALUE, "%s takes numbers of up to %g", key,
				  VALUE_MAX);
		else if (json_is_string(value))
			error_set(error, ERR_BAD_VALUE, "%s takes numbers, not \"%.64s\"", key,
				  json_string_value(value));
		else
			error_set(error, ERR_BAD_VALUE, "%s takes numbers", key);
		error_under_index(error, i);
		return failure_under(error, key);
	}
	return true;
}

static bool expand_graph(json_t *source, const struct widget_context *context, struct error *error)
{
	static const struct field as_list[] = {{"append", FIELD_ARRAY}, {0}};
	struct graph asked = {0};

	if (!fields_tidy(as_list, source, error) ||
	    !fields_read(graph_fields, source, &asked, error) ||
	    !tidy_values("values", asked.values, error) ||
	    !tidy_values("append", asked.append, error))
		return false;
	if (!asked.append)
		return true;
	/* The old array may still belong to the screen that this one is to replace. */
	json_t *all = json_array(), *kept = json_array();
	bool ok = all && kept && (!asked.values || json_array_extend(all, asked.values) == 0) &&
		  json_array_extend(all, asked.append) == 0;
	size_t count = json_array_size(all);
	for (size_t i = count > LIMIT_GRAPH_POINTS ? count - LIMIT_GRAPH_POINTS : 0;
	     ok && i < count; i++)
		ok = json_array_append(kept, json_array_get(all, i)) == 0;
	ok = ok && json_object_set(source, "values", kept) == 0 &&
	     json_object_del(source, "append") == 0;
	json_decref(all);
	json_decref(kept);
	return ok || failure_memory(error);
}

static bool prepare_graph(struct widget *widget, const struct widget *old,
			  const struct widget_context *context, struct error *error)
{
	const struct graph *graph = (const struct graph *)widget;

	return check_range(graph->min, graph->max, error);
}

static double value_from_end(const struct graph *graph, int back)
{
	return json_number_value(
		json_array_get(graph->values, json_array_size(graph->values) - 1 - (size_t)back));
}

static int count_in_view(const struct graph *graph, struct rect box)
{
	return min_int((int)json_array_size(graph->values),
		       (box.w + graph->step - 1) / graph->step);
}

static struct cost cost_of_graph(const struct widget *widget, const struct paint *paint)
{
	const struct graph *graph = (const struct graph *)widget;
	nsec stroke = graph->style == STYLE_DOTS ? 1 : max_int(graph->step, paint->clip.h);

	return (struct cost){.draw = count_in_view(graph, paint->box) *
				     (60 + COST_OF_LINE_PIXEL * stroke)};
}

static void draw_graph(const struct widget *widget, struct paint *paint)
{
	const struct graph *graph = (const struct graph *)widget;
	struct rect box = paint->box;
	int count = count_in_view(graph, box);
	double low = INFINITY, high = -INFINITY;

	for (int i = 0; i < count; i++) {
		low = fmin(low, value_from_end(graph, i));
		high = fmax(high, value_from_end(graph, i));
	}
	low = isnan(graph->min) ? low : graph->min;
	high = isnan(graph->max) ? high : graph->max;
	for (int i = 0, newer = 0; i < count; i++) {
		int x = box.x + box.w - 1 - i * graph->step, bottom = box.y + box.h - 1;
		int y = bottom - scaled(value_from_end(graph, i), low, high, box.h - 1);
		int width = max_int(1, graph->step - 1);

		if (graph->style == STYLE_BARS)
			paint_fill(paint, (struct rect){x - width + 1, y, width, bottom - y + 1});
		else if (graph->style == STYLE_LINE && i > 0)
			bitmap_line(paint->bitmap, x, y, x + graph->step, newer, paint->clip, true);
		else
			paint_fill(paint, (struct rect){x, y, 1, 1});
		newer = y;
	}
}

const struct widget_type graph_widget = {
	.name = "graph",
	.help = "A series of values.",
	.size = sizeof(struct graph),
	.defaults = &(const struct graph){.min = NAN, .max = NAN, .step = 1},
	.fields = {widget_fields, graph_fields},
	.draw = draw_graph,
	.still = true,
	.cost = cost_of_graph,
	.expand = expand_graph,
	.prepare = prepare_graph,
};
