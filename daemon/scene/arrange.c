/*
 * A row or column lines its children up: it asks those that have no length what they would like,
 * squeezes them if that is too much, and shares out what is left. "Along" is the direction in
 * which it does so, and "across" is the other.
 *
 * Measuring a container measures each container in it only once, so the work does not multiply
 * with the depth, which LIMIT_JSON_DEPTH bounds.
 */
#include "daemon/scene/arrange.h"

#include "daemon/scene/text/layout.h"
#include "daemon/scene/widgets/container.h"
#include "daemon/scene/widgets/share.h"

#define COST_OF_ASKING ((nsec)200)

/* What can scroll, wrap or shrink keeps this part of a row, before it spares any text a cut. */
enum { ADAPTABLE_PART = 3 };

struct job {
	const struct content *content;
	struct placing *placings;
	struct rect screen;
	struct instant now;
	nsec until;
};

struct child {
	int index;
	int before;	    /* dark pixels, along */
	int offset;	    /* across */
	struct length size; /* across */
	int measured_in;    /* the length for which `extent` holds, or UNSET */
	struct extent extent;
};

struct lineup {
	bool is_row;
	struct room room;
	int along, across; /* the room's */
	struct want want;  /* of them all, along */
	int uncut;	   /* the least width of a row at which no text is cut */
	int taken;	   /* once they have been fitted */
	int count;
	struct child children[LIMIT_WIDGETS];
	struct share shares[LIMIT_WIDGETS];
};

static struct extent measure(struct job *job, int index, struct room room);

static const struct widget *widget_at(const struct job *job, int index)
{
	return job->content->widgets[index];
}

static int next_sibling(const struct job *job, int index)
{
	return index + 1 + widget_at(job, index)->inside;
}

/* With x and w along, and y and h across. */
static struct place turned(const struct lineup *l, struct place place)
{
	return l->is_row ? place : (struct place){place.y, place.x, place.h, place.w};
}

static int room_across(const struct lineup *l, const struct child *child)
{
	return child->size.amount == UNSET ? max_int(0, l->across - child->offset)
					   : length_resolve(child->size, l->across);
}

// NOLINTBEGIN(misc-no-recursion)

static void measure_child(struct job *job, const struct lineup *l, struct child *child, int length,
			  bool settled)
{
	struct room room = {length, room_across(l, child),
			    l->room.whole_height || child->size.amount != UNSET, job->screen};

	if (!l->is_row)
		room = (struct room){room.h, length, settled, job->screen};
	child->extent = measure(job, child->index, room);
	child->measured_in = length;
}

/* `net` is the length that the gaps leave. */
static struct share ask(struct job *job, const struct lineup *l, struct child *child, int net)
{
	const struct widget *widget = widget_at(job, child->index);
	struct length length = turned(l, widget->place).w;
	int size = length_resolve(length, l->along);

	/* Two halves give way to the gap between them. */
	if (length.relative)
		return (struct share){
			size, min_int(size, (int)((int64_t)net * length.amount / LENGTH_WHOLE)),
			widget->grow};
	if (size != UNSET)
		return (struct share){size, size, widget->grow};
	if (widget->grow > 0)
		return (struct share){.grow = widget->grow};
	measure_child(job, l, child, l->along, false);
	struct want want = l->is_row ? child->extent.w : child->extent.h;
	return want.own == UNSET ? (struct share){want.least, want.least, 1}
				 : (struct share){want.own, want.least};
}

/* In a column, what can be squeezed leaves a line for each text or table that grows. */
static int find_reserve(const struct job *job, const struct lineup *l)
{
	int reserve = 0;

	for (int i = 0; i < l->count; i++) {
		const struct widget *widget = widget_at(job, l->children[i].index);

		if (l->shares[i].size == 0 && l->shares[i].grow > 0 &&
		    (widget->type->measure || widget->inside > 0))
			reserve += GLYPH_ROWS;
	}
	return reserve;
}

static int uncut_size(const struct lineup *l, int i)
{
	const struct child *child = &l->children[i];
	int uncut = child->extent.uncut ? child->extent.uncut : l->along / ADAPTABLE_PART;

	if (child->measured_in == UNSET)
		return l->shares[i].least;
	return max_int(l->shares[i].least, min_int(l->shares[i].size, uncut));
}

static bool is_growing_leaf(const struct widget *widget)
{
	return widget->grow > 0 && widget->type->measure && !widget->type->has_cells;
}

/* The width that those who only grow would need, of the `spare` that the others can give up. */
static int growers_need(struct job *job, const struct lineup *l, int spare)
{
	int texts = 0, others = 0;

	for (int i = 0; i < l->count; i++) {
		struct child trial = l->children[i];

		if (l->shares[i].size > 0 || l->shares[i].grow <= 0)
			continue;
		trial.extent = (struct extent){{UNSET}};
		if (is_growing_leaf(widget_at(job, trial.index)))
			measure_child(job, l, &trial, l->along, false);
		if (trial.extent.uncut > 0 && texts + trial.extent.uncut <= spare)
			texts += trial.extent.uncut + trial.extent.bearing;
		else if (trial.extent.w.own != 0)
			others = l->along / ADAPTABLE_PART;
	}
	return texts + others;
}

