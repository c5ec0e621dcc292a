/*
 * Frames are never queued. A subscriber is marked as owed a sign's frame, and takes the newest when
 * it has room, so a slow one skips. All of them share one text for each sign.
 */
#include <string.h>

#include "base/timer.h"
#include "daemon/core/daemon.h"

#define FRAME_INTERVAL (33 * MSEC)

static bool takes_frames(const struct subscriber *subscriber)
{
	return subscriber->kinds & EVENT_BIT(EVENT_FRAME);
}

static bool is_watched(struct sign *sign)
{
	struct daemon_event event = sign_event(sign, EVENT_FRAME);
	struct subscriber *s;

	LIST_FOREACH (s, &sign->daemon->subscribers, link)
		if (subscriber_takes(s, &event))
			return true;
	return false;
}

void frames_touch(struct sign *sign)
{
	struct daemon *daemon = sign->daemon;

	sign->published.stale |= !sign->published.due && LIST_EMPTY(&daemon->subscribers);
	if (sign->published.due || sign->published.stale)
		return;
	sign->published.due = true;
	if (!evtimer_pending(daemon->frame_timer, NULL))
		timer_set(daemon->frame_timer, daemon->frames_sent_at + FRAME_INTERVAL);
}

/* Whether the frame or the light differs from what was last sent. */
static bool has_news(struct sign *sign, const struct bitmap *frame)
{
	struct bitmap *last = sign->published.frame;
	struct light light = sign->display->light;

	if (last && bitmap_equal(last, frame) && light_equal(light, sign->published.light))
		return false;
	if (!last)
		last = sign->published.frame = bitmap_create(frame->width, frame->height);
	if (last)
		bitmap_blit(last, frame, 0, 0, bitmap_bounds(frame), BLEND_OPAQUE);
	sign->published.light = light;
	return true;
}

static void refresh(struct sign *sign)
{
	bool news = has_news(sign, sign_frame(sign, clock_now()));
	struct subscriber *s;

	sign->published.due = sign->published.stale = false;
	if (!news)
		return;
	event_text_release(sign->published.text);
	sign->published.text = NULL;
	LIST_FOREACH (s, &sign->daemon->subscribers, link) {
		if (!takes_frames(s) || roster_has(&s->unsent, sign->config->index))
			continue;
		roster_put(&s->unsent, sign->config->index, true);
		s->owed(s);
	}
}

void frames_publish(struct daemon *daemon)
{
	struct sign *sign = daemon->frames_next ? daemon->frames_next : daemon->signs;
	nsec now = clock_mono(), next = NEVER;

	if (!daemon->frames_next)
		daemon->frames_sent_at = now;
	for (bool tired = false; sign && !tired; sign = sign->next) {
		if (!sign->published.due)
			continue;
		sign->published.stale = !is_watched(sign);
		if (!sign->published.stale)
			refresh(sign);
		sign->published.due = false;
		tired = clock_mono() >= now + SLICE;
	}
	daemon->frames_next = sign;
	for (const struct sign *s = daemon->signs; s && next == NEVER; s = s->next)
		if (s->published.due)
			next = daemon->frames_sent_at + FRAME_INTERVAL;
	timer_set(daemon->frame_timer, sign ? 0 : next);
}

void frames_owe_all(struct subscriber *subscriber)
{
	subscriber->unsent = (struct roster){0};
	subscriber->next_sign = NULL;
	for (struct sign *sign = subscriber->daemon->signs; sign; sign = sign->next) {
		roster_put(&subscriber->unsent, sign->config->index, true);
		/* It must not be given a frame from before it came. */
		sign->published.stale |= sign->published.due;
	}
	subscriber->owed(subscriber);
}

void frames_renumber(struct daemon *daemon)
{
	struct subscriber *s;

	daemon->frames_next = NULL;
	/* Rights may have changed too, so what nobody watched may now be wanted. */
	for (struct sign *sign = daemon->signs; sign; sign = sign->next)
		sign->published.stale = false;
	LIST_FOREACH (s, &daemon->subscribers, link) {
		s->next_sign = NULL;
		if (frames_are_owed(s))
			frames_owe_all(s);
	}
}

bool frames_are_owed(const struct subscriber *subscriber)
{
	return memcmp(&subscriber->unsent, &(struct roster){0}, sizeof(struct roster)) != 0;
}

static bool send_frame(struct subscriber *s, struct sign *sign)
{
	struct daemon_event event = sign_event(sign, EVENT_FRAME);

	if (!subscriber_takes(s, &event))
		return false;
	if (sign->published.stale || !sign->published.frame)
		refresh(sign);
	event.frame = sign->published.frame;
	event.text = sign->published.text;
	if (event.frame)
		s->receive(s, &event);
	sign->published.text = event.text;
	return true;
}

bool frames_send_one(struct subscriber *s)
{
	bool sent = false;

	while (!sent && s->daemon && frames_are_owed(s)) {
		struct sign *sign = s->next_sign ? s->next_sign : s->daemon->signs;

		s->next_sign = sign->next;
		if (!roster_has(&s->unsent, sign->config->index))
			continue;
		sent = send_frame(s, sign);
		roster_put(&s->unsent, sign->config->index, false);
	}
	return sent;
}
