#include "daemon/scene/view.h"

#include <stdlib.h>
#include <string.h>

#include "base/arith.h"

/* No wire is fast enough to show more than this. */
#define SHORTEST_FRAME (5 * MSEC)

bool view_init(struct view *view, struct screen *screen, int index, struct instant now)
{
	const struct target *target = screen->target;

	view->screen = screen;
	view->members = &target->members[index];
	view->count = target->one_canvas ? target->count : 1;
	view->turn_end = view->pass_end = view->booked_until = NEVER;
	view->sheet = sheet_for(&screen->sheets, screen->content, view_canvas(view), now);
	if (!view->sheet)
		return false;
	view->area = view->sheet->area;
	for (int i = 0; i < view->count; i++) {
		struct display *display = view->members[i].display;

		view->rungs[i] = (struct rung){view, i};
		view->parts[i] = (struct part){
			rect_moved(member_rect(&view->members[i]), -view->area.x, -view->area.y),
			&display->pace, display->lane, &display->booked};
	}
	return true;
}

/* The module's glyphs cannot be blended. */
static bool letters(const struct content *content)
{
	for (int i = 0; content->blend == BLEND_OPAQUE && i < content->widget_count; i++)
		if (content->widgets[i]->letters)
			return true;
	return false;
}

size_t view_weight(const struct view *view)
{
	const struct content *content = view->screen->content;
	size_t picture = (size_t)view->area.w * (size_t)view->area.h;
	/* Only one that is visible has lettering, and few can be if they cover the display. */
	bool covers = rect_within(member_rect(view->members), view->area);
	/* Those that share a slot count too, as each is visited for every view. */
	size_t slots = (size_t)content->widget_count;

	for (int i = 0; i < content->widget_count; i++)
		slots += (size_t)content->widgets[i]->cell_count;
	return sizeof(*view) + (size_t)view->count * sizeof(struct part) +
	       (letters(content) && !covers ? sizeof(struct lettering) : 0) +
	       picture * (content->transition ? 2 : 1) + slots * sizeof(struct slot);
}

void view_age(struct view *view, struct instant now)
{
	if (view->state.visible)
		view->state.age += now.mono - view->state.aged_at;
	view->state.aged_at = now.mono;
}

void view_rest(struct view *view)
{
	if (!view->picture && !view->before)
		return;
	bitmap_destroy(view->picture);
	bitmap_destroy(view->before);
	free(view->lettering);
	view->picture = view->before = NULL;
	view->lettering = NULL;
}

void view_release(struct view *view)
{
	for (int i = 0; i < view->screen->content->slot_count; i++)
		slot_release(&view->slots[i]);
	view_rest(view);
}

void view_continue(struct view *view, const struct view *old, const struct descent *descent)
{
	const struct content *content = view->screen->content, *old_content = old->screen->content;

	view->state = old->state;
	if (content->layer != old_content->layer ||
	    (content->dwell > 0) != (old_content->dwell > 0))
		view->state.eligible = false; /* it joins its new queue afresh */
	for (int i = 0; old->state.visible && i < view->count; i++)
		view->rungs[i].visible = old->rungs[i].visible;
	/* One that is not on will start afresh. */
	for (int i = 0; old->state.on && i < content->widget_count; i++) {
		struct lineage lineage = descent->widgets[i];

		view_slot(view, i)->started =
			lineage.goes_on && !old_content->widgets[lineage.before]->still
				? view_slot(old, lineage.before)->started
				: view->state.age;
	}
}

void view_take_caches(struct view *view, struct view *old, const struct descent *descent)
{
	if (memcmp(&view->sheet->whole, &old->sheet->whole, sizeof(struct rect)) != 0)
		return;
	view->before = old->before;
	old->before = NULL;
	sheet_inherit(view->sheet, old->sheet, descent);
	for (int i = 0; i < view->screen->content->widget_count; i++) {
		if (!descent->widgets[i].goes_on)
			continue;
		struct slot *slot = view_slot(view, i);
		struct slot *was = view_slot(old, descent->widgets[i].before);
		slot->pager = was->pager;
		was->pager = NULL;
		if (descent->widgets[i].same)
			slot->movement = was->movement;
		slot->movement.measured = false;
	}
}

void view_restart(struct view *view)
{
	view->state.turn_start = view->state.age;
	for (int i = 0; i < view->screen->content->slot_count; i++)
		view->slots[i].started = view->state.age;
	view_forget_ways(view);
}

struct paint view_paint(struct view *view, int index, nsec age)
{
	const struct content *content = view->screen->content;
	struct paint paint = sheet_paint(view->sheet, index);

