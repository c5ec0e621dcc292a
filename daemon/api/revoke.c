#include "daemon/api/revoke.h"

#include <string.h>
#include <unistd.h>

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

/* The section that a lasting client's name comes from, or NULL. */
static const struct client_config *section_of(const struct config *config, const char *name)
{
	const struct mqtt_config *mqtt = config_mqtt(config);
	const struct client_config *client;

	if (strncmp(name, CLIENT_MQTT, strlen(CLIENT_MQTT)) == 0)
		return mqtt && mqtt->client ? (const struct client_config *)config_find(
						      config, SECTION_CLIENT, mqtt->client)
					    : NULL;
	if (strchr(name, ':')) {
		client = find_user(config, name, strcspn(name, ":"));
		return binds_user(client) ? client : NULL;
	}
	client = (const struct client_config *)config_find(config, SECTION_CLIENT, name);
	return client && client->token[0] ? client : NULL;
}

/* Whether anybody but an admin could write screens under that name. */
static bool has_owner(const struct config *config, const char *name)
{
	bool needs_token = config->has_tokens && !strchr(name, ':') &&
			   strncmp(name, CLIENT_MQTT, strlen(CLIENT_MQTT)) != 0;

	return section_of(config, name) ||
	       (config_daemon(config)->anonymous >= RIGHT_DRAW && !needs_token);
}

json_t *revoke_review(const struct config *config, json_t *entry)
{
	const char *name = json_string_value(json_object_get(entry, "client"));

	if (!name || !json_object_get(entry, "orphan") || !has_owner(config, name))
		return json_incref(entry);
	/* A thread may be saving the original. */
	json_t *copy = json_object();
	if (json_object_update(copy, entry) == 0 && json_object_del(copy, "orphan") == 0)
		return copy;
	json_decref(copy);
	return NULL;
}

static void take_down_orphan(struct daemon *daemon, struct screen *screen)
{
	bool kept = screen_is_stored(screen) && store_keep(daemon->store, screen, true);

	log_warning("screen %s of %s is %s: its [client] has gone", screen->name,
		    screen->client->name, kept ? "kept, but not shown" : "removed");
	scene_remove(daemon->scene, screen);
}

static void take_down(struct daemon *daemon, struct screen *screen)
{
	bool kept = screen_is_stored(screen) && store_keep(daemon->store, screen, false);

	log_warning("screen %s of %s is %s: its client may not draw on layer %d of %s%s",
		    screen->name, screen->client->name, kept ? "kept, but not shown" : "removed",
		    screen->content->layer, screen->target->name,
		    screen->binding ? ", or not with those variables" : "");
	scene_remove(daemon->scene, screen);
}

void revoke_screens(struct daemon *daemon, const struct config *old)
{
	for (struct screen *screen = TAILQ_FIRST(&daemon->scene->screens), *next; screen;
	     screen = next) {
		const char *name = screen->client->name;
		const struct client_config *client = section_of(daemon->config, name);

		next = TAILQ_NEXT(screen, link);
		if (client && !client_may_show(client, screen))
			take_down(daemon, screen);
		else if (!client && old && section_of(old, name) &&
			 !has_owner(daemon->config, name))
			take_down_orphan(daemon, screen);
	}
}

void revoke_own_screens(struct daemon *daemon, struct caller *caller, const char *name)
{
	bool may_draw = caller_right(daemon, caller) >= RIGHT_DRAW;

	if (may_draw && !caller->section)
		return;
	for (struct screen *screen = TAILQ_FIRST(&daemon->scene->screens), *next; screen;
	     screen = next) {
		next = TAILQ_NEXT(screen, link);
		if (strcmp(screen->client->name, name) == 0 &&
		    !(may_draw && client_may_show(caller->section, screen)))
			take_down(daemon, screen);
	}
}
