/* MQTT messages, with no broker. Each line is a topic, a space, and a payload. */
#include "autoconfig.h"

#include "tests/fuzz/fuzz.h"

#if HAVE_MOSQUITTO

#include "daemon/adapters/adapter.h"
#include "daemon/adapters/mqtt/mqtt.h"
#include "tests/inside.h"

static struct daemon inside;
static void *adapter;

static void start(void)
{
	static struct mqtt_config config = {
		.broker = "unused", .host = "unused", .node = "n", .prefix = "vfdd"};
	struct error error;

	inside_start(&inside);
	inside.config->sections[SECTION_MQTT] = &config.section;
	if (!mqtt_adapter.start(&adapter, &inside, NULL, &error))
		abort();
	broker_close(((struct mqtt *)adapter)->broker);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	if (!adapter)
		start();
	struct mqtt *mqtt = adapter;
	mirror_begin(mqtt);
	for (const uint8_t *end; (end = memchr(data, '\n', size)); data = end + 1) {
		const uint8_t *space = memchr(data, ' ', (size_t)(end - data));
		const uint8_t *payload = space ? space + 1 : end;
		char *topic = strndup((const char *)data, (size_t)((space ? space : end) - data));
		size_t length = (size_t)(end - payload);
		struct mqtt_message message = {topic, "", length ? malloc(length + 1) : NULL,
					       length, size % 2};

		if (message.data)
			memcpy(message.data, payload, length);
		if (topic && (message.data || !length))
			backlog_receive(mqtt, &message);
		free(message.data);
		while (!STAILQ_EMPTY(&mqtt->backlog.held))
			if (event_base_loop(inside.loop, EVLOOP_ONCE) < 0)
				abort();
		free(topic);
		size -= (size_t)(end + 1 - data);
	}
	inside_draw(&inside);
	for (int i = 0; i < MQTT_SOURCES; i++)
		scene_remove_client(inside.scene, mqtt->callers[i].name);
	daemon_settle(&inside);
	return 0;
}

#else

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	return 0;
}

#endif