/*
 * No text in a row is cut if the others can make room for it, as by taking a smaller font. Returns
 * the width to keep for those that grow.
 */
static int spare_texts(struct job *job, struct lineup *l, int dark)
{
	l->uncut = dark;
	for (int i = 0; i < l->count; i++)
		l->uncut += uncut_size(l, i);
	if (l->uncut > l->along)
		return 0;
	/* A percentage gives way to the gaps, but not to what grows. */
	bool fits = dark + shares_total(l->shares, l->count) <= l->along;
	for (int i = 0; i < l->count; i++) {
		bool given = l->children[i].measured_in == UNSET;

		l->shares[i].least = given && fits ? l->shares[i].size : uncut_size(l, i);
	}
	return growers_need(job, l, l->along - l->uncut);
}

static void gather(const struct job *job, int index, struct room room, struct lineup *l)
{
	l->is_row = widget_at(job, index)->type == &row_widget;
	l->room = room;
	l->along = l->is_row ? room.w : room.h;
	l->across = l->is_row ? room.h : room.w;
	l->count = 0;
	for (int i = index + 1; i < next_sibling(job, index); i = next_sibling(job, i)) {
		struct place place = turned(l, widget_at(job, i)->place);

		if (only_admits(&widget_at(job, i)->only, job->screen))
			l->children[l->count++] =
				(struct child){i, length_resolve(place.x, l->along),
					       length_resolve(place.y, l->across), place.h, UNSET};
	}
}

static void line_up(struct job *job, int index, struct room room, struct lineup *l)
{
	int gap = as_container(widget_at(job, index))->gap, dark = 0, least = 0;
	bool flexible = false;

	gather(job, index, room, l);
	for (int i = 0; i < l->count; i++) {
		struct child *child = &l->children[i];

		l->shares[i] = ask(job, l, child, max_int(0, l->along - gap * (l->count - 1)));
		if (i > 0)
			child->before += max_int(gap, l->is_row ? child[-1].extent.bearing : 0);
		dark += child->before;
		bool relative = turned(l, widget_at(job, child->index)->place).w.relative;
		least += relative ? 0 : l->shares[i].least;
		flexible |= relative || l->shares[i].grow > 0;
	}
	int wanted = dark + shares_total(l->shares, l->count);
	l->want = (struct want){flexible ? UNSET : max_int(0, wanted), max_int(0, dark + least)};
	int reserve = l->is_row ? spare_texts(job, l, dark) : find_reserve(job, l);
	shares_shrink(l->shares, l->count, wanted + reserve - l->along);
	shares_grow(l->shares, l->count, l->along - dark - shares_total(l->shares, l->count));
	l->taken = dark + shares_total(l->shares, l->count);
}

/* Of a child that has been given its length. Text that is squeezed may wrap, or take a smaller
 * font. */
static struct want want_across(struct job *job, struct lineup *l, int i)
{
	struct child *child = &l->children[i];
	int length = l->shares[i].size;

	if (child->size.amount != UNSET)
		return child->size.relative ? (struct want){UNSET}
					    : (struct want){child->size.amount, child->size.amount};
	if (child->measured_in == UNSET ||
	    (length < (l->is_row ? child->extent.w : child->extent.h).own &&
	     !as_container(widget_at(job, child->index))))
		measure_child(job, l, child, length, true);
	return l->is_row ? child->extent.h : child->extent.w;
}

static struct extent measure_container(struct job *job, int index, struct room room)
{
	struct lineup l;
	int bearing = 0, uncut = 0;

	line_up(job, index, room, &l);
	struct want across = {l.count > 0 ? UNSET : 0};
	for (int i = 0; i < l.count; i++) {
		struct want want = want_across(job, &l, i);

		if (want.own != UNSET)
			across.own =
				max_int(across.own, max_int(0, l.children[i].offset + want.own));
		across.least = max_int(across.least, l.children[i].offset + want.least);
		bearing = max_int(l.is_row ? 0 : bearing, l.children[i].extent.bearing);
		uncut = max_int(uncut, l.children[i].extent.uncut);
	}
	return l.is_row ? (struct extent){l.want, across, bearing, .uncut = l.uncut}
			: (struct extent){across, l.want, bearing, .uncut = uncut};
}

static struct extent measure(struct job *job, int index, struct room room)
{
	const struct widget *widget = widget_at(job, index);

	if (as_container(widget))
		return measure_container(job, index, room);
	if (!widget->type->measure)
		return (struct extent){{UNSET}, {UNSET}};
	struct extent extent = widget->type->measure(widget, room, job->now);
	job->until = extent.until ? earlier(job->until, extent.until) : job->until;
	return extent;
}

