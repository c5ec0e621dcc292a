#include "daemon/api/access.h"
#include "base/arith.h"

#include <string.h>
#include <unistd.h>

/* It takes the same time whatever the two hold. */
static bool same_token(const char *a, const char *b)
{
	volatile unsigned char difference = 0;

	for (size_t i = 0; i <= LIMIT_TOKEN; i++)
		difference |= (unsigned char)(a[i] ^ b[i]);
	return difference == 0;
}

static bool is_for(const struct client_config *client, const struct caller *caller)
{
	if (caller->credential == BY_TOKEN)
		return same_token(client->token, caller->token) && client->token[0];
	if (caller->credential == BY_USER)
		return client->uid == caller->uid || str_same(client->user, caller->user);
	return strcmp(client->section.name, caller->user) == 0;
}

static struct client_config *find_section(const struct config *config, const struct caller *caller)
{
	struct client_config *found = NULL;

	/* Every token is compared, so the time does not tell which one fits. */
	CONFIG_EACH (struct client_config, client, config, SECTION_CLIENT)
		if (is_for(client, caller) && !found)
			found = client;
	return found;
}

enum right caller_right(const struct daemon *daemon, struct caller *caller)
{
	if (caller->credential == BY_FIAT || caller->generation == daemon->generation)
		return caller->right;
	bool by_token = caller->credential == BY_TOKEN;
	bool owner =
		caller->credential == BY_USER && (caller->uid == 0 || caller->uid == geteuid());
	struct client_config *section = owner ? NULL : find_section(daemon->config, caller);

	/* A request is checked once for who it is, so it cannot become somebody else. */
	if (by_token && caller->section)
		caller->revoked = !section || strcmp(section->section.name, caller->name) != 0;
	caller->generation = daemon->generation;
	caller->section = caller->revoked ? NULL : section;
	if (caller->section)
		caller->right = (enum right)section->right;
	else if (owner)
		caller->right = RIGHT_ADMIN;
	else if (caller->revoked || (by_token && daemon->config->has_tokens))
		caller->right = RIGHT_NONE;
	else
		caller->right = (enum right)min_int(by_token ? RIGHT_ADMIN : RIGHT_DRAW,
						    config_daemon(daemon->config)->anonymous);
	return caller->right;
}

static bool has_all_of(const struct client_config *client, const struct target *target)
{
	for (int i = 0; client->displays && i < target->count; i++)
		if (!client->allowed[target->members[i].display->options.index])
			return false;
	return true;
}

bool caller_may_use(const struct daemon *daemon, struct caller *caller, const struct target *target)
{
	return caller_right(daemon, caller) != RIGHT_NONE &&
	       (!caller->section || has_all_of(caller->section, target));
}

static bool has_var(const struct client_config *client, const char *name)
{
	for (const char *const *var = client->var_names; var && *var; var++)
		if (strcmp(*var, name) == 0)
			return true;
	return client->all_vars;
}

bool caller_may_use_var(const struct daemon *daemon, struct caller *caller, const char *name)
{
	return caller_right(daemon, caller) != RIGHT_NONE &&
	       (!caller->section || has_var(caller->section, name));
}

bool client_has_vars_of(const struct client_config *client, const struct screen *screen)
{
	for (int i = 0; screen->binding && i < screen->binding->count; i++)
		if (!has_var(client, screen->binding->uses[i].var->name))
			return false;
	return true;
}

bool client_may_show(const struct client_config *client, const struct screen *screen)
{
	return client->right >= RIGHT_DRAW && screen->content->layer <= client->max_layer &&
	       has_all_of(client, screen->target) && client_has_vars_of(client, screen);
}

bool caller_is_limited(const struct caller *caller)
{
	return caller->section && (caller->section->displays || !caller->section->all_vars);
}

int caller_max_layer(const struct caller *caller)
{
	return caller->section ? caller->section->max_layer : LIMIT_LAYER;
}

/* Each call books its share of a second, and a caller may run one second ahead. */
bool caller_spend(struct daemon *daemon, struct caller *caller, struct error *error)
{
	int rate = caller->section ? caller->section->rate : LIMIT_RATE;
	nsec *busy_until = caller->section		    ? &caller->section->busy_until
			   : caller->credential == BY_TOKEN ? &daemon->http_busy_until
							    : &caller->busy_until;
	nsec now = clock_mono(), until = later(*busy_until, now) + SEC / rate;

	if (until > now + SEC)
		return failure(error, ERR_TOO_MANY, "the limit is %d calls a second", rate);
	*busy_until = until;
	return true;
}
