#include "daemon/service/demo.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "base/log.h"
#include "base/paths.h"
#include "base/timer.h"
#include "daemon/api/assets.h"
#include "daemon/api/call.h"

#define TICK (250 * MSEC)

enum { NOTIFY_EVERY = 60, NOTIFY_FIRST = 8, DEPART_EVERY = 16 }; /* ticks */
enum { TRAINS_SHOWN = 3, MINUTES_APART = 4 };

struct demo {
	struct call call;
	struct caller caller;
	struct event *timer;
	json_t *script;
	unsigned ticks;
	uint64_t bytes;
};

struct config *demo_config(const char *http, const char *socket, struct error *error)
{
	char own_socket[PATH_MAX], *text;

	if (!paths_user_directory(getenv("XDG_RUNTIME_DIR"), own_socket, sizeof(own_socket)) ||
	    !str_append(own_socket, sizeof(own_socket), "/" SOCKET_NAME)) {
		error_set(error, ERR_BAD_VALUE, "XDG_RUNTIME_DIR is too long");
		return NULL;
	}
	if (asprintf(&text, "[daemon]\nhttp = %s\nsocket = \"%s\"\nstate = off\nscreens = off\n%s",
		     http ? http : "127.0.0.1:8612", socket ? socket : own_socket,
		     asset_find("conf/demo.conf")->data) < 0) {
		error_memory(error);
		return NULL;
	}
	struct config *config = config_parse("--demo", text, error);
	free(text);
	return config;
}

/* It takes the parameters. */
static void perform(struct demo *demo, const char *name, json_t *params)
{
	/* People may well remove the demo's screens. */
	if (!call_now(&demo->call, name, params) && demo->call.error.code != ERR_UNKNOWN_SCREEN)
		log_warning("demo: %s", demo->call.error.message);
}

static bool has_company(const struct scene *scene)
{
	const struct client *client = LIST_FIRST(&scene->clients);

	return client && LIST_NEXT(client, link);
}

/* The board is written once; only its variable changes. */
static void announce_trains(struct demo *demo)
{
	const json_t *timetable = json_object_get(demo->script, "trains");
	json_t *trains = json_array();

	for (unsigned i = 0; i < TRAINS_SHOWN; i++) {
		size_t index = (demo->ticks / DEPART_EVERY + i) % json_array_size(timetable);
		json_t *train = json_deep_copy(json_array_get(timetable, index));

		json_put(&train, "minutes", json_integer(1 + i * MINUTES_APART));
		json_push(&trains, train);
	}
	perform(demo, "var.put", json_pack("{ss so}", "name", "trains", "value", trains));
}

static void on_tick(evutil_socket_t fd, short what, void *context)
{
	struct demo *demo = context;
	struct daemon *daemon = demo->call.daemon;
	uint64_t bytes = 0;
	char label[32];

	for (const struct sign *sign = daemon->signs; sign; sign = sign->next)
		bytes += sign->module.bytes;
	json_int_t rate = (json_int_t)(bytes - demo->bytes) * (SEC / TICK);
	demo->bytes = bytes;
	str_format(label, sizeof(label), "%lld B/s", (long long)rate);
	if (demo->ticks % DEPART_EVERY == 0)
		announce_trains(demo);
	if (demo->ticks++ > 0)
		perform(demo, "screen.patch",
			json_pack("{ss ss s{s{s{sI} s{ss}}}}", "display", "kiosk", "name",
				  "traffic", "screen", "widgets", "graph", "append", rate, "rate",
				  "text", label));
	/* A newcomer's first screen is not to be covered by the show. */
	if (demo->ticks % NOTIFY_EVERY == NOTIFY_FIRST && !has_company(daemon->scene))
		perform(demo, "notify",
			json_deep_copy(json_object_get(demo->script, "notification")));
	timer_set(demo->timer, clock_mono() + TICK);
}

struct demo *demo_start(struct daemon *daemon, struct error *error)
{
	const struct asset *script = asset_find("conf/demo.json");
	struct demo *demo = calloc(1, sizeof(*demo));
	json_t *params;
	size_t i;

	if (!demo || !(demo->timer = evtimer_new(daemon->loop, on_tick, demo)) ||
	    !(demo->script = json_parse(script->data, script->size, LIMIT_JSON_DEPTH, error))) {
		demo_stop(demo);
		error_memory(error);
		return NULL;
	}
	demo->caller = (struct caller){.name = "demo", .right = RIGHT_DRAW};
	demo->call = (struct call){.daemon = daemon, .caller = &demo->caller};
	json_array_foreach (json_object_get(demo->script, "screens"), i, params)
		perform(demo, "screen.put", json_incref(params));
	timer_set(demo->timer, clock_mono() + TICK);
	return demo;
}

void demo_stop(struct demo *demo)
{
	if (!demo)
		return;
	timer_free(demo->timer);
	json_decref(demo->script);
	free(demo);
}
