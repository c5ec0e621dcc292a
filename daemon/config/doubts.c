/* Settings that are valid, but are unlikely to do what their writer hopes. */
#include <string.h>
#include <unistd.h>

#include "base/zone.h"
#include "daemon/config/keys.h"

/* True unless memory runs out. A key that was not given is never in doubt. */
#define DOUBT(item, key, condition, ...)                       \
	(!config_has(&(item)->section, key) || !(condition) || \
	 (config->line = config_line(&(item)->section, key),   \
	  config_warn(config, error, __VA_ARGS__)))

static bool is_missing(const char *path)
{
	return path && access(path, F_OK) != 0;
}

static bool doubt_daemon(struct config *config, struct error *error)
{
	const struct daemon_config *d = config_daemon(config);

	return DOUBT(d, "screens", is_missing(d->screens),
		     "there is no directory %s, so no screen files are loaded", d->screens) &&
	       DOUBT(d, "misc_fixed", is_missing(d->misc_fixed),
		     "there is no directory %s, so those fonts are missing", d->misc_fixed) &&
	       DOUBT(d, "hosts", config->has_tokens,
		     "hosts has no effect where there are tokens") &&
	       DOUBT(d, "origins", d->origins && strchr(d->origins, '*') && !config->has_tokens,
		     "with no tokens, * lets any web page drive the signs") &&
	       DOUBT(d, "open", d->open && config->has_tokens && !config->sections[SECTION_LCDPROC],
		     "open has no effect: HTTP still needs a token");
}

static bool doubt_port(struct config *config, const struct port_config *p, struct error *error)
{
	const struct model *model = p->first ? &p->first->model : NULL;
	const struct pins *pins = &p->link.pins;

	if (!model)
		return DOUBT(p, "device", true, "no display has port = %s, so it is not opened",
			     p->section.name);
	return DOUBT(p, "device",
		     p->link.kind == LINK_TTY && p->device[0] != '/' && p->device[0] != '.' &&
			     is_missing(p->link.path),
		     "this is taken as the path %s, which is not there; write a whole path, sim or "
		     "tcp:HOST:PORT",
		     p->link.path) &&
	       DOUBT(p, "broadcast", !(model->quirks & MODEL_CHAIN),
		     "broadcast has no effect: the %s has no address", model->name) &&
	       DOUBT(p, "reinit", p->reinit > 0 && p->refresh == 0,
		     "reinit has no effect with refresh = 0") &&
	       DOUBT(p, "gpio", pins->busy == NO_PIN && pins->reset == NO_PIN,
		     "gpio has no effect without busy or reset");
}

static bool doubt_light(struct config *config, const struct display_config *d, struct error *error)
{
	const struct model *model = &d->model;
	bool dims = d->night.given && d->night_brightness > 0;

	return DOUBT(d, "brightness", model->levels == 1 && d->brightness % 100 != 0,
		     "brightness has no effect: the %s cannot dim", model->name) &&
	       DOUBT(d, "night_brightness", dims && model->levels == 1,
		     "night_brightness has no effect: the %s cannot dim; leave it out to switch "
		     "off "
		     "at night",
		     model->name) &&
	       DOUBT(d, "night_brightness",
		     dims && model->levels > 1 &&
			     model_level(model, d->night_brightness) >=
				     model_level(model, d->brightness),
		     "night_brightness is no dimmer than brightness = %d: the %s has %d steps",
		     d->brightness, model->name, model->levels) &&
	       DOUBT(d, "night_brightness", !d->night.given,
		     "night_brightness has no effect while night is off") &&
	       DOUBT(d, "night", d->night.given && d->night.from % DAY == d->night.to % DAY,
		     "this night lasts all day");
}

static bool doubt_farewell(struct config *config, const struct display_config *d,
			   struct error *error)
{
	bool ignored;

	return DOUBT(d, "farewell", d->on_stop != STOP_FAREWELL,
		     "farewell has no effect unless on_stop = farewell") &&
	       DOUBT(d, "farewell",
		     d->on_stop == STOP_FAREWELL && str_to_bool(d->farewell, &ignored),
		     "the sign will say \"%s\"; on_stop is the switch", d->farewell);
}

static bool doubt_client(struct config *config, const struct client_config *c, struct error *error)
{
	const struct client_config *first =
		(const struct client_config *)config->sections[SECTION_CLIENT];

	while (first != c && (c->uid < 0 || first->uid != c->uid))
		first = (const struct client_config *)first->section.next;
	return DOUBT(c, "max_layer", c->right == RIGHT_READ,
		     "max_layer has no effect with rights = read") &&
	       DOUBT(c, "user", c->uid < 0,
		     "there is no user \"%s\", so whoever is meant has the rights of an anonymous "
		     "caller",
		     c->user) &&
	       DOUBT(c, "user", c->uid == 0, "root is always an admin on the socket") &&
	       DOUBT(c, "user", first != c, "client %s has the same user, and comes first",
		     first->section.name);
}

static bool doubt_mqtt(struct config *config, const struct mqtt_config *m, struct error *error)
{
	return DOUBT(config_daemon(config), "anonymous",
		     !m->client && config_daemon(config)->anonymous < RIGHT_DRAW,
		     "no MQTT message can draw until [mqtt] names a client") &&
	       DOUBT(m, "broker", m->port == (m->tls ? MQTT_PORT : MQTT_TLS_PORT),
		     "port %d is usually for MQTT %s TLS, but tls is %s", m->port,
		     m->tls ? "without" : "with", m->tls ? "on" : "off");
}

bool config_check_doubts(struct config *config, struct error *error)
{
	bool ok = doubt_daemon(config, error);

	CONFIG_EACH (const struct port_config, port, config, SECTION_PORT)
		ok = ok && doubt_port(config, port, error);
	CONFIG_EACH (const struct display_config, display, config, SECTION_DISPLAY)
		ok = ok && doubt_light(config, display, error) &&
		     doubt_farewell(config, display, error);
	CONFIG_EACH (const struct client_config, client, config, SECTION_CLIENT)
		ok = ok && doubt_client(config, client, error);
	return ok && (!config_mqtt(config) || doubt_mqtt(config, config_mqtt(config), error));
}
