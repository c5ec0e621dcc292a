/*
 * Changing to a new set-up. All that can fail is done first, beside the running one: a whole new
 * scene with every screen copied into it, and the ports and signs that are new. Then the two are
 * swapped. A port or sign whose settings are the same is kept, shadow and all, so it does not
 * blink.
 */
#include <stdlib.h>
#include <string.h>

#include "base/locales.h"
#include "daemon/api/revoke.h"
#include "daemon/service/transfer.h"
#include "daemon/state/store.h"

struct draft {
	struct daemon *daemon;
	struct config *config;
	struct setup *setup;
	struct scene *scene;
	struct transfer *transfer;
	json_t *parked, *grants;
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

void draft_destroy(struct draft *d)
{
	if (!d)
		return;
	while (d->count-- > 0) {
		struct port *port = d->signs[d->count].sign->port;

		if (d->signs[d->count].new_sign)
			sign_destroy(d->signs[d->count].sign);
		if (d->signs[d->count].new_port)
			port_destroy(port);
	}
	transfer_destroy(d->transfer);
	scene_destroy(d->scene);
	json_decref(d->parked);
	json_decref(d->grants);
	free(d);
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

	/* This answers their commands, after the unread events, which may be about any sign. */
	for (struct sign *sign = daemon->signs; sign; sign = sign->next)
		if (!is_kept(d, sign, NULL))
			line_remove(&sign->port->line, &sign->module);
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
	daemon_replace_scene(daemon, d->scene);
	json_decref(daemon->store->parked);
	daemon->config = d->config;
	daemon->generation++;
	frames_renumber(daemon);
	daemon->store->parked = d->parked;
	d->setup->config = NULL;
	d->scene = NULL;
	d->parked = NULL;
	d->count = 0;
}

/* A display that learns its pace once it has screens has to go through them all. */
static void foresee_paces(const struct draft *d)
{
	const struct target *target = d->scene->targets;

	CONFIG_EACH (const struct display_config, config, d->config, SECTION_DISPLAY) {
		const struct sign *sign = find_sign(d->daemon, config);

		if (sign)
			display_set_pace(target->display, sign->display->pace);
		target = target->next;
	}
}

struct draft *draft_create(struct setup *setup, struct daemon *daemon, struct error *error)
{
	if (!check_fixed(setup->config, daemon->config, error) ||
	    !revoke_check(setup->config, daemon->config, error))
		return NULL;
	struct draft *d = malloc(sizeof(*d));
	if (!d) {
		error_memory(error);
		return NULL;
	}
	zone_forget_all();
	/* Copying screens into the new scene is no news, to the disk or to a client. */
	*d = (struct draft){daemon, setup->config, setup,
			    setup_start_scene(setup, clock_now(), error)};
	if (d->scene)
		foresee_paces(d);
	if (d->scene && (d->grants = revoke_grants(d->config)) &&
	    (d->transfer = transfer_create(daemon, setup, d->scene)))
		return d;
	if (d->scene)
		error_memory(error);
	draft_destroy(d);
	return NULL;
}

enum progress draft_advance(struct draft *d, nsec until, struct error *error)
{
	enum progress progress = transfer_advance(d->transfer, until, &d->parked, error);

	if (progress != PROGRESS_DONE)
		return progress;
	CONFIG_EACH (const struct display_config, config, d->config, SECTION_DISPLAY) {
		if (!draft_sign(d, config)) {
			error_memory(error);
			return PROGRESS_FAILED;
		}
	}
	d->scene->hooks = daemon_hooks(d->daemon);
	locale_set_default(config_daemon(d->config)->locale);
	struct config *old = d->daemon->config;
	commit(d);
	store_set_grants(d->daemon->store, d->grants);
	config_destroy(old);
	daemon_settle(d->daemon);
	return PROGRESS_DONE;
}

void draft_develop(struct draft *d)
{
	transfer_develop(d->transfer);
}

bool setup_apply(struct setup *setup, struct daemon *daemon, struct error *error)
{
	struct draft *draft = draft_create(setup, daemon, error);
	enum progress progress = draft ? PROGRESS_PAUSED : PROGRESS_FAILED;

	while (progress == PROGRESS_PAUSED || progress == PROGRESS_AWAITS) {
		if (progress == PROGRESS_AWAITS)
			draft_develop(draft);
		progress = draft_advance(draft, NEVER, error);
	}
	draft_destroy(draft);
	return progress == PROGRESS_DONE;
}
