/* Frames are composed only when the line or a client asks, so a slow line skips, and never lags. */
#include <stdlib.h>

#include "base/timer.h"
#include "daemon/api/call.h"
#include "daemon/api/events.h"
#include "daemon/daemon.h"

void sign_await(struct sign *sign)
{
	/* One that is waiting for the line already has its place in the port's timer. */
	if (!sign->unit.dirty)
		port_kick(sign->port);
	unit_touch(&sign->unit, sign->daemon->serial);
}

void sign_touch(struct sign *sign)
{
	sign->unit.coalesced += sign->unit.dirty && sign->port->online;
	sign_await(sign);
	events_frame_due(sign);
}

static void on_redraw(evutil_socket_t fd, short what, void *context)
{
	sign_touch(context);
}

static const struct bitmap *compose(struct sign *sign, struct instant now)
{
	nsec until;
	const struct bitmap *output = display_output(sign->display, now, &until);

	timer_set(sign->redraw, until);
	return output;
}

const struct bitmap *sign_frame(struct sign *sign, struct instant now)
{
	/* The timer may be due and not have fired; composing now must not hide that from the port.
	 */
	if (now.mono >= sign->display->fresh_until && evtimer_pending(sign->redraw, NULL))
		sign_touch(sign);
	const struct bitmap *frame = display_frame(sign->display, now);
	if (sign->unit.dirty)
		compose(sign, now);
	return frame;
}

static void give_look(void *owner, struct look *look, nsec now)
{
	struct sign *sign = owner;
	struct light light = sign->display->light;

	look_set_pixels(look, compose(sign, clock_now()));
	look->level = model_level(sign->config->model, light.brightness);
	look->power = light.power;
	events_frame_due(sign);
}

static void on_shown(void *owner)
{
	const struct sign *sign = owner;

	waits_check(sign->daemon);
}

struct sign *sign_create(struct daemon *daemon, const struct display_config *config,
			 struct port *port)
{
	struct sign *sign = calloc(1, sizeof(*sign));

	if (!sign)
		return NULL;
	sign->daemon = daemon;
	sign->config = config;
	sign->port = port;
	sign->unit.look = give_look;
	sign->unit.shown = on_shown;
	sign->unit.owner = sign;
	shadow_init(&sign->unit.shadow, config->model, config->address);
	sign->redraw = evtimer_new(daemon->loop, on_redraw, sign);
	if (!sign->redraw) {
		free(sign);
		return NULL;
	}
	return sign;
}

void sign_destroy(struct sign *sign)
{
	line_remove(&sign->port->line, &sign->unit);
	timer_free(sign->redraw);
	bitmap_destroy(sign->published.frame);
	free(sign);
}
