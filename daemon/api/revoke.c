#include "daemon/api/revoke.h"

#include <string.h>
#include <unistd.h>

#include "base/arith.h"
#include "base/json.h"
#include "base/log.h"

static const struct client_config *find_user(const struct config *config, const char *user,
					     size_t length)
{
	CONFIG_EACH (const struct client_config, client, config, SECTION_CLIENT)
		if (client->user && strncmp(client->user, user, length) == 0 &&
		    !client->user[length])
			return client;
	return NULL;
}

static bool binds_user(const struct client_config *client)
{
	return client && client->uid != 0 && client->uid != geteuid();
}

bool revoke_check(const struct config *config, const struct config *old, struct error *error)
{
	const struct section *daemon = &config_daemon(config)->section;

	if (!old || config_has(daemon, "anonymous"))
		return true;
	if (old->has_tokens && !config->has_tokens)
		return config_failure(
			config, daemon, NULL, error,
			"with no token left, anybody would be an admin over HTTP; say "
			"anonymous = admin, draw, read or none in [daemon]");
	CONFIG_EACH (const struct client_config, c, old, SECTION_CLIENT)
		if (c->uid >= 0 && binds_user(c) && !find_user(config, c->user, strlen(c->user)) &&
		    (c->right < RIGHT_DRAW || c->displays || !c->all_vars ||
		     c->max_layer < LIMIT_LAYER))
			return config_failure(
				config, daemon, NULL, error,
				"with no [client], user %s could do more than before; say "
				"anonymous = draw, read or none in [daemon]",
				c->user);
	return true;
}

enum way_in { BY_HTTP, BY_SOCKET, BY_MQTT };

static const char *const ways_in[] = {"http", "socket", "mqtt"};

static enum way_in way_of(const char *name)
{
	if (strncmp(name, CLIENT_MQTT, strlen(CLIENT_MQTT)) == 0)
		return BY_MQTT;
	return strchr(name, ':') ? BY_SOCKET : BY_HTTP;
}

/* The section that a lasting client's name comes from, or NULL. */
static const struct client_config *section_of(const struct config *config, const char *name)
{
	const struct mqtt_config *mqtt = config_mqtt(config);
	const struct client_config *client;

	if (way_of(name) == BY_MQTT)
		return mqtt && mqtt->client ? (const struct client_config *)config_find(
						      config, SECTION_CLIENT, mqtt->client)
					    : NULL;
	if (way_of(name) == BY_SOCKET) {
		client = find_user(config, name, strcspn(name, ":"));
		return binds_user(client) ? client : NULL;
	}
	client = (const struct client_config *)config_find(config, SECTION_CLIENT, name);
	return client && client->token[0] ? client : NULL;
}

static bool lets_anonymous_draw(const struct config *config, enum way_in way)
{
	return config_daemon(config)->anonymous >= RIGHT_DRAW &&
	       !(way == BY_HTTP && config->has_tokens);
}

static bool is_of_user(const char *name, const char *user)
{
	return user && strncmp(name, user, strlen(user)) == 0 && name[strlen(user)] == ':';
}

static bool is_known(const struct config *config, const char *name)
{
	return section_of(config, name) || is_of_user(name, "root") ||
	       is_of_user(name, config->own_user);
}

/* Whether anybody could write screens under that name, without naming another client. */
static bool has_owner(const struct config *config, const char *name)
{
	return lets_anonymous_draw(config, way_of(name)) || is_known(config, name);
}

bool revoke_is_trusted_user(const struct config *config, const char *name)
{
	return way_of(name) == BY_SOCKET && is_known(config, name);
}

json_t *revoke_grants(const struct config *config)
{
	json_t *clients = json_array(), *anonymous = json_array();

	CONFIG_EACH (const struct client_config, client, config, SECTION_CLIENT) {
		if (client->token[0])
			json_push(&clients, json_string(client->section.name));
		if (client->user && binds_user(client))
			json_push(&clients, json_sprintf("%s:", client->user));
	}
	if (section_of(config, CLIENT_MQTT))
		json_push(&clients, json_string(CLIENT_MQTT));
	for (size_t way = 0; way < COUNT(ways_in); way++)
		if (lets_anonymous_draw(config, (enum way_in)way))
			json_push(&anonymous, json_string(ways_in[way]));
	return json_pack("{so so}", "clients", clients, "anonymous", anonymous);
}

