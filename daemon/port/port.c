#include "daemon/port/port.h"

#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "base/timer.h"

#define RETRY_EVERY (500 * MSEC)
#define HELD_TOO_LONG (5 * SEC)
#define LOAD_WINDOW SEC

static void go_online(struct port *port)
{
	if (port->online)
		return;
	port->online = true;
	log_line("port %s: online", port->name);
	port->changed(port->context, port);
}

/* A cause is logged once, however often it is met. */
static void go_offline(struct port *port, const char *cause)
{
	bool was_online = port->online;

	if (was_online || strcmp(port->last_error, cause) != 0)
		log_line("port %s: offline: %s", port->name, cause);
	str_format(port->last_error, sizeof(port->last_error), "%s", cause);
	port->online = false;
	if (was_online)
		port->changed(port->context, port);
}

static void close_link(struct port *port)
{
	timer_free(port->input);
	port->input = NULL;
	if (port->line.link)
		port->line.link->ops->close(port->line.link);
	port->line.link = NULL;
}

static void on_input(evutil_socket_t fd, short what, void *context)
{
	struct port *port = context;

	line_read(&port->line);
	if (port->line.failure)
		port_kick(port);
}

static bool watch(struct port *port, int fd)
{
	port->input =
		event_new(event_get_base(port->timer), fd, EV_READ | EV_PERSIST, on_input, port);
	return port->input && event_add(port->input, NULL) == 0;
}

static void open_link(struct port *port, nsec now)
{
	struct line *line = &port->line;
	struct link_settings settings = {.device = port->device,
					 .wire = port->wire,
					 .model = line->units[0]->shadow.model,
					 .address_count = line->count};
	struct error error;

	for (int i = 0; i < line->count; i++)
		settings.addresses[i] = line->units[i]->shadow.address;
	port->retry_at = now + RETRY_EVERY;
	struct link *link = link_open(&settings, now, &error);
	if (!link) {
		go_offline(port, error.message);
		return;
	}
	if (port->jitter >= 0)
		link->jitter = port->jitter;
	line_attach(line, link, &port->wire);
	if (link->fd >= 0 && !watch(port, link->fd)) {
		close_link(port);
		go_offline(port, "cannot watch the device");
		return;
	}
	port->connects++;
	go_online(port);
}

static void mark_load(struct port *port, nsec now)
{
	if (now - port->marks[1].at < LOAD_WINDOW)
		return;
	port->marks[0] = port->marks[1];
	port->marks[1].at = now;
	port->marks[1].occupied = port->line.occupied;
}

double port_load(struct port *port)
{
	nsec now = clock_mono();

	mark_load(port, now);
	nsec span = later(now - port->marks[0].at, LOAD_WINDOW);
	return (double)earlier(port->line.occupied - port->marks[0].occupied, span) / (double)span;
}

static nsec run(struct port *port, nsec now)
{
	struct line *line = &port->line;
	struct error error;

	mark_load(port, now);
	nsec next = line_run(line);
	if (line->failure) {
		error_set(&error, ERR_SYSTEM, "%s: %s", port->device, strerror(line->failure));
		close_link(port);
		go_offline(port, error.message);
		return port->retry_at = now + RETRY_EVERY;
	}
	if (line->held_since <= now - HELD_TOO_LONG) {
		error_set(&error, ERR_SYSTEM, "%s takes no data%s", port->device,
			  port->wire.rtscts ? ": CTS is off" : "");
		go_offline(port, error.message);
	} else {
		go_online(port);
	}
	return next;
}

static void on_timer(evutil_socket_t fd, short what, void *context)
{
	struct port *port = context;
	nsec now = clock_mono();

	if (port->line.count == 0)
		return;
	if (!port->line.link && now >= port->retry_at)
		open_link(port, now);
	timer_set(port->timer, port->line.link ? run(port, now) : port->retry_at);
}

struct port *port_create(struct event_base *loop, const char *name, const char *device,
			 const struct wire *wire)
{
	struct port *port = calloc(1, sizeof(*port));

	if (!port)
		return NULL;
	line_init(&port->line, clock_mono);
	str_format(port->name, sizeof(port->name), "%s", name);
	port->wire = *wire;
	port->jitter = -1;
	port->marks[0].at = port->marks[1].at = clock_mono();
	port->device = strdup(device);
	port->timer = evtimer_new(loop, on_timer, port);
	if (!port->device || !port->timer) {
		port_destroy(port);
		return NULL;
	}
	return port;
}

void port_destroy(struct port *port)
{
	close_link(port);
	timer_free(port->timer);
	free(port->device);
	free(port);
}

void port_kick(struct port *port)
{
	event_active(port->timer, EV_TIMEOUT, 0);
}
