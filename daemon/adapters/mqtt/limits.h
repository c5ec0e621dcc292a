/* The MQTT adapter's own limits. docs/mqtt.md has the same table. */
#ifndef DAEMON_ADAPTERS_MQTT_LIMITS_H
#define DAEMON_ADAPTERS_MQTT_LIMITS_H

enum {
	/* Above LIMIT_MESSAGE_BYTES, so that a payload that is a little too large gets an error. */
	LIMIT_MQTT_PACKET_BYTES = 24 << 20,
	LIMIT_MQTT_OUTPUT_BYTES = 8 << 20,
	LIMIT_MQTT_SETTINGS_BYTES = 16 << 10,
	LIMIT_MQTT_TOPIC_BYTES = 512,
	LIMIT_MQTT_GREETING_SECONDS = 10,
	LIMIT_MQTT_RETRY_SECONDS = 30,
	LIMIT_MQTT_DIALS = 4,
	/* With our standing subscriptions, it is within the 50 that AWS IoT Core allows. */
	LIMIT_MQTT_QUESTIONS = 32,
};

#endif
