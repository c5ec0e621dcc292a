#include "daemon/port/port.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/job.h"
#include "base/log.h"
#include "base/timer.h"
#include "daemon/port/trace.h"

#define RETRY_EVERY (500 * MSEC)
#define HELD_TOO_LONG (2 * SEC)
#define LOAD_WINDOW SEC
#define FAILURES_LOGGED_EVERY (600 * SEC)

/* After a link that failed this soon, the next has to last as long before it counts as online. */
#define PROBATION (400 * MSEC)

/* A device server that has gone silent may be cured by a new connection. */
#define SILENT_TCP_REOPEN (5 * SEC)

/* It outlives its port if that goes first, so that nothing has to wait for the network. */
struct opening {
	struct job job;
	struct port *port;
	struct link_settings settings;
	struct link *link;
	struct error error;
};

static void go_online(struct port *port)
{
	if (port->online)
		return;
	port->online = true;
	log_line("port %s: online", port->name);
	port->changed(port->context, port, true);
}

/* A cause is logged once, however often it is met. */
static void go_offline(struct port *port, const char *cause)
{
	bool was_online = port->online, news = was_online || strcmp(port->last_error, cause) != 0;

	if (news)
		log_warning("port %s: offline: %s", port->name, cause);
	str_format(port->last_error, sizeof(port->last_error), "%s", cause);
	port->online = false;
	commands_fail(&port->line, NULL, cause);
	if (news)
		port->changed(port->context, port, was_online);
}

static void close_link(struct port *port)
{
	timer_free(port->input);
	port->input = NULL;
	if (!port->line.link)
		return;
	trace_link_closing(port->trace);
	port->line.link->ops->close(port->line.link);
	port->line.link = NULL;
}

static void on_timer(evutil_socket_t fd, short what, void *context);

static void on_input(evutil_socket_t fd, short what, void *context)
{
	struct port *port = context;

	line_read(&port->line);
	on_timer(fd, what, port);
}

static bool watch(struct port *port, int fd)
{
	port->input =
		event_new(event_get_base(port->timer), fd, EV_READ | EV_PERSIST, on_input, port);
	return port->input && event_add(port->input, NULL) == 0;
}

static void adopt(struct port *port, struct link *link, const struct error *error)
{
	port->opened_at = clock_mono();
	port->retry_at = port->opened_at + RETRY_EVERY;
	if (!link) {
		go_offline(port, error->message);
		return;
	}
	if (port->settings.jitter >= 0)
		link->jitter = port->settings.jitter;
	line_attach(&port->line, link, &port->settings.comms);
	trace_link_opened(port->trace);
	port->connects++;
	if (link->fd >= 0 && !watch(port, link->fd)) {
		close_link(port);
		go_offline(port, "cannot watch the device");
	}
}

static void connect_on_worker(void *context)
{
	struct opening *opening = context;

	opening->link = link_open(&opening->settings, NULL, 0, &opening->error);
}

static void on_connected(void *context)
{
	struct opening *opening = context;

	if (opening->port) {
		opening->port->opening = NULL;
		adopt(opening->port, opening->link, &opening->error);
		port_kick(opening->port);
	} else if (opening->link) {
		opening->link->ops->close(opening->link);
	}
	free(opening);
}

