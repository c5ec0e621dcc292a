/* [feed]. No message quotes a URL, which may hold a key. */
#include <curl/curl.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "daemon/config/keys.h"
#include "daemon/scene/vars.h"

enum { EVERY_URL = 60, EVERY_FILE = 5, STALE_PERIODS = 3, TOPIC_BYTES = 512 };

static bool is_url(const char *text)
{
	CURLU *url = curl_url();
	bool good = (strncasecmp(text, "http://", strlen("http://")) == 0 ||
		     strncasecmp(text, "https://", strlen("https://")) == 0) &&
		    url && curl_url_set(url, CURLUPART_URL, text, 0) == CURLUE_OK;

	curl_url_cleanup(url);
	return good;
}

static bool check_url(struct config *config, struct feed_config *feed, struct error *error)
{
	if (!is_url(feed->url) || (feed->proxy && !is_url(feed->proxy)))
		return REFUSE(feed, is_url(feed->url) ? "proxy" : "url",
			      "this must be an http:// or https:// address, with %%20 for a space");
	if (feed->ca_file && access(feed->ca_file, R_OK) != 0)
		return REFUSE(feed, "ca_file", "%s cannot be read", feed->ca_file);
	if (!config_read_secret(config, &feed->section, "token_file", &feed->token, error))
		return false;
	if (!feed->token)
		return true;
	char *token = config_copy(config, feed->token + strspn(feed->token, " \t\n"), error);
	if (!token)
		return false;
	char *end = token;
	while (*end > ' ' && *end <= '~')
		end++;
	if (end == token || end[strspn(end, " \t\n")])
		return REFUSE(feed, "token_file", "a token is one word of ASCII characters");
	*end = '\0';
	feed->token = token;
	return true;
}

static bool is_under(const char *topic, const char *prefix, const char *node)
{
	char start[2 * LIMIT_NAME + sizeof("//")];

	str_format(start, sizeof(start), "%s/%s/", prefix, node);
	return strncmp(topic, start, strlen(start)) == 0;
}

static bool check_topic(const struct config *config, const struct feed_config *feed,
			struct error *error)
{
	const struct mqtt_config *mqtt = config_mqtt(config);
	char clean[TOPIC_BYTES + 1];

	if (!mqtt)
		return REFUSE(feed, "topic",
			      "a topic needs an [mqtt] section, which names the broker");
	str_format(clean, sizeof(clean), "%s", feed->topic);
	str_make_printable(clean);
	if (strcmp(clean, feed->topic) != 0 || strpbrk(clean, "+#"))
		return REFUSE(feed, "topic",
			      "a feed takes one topic of up to %d bytes, with no + or #",
			      TOPIC_BYTES);
	if (is_under(clean, mqtt->prefix, mqtt->node) || is_under(clean, mqtt->prefix, "all"))
		return REFUSE(feed, "topic", "the topics under %s/%s and %s/all are vfdd's own",
			      mqtt->prefix, mqtt->node, mqtt->prefix);
	return true;
}

static bool check_times(struct config *config, struct feed_config *feed, struct error *error)
{
	if (!config_has(&feed->section, "every"))
		feed->every = feed->url ? EVERY_URL : feed->file ? EVERY_FILE : 0;
	if (!config_has(&feed->section, "stale"))
		feed->stale = STALE_PERIODS * feed->every;
	if (feed->timeout == 0)
		return REFUSE(feed, "timeout", "a feed cannot wait for ever");
	config->line = config_line(&feed->section, "stale");
	return feed->stale == 0 || feed->stale > feed->every ||
	       config_warn(config, error,
			   "the variable will go between readings, which are %g s apart",
			   feed->every);
}

static bool check_feed(struct config *config, struct feed_config *feed, struct error *error)
{
	static const char *const for_urls[] = {"token_file", "ca_file", "proxy", NULL};

	if (!var_check_name(feed->section.name, error)) {
		config_blame(config, &feed->section, NULL, error);
		return false;
	}
	if (!!feed->url + !!feed->file + !!feed->topic != 1)
		return REFUSE(feed, NULL, "[feed %s] needs just one of url, file and topic",
			      feed->section.name);
	feed->source = feed->url ? "url" : feed->file ? "file" : "topic";
	feed->address = feed->url ? feed->url : feed->file ? feed->file : feed->topic;
	for (const char *const *key = for_urls; *key && !feed->url; key++)
		if (config_has(&feed->section, *key))
			return REFUSE(feed, *key, "%s is only for a url", *key);
	if (feed->file && strcmp(feed->file, "-") == 0)
		return REFUSE(feed, "file", "for a pipe, use vfdctl var NAME --follow");
	return (!feed->url || check_url(config, feed, error)) &&
	       (!feed->topic || check_topic(config, feed, error)) &&
	       check_times(config, feed, error);
}

bool config_check_feeds(struct config *config, struct error *error)
{
	int count = 0;

	CONFIG_EACH (struct feed_config, feed, config, SECTION_FEED) {
		if (++count > LIMIT_FEEDS)
			return REFUSE(feed, NULL, "the limit is %d feeds", LIMIT_FEEDS);
		if (!check_feed(config, feed, error))
			return false;
	}
	return true;
}
