#include "daemon/core/daemon.h"

#include "base/timer.h"
#include "daemon/api/events.h"
#include "daemon/state/store.h"

void daemon_settle(struct daemon *daemon)
{
	timer_set(daemon->scene_timer, scene_run(daemon->scene, clock_now()));
}

static void on_scene_timer(evutil_socket_t fd, short what, void *context)
{
	daemon_settle(context);
}

static void on_changed(void *context, struct display *display)
{
	struct sign *sign = display->owner;

	line_note_news(&sign->port->line);
	sign_touch(sign);
}

static void on_event(void *context, enum scene_event event, const struct screen *screen,
		     const struct display *display)
{
	events_screen(context, event, screen, display);
}

static void on_stored(void *context)
{
	const struct daemon *daemon = context;

	store_touch(daemon->store);
}

struct scene_hooks daemon_hooks(struct daemon *daemon)
{
	return (struct scene_hooks){on_changed, on_event, on_stored, daemon};
}

void daemon_port_changed(void *context, struct port *port)
{
	struct daemon *daemon = context;

	for (int i = 0; i < port->line.count; i++)
		events_online(daemon, port->line.modules[i]->owner);
	if (daemon->ports_changed)
		timer_set(daemon->ports_changed, 0);
}

static void on_frame_timer(evutil_socket_t fd, short what, void *context)
{
	events_send_frames(context);
}

bool daemon_init(struct daemon *daemon, struct error *error)
{
	*daemon = (struct daemon){.loop = timer_loop_create()};
	if (!daemon->loop)
		return failure(error, ERR_SYSTEM, "cannot start the event loop");
	daemon->scene_timer = evtimer_new(daemon->loop, on_scene_timer, daemon);
	daemon->frame_timer = evtimer_new(daemon->loop, on_frame_timer, daemon);
	return (daemon->scene_timer && daemon->frame_timer) || failure_memory(error);
}

void daemon_release(struct daemon *daemon)
{
	store_destroy(daemon->store);
	for (struct sign *sign = daemon->signs, *next; sign; sign = next) {
		next = sign->next;
		sign_destroy(sign);
	}
	for (struct port *port = daemon->ports, *next; port; port = next) {
		next = port->next;
		port_destroy(port);
	}
	scene_destroy(daemon->scene);
	config_destroy(daemon->config);
	timer_free(daemon->scene_timer);
	timer_free(daemon->frame_timer);
	if (daemon->loop)
		event_base_free(daemon->loop);
}
