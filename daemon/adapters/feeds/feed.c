#include "daemon/adapters/feeds/feed.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/arith.h"
#include "base/log.h"
#include "base/loose.h"
#include "base/timer.h"

/* A server that fails is tried soon at first, as the network may only just be coming up. */
#define FIRST_RETRY (5 * SEC)
#define LONG_RETRY (300 * SEC)

enum { MOST_DOUBLINGS = 20, MOST_PERIODS = 8 };

static nsec period(const struct feed *feed)
{
	return nsec_from_seconds(feed->config->every);
}

static nsec back_off(const struct feed *feed)
{
	nsec every = period(feed) ? period(feed) : LONG_RETRY;
	nsec most = later(every, earlier(MOST_PERIODS * every, LONG_RETRY));

	if (!feed->config->url)
		return earlier(every, FIRST_RETRY);
	return earlier(most, earlier(every, FIRST_RETRY)
				     << min_int(feed->misses - 1, MOST_DOUBLINGS));
}

void feed_failed(struct feed *feed, const char *cause, nsec rest)
{
	struct feed_status *status = &feed->status;

	if (!status->error[0])
		log_warning("feed %s: %s", status->name, cause);
	str_format(status->error, sizeof(status->error), "%s", cause);
	str_make_printable(status->error);
	status->failures++;
	feed->misses += feed->misses <= MOST_DOUBLINGS;
	intake_clear(&feed->intake);
	if (!feed->config->topic)
		timer_set(feed->timer, clock_mono() + later(rest, back_off(feed)));
}

static bool set_var(struct feed *feed, json_t *value, nsec read_at, struct error *error)
{
	struct daemon *daemon = feed->feeds->daemon;
	nsec stale = nsec_from_seconds(feed->config->stale);
	struct var_entry entry = {value, VAR_FED, read_at, stale ? read_at + stale : NEVER, NEVER};
	bool ok = scene_set_var(daemon->scene, feed->status.name, entry, error);

	daemon_settle(daemon);
	return ok;
}

static void accept_value(struct feed *feed, json_t *value)
{
	struct feed_status *status = &feed->status;
	nsec now = clock_mono();
	struct error error;

	if (!set_var(feed, value, now, &error)) {
		feed_failed(feed, error.message, 0);
		return;
	}
	if (status->error[0])
		log_line("feed %s has a good reading again", status->name);
	status->error[0] = '\0';
	status->readings++;
	status->read_at = now;
	json_incref(value);
	json_decref(feed->last);
	feed->last = value;
	feed->held = feed->offered;
	feed->misses = 0;
	intake_clear(&feed->intake);
	timer_set(feed->timer,
		  period(feed) && !feed->config->topic ? feed->began + period(feed) : NEVER);
}

void feed_unchanged(struct feed *feed)
{
	feed->offered = feed->held;
	accept_value(feed, feed->last);
}

/* A new reference to what the reading is worth; NULL means `*fault`. */
static json_t *judge(const struct feed *feed, json_t *value, const char **fault)
{
	const char *text = json_string_value(value);
	double number = json_number_value(value), scale = feed->config->scale;
	char digits[32];

	*fault = "the reading is empty";
	if (json_is_null(value) || (text && !text[strspn(text, " \t\n")]))
		return NULL;
	/* A server in trouble may say so with a 200. What a topic is sent has been meant. */
	*fault = "the reading is text, where the last was a JSON object or array";
	if (text && !feed->config->topic &&
	    (json_is_object(feed->last) || json_is_array(feed->last)))
		return NULL;
	if (scale == 0)
		return json_incref(value);
	*fault = "the reading is not a number that can be scaled";
	if (text ? !loose_number(text, NULL, &number) : !json_is_number(value))
		return NULL;
	/* Fifteen digits leave out the noise of the product. */
	str_format(digits, sizeof(digits), "%.15g", number * scale);
	return json_loads(digits, JSON_DECODE_ANY, NULL);
}

static void on_read(struct intake *intake, json_t *json, const struct error *error)
{
	struct feed *feed = CONTAINER_OF(intake, struct feed, intake);
	char cause[sizeof(error->message)];
	const char *fault = cause;

	if (!json) {
		/* The parser quotes what it stopped at, which could be anything. */
		const char *quote = strstr(error->message, " near '");

		str_format(cause, sizeof(cause), "a bad reading: %.*s",
			   (int)(quote ? (size_t)(quote - error->message) : strlen(error->message)),
			   error->message);
	}
	json_t *value = json ? judge(feed, json, &fault) : NULL;
	if (value)
		accept_value(feed, value);
	else
		feed_failed(feed, fault, 0);
	json_decref(value);
	json_decref(json);
}

void feed_received(struct feed *feed, const char *type)
{
	if (feed->intake.size == 0)
		feed_failed(feed, "the reading is empty", 0);
	else
		/* Many a server calls its JSON text, so only the claim to be JSON is believed. */
		intake_read_value(&feed->intake, type && strcasestr(type, "json") ? type : NULL,
				  on_read);
}

bool feed_gather(struct feed *feed, const void *data, size_t size, struct error *error)
{
	if (feed->intake.size + size > LIMIT_FEED_BYTES)
		return failure(error, ERR_TOO_LARGE,
			       "the reading is larger than the limit of %d KiB",
			       LIMIT_FEED_BYTES >> 10);
	return intake_add(&feed->intake, data, size, error);
}

static void on_timer(evutil_socket_t fd, short what, void *context)
{
	struct feed *feed = context;

	feed->began = clock_mono();
	if (feed->config->url)
		web_fetch(feed);
	else
		file_fetch(feed);
}

static void cancel(struct feed *feed)
{
	web_cancel(feed);
	file_cancel(feed);
	intake_clear(&feed->intake);
}

void feed_start(struct feed *feed)
{
	const struct var *var = vars_find(&feed->feeds->daemon->scene->vars, feed->status.name);
	struct error error;

	cancel(feed);
	feed->misses = 0;
	feed->held = (struct validators){0};
	json_decref(feed->last);
	feed->last = NULL;
	/* What is there already, perhaps from a client, goes stale by the new settings. */
	if (var &&
	    !set_var(feed, var->entry.value,
		     var->entry.origin == VAR_FED ? var->entry.written : clock_mono(), &error))
		log_warning("feed %s: %s", feed->status.name, error.message);
	timer_set(feed->timer, feed->config->topic ? NEVER : 0);
}

struct feed *feed_create(struct feeds *feeds, const struct feed_config *config)
{
	struct feed *feed = malloc(sizeof(*feed));

	if (!feed)
		return NULL;
	*feed = (struct feed){
		.status.source = config->source,
		.feeds = feeds,
		.address = strdup(config->address),
		.timer = evtimer_new(feeds->daemon->loop, on_timer, feed),
		.intake = {feeds->daemon},
	};
	str_format(feed->status.name, sizeof(feed->status.name), "%s", config->section.name);
	if (feed->address && feed->timer)
		return feed;
	feed_destroy(feed);
	return NULL;
}

void feed_destroy(struct feed *feed)
{
	cancel(feed);
	timer_free(feed->timer);
	json_decref(feed->last);
	free(feed->address);
	free(feed);
}
