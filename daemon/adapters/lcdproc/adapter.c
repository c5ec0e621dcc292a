/* Each [lcdproc] is one client of the method table, with one screen that holds the picture. */
#include <stdlib.h>
#include <string.h>

#include "base/arith.h"
#include "base/base64.h"
#include "base/listen.h"
#include "base/log.h"
#include "base/timer.h"
#include "daemon/adapters/adapter.h"
#include "daemon/adapters/lcdproc/listener.h"
#include "daemon/api/subscription.h"
#include "proto/picture.h"

#define SCREEN_NAME "lcdproc"
#define RETRY SEC

struct bridge {
	struct call call;

	struct caller caller;
	struct subscription keys;
	struct lcd_listener listener;
	char display[LIMIT_CONFIG_NAME + 1];
	int width, height, layer;

	struct event *timer;
	nsec ran_at;
	json_t *drawn; /* the screen as it was last put, or NULL */
	bool failing;
	struct bridge *next;
};

struct bridges {
	struct bridge *first;
};

static json_t *make_screen(const struct bridge *b, struct lcd_output output)
{
	char *pbm = picture_pbm(output.picture),
	     *data = pbm ? base64_encode(pbm, strlen(pbm)) : NULL;
	json_t *screen = json_pack("{ss si sb sb}", "image", data, "layer", b->layer, "persist",
				   false, "wake", output.lit);

	free(pbm);
	free(data);
	return screen;
}

static bool draw(struct bridge *b, struct lcd_output output)
{
	json_t *screen = output.picture ? make_screen(b, output) : NULL;
	bool ok;

	if (output.picture)
		ok = json_equal(screen, b->drawn) ||
		     call_now(&b->call, "screen.put",
			      json_pack("{ss ss so}", "display", b->display, "name", SCREEN_NAME,
					"screen", json_deep_copy(screen)));
	else
		ok = !b->drawn ||
		     call_now(&b->call, "screen.delete",
			      json_pack("{ss ss}", "display", b->display, "name", SCREEN_NAME)) ||
		     b->call.error.code == ERR_UNKNOWN_SCREEN; /* an admin may have removed it */
	json_decref(ok ? b->drawn : screen);
	if (ok)
		b->drawn = screen;
	return ok;
}

static void on_timer(evutil_socket_t fd, short what, void *context)
{
	struct bridge *b = context;

	b->ran_at = clock_mono();
	struct lcd_output output = lcd_run(b->listener.lcd, b->ran_at);
	bool ok = draw(b, output);
	if (!ok && !b->failing && b->call.error.code != ERR_TOO_MANY)
		log_warning("LCDproc cannot draw on %s: %s", b->display, b->call.error.message);
	b->failing = !ok;
	timer_set(b->timer, ok ? output.due : earlier(output.due, b->ran_at + RETRY));
}

/* The first change is drawn at once, and those that follow it together, by the next tick. */
static void on_changed(void *context)
{
	struct bridge *b = context;

	timer_set(b->timer, (b->ran_at / LCD_TICK + 1) * LCD_TICK);
}

static void on_key(struct subscriber *subscriber, struct daemon_event *event)
{
	struct bridge *b = CONTAINER_OF(subscriber, struct bridge, keys.subscriber);

	lcd_press(b->listener.lcd, event->name);
	on_changed(b);
}

/* A reload can neither add nor remove an [lcdproc], so both sections are there. */
static bool configure(struct bridge *b, struct error *error)
{
	const struct config *config = b->call.daemon->config;
	const struct lcdproc_config *own =
		(const struct lcdproc_config *)config_find(config, SECTION_LCDPROC, b->display);
	const struct display_config *display =
		(const struct display_config *)config_find(config, SECTION_DISPLAY, b->display);

	b->layer = own->layer;
	str_format(b->caller.user, sizeof(b->caller.user), "%s", own->client ? own->client : "");
	b->caller.generation = 0;
	/* Clients learn the size only from the greeting, so they must come again. */
	if (display->model.width != b->width || display->model.height != b->height) {
		struct lcd *lcd = lcd_create(display->model.width, display->model.height);

		if (!lcd)
			return failure_memory(error);
		lcd_listener_drop_all(&b->listener);
		lcd_destroy(b->listener.lcd);
		b->listener.lcd = lcd;
		b->width = display->model.width;
		b->height = display->model.height;
	}
	lcd_set_keypad(b->listener.lcd, display->keys.count > 0);
	return true;
}

static bool bridge_start(struct bridge *b, struct daemon *daemon,
			 const struct lcdproc_config *config, struct error *error)
{
	char place[ENDPOINT_TEXT_MAX];

	b->call = (struct call){.daemon = daemon, .caller = &b->caller};
	b->caller = (struct caller){.credential = BY_SECTION};
	b->keys.subscriber.receive = on_key;
	b->listener =
		(struct lcd_listener){daemon->loop, &daemon->dear_chores, NULL, on_changed, b};
	str_format(b->caller.name, sizeof(b->caller.name), "%clcdproc", CLIENT_TRANSIENT);
	str_format(b->display, sizeof(b->display), "%s", config->section.name);
	if (!(b->timer = evtimer_new(daemon->loop, on_timer, b)))
		return failure_memory(error);
	if (!configure(b, error))
		return false;
	/* A client that may not use the display is a mistake to be told of at the start. */
	if (!call_now(&b->call, "screen.list", json_pack("{ss}", "display", b->display))) {
		*error = b->call.error;
		return false;
	}
	subscription_start(&b->keys, daemon, &b->caller, b->display, EVENT_BIT(EVENT_KEY));
	int fd = listen_tcp(&config->listen, error);
	if (fd < 0) {
		config_blame(daemon->config, &config->section, "listen", error);
		return false;
	}
	listener_format(fd, place, sizeof(place));
	log_line("LCDproc for %s at %s", b->display, place);
	return lcd_listener_start(&b->listener, fd, error);
}

static void stop(void *state)
{
	struct bridges *all = state;

	for (struct bridge *b = all->first, *next; b; b = next) {
		next = b->next;
		events_unsubscribe(&b->keys.subscriber);
		lcd_listener_stop(&b->listener);
		lcd_destroy(b->listener.lcd);
		timer_free(b->timer);
		json_decref(b->drawn);
		free(b);
	}
	free(all);
}

static bool add_bridge(struct bridges *all, struct daemon *daemon,
		       const struct lcdproc_config *config, struct error *error)
{
	struct bridge *b = calloc(1, sizeof(*b));

	if (!b)
		return failure_memory(error);
	b->next = all->first;
	all->first = b;
	return bridge_start(b, daemon, config, error);
}

static bool start(void **state, struct daemon *daemon, const struct passed_sockets *passed,
		  struct error *error)
{
	struct bridges *all = *state = calloc(1, sizeof(*all));

	if (!all)
		return failure_memory(error);
	CONFIG_EACH (const struct lcdproc_config, config, daemon->config, SECTION_LCDPROC)
		if (config->listen.length > 0 && !add_bridge(all, daemon, config, error))
			return false;
	return true;
}

static void reloaded(void *state)
{
	const struct bridges *all = state;
	struct error error;

	for (struct bridge *b = all->first; b; b = b->next) {
		if (!configure(b, &error))
			log_error("LCDproc for %s keeps its old size: %s", b->display,
				  error.message);
		/* The new scene may lack the screen. This equals no screen, so it is put again. */
		if (b->drawn) {
			json_decref(b->drawn);
			b->drawn = json_null();
		}
		on_changed(b);
	}
}

const struct adapter lcdproc_adapter = {start, reloaded, stop};