static void open_link(struct port *port, nsec now)
{
	struct link_modules modules = {.count = port->line.count};
	struct opening *opening = NULL;
	struct error error;

	if (port->settings.kind != LINK_TCP) {
		for (int i = 0; i < modules.count; i++) {
			modules.models[i] = port->line.modules[i]->shadow.model;
			modules.addresses[i] = port->line.modules[i]->shadow.address;
		}
		adopt(port, link_open(&port->settings, &modules, now, &error), &error);
		return;
	}
	if ((opening = malloc(sizeof(*opening))))
		*opening = (struct opening){
			{connect_on_worker, on_connected, opening}, port, port->settings};
	if (opening && job_start(&opening->job, event_get_base(port->timer))) {
		port->opening = opening;
		return;
	}
	free(opening);
	error_set(&error, ERR_SYSTEM, "cannot start a thread");
	adopt(port, NULL, &error);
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

static void log_verdicts(struct port *port, nsec now)
{
	const struct verifier *v = &port->line.verifier;
	char detail[ASSURANCE_DETAIL_MAX];

	/* One that makes the port offline is logged as the cause of that. */
	if (v->symptom != port->symptom_logged && v->state == WIRE_ABSENT) {
		symptom_explain(port, detail);
		if (v->symptom == SYMPTOM_GARBAGE)
			log_warning("port %s: sending blind: %s", port->name, detail);
		else
			log_line("port %s: sending blind: %s", port->name, detail);
	}
	if (v->symptom == SYMPTOM_NONE && port->symptom_logged != SYMPTOM_NONE && port->online)
		log_line("port %s: the module answers correctly", port->name);
	port->symptom_logged = v->symptom;
	if (v->failures > port->failures_logged && now >= port->logged_at) {
		log_warning("port %s: a check failed, so the modules are drawn again (%" PRIu64
			    " so far)",
			    port->name, v->failures);
		port->failures_logged = v->failures;
		port->logged_at = now + FAILURES_LOGGED_EVERY;
	}
}

static void tell_verdicts(struct port *port)
{
	const struct verifier *v = &port->line.verifier;
	enum assurance assurance = port_assurance(port);

	if (port->wire_told == v->state && port->symptom_told == v->symptom &&
	    port->assurance_told == assurance)
		return;
	port->wire_told = v->state;
	port->symptom_told = v->symptom;
	port->assurance_told = assurance;
	port->changed(port->context, port, false);
}

static const char *cause_of(const struct port *port, bool held, char detail[ASSURANCE_DETAIL_MAX])
{
	int failure = port->line.failure;

	if (failure == ENOTCONN || failure == ECONNRESET || failure == EPIPE)
		return "the other end has gone";
	if (failure)
		return strerror(failure);
	if (held)
		return port->settings.comms.rtscts ? "it takes no data: CTS is off"
						   : "it takes no data";
	symptom_explain(port, detail);
	return detail;
}

static nsec run(struct port *port, nsec now)
{
	const struct link_settings *settings = &port->settings;
	struct line *line = &port->line;
	char detail[ASSURANCE_DETAIL_MAX];
	struct error error;

	mark_load(port, now);
	nsec next = line_run(line);
	log_verdicts(port, now);
	trace_verdicts(port->trace);
	bool held = line->held_since <= now - HELD_TOO_LONG;
	if (!line->failure && !held && !line->verifier.lost) {
		if (port->flapping && now < port->opened_at + PROBATION)
			return earlier(next, port->opened_at + PROBATION);
		go_online(port);
		tell_verdicts(port);
		return next;
	}
	bool tcp = settings->kind == LINK_TCP;
	error_set(&error, ERR_SYSTEM, "%s%s%s: %s", settings->path, tcp ? ":" : "",
		  tcp ? settings->chip : "", cause_of(port, held, detail));
	go_offline(port, error.message);
	tell_verdicts(port);
	/* CTS is also off while a module has no power. */
	if (held && line->sent > 0)
		line_recover(line, now);
	if (!line->failure && !(tcp && now - port->opened_at > SILENT_TCP_REOPEN))
		return next;
	port->flapping = now < port->opened_at + PROBATION;
	close_link(port);
	return port->retry_at = now + RETRY_EVERY;
}

static void on_timer(evutil_socket_t fd, short what, void *context)
{
	struct port *port = context;
	nsec now = clock_mono();

	if (port->line.count == 0)
		return;
	if (!port->line.link && !port->opening && now >= port->retry_at)
		open_link(port, now);
	timer_set(port->timer, port->line.link ? run(port, now)
			       : port->opening ? NEVER
					       : port->retry_at);
}

struct port *port_create(struct event_base *loop, const char *name,
			 const struct link_settings *settings, enum verify verify)
{
	struct port *port = calloc(1, sizeof(*port));

	if (!port || !(port->timer = evtimer_new(loop, on_timer, port))) {
		free(port);
		return NULL;
	}
	line_init(&port->line, clock_mono, verify);
	str_format(port->name, sizeof(port->name), "%s", name);
	port->settings = *settings;
	port->marks[0].at = port->marks[1].at = clock_mono();
	return port;
}

void port_destroy(struct port *port)
{
	if (port->opening)
		port->opening->port = NULL;
	trace_end(port->trace);
	close_link(port);
	timer_free(port->timer);
	free(port);
}

void port_kick(struct port *port)
{
	event_active(port->timer, EV_TIMEOUT, 0);
}