static bool lists(const json_t *list, const char *text, size_t length)
{
	for (size_t i = 0; i < json_array_size(list); i++) {
		const json_t *item = json_array_get(list, i);

		if (json_is_string(item) && json_string_length(item) == length &&
		    memcmp(json_string_value(item), text, length) == 0)
			return true;
	}
	return false;
}

/* A first token takes nothing down: its holder is likely to be who drew without one. */
static bool has_lost(const struct config *config, const json_t *before, const char *name)
{
	enum way_in way = way_of(name);
	size_t stem = way == BY_MQTT	 ? strlen(CLIENT_MQTT)
		      : way == BY_SOCKET ? strcspn(name, ":") + 1
					 : strlen(name);

	if (!before || name[0] == CLIENT_TRANSIENT || strcmp(name, CLIENT_FILES) == 0 ||
	    has_owner(config, name))
		return false;
	return lists(json_object_get(before, "clients"), name, stem) ||
	       (config_daemon(config)->anonymous < RIGHT_DRAW &&
		lists(json_object_get(before, "anonymous"), ways_in[way], strlen(ways_in[way])));
}

json_t *revoke_review(const struct config *config, const json_t *before, json_t *entry)
{
	const char *name = json_string_value(json_object_get(entry, "client"));
	bool was_orphan = json_object_get(entry, "orphan");

	if (!name || !(was_orphan ? has_owner(config, name) : has_lost(config, before, name)))
		return json_incref(entry);
	/* A thread may be saving the original. */
	json_t *copy = json_object();
	if (json_object_update(copy, entry) == 0 &&
	    (was_orphan ? json_object_del(copy, "orphan")
			: json_object_set_new(copy, "orphan", json_true())) == 0)
		return copy;
	json_decref(copy);
	return NULL;
}

static bool check_reach(const struct client_config *client, const struct screen *screen,
			struct error *error)
{
	return (client && client_may_show(client, screen)) ||
	       failure(error, ERR_FORBIDDEN, "its client may not draw on layer %d of %s%s",
		       screen->content->layer, screen->target->name,
		       screen->binding ? ", or not with those variables" : "");
}

bool revoke_allows(const struct config *config, const json_t *before, const struct screen *screen,
		   struct error *error)
{
	const struct client_config *client = section_of(config, screen->client->name);

	if (client)
		return check_reach(client, screen, error);
	return !has_lost(config, before, screen->client->name) ||
	       failure(error, ERR_FORBIDDEN, "its client may no longer draw");
}

static void take_down(struct daemon *daemon, struct screen *screen, const struct error *why)
{
	bool kept = screen_is_stored(screen) && store_keep(daemon->store, screen);

	log_warning("screen %s of %s is %s: %s", screen->name, screen->client->name,
		    kept ? "kept, but not shown" : "removed", why->message);
	scene_remove(daemon->scene, screen);
}

void revoke_screens(struct daemon *daemon)
{
	struct error error;

	for (struct screen *screen = TAILQ_FIRST(&daemon->scene->screens), *next; screen;
	     screen = next) {
		next = TAILQ_NEXT(screen, link);
		if (!revoke_allows(daemon->config, NULL, screen, &error))
			take_down(daemon, screen, &error);
	}
}

void revoke_own_screens(struct daemon *daemon, struct caller *caller, const char *name)
{
	bool may_draw = caller_right(daemon, caller) >= RIGHT_DRAW;
	struct error error;

	if (may_draw && !caller->section)
		return;
	for (struct screen *screen = TAILQ_FIRST(&daemon->scene->screens), *next; screen;
	     screen = next) {
		next = TAILQ_NEXT(screen, link);
		if (strcmp(screen->client->name, name) == 0 &&
		    !check_reach(may_draw ? caller->section : NULL, screen, &error))
			take_down(daemon, screen, &error);
	}
}
