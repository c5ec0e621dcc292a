#include "daemon/api/access.h"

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
	return str_same(caller->credential == BY_USER ? client->user : client->section.name,
			caller->user);
}

enum right caller_right(const struct daemon *daemon, struct caller *caller)
{
	bool owner =
		caller->credential == BY_USER && (caller->uid == 0 || caller->uid == geteuid());

	if (caller->credential == BY_FIAT || caller->generation == daemon->generation)
		return caller->right;
	caller->generation = daemon->generation;
	caller->section = NULL;
	CONFIG_EACH (struct client_config, client, daemon->config, SECTION_CLIENT)
		if (is_for(client, caller) && !owner)
			caller->section = client;
	if (caller->section)
		caller->right = (enum right)caller->section->right;
	else if (caller->credential == BY_TOKEN)
		caller->right = daemon->config->has_tokens ? RIGHT_NONE : RIGHT_ADMIN;
	else
		caller->right = owner ? RIGHT_ADMIN : RIGHT_DRAW;
	return caller->right;
}

bool caller_may_use(const struct daemon *daemon, struct caller *caller, const struct target *target)
{
	if (caller_right(daemon, caller) == RIGHT_NONE)
		return false;
	for (int i = 0; caller->section && i < target->count; i++)
		if (!caller->section->allowed[member_sign(&target->members[i])->config->index])
			return false;
	return true;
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
