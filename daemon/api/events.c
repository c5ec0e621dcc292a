#include "daemon/api/events.h"

#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "base/log.h"
#include "base/timer.h"
#include "proto/picture.h"

#define FRAME_INTERVAL (33 * MSEC)
#define BEHIND_RETRY (250 * MSEC)

/* Past this backlog a subscriber gets no frames, and then the newest when it has caught up. */
enum { FRAME_BACKLOG = 64 << 10 };

static bool overlap(const struct target *a, const struct target *b)
{
	for (int i = 0; i < a->count; i++)
		for (int k = 0; k < b->count; k++)
			if (a->members[i].display == b->members[k].display)
				return true;
	return false;
}

static bool wants(const struct daemon *daemon, const struct subscriber *subscriber,
		  const struct target *about)
{
	struct error error;

	if (!caller_may_use(daemon, subscriber->caller, about))
		return false;
	if (!subscriber->display[0])
		return true;
	const struct target *filter = scene_find_target(daemon->scene, subscriber->display, &error);
	return filter && overlap(filter, about);
}

/* It takes the event. */
static char *serialise(json_t *event)
{
	char *text = event ? json_dumps(event, JSON_COMPACT) : NULL;

	if (!text)
		log_warning("an event is lost: out of memory");
	json_decref(event);
	return text;
}

/* An event that has an `owner` goes only to that client and to admins. */
static void publish(struct daemon *daemon, const char *name, const struct target *about,
		    const char *owner, json_t *event)
{
	char *text = serialise(event);
	struct subscriber *s;

	LIST_FOREACH (s, &daemon->subscribers, link)
		if (text && wants(daemon, s, about) &&
		    (!owner || s->caller->right == RIGHT_ADMIN ||
		     strcmp(owner, s->caller->name) == 0))
			s->send(s, name, text);
	free(text);
}

void events_screen(struct daemon *daemon, enum scene_event kind, const struct screen *screen,
		   const struct display *display)
{
	static const char *const names[] = {"shown", "hidden", "expired", "scrolled"};
	const struct target *about = display ? display->target : screen->target;

	if (LIST_EMPTY(&daemon->subscribers))
		return;
	publish(daemon, names[kind], about, screen->client->name,
		json_pack("{ss ss ss ss ss}", "event", names[kind], "display", about->name,
			  "target", screen->target->name, "name", screen->name, "client",
			  screen->client->name));
}

void events_online(struct daemon *daemon, const struct sign *sign)
{
	const char *name = sign->port->online ? "online" : "offline";

	publish(daemon, name, sign->display->target, NULL,
		json_pack("{ss ss ss*}", "event", name, "display", sign_name(sign), "cause",
			  sign->port->online ? NULL : sign->port->last_error));
}

void events_key(const struct sign *sign, const char *name, int code)
{
	char hex[4];

	str_format(hex, sizeof(hex), "%02X", code);
	publish(sign->daemon, "key", sign->display->target, NULL,
		json_pack("{ss ss ss si}", "event", "key", "display", sign_name(sign), "key",
			  name ? name : hex, "code", code));
}

void events_input(const struct sign *sign, const char *name, int pin, bool high)
{
	publish(sign->daemon, "input", sign->display->target, NULL,
		json_pack("{ss ss ss si sb}", "event", "input", "display", sign_name(sign), "input",
			  name, "pin", pin, "high", high));
}

static void schedule_frames(struct daemon *daemon)
{
	const struct subscriber *s;

	LIST_FOREACH (s, &daemon->subscribers, link) {
		if (s->frames) {
			timer_set(daemon->frame_timer, daemon->frames_sent_at + FRAME_INTERVAL);
			return;
		}
	}
}

void events_frame_due(struct sign *sign)
{
	if (!sign->published.due)
		schedule_frames(sign->daemon);
	sign->published.due = true;
}

/* Whether the frame or the light differs from what was last sent. */
static bool has_news(struct sign *sign, const struct bitmap *frame)
{
	struct bitmap *last = sign->published.frame;
	struct light light = sign->display->light;

	if (last && bitmap_equal(last, frame) && light.power == sign->published.light.power &&
	    light.brightness == sign->published.light.brightness)
		return false;
	if (!last)
		last = sign->published.frame = bitmap_create(frame->width, frame->height);
	if (last)
		bitmap_blit(last, frame, 0, 0, bitmap_bounds(frame), BLEND_OPAQUE);
	sign->published.light = light;
	return true;
}

static char *frame_event(const struct sign *sign, const struct bitmap *frame)
{
	char *picture = picture_text(frame);
	json_t *event = json_pack("{ss ss si si si sb ss}", "event", "frame", "display",
				  sign_name(sign), "width", frame->width, "height", frame->height,
				  "brightness", sign->display->light.brightness, "power",
				  sign->display->light.power, "data", picture);

	free(picture);
	return serialise(event);
}

static void send_frame(struct sign *sign, struct instant now)
{
	const struct bitmap *frame = NULL;
	struct subscriber *s;
	char *text = NULL;
	bool news = false;

	LIST_FOREACH (s, &sign->daemon->subscribers, link) {
		if (!s->frames || !(sign->published.due || s->behind) ||
		    !wants(sign->daemon, s, sign->display->target))
			continue;
		if (!frame) {
			frame = sign_frame(sign, now);
			news = has_news(sign, frame);
		}
		if (s->skipping || !(news || s->behind))
			continue;
		if (text || (text = frame_event(sign, frame)))
			s->send(s, "frame", text);
	}
	free(text);
	sign->published.due = false;
}

void events_send_frames(struct daemon *daemon)
{
	struct instant now = clock_now();
	nsec next = NEVER;
	struct subscriber *s;

	daemon->frames_sent_at = now.mono;
	LIST_FOREACH (s, &daemon->subscribers, link)
		s->skipping = s->frames && s->backlog(s) > FRAME_BACKLOG;
	for (struct sign *sign = daemon->signs; sign; sign = sign->next)
		send_frame(sign, now);
	LIST_FOREACH (s, &daemon->subscribers, link) {
		s->behind = s->skipping;
		next = s->behind ? now.mono + BEHIND_RETRY : next;
	}
	timer_set(daemon->frame_timer, next);
}

void events_unsubscribe(struct subscriber *subscriber)
{
	if (subscriber->caller)
		LIST_REMOVE(subscriber, link);
	subscriber->caller = NULL;
}

json_t *method_subscribe(struct call *call)
{
	struct subscriber *s = call->caller->subscriber;

	if (!s) {
		error_set(&call->error, ERR_UNSUPPORTED,
			  "events need the socket, or GET /v1/events");
		return NULL;
	}
	json_t *result = call_result(call, json_pack("{sb}", "subscribed", true));
	if (!result)
		return NULL;
	events_unsubscribe(s);
	str_format(s->display, sizeof(s->display), "%s", call->target ? call->target->name : "");
	s->caller = call->caller;
	s->frames = s->behind = call->params.frames;
	LIST_INSERT_HEAD(&call->daemon->subscribers, s, link);
	schedule_frames(call->daemon);
	return result;
}
