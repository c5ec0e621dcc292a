/* From the picture that was there to the new one. */
#include <string.h>

#include "base/arith.h"
#include "daemon/scene/view.h"

#define TRANSITION_FRAME (20 * MSEC)

enum { FRAMES_WORTH_SHOWING = 3 };

/* A fixed scatter from 0 to 255, so that a pixel changes over only once. */
static unsigned scatter(int x, int y)
{
	uint32_t hash = (uint32_t)x * 0x9E3779B1U ^ (uint32_t)y * 0x85EBCA6BU;

	return ((hash ^ hash >> 15) * 0x2C1B3C6DU) >> 24;
}

static void mix(struct bitmap *picture, const struct bitmap *before, int transition,
		double progress)
{
	size_t width = (size_t)picture->width, edge = (size_t)(progress * (double)width);

	for (int y = 0; y < picture->height; y++) {
		uint8_t *row = picture->pixels + (size_t)y * width;
		const uint8_t *old = before->pixels + (size_t)y * width;

		if (transition == TRANSITION_WIPE) {
			memcpy(row + edge, old + edge, width - edge);
		} else if (transition == TRANSITION_SLIDE) {
			memmove(row + width - edge, row, edge);
			memcpy(row, old + edge, width - edge);
		} else {
			for (int x = 0; x < picture->width; x++)
				row[x] = scatter(x, y) < 256 * progress ? row[x] : old[x];
		}
	}
}

static bool has_ink(const struct view *view, int x, int top)
{
	for (int y = top; y < top + BAND_ROWS; y++)
		if (bitmap_get(view->picture, x, y) || bitmap_get(view->before, x, y))
			return true;
	return false;
}

/* The time to paint all that either picture lights, on one display. */
static nsec repaint_time(const struct view *view, const struct part *part, int *bands)
{
	struct rect area = rect_intersect(part->area, bitmap_bounds(view->picture));
	bool slides = view->screen->content->transition == TRANSITION_SLIDE;
	int columns = 0;

	*bands = 0;
	for (int top = area.y; top < area.y + area.h; top += BAND_ROWS) {
		int inked = 0;

		for (int x = area.x; x < area.x + area.w; x++)
			inked += has_ink(view, x, top);
		/* What slides has to be put out where it was, too. */
		columns += slides ? min_int(area.w, 2 * inked) : inked;
		*bands += inked > 0;
	}
	return *bands ? pace_pixels(part->pace, columns / *bands, *bands) : 0;
}

/* How many frames of it the display's line would show, as far as FRAMES_WORTH_SHOWING. */
static int count_frames(const struct view *view, const struct part *part, nsec length)
{
	enum transition transition = (enum transition)view->screen->content->transition;
	int bands, frames = 0;
	nsec repaint = repaint_time(view, part, &bands);
	/* These paint each column once, so a frame takes time only for what is new in it. */
	bool gradual = transition == TRANSITION_WIPE ||
		       (transition == TRANSITION_SLIDE && part->pace->shift_column > 0 &&
			view->has_glass_alone);

	for (nsec at = 0, span = TRANSITION_FRAME; frames < FRAMES_WORTH_SHOWING; frames++) {
		span = gradual ? bands * part->pace->run +
					 (nsec)((double)repaint * (double)span / (double)length)
			       : repaint;
		if ((at += span) > length)
			break;
	}
	return frames;
}

static bool is_worth_showing(const struct view *view, nsec length)
{
	for (int i = 0; i < view->count; i++)
		if (view->parts[i].pace->column > 0 &&
		    count_frames(view, &view->parts[i], length) < FRAMES_WORTH_SHOWING)
			return false;
	return true;
}

nsec transition_draw(struct view *view, nsec age)
{
	const struct content *content = view->screen->content;
	nsec done = age - view->state.transition_start,
	     length = nsec_from_seconds(content->transition_time);

	if (!view->before || done >= length || !content->transition ||
	    (!view->transition_judged && !is_worth_showing(view, length))) {
		bitmap_destroy(view->before);
		view->before = NULL;
		return NEVER;
	}
	view->transition_judged = true;
	mix(view->picture, view->before, content->transition, (double)done / (double)length);
	return earlier(TRANSITION_FRAME, length - done);
}
