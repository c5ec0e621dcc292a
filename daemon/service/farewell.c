#include "daemon/service/farewell.h"

#include "base/log.h"
#include "base/timer.h"

/* A line of text takes a K612 about 0.15 s at 9600 baud, and a chain has up to 31. */
#define FAREWELL_PATIENCE (5 * SEC)
#define LOOK_EVERY (5 * MSEC)

struct farewell {
	struct daemon *daemon;
	struct event *timer;
	nsec deadline;
};

/* Direct mode starts no new frame or repair, so the line falls quiet between two commands. */
static void freeze(struct sign *sign)
{
	module_set_direct(&sign->port->line, &sign->module, true);
}

/* The text wraps, as a scroll would be left standing half way. */
static json_t *last_screen(const struct display_config *config)
{
	if (config->on_stop == STOP_BLANK)
		return json_pack("{si s[]}", "layer", LIMIT_LAYER, "widgets");
	return json_pack("{si s[{ss ss ss ss ss sb}]}", "layer", LIMIT_LAYER, "widgets", "type",
			 "text", "text", config->farewell, "font", "auto", "align", "center",
			 "valign", "middle", "wrap", true);
}

static bool cover(struct sign *sign)
{
	static const char client[] = {CLIENT_TRANSIENT, '\0'};
	struct scene *scene = sign->daemon->scene;
	struct screen_key key = {sign->display->target, client, sign_name(sign)};
	json_t *source = last_screen(sign->config);
	struct error error;
	bool ok = source ? scene_write(scene, key, source, WRITE_PUT, clock_now(), &error) != NULL
			 : failure_memory(&error);

	json_decref(source);
	if (!ok)
		log_warning("display %s: on_stop failed: %s", sign_name(sign), error.message);
	return ok;
}

/* The state is saved and the kept signs are frozen, so this only makes room within the limits. */
static void clear_scene(struct daemon *daemon)
{
	while (!TAILQ_EMPTY(&daemon->scene->screens))
		scene_remove(daemon->scene, TAILQ_FIRST(&daemon->scene->screens));
	daemon_settle(daemon);
}

/* Closing a serial port throws away what has not left it. */
static bool is_quiet(const struct line *line, nsec now)
{
	struct link *link = line->link;

	return !line->open && now >= line->pacer.done + line_hops(line) + link->jitter &&
	       !(link->ops->backlog && link->ops->backlog(link) > 0);
}

static void on_look(evutil_socket_t fd, short what, void *context)
{
	const struct farewell *farewell = context;
	nsec now = clock_mono();
	bool waiting = false;

	for (struct sign *sign = farewell->daemon->signs; sign; sign = sign->next) {
		if (sign->module.delivered >= farewell->daemon->serial)
			freeze(sign);
		if (!sign->port->online ||
		    (sign->module.direct && is_quiet(&sign->port->line, now)))
			continue;
		waiting = now < farewell->deadline;
		if (!waiting)
			log_warning("display %s: stopping before it has its last picture",
				    sign_name(sign));
	}
	if (waiting)
		timer_set(farewell->timer, now + LOOK_EVERY);
	else
		event_base_loopbreak(farewell->daemon->loop);
}

void farewell_run(struct daemon *daemon)
{
	struct farewell farewell = {daemon, evtimer_new(daemon->loop, on_look, &farewell),
				    clock_mono() + FAREWELL_PATIENCE};

	clear_scene(daemon);
	daemon->serial++;
	for (struct sign *sign = daemon->signs; sign; sign = sign->next) {
		if (sign->config->on_stop == STOP_KEEP || !cover(sign)) {
			freeze(sign);
			continue;
		}
		module_set_direct(&sign->port->line, &sign->module, false);
		sign_await(sign);
	}
	daemon_settle(daemon);
	if (farewell.timer)
		timer_set(farewell.timer, 0);
	if (!farewell.timer || event_base_dispatch(daemon->loop) != 0)
		log_warning("cannot wait for the displays' last pictures");
	timer_free(farewell.timer);
}
