/* Each time that a cluster is settled, what moves on it books its time afresh. See text/stride.h.
 */
#include "daemon/scene/view.h"

/* So many glyphs can be sent as pixels out of a line's spare time, as where a border crosses. */
enum { UNDERLINED_FEW = 2 };

void views_find_repeats(struct view *views, int count)
{
	for (int i = 0; i < count; i++)
		views[i].parts[0].lane->seen = 0;
	for (int i = 0; i < count; i++)
		views[i].parts[0].lane->seen++;
	for (int i = 0; i < count; i++) {
		const struct lane *lane = views[i].parts[0].lane;

		views[i].parts[0].repeats = lane->displays > 1 && lane->seen == lane->displays;
	}
}

void view_forget_ways(struct view *view)
{
	for (int i = 0; i < view->screen->content->slot_count; i++)
		slot_forget_way(&view->slots[i]);
	view->fresh_until = 0;
}

/* Whether another widget, or a screen above, is in the rows and columns of the widget's box. */
static bool is_crossed(struct view *view, int index)
{
	const struct content *content = view->screen->content;
	struct rect box = sheet_paint(view->sheet, index).box;
	const struct member *here = &view->members[0];

	for (int i = 0; i < content->widget_count; i++) {
		struct paint other = sheet_paint(view->sheet, i);

		if (i != index &&
		    rect_touches(line_may_stray(content->widgets[i]) ? other.bounds : other.box,
				 box))
			return true;
	}
	box = rect_moved(box, view->area.x - here->x, view->area.y - here->y);
	/* A wall may be covered on this member, and visible on another. */
	if (!view->rungs->visible)
		return true;
	for (const struct rung *above = view->rungs; (above = above->next_seen);) {
		const struct member *there = rung_member(above);

		if (rect_touches(box, rect_moved(above->view->area, -there->x, -there->y)))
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
	for (int i = 0; view->parts[0].pace->can_scroll && i < view->screen->content->slot_count;
	     i++)
		set_crossed(view, &view->slots[i], true);
}

static void book_view(struct view *view, bool decided)
{
	const struct content *content = view->screen->content;

	for (int i = 0; i < content->widget_count; i++) {
		const struct widget *widget = content->widgets[i];
		struct movement *movement = &view_slot(view, i)->movement;

		if (!view_animates(view, i) || !widget->type->book ||
		    (!widget->type->has_cells && (movement->way != WAY_UNDECIDED) != decided))
			continue;
		if (widget->letters && !widget->type->has_cells && view->parts[0].pace->can_scroll)
			set_crossed(view, view_slot(view, i), is_crossed(view, i));
		struct paint paint = view_paint(view, i, view->state.age);
		paint.books_newcomers = !decided;
		widget->type->book(widget, &paint);
		if (paint.lasts != NEVER)
			view->booked_until =
				earlier(view->booked_until, view->state.age + paint.lasts);
	}
}

/* When the slot's widget would have started, if it had been in view ever since. */
static nsec origin_of(const struct view *view, int index)
{
	return view->state.aged_at - view->state.age + view->slots[index].started;
}

/* Text that has been covered on one display of a chain joins the others, for their broadcast. */
static void catch_up(struct view *view, int index)
{
	const struct screen *screen = view->screen;

	if (!view->parts[0].repeats || !view->parts[0].pace->broadcasts ||
	    screen->content->dwell > 0)
		return;
	for (const struct view *twin = screen->views; twin < screen->views + screen->view_count;
	     twin++) {
		if (twin->parts[0].lane != view->parts[0].lane || !twin->state.visible ||
		    origin_of(twin, index) >= origin_of(view, index))
			continue;
		view->slots[index].started -= origin_of(view, index) - origin_of(twin, index);
		view->fresh_until = 0;
		view_changes(view, view->members[0].display);
	}
}

/* Adds all that decides the view's picture to the marks of its displays. */
static void mark_view(struct view *view)
{
	struct display *display = view->members[0].display;
	struct light light = display_asked(display);
	uint64_t mark = view->screen->serial;

	stir(&mark, light.power && light.brightness > 0);
	for (int i = 0; i < view->screen->content->slot_count; i++) {
		/* A table counts its own pages, so one that has fallen behind stays there. */
		if (view->slots[i].pager)
			stir(&mark, (uint64_t)origin_of(view, i));
		if (view->slots[i].movement.way == WAY_UNDECIDED)
			continue;
		catch_up(view, i);
		stir(&mark, (uint64_t)origin_of(view, i));
	}
	for (int i = 0; i < view->count; i++) {
		const struct part *part = &view->parts[i];
		struct load load = {.mark = mark};

		stir(&load.mark, (uint64_t)part->area.x << 32 | (uint32_t)part->area.y);
		stir(&load.mark, (uint64_t)part->area.w);
		load_add(part->booked, &load, view->rungs[i].visible);
		load_add(&part->lane->load, &load, view->rungs[i].visible);
	}
}

static int count_drawn(const struct view *view)
{
	int count = 0;

	for (int i = 0; i < view->screen->content->widget_count; i++)
		count += view->sheet->placings[i].drawn;
	return count;
}

void cluster_book(struct cluster *cluster, struct view *in_play)
{
	struct view *view;

	for (struct display *d = cluster->displays; d; d = d->next_on_cluster) {
		load_add(&d->lane->load, &d->booked, -1);
		d->booked = (struct load){0};
	}
	for (view = in_play; view; view = view->next_in_play) {
		if (view->state.age >= view->booked_until)
			view->fresh_until = 0;
		view->booked_until = NEVER;
		if (!view->state.visible) {
			stop_scroller(view);
			continue;
		}
		view->has_glass_alone = count_drawn(view) == 1;
		for (int i = 0; i < view->count; i++)
			view->has_glass_alone &= view->members[i].display->visible_views <= 1;
		book_view(view, true);
	}
	/* What is new has to fit in with what is moving already. */
	for (view = in_play; view; view = view->next_in_play)
		if (view->state.visible)
			book_view(view, false);
	for (view = in_play; view; view = view->next_in_play)
		if (view->state.visible)
			mark_view(view);
}

/* The moving glyphs in an area of the frame that have a lit pixel just below them. */
static int count_underlined(const struct display *display, struct rect area)
{
	int count = 0;

	for (int i = 0; i < display->lettering.count; i++) {
		struct rect cell = cell_rect(&display->lettering.cells[i]);
		bool lit = false;

		for (int x = cell.x; x < cell.x + cell.w; x++)
			lit |= bitmap_get(display->frame, x, cell.y + cell.h);
		count += lit && display->lettering.cells[i].moving && rect_touches(cell, area);
	}
	return count;
}

static bool find_underlined_in(const struct view *view, struct slot *slot,
			       const struct member *member, struct instant now)
{
	struct movement *movement;
	bool found = false;

	for (int i = 0; (movement = slot_movement(slot, i)); i++) {
		struct rect area = rect_moved(movement->travel.area, view->area.x - member->x,
					      view->area.y - member->y);

		if (movement->way != WAY_STEPS || movement->travel.cell_width == 0)
			continue;
		display_frame(member->display, now);
		/* Drawing may have given a table new cells. */
		if (count_underlined(member->display, area) <= UNDERLINED_FEW ||
		    !(movement = slot_movement(slot, i)))
			continue;
		*movement = (struct movement){.travel.underlined = true};
		found = true;
	}
	return found;
}

static bool find_underlined(struct view *view, const struct member *member, struct instant now)
{
	bool found = false;

	for (int i = 0; i < view->screen->content->slot_count; i++)
		found |= find_underlined_in(view, &view->slots[i], member, now);
	for (int i = 0; found && i < view->count; i++)
		view_changes(view, view->members[i].display);
	view->fresh_until = found ? 0 : view->fresh_until;
	return found;
}

bool display_find_underlined(struct display *display, struct instant now)
{
	bool found = false;

	if (display->pace.keeps_row)
		return false;
	display->fresh_until = 0;
	for (const struct rung *rung = display_seen(display); rung; rung = rung->next_seen)
		found |= !rung->view->has_glass_alone &&
			 find_underlined(rung->view, rung_member(rung), now);
	return found;
}

static bool same_pace(const struct pace *a, const struct pace *b)
{
	return a->run == b->run && a->column == b->column && a->letter == b->letter &&
	       a->line == b->line && a->shift == b->shift && a->broadcasts == b->broadcasts &&
	       a->keeps_row == b->keeps_row && a->context == b->context;
}

bool display_set_pace(struct display *display, struct pace pace)
{
	const struct rung *rung;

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
	TAILQ_FOREACH (rung, display_stack(display), link) {
		struct view *view = rung->view;

		view_forget_ways(view);
		for (int i = 0; i < view->count; i++)
			view->members[i].display->changed |= view->rungs[i].visible;
	}
	display->cluster->due = 0;
	return true;
}

struct motion_report display_motion(const struct display *display)
{
	struct motion_report worst = {WAY_UNDECIDED};

	for (const struct rung *rung = display_seen(display); rung; rung = rung->next_seen) {
		struct view *view = rung->view;
		const struct content *content = view->screen->content;

		for (int i = 0; i < content->widget_count; i++) {
			const struct widget *widget = content->widgets[i];

			if (!view_animates(view, i) || !widget->type->report)
				continue;
			struct paint paint = view_paint(view, i, view->state.age);
			worst = motion_worse(worst, widget->type->report(widget, &paint));
		}
	}
	return worst;
}
