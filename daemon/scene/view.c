#include "daemon/scene/view.h"

#include <stdlib.h>
#include <string.h>

#include "base/arith.h"

/* No wire is fast enough to show more than this. */
#define SHORTEST_FRAME (5 * MSEC)

bool view_init(struct view *view, struct screen *screen, int index)
{
	const struct target *target = screen->target;
	struct rect canvas = target->one_canvas ? (struct rect){0, 0, target->width, target->height}
						: member_rect(&target->members[index]);

	*view = (struct view){
		.screen = screen,
		.members = &target->members[index],
		.count = target->one_canvas ? target->count : 1,
		.whole = place_resolve(screen->content->place, canvas.w, canvas.h),
		.turn_end = NEVER,
		.pass_end = NEVER,
	};
	view->area = rect_intersect(view->whole, canvas);
	view->visible_on = calloc((size_t)view->count, sizeof(bool));
	view->slots = calloc((size_t)screen->content->widget_count + 1, sizeof(struct slot));
	view->parts = calloc((size_t)view->count, sizeof(struct part));
	for (int i = 0; view->parts && i < view->count; i++) {
		struct display *display = view->members[i].display;

		view->parts[i] = (struct part){
			rect_moved(member_rect(&view->members[i]), -view->area.x, -view->area.y),
			&display->pace, display->lane, &display->booked};
	}
	return view->visible_on && view->slots && view->parts;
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
	size_t weight = sizeof(*view) + (size_t)view->count * sizeof(struct part) +
			(letters(content) ? sizeof(struct lettering) : 0) +
			picture * (content->transition ? 2 : 1);

	for (int i = 0; i < content->widget_count; i++)
		weight += sizeof(struct slot) + content->widgets[i]->layout_weight +
			  (content->widgets[i]->caches_picture ? picture : 0);
	return weight;
}

void view_age(struct view *view, struct instant now)
{
	if (view->state.visible)
		view->state.age += now.mono - view->state.aged_at;
	view->state.aged_at = now.mono;
}

void view_rest(struct view *view)
{
	bitmap_destroy(view->picture);
	bitmap_destroy(view->before);
	free(view->lettering);
	view->picture = view->before = NULL;
	view->lettering = NULL;
}

void view_release(struct view *view)
{
	for (int i = 0; view->slots && i < view->screen->content->widget_count; i++)
		free(view->slots[i].cache);
	free(view->slots);
	free(view->parts);
	free(view->visible_on);
	view_rest(view);
}

static bool same_widget(const struct widget *a, const struct widget *b)
{
	return a->source == b->source || json_equal(a->source, b->source);
}

static int counterpart(const struct view *view, const struct view *old, int index)
{
	return content_counterpart(old->screen->content, view->screen->content->widgets[index]->id,
				   index);
}

void view_continue(struct view *view, const struct view *old)
{
	const struct content *content = view->screen->content, *old_content = old->screen->content;

	view->state = old->state;
	if (content->layer != old_content->layer ||
	    (content->dwell > 0) != (old_content->dwell > 0))
		view->state.eligible = false; /* it joins its new queue at the back */
	memcpy(view->visible_on, old->visible_on, (size_t)view->count * sizeof(bool));
	for (int i = 0; i < content->widget_count; i++) {
		int before = counterpart(view, old, i);
		const struct widget *widget = content->widgets[i];
		const struct widget *was = before < 0 ? NULL : old_content->widgets[before];
		bool goes_on = was && was->type == widget->type &&
			       (widget->type->continues ? widget->type->continues
							: same_widget)(widget, was);

		view->slots[i].started = goes_on ? old->slots[before].started : view->state.age;
	}
}

void view_take_caches(struct view *view, struct view *old)
{
	if (memcmp(&view->whole, &old->whole, sizeof(view->whole)) != 0)
		return;
	view->before = old->before;
	old->before = NULL;
	for (int i = 0; i < view->screen->content->widget_count; i++) {
		int before = counterpart(view, old, i);

		if (before >= 0 && same_widget(view->screen->content->widgets[i],
					       old->screen->content->widgets[before])) {
			view->slots[i].cache = old->slots[before].cache;
			view->slots[i].key = old->slots[before].key;
			view->slots[i].movement = old->slots[before].movement;
			view->slots[i].movement.measured = false;
			old->slots[before].cache = NULL;
		}
	}
}

void view_restart(struct view *view)
{
	view->state.turn_start = view->state.age;
	for (int i = 0; i < view->screen->content->widget_count; i++)
		view->slots[i].started = view->state.age;
	view_forget_ways(view);
}

int view_member(const struct view *view, const struct display *display)
{
	for (int i = 0; i < view->count; i++)
		if (view->members[i].display == display)
			return i;
	return -1;
}

struct paint view_paint(struct view *view, int index, nsec age)
{
	struct rect screen = {0, 0, view->area.w, view->area.h};
	struct rect place = place_resolve(view->screen->content->widgets[index]->place,
					  view->whole.w, view->whole.h);
	struct rect box =
		rect_moved(place, view->whole.x - view->area.x, view->whole.y - view->area.y);
	struct slot *slot = &view->slots[index];

	return (struct paint){
		.bitmap = view->picture,
		.box = box,
		.clip = rect_intersect(box, screen),
		.screen_clip = screen,
		.lettering = view->lettering,
		.slot = slot,
		.parts = view->parts,
		.part_count = view->count,
		.alone = view->has_glass_alone,
		.may_letter = view->screen->content->blend == BLEND_OPAQUE,
		.has_turns = view->screen->content->dwell > 0,
		.time = age - slot->started,
		.last = view->turn_end == NEVER ? NEVER : view->turn_end - slot->started,
		.lasts = NEVER,
	};
}

static nsec widget_pass_end(struct view *view, int index, nsec age)
{
	const struct widget *widget = view->screen->content->widgets[index];

	if (!widget->type->pass_end)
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
		nsec pass = view->slots[i].started < dwell_end ? widget_pass_end(view, i, dwell_end)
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
	bitmap_clear(view->picture);
	/* Without it, the text is only drawn on the host. */
	if (!view->lettering && letters(content))
		view->lettering = malloc(sizeof(*view->lettering));
	if (view->lettering)
		lettering_clear(view->lettering);
	for (int i = 0; i < content->widget_count; i++) {
		struct paint paint = view_paint(view, i, age);

		paint.now = now;
		content->widgets[i]->type->draw(content->widgets[i], &paint);
		lasts = earlier(lasts, paint.lasts);
	}
	lasts = earlier(lasts, transition_draw(view, age));
	if (view->lettering)
		check_lettering(view);
	view->fresh_until = lasts == NEVER ? NEVER : now.mono + later(lasts, SHORTEST_FRAME);
	return view->picture;
}
