/* One display: its light, and its stack composed into a frame. */
#include "base/arith.h"
#include "daemon/scene/view.h"

void display_set(struct scene *scene, struct display *display, int brightness, int power)
{
	struct light before = display_asked(display);

	if (brightness != UNSET)
		display->set_brightness = brightness;
	if (power != UNSET)
		display->set_power = power;
	display->new_status |= !light_equal(before, display_asked(display));
	display->cluster->due = 0;
	scene->hooks.stored(scene->hooks.context);
}

struct light display_asked(const struct display *display)
{
	return (struct light){
		display->set_brightness == UNSET ? display->options.brightness
						 : display->set_brightness,
		display->set_power != 0,
	};
}

static bool is_idle(struct display *display, struct instant now, nsec *due)
{
	nsec limit = display->options.idle_off;

	display->empty_since = display->shows ? NEVER : earlier(display->empty_since, now.mono);
	if (limit == 0 || display->shows)
		return false;
	if (now.mono - display->empty_since >= limit)
		return true;
	*due = earlier(*due, display->empty_since + limit);
	return false;
}

static struct light find_light(struct display *display, struct instant now, nsec *due)
{
	const struct display_options *options = &display->options;
	struct light light = display_asked(display);

	if (is_idle(display, now, due))
		light.power = false;
	if (display->woken)
		return (struct light){light.brightness > 0 ? light.brightness : 100, true};
	if (options->night.zone && when_holds(&options->night, now, due)) {
		if (options->night_brightness > 0)
			light.brightness = min_int(light.brightness, options->night_brightness);
		else
			light.power = false;
	}
	return light;
}

void display_settle(struct scene *scene, struct display *display, struct instant now, nsec *due)
{
	struct light light = find_light(display, now, due);
	bool new_light = !light_equal(light, display->light);

	display->light = light;
	if (display->changed && display_find_underlined(display, now))
		*due = now.mono;
	if (display->changed || new_light) {
		display->urgency = display->changed ? display->changed_layer : 0;
		display->changed = false;
		display->fresh_until = 0;
		scene->hooks.changed(scene->hooks.context, display);
	}
	if (display->new_status || new_light) {
		display->new_status = false;
		scene->hooks.status(scene->hooks.context, display);
	}
}

static bool has_ink(const struct bitmap *picture, struct rect area)
{
	area = rect_intersect(area, bitmap_bounds(picture));
	for (int y = area.y; y < area.y + area.h; y++)
		for (int x = area.x; x < area.x + area.w; x++)
			if (bitmap_get(picture, x, y))
				return true;
	return false;
}

/* A blended picture spoils only the glyphs that it has drawn on. */
static void spoil_letters(struct lettering *lettering, const struct bitmap *picture,
			  struct rect place)
{
	int kept = 0;

	for (int i = 0; i < lettering->count; i++)
		if (!has_ink(picture,
			     rect_moved(cell_rect(&lettering->cells[i]), -place.x, -place.y)))
			lettering->cells[kept++] = lettering->cells[i];
	lettering->count = kept;
	lettering->any_font = false;
	if (lettering->marquee.count > 0 && rect_touches(lettering->marquee.area, place))
		lettering->marquee.count = 0;
}

const struct bitmap *display_frame(struct display *display, struct instant now)
{
	struct bitmap *frame = display->frame;

	if (now.mono < display->fresh_until)
		return frame;
	bitmap_clear(frame);
	lettering_clear(&display->lettering);
	display->fresh_until = NEVER;
	for (const struct rung *rung = display_seen(display); rung; rung = rung->next_seen) {
		struct view *view = rung->view;
		const struct bitmap *picture = view_render(view, now);
		const struct member *member = rung_member(rung);
		struct rect place = rect_moved(view->area, -member->x, -member->y);
		if (picture)
			bitmap_blit(frame, picture, place.x, place.y, bitmap_bounds(frame),
				    view->screen->content->blend);
		if (picture && view->screen->content->blend != BLEND_OPAQUE)
			spoil_letters(&display->lettering, picture, place);
		else
			lettering_erase(&display->lettering, place);
		if (picture && view->lettering)
			lettering_add(&display->lettering, view->lettering, place.x, place.y,
				      bitmap_bounds(frame));
		if (view->fresh_until <= display->fresh_until)
			display->urgency = view->screen->content->layer;
		display->fresh_until = earlier(display->fresh_until, view->fresh_until);
	}
	return frame;
}

/* A module shifts all of its columns or none, and what it shifts wears them evenly anyway. */
static bool may_shift_across(const struct display *display)
{
	return display->pace.shift_column == 0 || !display_motion(display).stride.shifts;
}

/* Moving glyphs stay in rows where the module can draw them. */
static bool may_shift_down(const struct display *display)
{
	const struct pace *pace = &display->pace;

	for (int i = 0; pace->can_letter && i < display->lettering.count; i++) {
		struct cell cell = display->lettering.cells[i], lower = cell;

		lower.y++;
		if (cell.moving && pace->can_letter(pace->context, &cell) &&
		    !pace->can_letter(pace->context, &lower))
			return false;
	}
	return true;
}

const struct bitmap *display_output(struct display *display, struct instant now, nsec *until)
{
	static const int orbit[][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}};
	const struct display_options *options = &display->options;
	const struct bitmap *frame = display_frame(display, now);
	struct bitmap *output = display->output;
	const int *shift = orbit[0];

	*until = display->fresh_until;
	if (options->shift_every > 0 && display->shows) {
		/* By the one clock, so that the members of a wall move together. */
		nsec steps = now.mono / options->shift_every;

		shift = orbit[steps % (nsec)COUNT(orbit)];
		*until = earlier(*until, (steps + 1) * options->shift_every);
	}
	display->shift_x = shift[0] && may_shift_across(display);
	display->shift_y = shift[1] && may_shift_down(display);
	if (!display->shift_x && !display->shift_y && !options->upside_down)
		return frame;
	bitmap_clear(output);
	bitmap_blit(output, frame, display->shift_x, display->shift_y, bitmap_bounds(output),
		    BLEND_OPAQUE);
	for (size_t a = 0, b = bitmap_size(output) - 1; options->upside_down && a < b; a++, b--) {
		uint8_t pixel = output->pixels[a];

		output->pixels[a] = output->pixels[b];
		output->pixels[b] = pixel;
	}
	return output;
}

bool display_cuts_text(const struct display *display)
{
	for (const struct rung *rung = display_seen(display); rung; rung = rung->next_seen)
		for (int i = 0; i < rung->view->screen->content->slot_count; i++)
			if (rung->view->slots[i].overflows)
				return true;
	return false;
}

void display_lettering(const struct display *display, struct lettering *lettering)
{
	lettering_clear(lettering);
	if (!display->options.upside_down)
		lettering_add(lettering, &display->lettering, display->shift_x, display->shift_y,
			      bitmap_bounds(display->frame));
}
