#include <stdlib.h>

#include "base/timer.h"
#include "daemon/core/daemon.h"

#define FRAME_INTERVAL (33 * MSEC)
#define BEHIND_RETRY (250 * MSEC)

/* Past this backlog a subscriber gets no frames, and then the newest when it has caught up. */
enum { FRAME_BACKLOG = 64 << 10 };

static bool takes_frames(const struct subscriber *subscriber)
{
	return subscriber->kinds & EVENT_BIT(EVENT_FRAME);
}

void frames_schedule(struct daemon *daemon)
{
	const struct subscriber *s;

	LIST_FOREACH (s, &daemon->subscribers, link) {
		if (takes_frames(s)) {
			timer_set(daemon->frame_timer, daemon->frames_sent_at + FRAME_INTERVAL);
			return;
		}
	}
}

void frames_touch(struct sign *sign)
{
	if (!sign->published.due)
		frames_schedule(sign->daemon);
	sign->published.due = true;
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

static void publish_frame(struct sign *sign, struct instant now)
{
	struct daemon_event event = sign_event(sign, EVENT_FRAME);
	struct subscriber *s;
	bool news = false;

	LIST_FOREACH (s, &sign->daemon->subscribers, link) {
		if (!(sign->published.due || s->behind) || !subscriber_takes(s, &event))
			continue;
		if (!event.frame) {
			event.frame = sign_frame(sign, now);
			news = has_news(sign, event.frame);
		}
		if (!s->skipping && (news || s->behind))
			s->receive(s, &event);
	}
	free(event.text);
	sign->published.due = false;
}

void frames_publish(struct daemon *daemon)
{
	struct instant now = clock_now();
	nsec next = NEVER;
	struct subscriber *s;

	daemon->frames_sent_at = now.mono;
	LIST_FOREACH (s, &daemon->subscribers, link)
		s->skipping = takes_frames(s) && s->backlog(s) > FRAME_BACKLOG;
	for (struct sign *sign = daemon->signs; sign; sign = sign->next)
		publish_frame(sign, now);
	LIST_FOREACH (s, &daemon->subscribers, link) {
		s->behind = s->skipping;
		next = s->behind ? now.mono + BEHIND_RETRY : next;
	}
	timer_set(daemon->frame_timer, next);
}
