/* Frames are composed only when the line or a client asks, so a slow line skips, and never lags. */
#include <stdlib.h>

#include "base/timer.h"
#include "daemon/core/daemon.h"

const nsec latency_bounds[LATENCY_BUCKETS] = {5 * MSEC,	  10 * MSEC,  25 * MSEC,
					      50 * MSEC,  100 * MSEC, 250 * MSEC,
					      500 * MSEC, SEC,	      5 * SEC};

static void touch(struct sign *sign, int urgency)
{
	struct module *module = &sign->module;

	/* One that is waiting for the line already has its place in the port's timer. */
	if (!module->dirty || urgency > module->urgency)
		port_kick(sign->port);
	module_touch(module, sign->daemon->serial, urgency, clock_mono());
}

void sign_await(struct sign *sign)
{
	touch(sign, 0);
}

void sign_touch(struct sign *sign)
{
	sign->module.coalesced += sign->module.dirty && sign->port->online;
	touch(sign, sign->display->urgency);
	frames_touch(sign);
}

void sign_set_direct(struct sign *sign, bool direct)
{
	if (sign->module.direct == direct)
		return;
	module_set_direct(&sign->port->line, &sign->module, direct);
	port_kick(sign->port);
	events_publish(sign->daemon, sign_event(sign, EVENT_CHANGED));
}

void sign_tell_pace(struct sign *sign)
{
	struct port *port = sign->port;

	if (display_set_pace(sign->display, line_pace(&port->line, &port->settings.comms)))
		timer_set(sign->daemon->scene_timer, 0);
}

static void on_redraw(evutil_socket_t fd, short what, void *context)
{
	sign_touch(context);
}

static const struct bitmap *compose(struct sign *sign, struct instant now)
{
	const struct bitmap *output = display_output(sign->display, now, &sign->redraw_at);

	sign->redraw_at = line_touch_time(&sign->port->line, sign->redraw_at, now.mono);
	timer_set(sign->redraw, sign->redraw_at);
	return output;
}

const struct bitmap *sign_frame(struct sign *sign, struct instant now)
{
	/* The timer may be due and not have fired; composing now must not hide that from the port.
	 */
	if (now.mono >= sign->display->fresh_until && evtimer_pending(sign->redraw, NULL))
		sign_touch(sign);
	const struct bitmap *frame = display_frame(sign->display, now);
	if (sign->module.dirty)
		compose(sign, now);
	return frame;
}

static void give_goal(void *owner, struct goal *goal, nsec now)
{
	struct sign *sign = owner;
	struct light light = sign->display->light;

	goal_set_pixels(goal, compose(sign, clock_now()));
	display_lettering(sign->display, &goal->lettering);
	goal->level = model_level(&sign->model, light.brightness);
	goal->power = light.power;
	goal->changes_at = sign->redraw_at == NEVER ? 0 : sign->redraw_at;
	frames_touch(sign);
}

static void on_shown(void *owner, nsec latency)
{
	struct sign *sign = owner;
	int bucket = 0;

	while (bucket < LATENCY_BUCKETS && latency > latency_bounds[bucket])
		bucket++;
	sign->latency.counts[bucket]++;
	sign->latency.sum += latency;
	events_publish(sign->daemon, sign_event(sign, EVENT_DELIVERED));
}

static bool is_key(void *owner, uint8_t byte)
{
	const struct sign *sign = owner;

	return sign->config->inputs.count > 0 || name_map_find(&sign->config->keys, byte);
}

static void publish_key(const struct sign *sign, uint8_t code)
{
	struct daemon_event event = sign_event(sign, EVENT_KEY);
	const char *name = name_map_find(&sign->config->keys, code);
	char hex[4];

	str_format(hex, sizeof(hex), "%02X", code);
	event.name = name ? name : hex;
	event.number = code;
	events_publish(sign->daemon, event);
}

static void on_heard(void *owner, uint8_t byte)
{
	struct sign *sign = owner;
	const struct name_map *inputs = &sign->config->inputs;

	for (int i = 0; i < inputs->count; i++) {
		struct daemon_event event = sign_event(sign, EVENT_INPUT);

		event.name = inputs->entries[i].name;
		event.number = inputs->entries[i].number;
		event.high = byte >> event.number & 1;
		if (sign->inputs == UNKNOWN || (sign->inputs ^ byte) >> event.number & 1)
			events_publish(sign->daemon, event);
	}
	sign->inputs = byte;
	if (inputs->count == 0)
		publish_key(sign, byte);
}

void sign_configure(struct sign *sign, const struct display_config *config)
{
	sign->config = config;
	sign->module.is_key = config->keys.count || config->inputs.count ? is_key : NULL;
}

struct sign *sign_create(struct daemon *daemon, const struct display_config *config,
			 struct port *port)
{
	struct sign *sign = calloc(1, sizeof(*sign));

	if (!sign)
		return NULL;
	sign->daemon = daemon;
	sign_configure(sign, config);
	sign->model = config->model;
	sign->inputs = UNKNOWN;
	sign->port = port;
	sign->module.heard = on_heard;
	sign->module.goal = give_goal;
	sign->module.shown = on_shown;
	sign->module.owner = sign;
	shadow_init(&sign->module.shadow, &sign->model, config->address);
	sign->redraw = evtimer_new(daemon->loop, on_redraw, sign);
	if (!sign->redraw) {
		free(sign);
		return NULL;
	}
	return sign;
}

void sign_destroy(struct sign *sign)
{
	line_remove(&sign->port->line, &sign->module);
	timer_free(sign->redraw);
	bitmap_destroy(sign->published.frame);
	event_text_release(sign->published.text);
	free(sign);
}
