/* Clients, their secrets, and whether HTTP may listen where it is told to. */
#include <pwd.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/decode.h"
#include "base/file.h"
#include "daemon/config/keys.h"
#include "daemon/scene/vars.h"

enum { SECRET_FILE_MAX = 64 << 10, PASSWD_BYTES = 4096 };

bool config_allows_http(const struct config *config, const struct endpoint *endpoint,
			struct error *error)
{
	return endpoint_is_loopback(endpoint) || config->has_tokens ||
	       config_daemon(config)->open ||
	       failure(error, ERR_BAD_VALUE,
		       "beyond loopback, anybody could draw on the signs; add a [client] with a "
		       "token, or say open = yes");
}

bool config_read_secret(struct config *config, const struct section *section, const char *key,
			const char **secret, struct error *error)
{
	if (!*secret)
		return true;
	char *text = file_read_text(*secret, SECRET_FILE_MAX, error);
	if (text) {
		decode_trim_newlines(text);
		*secret = config_copy(config, text, error);
		free(text);
	}
	if (!text || !*secret)
		config_blame(config, section, key, error);
	return text && *secret;
}

/* No message quotes the token. */
static bool check_token(struct config *config, struct client_config *client, struct error *error)
{
	const char *key =
		config_has(&client->section, "token_file") ? "token_file" : "token_credential";
	const char *text = client->token_path;

	if (config_has(&client->section, "token_file") &&
	    config_has(&client->section, "token_credential"))
		return REFUSE(client, key, "give token_file or token_credential, not both");
	if (!config_read_secret(config, &client->section, key, &text, error))
		return false;
	text += strspn(text, " \t\n");
	size_t length = 0;
	while (text[length] > ' ' && text[length] <= '~')
		length++;
	if (length == 0 || length > LIMIT_TOKEN || text[length + strspn(text + length, " \t\n")])
		return REFUSE(client, key, "a token is one word of 1 to %d ASCII characters",
			      LIMIT_TOKEN);
	memcpy(client->token, text, length);
	config->has_tokens = true;
	return true;
}

static bool allow(struct config *config, struct client_config *client, const char *name,
		  struct error *error)
{
	const struct group_config *group =
		(const struct group_config *)config_find(config, SECTION_GROUP, name);

	for (int i = 0; group && i < group->count; i++)
		client->allowed[group->members[i].display->index] = true;
	if (strcmp(name, "all") == 0) {
		memset(client->allowed, true, sizeof(client->allowed));
		client->displays = NULL;
		client->all_vars |= !client->vars;
	}
	if (group || strcmp(name, "all") == 0)
		return true;
	const struct display_config *display = (const struct display_config *)config_resolve(
		config, SECTION_DISPLAY, name, &client->section, "displays", error);
	if (display)
		client->allowed[display->index] = true;
	return display != NULL;
}

static bool check_vars(struct config *config, struct client_config *client, struct error *error)
{
	size_t most = strlen(client->vars) / 2 + 2;
	char *list = config_copy(config, client->vars, error);
	const char **end = client->var_names = config_allocate(config, most * sizeof(*end), error);

	if (!list || !end)
		return false;
	for (const char *name; (name = strsep(&list, " \t,"));) {
		if (!*name || strcmp(name, "none") == 0)
			continue;
		if (!var_check_name(name, error)) {
			config_blame(config, &client->section, "vars", error);
			return false;
		}
		client->all_vars |= strcmp(name, "all") == 0;
		*end++ = name;
	}
	return true;
}

static bool check_client(struct config *config, struct client_config *client, struct error *error)
{
	char *list = config_copy(config, client->displays ? client->displays : "all", error);

	if (!client->token_path && !client->user &&
	    !config_lends_rights(config, client->section.name))
		return REFUSE(client, NULL,
			      "[client %s] needs token_file, token_credential or user",
			      client->section.name);
	if (!list || (client->vars && !check_vars(config, client, error)) ||
	    (client->token_path && !check_token(config, client, error)))
		return false;
	for (const char *name; (name = strsep(&list, " \t,"));)
		if (*name && !allow(config, client, name, error))
			return false;
	CONFIG_EACH (const struct client_config, other, config, SECTION_CLIENT) {
		if (other == client)
			break;
		if ((client->token[0] && strcmp(client->token, other->token) == 0) ||
		    (client->user && str_same(client->user, other->user)))
			return REFUSE(client, NULL,
				      "client %s (line %d) has the same token or user",
				      other->section.name, other->section.line);
	}
	return true;
}

static const char *name_user(struct config *config, uid_t uid, struct error *error)
{
	struct passwd entry, *found = NULL;
	char buffer[PASSWD_BYTES], name[LIMIT_NAME + 1];

	if (getpwuid_r(uid, &entry, buffer, sizeof(buffer), &found) == 0 && found)
		str_format(name, sizeof(name), "%s", found->pw_name);
	else
		str_format(name, sizeof(name), "%lu", (unsigned long)uid);
	return config_copy(config, name, error);
}

/* A uid becomes its user's name, which is what a connection and its screens go by. */
static bool resolve_user(struct config *config, struct client_config *client, struct error *error)
{
	struct passwd entry, *found = NULL;
	char buffer[PASSWD_BYTES], *end;

	if (getpwnam_r(client->user, &entry, buffer, sizeof(buffer), &found) == 0 && found) {
		client->uid = found->pw_uid;
		return true;
	}
	long long uid = strtoll(client->user, &end, 10);
	if (*end || uid < 0 || uid >= (uid_t)-1)
		return true;
	client->uid = uid;
	return (client->user = name_user(config, (uid_t)uid, error)) != NULL;
}

bool config_check_access(struct config *config, struct error *error)
{
	struct daemon_config *daemon = (struct daemon_config *)config->sections[SECTION_DAEMON];

	CONFIG_EACH (struct client_config, client, config, SECTION_CLIENT)
		if (!check_client(config, client, error))
			return false;
	CONFIG_EACH (struct client_config, client, config, SECTION_CLIENT)
		if (client->user && !resolve_user(config, client, error))
			return false;
	if (daemon->anonymous < RIGHT_DRAW &&
	    !(config->own_user = name_user(config, geteuid(), error)))
		return false;
	if (!daemon->tls_cert != !daemon->tls_key)
		return REFUSE(daemon, daemon->tls_cert ? "tls_cert" : "tls_key",
			      "give both tls_cert and tls_key");
	if (daemon->http.length > 0 && !config_allows_http(config, &daemon->http, error)) {
		config_blame(config, &daemon->section, "http", error);
		return false;
	}
	return config_read_secret(config, &daemon->section, "tls_cert", &daemon->tls_cert, error) &&
	       config_read_secret(config, &daemon->section, "tls_key", &daemon->tls_key, error);
}
