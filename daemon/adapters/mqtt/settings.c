#include "autoconfig.h"

#if HAVE_MOSQUITTO

#include "daemon/adapters/mqtt/settings.h"

#include <stdlib.h>
#include <string.h>

#include "base/arith.h"

#define AT(member) offsetof(struct mqtt_config, member)

static const size_t strings[] = {
	AT(broker),   AT(host),	   AT(node),	  AT(prefix),	AT(discovery), AT(username),
	AT(password), AT(ca_file), AT(cert_file), AT(key_file), AT(client),
};

static const char *string_at(const struct mqtt_config *config, size_t offset)
{
	return *(const char *const *)((const char *)config + offset);
}

struct mqtt_config *mqtt_settings_copy(const struct mqtt_config *config)
{
	size_t size = sizeof(*config);

	for (size_t i = 0; i < COUNT(strings); i++)
		if (string_at(config, strings[i]))
			size += strlen(string_at(config, strings[i])) + 1;
	struct mqtt_config *copy = malloc(size);
	if (!copy)
		return NULL;
	*copy = *config;
	char *end = (char *)(copy + 1);
	for (size_t i = 0; i < COUNT(strings); i++) {
		if (!string_at(config, strings[i]))
			continue;
		*(const char **)((char *)copy + strings[i]) = end;
		end = stpcpy(end, string_at(config, strings[i])) + 1;
	}
	return copy;
}

bool mqtt_settings_equal(const struct mqtt_config *a, const struct mqtt_config *b)
{
	for (size_t i = 0; i < COUNT(strings); i++)
		if (!str_same(string_at(a, strings[i]), string_at(b, strings[i])))
			return false;
	return a->port == b->port && a->tls == b->tls && a->keepalive == b->keepalive;
}

bool mqtt_settings_same_topics(const struct mqtt_config *a, const struct mqtt_config *b)
{
	return str_same(a->prefix, b->prefix) && str_same(a->node, b->node) &&
	       str_same(a->discovery, b->discovery);
}

struct topic mqtt_node_id(const struct mqtt_config *config)
{
	struct topic id;

	str_format(id.text, sizeof(id.text), "%s-%s", config->prefix, config->node);
	for (char *at = id.text; (at = strpbrk(at, "/."));)
		*at = '_';
	return id;
}

/* Every part is a name of limited length, so nothing is cut. */
PRINTF_LIKE(3, 0)
static struct topic join(const char *prefix, const char *node, const char *format, va_list args)
{
	struct topic topic;

	str_format(topic.text, sizeof(topic.text), "%s/%s/", prefix, node);
	size_t used = strlen(topic.text);
	str_vformat(topic.text + used, sizeof(topic.text) - used, format, args);
	return topic;
}

struct topic mqtt_topic(const struct mqtt_config *config, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	struct topic topic = join(config->prefix, config->node, format, args);
	va_end(args);
	return topic;
}

struct topic mqtt_fleet_topic(const struct mqtt_config *config, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	struct topic topic = join(config->prefix, MQTT_FLEET, format, args);
	va_end(args);
	return topic;
}

#endif
