/* [lcdproc] and [mqtt]. */
#include "autoconfig.h"

#include <string.h>
#include <unistd.h>

#include "daemon/config/keys.h"

enum { HOST_NAME_BYTES = 256 };

static bool check_lcdproc(struct config *config, struct lcdproc_config *lcd, struct error *error)
{
	const struct display_config *display = (const struct display_config *)config_resolve(
		config, SECTION_DISPLAY, lcd->section.name, &lcd->section, NULL, error);

	if (!display)
		return false;
	if (lcd->listen.length > 0 && !endpoint_is_loopback(&lcd->listen) &&
	    !config_daemon(config)->open)
		return REFUSE(lcd, "listen",
			      "LCDproc has no passwords, so beyond loopback anybody could draw on "
			      "this sign; say open = yes in [daemon]");
	if (!lcd->client)
		return config_daemon(config)->anonymous >= RIGHT_DRAW || lcd->listen.length == 0 ||
		       REFUSE(lcd, NULL,
			      "anonymous callers may not draw, so this needs client = NAME");
	const struct client_config *client = (const struct client_config *)config_resolve(
		config, SECTION_CLIENT, lcd->client, &lcd->section, "client", error);
	if (client && (client->right == 0 || !client->allowed[display->index] ||
		       client->max_layer < lcd->layer))
		return REFUSE(lcd, "client", "client %s may not draw on layer %d of %s",
			      lcd->client, lcd->layer, lcd->section.name);
	return client != NULL;
}

static bool split_broker(struct config *config, struct mqtt_config *mqtt, struct error *error)
{
	char *host = config_copy(config, mqtt->broker, error);

	if (!host)
		return false;
	bool v6 = host[0] == '[';
	char *end = host + strcspn(host, v6 ? "]" : ":"), *port = end + (v6 && *end);
	mqtt->port = mqtt->tls ? MQTT_TLS_PORT : MQTT_PORT;
	if (end == host + v6 || (v6 && !*end) ||
	    (*port && !(*port == ':' && str_to_int(port + 1, 1, UINT16_MAX, &mqtt->port))))
		return REFUSE(mqtt, "broker", "broker must be HOST or HOST:PORT, not \"%s\"",
			      mqtt->broker);
	*end = '\0';
	mqtt->host = host + v6;
	return true;
}

static bool is_made_of(const char *text, const char *besides)
{
	static const char plain[] =
		"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-";

	for (const char *at = text; *at; at++)
		if (!strchr(plain, *at) && (at == text || !at[1] || !strchr(besides, *at)))
			return false;
	return *text && strlen(text) <= LIMIT_NAME;
}

static bool check_topics(struct config *config, struct mqtt_config *mqtt, struct error *error)
{
	char name[HOST_NAME_BYTES] = "";

	if (!mqtt->node && gethostname(name, sizeof(name) - 1) != 0)
		return REFUSE(mqtt, NULL, "this machine has no name, so [mqtt] needs node = ...");
	name[strcspn(name, ".")] = '\0';
	if (!mqtt->node && !(mqtt->node = config_copy(config, name, error)))
		return false;
	if (!is_made_of(mqtt->node, "") || strcmp(mqtt->node, "all") == 0)
		return REFUSE(mqtt, "node",
			      "node must be up to %d letters, digits, - and _, and not \"all\"",
			      LIMIT_NAME);
	if (!is_made_of(mqtt->prefix, "/.") ||
	    (mqtt->discovery && !is_made_of(mqtt->discovery, "/.")))
		return REFUSE(mqtt, is_made_of(mqtt->prefix, "/.") ? "discovery" : "prefix",
			      "a prefix is up to %d letters, digits, - and _, with / and . between",
			      LIMIT_NAME);
	return true;
}

static bool check_mqtt(struct config *config, struct mqtt_config *mqtt, struct error *error)
{
	if (!HAVE_MOSQUITTO)
		return REFUSE(mqtt, NULL, "this vfdd was built without libmosquitto");
	if (mqtt->password && !mqtt->username)
		return REFUSE(mqtt, "password_file", "this needs username too");
	if (!mqtt->cert_file != !mqtt->key_file)
		return REFUSE(mqtt, mqtt->cert_file ? "cert_file" : "key_file",
			      "give both cert_file and key_file");
	if ((mqtt->ca_file || mqtt->cert_file) && config_has(&mqtt->section, "tls") && !mqtt->tls)
		return REFUSE(mqtt, "tls", "certificates are of no use without TLS");
	mqtt->tls |= mqtt->ca_file || mqtt->cert_file;
	return split_broker(config, mqtt, error) && check_topics(config, mqtt, error) &&
	       (!mqtt->client || config_resolve(config, SECTION_CLIENT, mqtt->client,
						&mqtt->section, "client", error)) &&
	       config_read_secret(config, &mqtt->section, "password_file", &mqtt->password, error);
}

bool config_lends_rights(const struct config *config, const char *client)
{
	CONFIG_EACH (const struct lcdproc_config, lcd, config, SECTION_LCDPROC)
		if (str_same(lcd->client, client))
			return true;
	return config_mqtt(config) && str_same(config_mqtt(config)->client, client);
}

bool config_check_adapters(struct config *config, struct error *error)
{
	struct mqtt_config *mqtt = (struct mqtt_config *)config->sections[SECTION_MQTT];

	CONFIG_EACH (struct lcdproc_config, lcd, config, SECTION_LCDPROC)
		if (!check_lcdproc(config, lcd, error))
			return false;
	return !mqtt || check_mqtt(config, mqtt, error);
}
