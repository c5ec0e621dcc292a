/*
 * Changing to a new set-up. All that can fail is done first, beside the running one: a whole new
 * scene with every screen copied into it, and the ports and signs that are new. Then the two are
 * swapped. A port or sign whose settings are the same is kept, shadow and all, so it does not
 * blink.
 */
#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "base/locales.h"
#include "base/log.h"
#include "daemon/api/revoke.h"
#include "daemon/service/setup.h"
#include "daemon/state/format.h"
#include "daemon/state/store.h"

struct draft {
	struct daemon *daemon;
	struct config *config;
	struct scene *scene;
	json_t *parked;
	int count;
	struct {
		struct sign *sign;
		bool new_sign, new_port;
	} signs[LIMIT_DISPLAYS];
};

/* The first [lcdproc] of `a` that does not listen at the same place in `b`. */
static const struct section *moved_listener(const struct config *a, const struct config *b)
{
	CONFIG_EACH (const struct lcdproc_config, lcd, a, SECTION_LCDPROC) {
		const struct lcdproc_config *twin = (const struct lcdproc_config *)config_find(
			b, SECTION_LCDPROC, lcd->section.name);

		if (!twin || !endpoint_equal(&lcd->listen, &twin->listen))
			return &lcd->section;
	}
	return NULL;
}

static bool check_fixed(const struct config *config, const struct config *old, struct error *error)
{
	const struct daemon_config *a = config_daemon(config), *b = old ? config_daemon(old) : a;
	const char *key = NULL;

	const struct section *moved = old ? moved_listener(config, old) : NULL;

	if (moved)
		return config_failure(config, moved, "listen", error,
				      "a new listener needs a restart");
	if (old && (moved = moved_listener(old, config)))
		return failure(error, ERR_BAD_VALUE, "%s: removing [lcdproc %s] needs a restart",
			       config->path, moved->name);
	if (!endpoint_equal(&a->http, &b->http))
		key = "http";
	else if (!a->tls_cert != !b->tls_cert)
		key = "tls_cert";
	else if (!str_same(a->socket, b->socket))
		key = "socket";
	else if (!str_same(a->state, b->state))
		key = "state";
	return !key || config_failure(config, &a->section, key, error,
				      "a change of %s needs a restart", key);
}

/* Screens. */

static bool carry_screen(struct draft *d, const struct screen *old, struct instant now)
{
	struct error error;
	struct screen_key key = {scene_find_target(d->scene, old->target->name, &error),
				 old->client->name, old->name};
	bool from_file = strcmp(key.client, CLIENT_FILES) == 0;
	struct screen *screen = NULL;

	if (key.target)
		screen = from_file ? scene_find(d->scene, key)
				   : scene_write(d->scene, key, old->content->source, WRITE_PUT,
						 now, &error);
	if (screen)
		screen_resume(d->scene, screen, old);
	if (screen || from_file)
		return true;
	if (error.code == ERR_NO_MEMORY)
		return false;
	log_warning("screen %s of %s is %s: %s", old->name, key.client,
		    screen_is_stored(old) ? "kept, but not shown" : "removed", error.message);
	return !screen_is_stored(old) ||
	       json_array_append_new(json_object_get(d->parked, "screens"),
				     state_of_screen(old, now)) == 0;
}

static bool carry_over(struct draft *d, struct instant now)
{
	const struct scene *old = d->daemon->scene;
	json_t *parked = json_incref(d->daemon->store->parked);
	const struct screen *screen;

	if (old) {
		/* The settings go by way of the stored form; the screens have more to keep than
		 * that. */
		json_t *state = state_of_scene(old, parked, now);

		json_put(&state, "screens", json_incref(json_object_get(parked, "screens")));
		json_decref(parked);
		parked = state;
	}
	d->parked = parked ? state_restore(d->scene, parked, now) : NULL;
	json_decref(parked);
	if (!d->parked || !old)
		return d->parked != NULL;
	TAILQ_FOREACH (screen, &old->screens, link)
		if (!carry_screen(d, screen, now))
			return false;
	return true;
}

/* Ports and signs. */

static bool same_port(const struct port_config *a, const struct port_config *b)
{
	return strcmp(a->section.name, b->section.name) == 0 &&
	       link_settings_equal(&a->link, &b->link) && a->verify == b->verify &&
	       a->first->model.name == b->first->model.name;
}

static bool same_module(const struct display_config *a, const struct display_config *b)
{
	return strcmp(a->section.name, b->section.name) == 0 && a->address == b->address &&
	       a->model.width == b->model.width && a->model.height == b->model.height &&
	       same_port(a->port, b->port);
}

static struct sign *find_sign(const struct daemon *daemon, const struct display_config *config)
{
	struct sign *sign = daemon->signs;

	while (sign && !same_module(sign->config, config))
		sign = sign->next;
	return sign;
}

/* An emulated chain is made with its modules, so it cannot be given another. */
static bool outgrown(const struct draft *d, const struct port_config *port)
{
	CONFIG_EACH (const struct display_config, display, d->config, SECTION_DISPLAY)
		if (display->port == port && port->link.kind == LINK_SIM &&
		    !find_sign(d->daemon, display))
			return true;
	return false;
}

