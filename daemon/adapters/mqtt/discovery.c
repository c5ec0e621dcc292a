/*
 * Home Assistant's MQTT discovery: each display is a device with four entities. Their templates
 * speak our ordinary topics, so nothing else here knows of Home Assistant.
 */
#include "autoconfig.h"

#if HAVE_MOSQUITTO

#include "base/arith.h"
#include "base/json.h"
#include "daemon/adapters/mqtt/mqtt.h"

/* In these, ~ is PREFIX/NODE/DISPLAY. Text goes as JSON, so that none is mistaken for it. */

static json_t *text_entity(void)
{
	return json_pack("{ss ss ss sb ss ss}", "name", "Text", "command_topic",
			 "~/screens/" MQTT_TEXT_SCREEN, "command_template",
			 "{% if value %}{\"text\": {{ value | tojson }} }{% endif %}", "retain",
			 true, "state_topic", "~/state", "value_template",
			 "{{ value_json.text[:255] }}");
}

static json_t *notify_entity(void)
{
	return json_pack("{ss ss ss}", "name", "Notification", "command_topic", "~/notify",
			 "command_template", "{\"text\": {{ value | tojson }} }");
}

static json_t *light_entity(void)
{
	/* It says what the glass does, which the night or idleness may have put out. */
	json_t *light = json_pack("{ss ss ss ss ss ss}", "name", "Light", "command_topic", "~/set",
				  "payload_on", "ON", "payload_off", "OFF", "state_topic",
				  "~/state", "state_value_template",
				  "{{ 'ON' if value_json.light.power and "
				  "value_json.light.brightness > 0 else 'OFF' }}");

	json_put(&light, "brightness_scale", json_integer(100));
	json_put(&light, "brightness_command_topic", json_string("~/set"));
	json_put(&light, "brightness_command_template",
		 json_string("{\"brightness\": {{ value }} }"));
	json_put(&light, "brightness_state_topic", json_string("~/state"));
	json_put(&light, "brightness_value_template",
		 json_string("{{ value_json.light.brightness }}"));
	return light;
}

static json_t *connectivity_entity(void)
{
	return json_pack("{ss ss ss ss ss}", "name", "Module", "device_class", "connectivity",
			 "entity_category", "diagnostic", "state_topic", "~/state",
			 "value_template", "{{ 'ON' if value_json.online else 'OFF' }}");
}

static const struct entity {
	const char *component;
	json_t *(*describe)(void);
} entities[] = {
	{"text", text_entity},
	{"notify", notify_entity},
	{"light", light_entity},
	{"binary_sensor", connectivity_entity},
};

static struct topic config_topic(const struct mqtt_config *config, const struct entity *entity,
				 const char *display)
{
	struct topic topic;

	str_format(topic.text, sizeof(topic.text), "%s/%s/%s/", config->discovery,
		   entity->component, mqtt_node_id(config).text);
	/* A display's name may have dots, and an object id may not. */
	for (const char *at = display; *at; at++)
		str_append(topic.text, sizeof(topic.text), *at == '.' ? "_%x" : "%c", *at);
	str_append(topic.text, sizeof(topic.text), "/config");
	return topic;
}

static json_t *describe(const struct mqtt_config *config, const struct entity *entity,
			const struct sign *sign)
{
	struct topic base = mqtt_topic(config, "%s", sign_name(sign));
	json_t *json = entity->describe();

	json_put(&json, "~", json_string(base.text));
	json_put(&json, "unique_id", json_sprintf("%s/%s", base.text, entity->component));
	json_put(&json, "availability_topic", json_string(mqtt_topic(config, "availability").text));
	json_put(&json, "device",
		 json_pack("{s[s] ss++ ss ss}", "identifiers", base.text, "name", config->node, " ",
			   sign_name(sign), "manufacturer", "Noritake Itron", "model",
			   sign->model.name));
	json_put(&json, "origin",
		 json_pack("{ss ss}", "name", "vfdd", "sw_version", PACKAGE_VERSION));
	return json;
}

void discovery_announce(struct mqtt *mqtt, const struct sign *sign)
{
	for (size_t i = 0; mqtt->config->discovery && i < COUNT(entities); i++) {
		json_t *json = describe(mqtt->config, &entities[i], sign);

		broker_publish_json(mqtt->broker,
				    config_topic(mqtt->config, &entities[i], sign_name(sign)).text,
				    json, true);
		json_decref(json);
	}
}

void discovery_retract(struct mqtt *mqtt, const char *display)
{
	for (size_t i = 0; mqtt->config->discovery && i < COUNT(entities); i++)
		broker_publish(mqtt->broker, config_topic(mqtt->config, &entities[i], display).text,
			       "", true);
}

#endif
