#include "daemon/core/daemon.h"

#include "base/arith.h"
#include "base/timer.h"

void daemon_settle(struct daemon *daemon)
{
	struct instant now = clock_now();
	nsec due = scene_run(daemon->scene, now);

	/* It has had to leave some work for later. */
	timer_set(daemon->scene_timer, due <= now.mono ? clock_mono() + BREATHER : due);
}

static void on_scene_timer(evutil_socket_t fd, short what, void *context)
{
	daemon_settle(context);
}

static void clear_old_scene(struct chore *chore)
{
	struct daemon *daemon = CONTAINER_OF(chore, struct daemon, clearing);
	nsec until = clock_mono() + SLICE;

	while (scene_thin_out(daemon->old_scene)) {
		if (clock_mono() >= until) {
			chores_add(&daemon->dear_chores, chore);
			return;
		}
	}
	scene_destroy(daemon->old_scene);
	daemon->old_scene = NULL;
}

void daemon_replace_scene(struct daemon *daemon, struct scene *scene)
{
	scene_destroy(daemon->old_scene);
	daemon->old_scene = daemon->scene;
	daemon->scene = scene;
	daemon->clearing.run = clear_old_scene;
	if (daemon->old_scene)
		chores_add(&daemon->dear_chores, &daemon->clearing);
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
	static const enum event_kind kinds[] = {
		[SCREEN_SHOWN] = EVENT_SHOWN,	  [SCREEN_HIDDEN] = EVENT_HIDDEN,
		[SCREEN_EXPIRED] = EVENT_EXPIRED, [SCREEN_SCROLLED] = EVENT_SCROLLED,
		[SCREEN_WRITTEN] = EVENT_WRITTEN,
	};

	events_publish(context, (struct daemon_event){kinds[event],
						      display ? display->target : screen->target,
						      .screen = screen});
}

static void on_status(void *context, struct display *display)
{
	events_publish(context, sign_event(display->owner, EVENT_CHANGED));
}

static void on_stored(void *context)
{
	const struct daemon *daemon = context;

	store_touch(daemon->store);
}

static void on_var(void *context, const struct var *var)
{
	events_publish(context, (struct daemon_event){EVENT_VAR, .var = var});
}

static void run_font_job(void *context)
{
	const struct daemon *daemon = context;

	font_job_run(daemon->font);
}

static void on_font_job_done(void *context)
{
	struct daemon *daemon = context;

	scene_take_font(daemon->scene, daemon->font);
	font_job_destroy(daemon->font);
	timer_set(daemon->scene_timer, 0);
}

/* One at a time: whoever needs another will ask again. */
static bool on_font(void *context, struct font_job *font)
{
	struct daemon *daemon = context;

	if (!job_running(&daemon->font_worker)) {
		daemon->font = font;
		daemon->font_worker = (struct job){run_font_job, on_font_job_done, daemon};
		if (job_start(&daemon->font_worker, daemon->loop))
			return true;
	}
	font_job_destroy(font);
	return job_running(&daemon->font_worker);
}

struct scene_hooks daemon_hooks(struct daemon *daemon)
{
	return (struct scene_hooks){on_changed, on_event, on_status, on_stored,
				    daemon,	on_var,	  on_font};
}

void daemon_port_changed(void *context, struct port *port, bool online_changed)
{
	for (int i = 0; i < port->line.count; i++) {
		struct sign *sign = port->line.modules[i]->owner;

		sign_tell_pace(sign);
		if (online_changed)
			events_publish(context, sign_event(sign, port->online ? EVENT_ONLINE
									      : EVENT_OFFLINE));
		else
			events_publish(context, sign_event(sign, EVENT_CHANGED));
	}
}

static void on_save_ended(void *context, bool health_changed)
{
	struct daemon *daemon = context;

	events_publish(daemon, (struct daemon_event){EVENT_SAVE_ENDED});
	/* Whether its screens will outlast a restart concerns every display. */
	for (const struct sign *sign = daemon->signs; health_changed && sign; sign = sign->next)
		events_publish(daemon, sign_event(sign, EVENT_CHANGED));
}

bool daemon_open_store(struct daemon *daemon, const char *directory, struct error *error)
{
	struct store_owner owner = {daemon->loop, &daemon->scene, on_save_ended, daemon};

	return (daemon->store = store_create(&owner, directory, error)) != NULL;
}

static void on_frame_timer(evutil_socket_t fd, short what, void *context)
{
	frames_publish(context);
}

bool daemon_init(struct daemon *daemon, struct error *error)
{
	*daemon = (struct daemon){.loop = timer_loop_create()};
	if (!daemon->loop)
		return failure(error, ERR_SYSTEM, "cannot start the event loop");
	STAILQ_INIT(&daemon->feeds);
	pool_init(&daemon->pool, daemon->loop);
	hoards_init(&daemon->hoards, LIMIT_HOARDED_BYTES);
	daemon->scene_timer = evtimer_new(daemon->loop, on_scene_timer, daemon);
	daemon->frame_timer = evtimer_new(daemon->loop, on_frame_timer, daemon);
	return (daemon->scene_timer && daemon->frame_timer &&
		chores_init(&daemon->chores, daemon->loop, 0) &&
		chores_init(&daemon->dear_chores, daemon->loop, BREATHER)) ||
	       failure_memory(error);
}

void daemon_release(struct daemon *daemon)
{
	pool_finish(&daemon->pool);
	job_finish(&daemon->font_worker);
	store_destroy(daemon->store);
	for (struct sign *sign = daemon->signs, *next; sign; sign = next) {
		next = sign->next;
		sign_destroy(sign);
	}
	for (struct port *port = daemon->ports, *next; port; port = next) {
		next = port->next;
		port_destroy(port);
	}
	scene_destroy(daemon->old_scene);
	scene_destroy(daemon->scene);
	config_destroy(daemon->config);
	timer_free(daemon->scene_timer);
	timer_free(daemon->frame_timer);
	chores_release(&daemon->chores);
	chores_release(&daemon->dear_chores);
	if (daemon->loop)
		event_base_free(daemon->loop);
}
