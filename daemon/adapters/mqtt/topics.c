/* The topics that feeds listen to. None of them is under our own. */
#include "autoconfig.h"

#if HAVE_MOSQUITTO

#include "base/log.h"
#include "daemon/adapters/adapter.h"
#include "daemon/adapters/mqtt/mqtt.h"

static bool is_wanted(const struct config *config, const char *topic)
{
	CONFIG_EACH (const struct feed_config, feed, config, SECTION_FEED)
		if (str_same(feed->topic, topic))
			return true;
	return false;
}

void topics_subscribe(struct mqtt *mqtt)
{
	const char *topic;
	json_t *id;

	/* One that is given up stays known, since its messages may be on their way. */
	json_object_foreach (mqtt->topics, topic, id) {
		if (json_integer_value(id) && !is_wanted(mqtt->daemon->config, topic) &&
		    json_integer_set(id, 0) == 0)
			broker_unsubscribe(mqtt->broker, topic);
	}
	CONFIG_EACH (const struct feed_config, feed, mqtt->daemon->config, SECTION_FEED)
		if (feed->topic &&
		    json_object_set_new(mqtt->topics, feed->topic,
					json_integer(broker_subscribe(mqtt->broker, feed->topic,
								      REPLAY_MARKED))) != 0)
			log_error("feed %s: out of memory", feed->section.name);
}

bool topics_receive(struct mqtt *mqtt, const struct mqtt_message *message)
{
	if (!json_object_get(mqtt->topics, message->topic))
		return false;
	if (message->data || message->size == 0)
		feeds_hear(mqtt->daemon, message->topic, message->data, message->size);
	else
		report_error(mqtt, message->topic, &message->fault);
	return true;
}

void topics_refused(struct mqtt *mqtt, int subscription)
{
	const char *topic;
	json_t *id;

	json_object_foreach (mqtt->topics, topic, id)
		if (json_integer_value(id) == subscription)
			feeds_refused(mqtt->daemon, topic);
}

#endif