	paint.bitmap = view->picture;
	paint.lettering = view->lettering;
	paint.slot = view_slot(view, index);
	paint.parts = view->parts;
	paint.part_count = view->count;
	paint.alone = view->has_glass_alone;
	paint.may_letter = content->blend == BLEND_OPAQUE;
	paint.has_turns = content->dwell > 0;
	paint.time = age - paint.slot->started;
	paint.last = view->turn_end == NEVER ? NEVER : view->turn_end - paint.slot->started;
	return paint;
}

static nsec widget_pass_end(struct view *view, int index, nsec age)
{
	const struct widget *widget = view->screen->content->widgets[index];

	if (!view_animates(view, index) || !widget->type->pass_end)
		return NEVER;
	struct paint paint = view_paint(view, index, age);
	nsec end = widget->type->pass_end(widget, &paint);
	return end == NEVER ? NEVER : paint.slot->started + end;
}

nsec view_next_pass(struct view *view)
{
	nsec next = NEVER;

	for (int i = 0; i < view->screen->content->widget_count; i++)
		next = earlier(next, widget_pass_end(view, i, view->state.age + 1));
	return next;
}

nsec view_turn_end(struct view *view, nsec dwell_end)
{
	nsec end = dwell_end;

	for (int i = 0; i < view->screen->content->widget_count; i++) {
		/* Text that came after the dwell does not count, or a busy client would keep the
		 * turn. */
		nsec pass = view_slot(view, i)->started < dwell_end
				    ? widget_pass_end(view, i, dwell_end)
				    : NEVER;

		end = pass == NEVER ? end : later(end, pass);
	}
	return end;
}

bool view_begin_transition(struct view *view)
{
	bitmap_destroy(view->before);
	view->before = view->screen->content->transition ? bitmap_create(view->area.w, view->area.h)
							 : NULL;
	view->state.transition_start = view->state.age;
	view->transition_judged = false;
	view->fresh_until = 0;
	return view->before != NULL;
}

/* Keeps only what no other widget has drawn on, and nothing at all during a transition. */
static void check_lettering(struct view *view)
{
	struct lettering *lettering = view->lettering;
	int kept = 0;

	if (view->before)
		lettering_clear(lettering);
	for (int i = 0; i < lettering->count; i++)
		if (cell_is_intact(&lettering->cells[i], view->picture))
			lettering->cells[kept++] = lettering->cells[i];
	lettering->count = kept;
}

/* Returns how long its picture lasts. */
static nsec draw_widget(struct view *view, int index, nsec age, struct instant now)
{
	const struct widget *widget = view->screen->content->widgets[index];
	struct paint paint = view_paint(view, index, age);
	struct slot passing = {0};

	paint.now = now;
	/* The memo in a slot that is shared could be taken for another widget's. */
	if (widget->still)
		paint.slot = &passing;
	widget->type->draw(widget, &paint);
	view_slot(view, index)->overflows |= passing.overflows;
	memo_release(passing.memo);
	return paint.lasts;
}

const struct bitmap *view_render(struct view *view, struct instant now)
{
	const struct content *content = view->screen->content;
	nsec age = view->state.age + now.mono - view->state.aged_at, lasts = NEVER;

	if (view->picture && now.mono < view->fresh_until)
		return view->picture;
	if (!view->picture)
		view->picture = bitmap_create(view->area.w, view->area.h);
	if (!view->picture) {
		view->fresh_until = now.mono + SEC;
		return NULL;
	}
	sheet_keep_arranged(view->sheet, now);
	const struct bitmap *backdrop = sheet_backdrop(view->sheet);
	if (backdrop)
		memcpy(view->picture->pixels, backdrop->pixels, bitmap_size(backdrop));
	else
		bitmap_clear(view->picture);
	/* Without it, the text is only drawn on the host. */
	if (!view->lettering && letters(content))
		view->lettering = malloc(sizeof(*view->lettering));
	if (view->lettering)
		lettering_clear(view->lettering);
	for (int i = 0; i < content->widget_count; i++)
		if (view->sheet->placings[i].drawn &&
		    !(backdrop && content->widgets[i]->in_backdrop))
			lasts = earlier(lasts, draw_widget(view, i, age, now));
	lasts = earlier(lasts, transition_draw(view, age));
	if (view->lettering)
		check_lettering(view);
	view->fresh_until = lasts == NEVER ? NEVER : now.mono + later(lasts, SHORTEST_FRAME);
	return view->picture;
}
