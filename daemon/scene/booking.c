/* Each time that a cluster is settled, what moves on it books its time afresh. See text/stride.h.
 */
#include "daemon/scene/view.h"

void views_find_repeats(struct view *views, int count)
{
	for (int i = 0; i < count; i++)
		views[i].parts[0].lane->seen = 0;
	for (int i = 0; i < count; i++)
		views[i].parts[0].repeats = views[i].parts[0].lane->seen++ > 0;
	for (int i = 0; i < count; i++)
		views[i].parts[0].repeats &=
			views[i].parts[0].lane->seen == views[i].parts[0].lane->displays;
}

void view_forget_ways(struct view *view)
{
	for (int i = 0; i < view->screen->content->widget_count; i++)
		view->slots[i].movement = (struct movement){0};
	view->fresh_until = 0;
}

/* Whether another widget, or a screen above, is in the rows and columns of the widget's box. */
static bool is_crossed(struct view *view, int index)
{
	const struct content *content = view->screen->content;
	struct rect box = sheet_paint(view->sheet, index).box;
	const struct member *here = &view->members[0];

	/* A line may leave its box. */
	for (int i = 0; i < content->widget_count; i++)
		if (i != index && (content->widgets[i]->type == &line_widget ||
				   rect_touches(sheet_paint(view->sheet, i).box, box)))
			return true;
	box = rect_moved(box, view->area.x - here->x, view->area.y - here->y);
	for (const struct view *above = view; (above = TAILQ_NEXT(above, link));) {
		int there = above->state.visible ? view_member(above, here->display) : -1;

		if (there >= 0 &&
		    rect_touches(box, rect_moved(above->area, -above->members[there].x,
						 -above->members[there].y)))
			return true;
	}
	return false;
}

static void set_crossed(struct view *view, struct slot *slot, bool crossed)
{
	if (crossed == slot->movement.crossed)
		return;
	/* The module's scroller cannot go on from the middle of its text. */
	if (!crossed && slot->movement.way == WAY_SCROLLER)
		slot->started = view->state.age;
	slot->movement.crossed = crossed;
	view->fresh_until = 0;
}

static void stop_scroller(struct view *view)
{
	for (int i = 0; view->parts[0].pace->can_scroll && i < view->screen->content->widget_count;
	     i++)
		set_crossed(view, &view->slots[i], true);
}

static void book_view(struct view *view, bool decided)
{
	const struct content *content = view->screen->content;

	for (int i = 0; i < content->widget_count; i++) {
		const struct widget *widget = content->widgets[i];
		struct movement *movement = &view->slots[i].movement;

		if (widget->still || !widget->type->book ||
		    (movement->way != WAY_UNDECIDED) != decided)
			continue;
		if (widget->letters && view->parts[0].pace->can_scroll)
			set_crossed(view, &view->slots[i], is_crossed(view, i));
		struct paint paint = view_paint(view, i, view->state.age);
		widget->type->book(widget, &paint);
	}
}

void cluster_book(struct cluster *cluster)
{
	struct view *view;

	for (struct display *d = cluster->displays; d; d = d->next_on_cluster) {
		load_add(&d->lane->load, &d->booked, -1);
		d->booked = (struct load){0};
	}
	TAILQ_FOREACH (view, &cluster->views, link) {
		if (!view->state.visible) {
			stop_scroller(view);
			continue;
		}
		view->has_glass_alone = view->screen->content->widget_count == 1;
		for (int i = 0; i < view->count; i++)
			view->has_glass_alone &= view->members[i].display->visible_views <= 1;
		book_view(view, true);
	}
	/* What is new has to fit in with what is moving already. */
	TAILQ_FOREACH (view, &cluster->views, link)
		if (view->state.visible)
			book_view(view, false);
}

static bool same_pace(const struct pace *a, const struct pace *b)
{
	return a->run == b->run && a->column == b->column && a->letter == b->letter &&
	       a->line == b->line && a->shift == b->shift && a->broadcasts == b->broadcasts &&
	       a->context == b->context;
}

bool display_set_pace(struct display *display, struct pace pace)
{
	struct view *view;

	if (display->options.upside_down) {
		pace.can_letter = NULL;
		pace.can_scroll = NULL;
	}
	/* Each shift would start the scroller's text again. */
	if (display->options.shift_every > 0)
		pace.can_scroll = NULL;
	if (same_pace(&pace, &display->pace))
		return false;
	display->pace = pace;
	TAILQ_FOREACH (view, &display->cluster->views, link) {
		if (view_member(view, display) < 0)
			continue;
		view_forget_ways(view);
		for (int i = 0; i < view->count; i++)
			view->members[i].display->changed |= view->visible_on[i];
	}
	display->cluster->due = 0;
	return true;
}

static bool fares_worse(struct motion_report a, struct motion_report b)
{
	return a.way != WAY_UNDECIDED && (b.way == WAY_UNDECIDED || a.rate < b.rate);
}

struct motion_report display_motion(const struct display *display)
{
	struct motion_report worst = {WAY_UNDECIDED};
	struct view *view;

	TAILQ_FOREACH (view, &display->cluster->views, link) {
		const struct content *content = view->screen->content;
		int member = view->state.visible ? view_member(view, display) : -1;

		for (int i = 0;
		     member >= 0 && view->visible_on[member] && i < content->widget_count; i++) {
			const struct widget *widget = content->widgets[i];

			if (widget->still || !widget->type->report)
				continue;
			struct paint paint = view_paint(view, i, view->state.age);
			struct motion_report report = widget->type->report(widget, &paint);
			worst = fares_worse(report, worst) ? report : worst;
		}
	}
	return worst;
}