static struct port *find_port(const struct draft *d, const struct port_config *config)
{
	for (int i = 0; i < d->count; i++)
		if (str_same(d->signs[i].sign->port->name, config->section.name))
			return d->signs[i].sign->port;
	for (const struct sign *sign = d->daemon->signs; sign; sign = sign->next)
		if (same_port(sign->config->port, config))
			return outgrown(d, config) ? NULL : sign->port;
	return NULL;
}

static bool draft_sign(struct draft *d, const struct display_config *config)
{
	const struct port_config *wanted = config->port;
	struct port *port = find_port(d, wanted);
	struct sign *sign = find_sign(d->daemon, config);
	bool new_port = !port, new_sign = !sign || sign->port != port;

	if (new_port)
		port = port_create(d->daemon->loop, wanted->section.name, &wanted->link,
				   (enum verify)wanted->verify);
	if (new_sign)
		sign = port ? sign_create(d->daemon, config, port) : NULL;
	if (!port || !sign) {
		if (port && new_port)
			port_destroy(port);
		return false;
	}
	d->signs[d->count].sign = sign;
	d->signs[d->count].new_sign = new_sign;
	d->signs[d->count++].new_port = new_port;
	return true;
}

static void discard(struct draft *d)
{
	while (d->count-- > 0) {
		struct port *port = d->signs[d->count].sign->port;

		if (d->signs[d->count].new_sign)
			sign_destroy(d->signs[d->count].sign);
		if (d->signs[d->count].new_port)
			port_destroy(port);
	}
	scene_destroy(d->scene);
	json_decref(d->parked);
}

static bool is_kept(const struct draft *d, const struct sign *sign, const struct port *port)
{
	for (int i = 0; i < d->count; i++)
		if (d->signs[i].sign == sign || d->signs[i].sign->port == port)
			return true;
	return false;
}

static void retire(const struct draft *d)
{
	struct daemon *daemon = d->daemon;

	for (struct sign *sign = daemon->signs, *next; sign; sign = next) {
		next = sign->next;
		if (!is_kept(d, sign, NULL))
			sign_destroy(sign);
	}
	daemon->signs = NULL;
	for (struct port **at = &daemon->ports; *at;) {
		struct port *port = *at;

		if (is_kept(d, NULL, port)) {
			at = &port->next;
		} else {
			*at = port->next;
			port_destroy(port);
		}
	}
}

static void enlist(struct daemon *daemon, struct port *port)
{
	struct port **end = &daemon->ports;

	port->changed = daemon_port_changed;
	port->context = daemon;
	while (*end)
		end = &(*end)->next;
	*end = port;
}

static void commit(struct draft *d)
{
	struct daemon *daemon = d->daemon;
	const struct target *target = d->scene->targets;
	struct sign **end = &daemon->signs;
	int i = 0;

	retire(d);
	CONFIG_EACH (const struct display_config, config, d->config, SECTION_DISPLAY) {
		struct sign *sign = *end = d->signs[i].sign;

		if (d->signs[i].new_port)
			enlist(daemon, sign->port);
		if (d->signs[i++].new_sign)
			line_add(&sign->port->line, &sign->module);
		else
			target->display->empty_since = sign->display->empty_since;
		sign->port->line.options = (struct line_options){
			nsec_from_seconds(config->port->refresh),
			nsec_from_seconds(config->port->reinit), config->port->broadcast};
		sign_configure(sign, config);
		sign->display = target->display;
		sign->display->owner = sign;
		sign->display->changed = sign->display->new_status = true;
		sign->next = NULL;
		port_kick(sign->port);
		end = &sign->next;
		target = target->next;
	}
	for (struct sign *sign = daemon->signs; sign; sign = sign->next)
		sign_tell_pace(sign);
	scene_destroy(daemon->scene);
	config_destroy(daemon->config);
	json_decref(daemon->store->parked);
	daemon->scene = d->scene;
	daemon->config = d->config;
	daemon->generation++;
	frames_renumber(daemon);
	daemon->store->parked = d->parked;
}

static bool prepare(struct draft *d, struct setup *setup, struct error *error)
{
	struct instant now = clock_now();

	/* Copying screens into the new scene is no news, to the disk or to a client. */
	d->scene = setup_build_scene(setup, &scene_quiet_hooks, now, error);
	if (!d->scene)
		return false;
	if (!carry_over(d, now))
		return failure_memory(error);
	d->scene->hooks = daemon_hooks(d->daemon);
	CONFIG_EACH (const struct display_config, config, d->config, SECTION_DISPLAY)
		if (!draft_sign(d, config))
			return failure_memory(error);
	return true;
}

bool setup_apply(struct setup *setup, struct daemon *daemon, struct error *error)
{
	struct draft draft = {.daemon = daemon, .config = setup->config};

	if (!check_fixed(setup->config, daemon->config, error) ||
	    !revoke_check(setup->config, daemon->config, error))
		return false;
	zone_forget_all();
	if (!prepare(&draft, setup, error)) {
		discard(&draft);
		return false;
	}
	locale_set_default(config_daemon(setup->config)->locale);
	commit(&draft);
	setup->config = NULL;
	revoke_screens(daemon);
	daemon_settle(daemon);
	return true;
}