static void leave_out(struct job *job, int index)
{
	for (int i = index; i < next_sibling(job, index); i++)
		job->placings[i] = (struct placing){0};
}

static void put(struct job *job, int index, struct placing placing);

static void put_children(struct job *job, int index, struct placing placing)
{
	const struct container *container = as_container(widget_at(job, index));
	struct rect box = placing.box, bounds = rect_intersect(box, placing.bounds);
	struct lineup l;

	job->placings[index] = (struct placing){0};
	line_up(job, index, (struct room){box.w, box.h, true, job->screen}, &l);
	int packing = l.is_row ? container->align : container->valign;
	int align = l.is_row ? container->valign : container->align;
	int at = packing == UNSET ? 0 : align_offset(packing, l.taken, l.along);
	for (int i = index + 1, n = 0; i < next_sibling(job, index); i = next_sibling(job, i)) {
		if (n == l.count || l.children[n].index != i) {
			leave_out(job, i);
			continue;
		}
		const struct child *child = &l.children[n];
		int size = room_across(&l, child), offset = child->offset;
		int own = align == UNSET ? UNSET : want_across(job, &l, n).own;

		size = own == UNSET ? size : min_int(size, own);
		offset += align == UNSET ? 0 : align_offset(align, size, l.across - offset);
		at += child->before;
		/* What runs past the end is told so, since text may mark where it is cut. */
		int length = min_int(l.shares[n].size, max_int(0, l.along - at));
		struct rect place = l.is_row ? (struct rect){at, offset, length, size}
					     : (struct rect){offset, at, size, length};
		place = rect_moved(place, box.x, box.y);
		put(job, i,
		    (struct placing){rect_touches(place, bounds), .box = place, box, bounds});
		at += l.shares[n++].size;
	}
}

static void put(struct job *job, int index, struct placing placing)
{
	if (!placing.drawn)
		leave_out(job, index);
	else if (as_container(widget_at(job, index)))
		put_children(job, index, placing);
	else
		job->placings[index] = placing;
}

/* At most, in one arrangement. */
static int times_measured(const struct widget *widget)
{
	const struct container *parent = widget->parent ? as_container(widget->parent) : NULL;

	if (!parent)
		return 0;
	bool in_row = parent->widget.type == &row_widget;
	bool asked =
		(in_row && is_growing_leaf(widget)) ||
		(widget->grow <= 0 && (in_row ? widget->place.w : widget->place.h).amount == UNSET);
	bool aligned = (in_row ? parent->valign : parent->align) != UNSET;
	int with_across = asked && !as_container(widget) ? 2 : 1;
	return times_measured(&parent->widget) * with_across + (aligned ? with_across : asked);
}

// NOLINTEND(misc-no-recursion)

/* What has been placed by hand keeps to its box. */
static struct leeway find_leeway(const struct job *job, int index)
{
	const struct widget *widget = widget_at(job, index);
	struct rect box = job->placings[index].box;
	struct rect above = {box.x, box.y - 1, box.w, 1}, below = {box.x, box.y + box.h, box.w, 1};
	struct leeway leeway = {.headroom = true};

	if (!widget->letters || !(widget->parent || widget->type->has_cells))
		return (struct leeway){0};
	for (int i = 0; i < job->content->widget_count; i++) {
		const struct widget *other = widget_at(job, i);
		struct rect its = job->placings[i].box;

		if (rect_touches(its, above))
			leeway.headroom &=
				other->ends_in_gap && !other->letters && its.y + its.h == box.y;
		leeway.pressed |= rect_touches(its, below);
	}
	return leeway;
}

nsec arrange_widgets(const struct content *content, struct placing *placings, int width, int height,
		     struct instant now)
{
	struct job job = {content, placings, {0, 0, width, height}, now, NEVER};

	for (int i = 0; i < content->widget_count; i = next_sibling(&job, i)) {
		const struct widget *widget = content->widgets[i];

		put(&job, i,
		    (struct placing){only_admits(&widget->only, job.screen),
				     .box = place_resolve(widget->place, width, height), job.screen,
				     job.screen});
	}
	for (int i = 0; i < content->widget_count; i++)
		placings[i].leeway = find_leeway(&job, i);
	return job.until;
}

nsec arrange_cost(const struct content *content)
{
	nsec cost = 0;

	for (int i = 0; i < content->widget_count; i++) {
		const struct widget *widget = content->widgets[i];
		bool lays_out = widget->parent && widget->type->measure && widget->type->cost;

		/* To measure a text is to lay it out. With no box, nothing else is counted. */
		cost += times_measured(widget) *
			(COST_OF_ASKING +
			 (lays_out ? widget->type->cost(widget, &(struct paint){0}).memo : 0));
	}
	return cost;
}
