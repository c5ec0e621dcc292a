/* Keeps the feeds in step with the configuration. */
#include "daemon/adapters/adapter.h"

#include <stdlib.h>
#include <string.h>

#include "base/arith.h"
#include "base/log.h"
#include "daemon/adapters/feeds/feed.h"
#include "daemon/adapters/feeds/fetcher.h"

static struct feed *feed_of(struct feed_status *status)
{
	return CONTAINER_OF(status, struct feed, status);
}

/* Takes it out of the list, if the same feed is there. */
static struct feed *take_twin(struct feed_list *list, const struct feed_config *config)
{
	struct feed_status *status;

	STAILQ_FOREACH(status, list, link)
	{
		if (strcmp(status->name, config->section.name) == 0 &&
		    strcmp(status->source, config->source) == 0 &&
		    strcmp(feed_of(status)->address, config->address) == 0) {
			STAILQ_REMOVE(list, status, feed_status, link);
			return feed_of(status);
		}
	}
	return NULL;
}

static void remove_var(struct daemon *daemon, const char *name)
{
	struct var *var = vars_find(&daemon->scene->vars, name);

	if (var)
		scene_remove_var(daemon->scene, var);
	daemon_settle(daemon);
}

static void destroy_all(struct daemon *daemon, struct feed_list *list, bool with_vars)
{
	for (struct feed_status *status = STAILQ_FIRST(list), *next; status; status = next) {
		next = STAILQ_NEXT(status, link);
		if (with_vars)
			remove_var(daemon, status->name);
		feed_destroy(feed_of(status));
	}
	STAILQ_INIT(list);
}

/* False if a feed is left out for want of memory. */
static bool configure(struct feeds *feeds)
{
	struct daemon *daemon = feeds->daemon;
	struct feed_list old = STAILQ_HEAD_INITIALIZER(old);
	struct feed_status *status;
	bool whole = true;

	STAILQ_CONCAT(&old, &daemon->feeds);
	CONFIG_EACH (const struct feed_config, config, daemon->config, SECTION_FEED) {
		struct feed *feed = take_twin(&old, config);

		if (feed || (feed = feed_create(feeds, config))) {
			feed->config = config;
			STAILQ_INSERT_TAIL(&daemon->feeds, &feed->status, link);
		}
		whole = whole && feed;
	}
	/* What another address said must not pass for what the new one says. */
	destroy_all(daemon, &old, true);
	STAILQ_FOREACH(status, &daemon->feeds, link)
	feed_start(feed_of(status));
	return whole;
}

void feeds_hear(struct daemon *daemon, const char *topic, const void *data, size_t size)
{
	struct feed_status *status;
	struct error error;

	STAILQ_FOREACH(status, &daemon->feeds, link)
	{
		struct feed *feed = feed_of(status);

		if (!str_same(feed->config->topic, topic))
			continue;
		intake_clear(&feed->intake);
		/* That is how MQTT takes back what it has retained. */
		if (size == 0)
			remove_var(daemon, status->name);
		else if (feed_gather(feed, data, size, &error))
			feed_received(feed, NULL);
		else
			feed_failed(feed, error.message, 0);
	}
}

void feeds_refused(struct daemon *daemon, const char *topic)
{
	struct feed_status *status;

	STAILQ_FOREACH(status, &daemon->feeds, link)
	if (str_same(feed_of(status)->config->topic, topic))
		feed_failed(feed_of(status), "the broker refuses the subscription", 0);
}

static bool start(void **state, struct daemon *daemon, const struct passed_sockets *passed,
		  struct error *error)
{
	struct feeds *feeds = *state = calloc(1, sizeof(*feeds));

	if (!feeds)
		return failure_memory(error);
	feeds->daemon = daemon;
	return configure(feeds) || failure_memory(error);
}

static void reloaded(void *state)
{
	if (!configure(state))
		log_error("out of memory, so a feed is left out");
}

static void stop(void *state)
{
	struct feeds *feeds = state;

	destroy_all(feeds->daemon, &feeds->daemon->feeds, false);
	file_finish(feeds);
	fetcher_destroy(feeds->fetcher);
	free(feeds);
}

const struct adapter feeds_adapter = {start, reloaded, stop};
