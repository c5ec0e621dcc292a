#include <math.h>
#include <string.h>

#include "base/json.h"
#include "daemon/api/vars.h"

const struct feed_status *feed_find(const struct daemon *daemon, const char *name)
{
	const struct feed_status *feed;

	STAILQ_FOREACH(feed, &daemon->feeds, link)
	if (strcmp(feed->name, name) == 0)
		break;
	return feed;
}

const char *feed_trouble(const struct daemon *daemon, const struct feed_status *feed)
{
	if (strcmp(feed->source, "topic") == 0 && !daemon->broker.connected)
		return "the broker is not connected";
	return feed->error[0] ? feed->error : NULL;
}

static const char *state_of(const struct daemon *daemon, const struct feed_status *feed)
{
	if (feed->readings > 0 && !vars_find(&daemon->scene->vars, feed->name))
		return "stale";
	if (feed_trouble(daemon, feed))
		return "failing";
	return feed->readings > 0 ? "ok" : "waiting";
}

json_t *feed_json(const struct daemon *daemon, const struct feed_status *feed)
{
	json_t *json = json_pack("{ss ss ss? sI sI}", "source", feed->source, "state",
				 state_of(daemon, feed), "last_error", feed_trouble(daemon, feed),
				 "readings", (json_int_t)feed->readings, "failures",
				 (json_int_t)feed->failures);

	if (feed->readings > 0)
		json_put(&json, "age",
			 json_real(round(1000 * nsec_to_seconds(clock_mono() - feed->read_at)) /
				   1000));
	return json;
}

json_t *feeds_json(struct call *call)
{
	const struct feed_status *feed;
	json_t *feeds = json_object();

	STAILQ_FOREACH(feed, &call->daemon->feeds, link)
	if (caller_may_use_var(call->daemon, call->caller, feed->name))
		json_put(&feeds, feed->name, feed_json(call->daemon, feed));
	return feeds;
}
