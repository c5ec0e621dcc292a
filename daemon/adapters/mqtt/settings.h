/* [mqtt], in a form that outlasts the configuration; and the names that follow from it. */
#ifndef DAEMON_ADAPTERS_MQTT_SETTINGS_H
#define DAEMON_ADAPTERS_MQTT_SETTINGS_H

#include "daemon/adapters/mqtt/limits.h"
#include "daemon/config/config.h"

/* In place of a node's name in a topic. */
#define MQTT_FLEET "all"

struct topic {
	char text[LIMIT_MQTT_TOPIC_BYTES + 1];
};

/* One block, for free(). NULL for want of memory. */
struct mqtt_config *mqtt_settings_copy(const struct mqtt_config *config);

/* Whether a connection that was made with one will do for the other. */
bool mqtt_settings_equal(const struct mqtt_config *a, const struct mqtt_config *b);

/* Whether the two publish in the same places. */
bool mqtt_settings_same_topics(const struct mqtt_config *a, const struct mqtt_config *b);

/* PREFIX-NODE in letters, digits, - and _. */
struct topic mqtt_node_id(const struct mqtt_config *config);

/* PREFIX/NODE/ and the rest. */
struct topic mqtt_topic(const struct mqtt_config *config, const char *format, ...)
	PRINTF_LIKE(2, 3);
struct topic mqtt_fleet_topic(const struct mqtt_config *config, const char *format, ...)
	PRINTF_LIKE(2, 3);

#endif
