/* libcurl on the event loop. Its own messages can quote the address, so none is passed on. */
#include "autoconfig.h"

#include <curl/curl.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/timer.h"
#include "daemon/adapters/feeds/feed.h"

#define LONGEST_REST (3600 * SEC)

enum { HTTP_OK = 200, HTTP_REDIRECTS = 300, HTTP_NOT_MODIFIED = 304 };

struct web {
	struct event_base *loop;
	CURLM *multi;
	struct event *timer;
	LIST_HEAD(, watch) watches;
};

struct watch {
	struct event *event;
	LIST_ENTRY(watch) link;
};

struct transfer {
	CURL *curl;
	struct curl_slist *headers;
	bool refused; /* by us, with `error` */
	struct error error;
};

static long number_of(const struct transfer *t, CURLINFO what)
{
	long number;

	return curl_easy_getinfo(t->curl, what, &number) == CURLE_OK ? number : 0;
}

/* Empty if there is none. */
static const char *header_of(const struct transfer *t, const char *name)
{
	struct curl_header *header;

	return curl_easy_header(t->curl, name, 0, CURLH_HEADER, -1, &header) == CURLHE_OK
		       ? header->value
		       : "";
}

static void note_validator(char line[FEED_HEADER_BYTES], const char *name, const char *value)
{
	if (!*value || strpbrk(value, "\r\n") ||
	    !str_format(line, FEED_HEADER_BYTES, "%s: %s", name, value))
		line[0] = '\0';
}

static void note_validators(struct validators *validators, const struct transfer *t)
{
	char date[FEED_HEADER_BYTES];

	str_format(date, sizeof(date), "%s", header_of(t, "Date"));
	note_validator(validators->etag, "If-None-Match", header_of(t, "ETag"));
	/* What changed in this very second may change again within it, and keep its date. */
	const char *modified = header_of(t, "Last-Modified");
	note_validator(validators->modified, "If-Modified-Since",
		       strcmp(modified, date) == 0 ? "" : modified);
}

static void explain(const struct feed *feed, CURLcode result, struct error *error)
{
	long cause = number_of(feed->transfer, CURLINFO_OS_ERRNO);

	if (result == CURLE_OPERATION_TIMEDOUT)
		error_set(error, ERR_TIMEOUT, "no whole answer came in %g s",
			  feed->config->timeout);
	else if (result == CURLE_PEER_FAILED_VERIFICATION)
		error_set(error, ERR_SYSTEM,
			  "the server's certificate is not trusted, is for another name, or is out "
			  "of "
			  "date by this machine's clock");
	else if (result == CURLE_UNSUPPORTED_PROTOCOL &&
		 number_of(feed->transfer, CURLINFO_REDIRECT_COUNT))
		error_set(error, ERR_SYSTEM, "a redirect leads out of HTTP, or from HTTPS to HTTP");
	else if (result == CURLE_COULDNT_CONNECT && cause)
		error_set(error, ERR_SYSTEM, "cannot connect: %s", strerror((int)cause));
	else
		error_set(error, ERR_SYSTEM, "%s", curl_easy_strerror(result));
}

static bool is_conditional(const struct feed *feed)
{
	return feed->held.etag[0] || feed->held.modified[0];
}

/* False with t->error. */
static bool is_reading(const struct feed *feed, CURLcode result, long status, const char *type)
{
	struct transfer *t = feed->transfer;

	if (t->refused)
		return false;
	if (result != CURLE_OK) {
		explain(feed, result, &t->error);
		return false;
	}
	if (status == HTTP_NOT_MODIFIED && is_conditional(feed))
		return true;
	if (status < HTTP_OK || status >= HTTP_REDIRECTS)
		return failure(&t->error, ERR_SYSTEM, "the server answered %ld", status);
	/* As from a hotel's portal. Scripts often give that type to JSON too, so the body decides.
	 */
	const char *body = feed->intake.data;
	size_t at = 0;
	while (at < feed->intake.size && strchr(" \t\r\n\xEF\xBB\xBF", body[at]))
		at++;
	return !strcasestr(type, "html") || at == feed->intake.size || body[at] != '<' ||
	       failure(&t->error, ERR_BAD_VALUE, "the server sent a web page, not JSON or text");
}

static void conclude(struct feed *feed, CURLcode result)
{
	struct transfer *t = feed->transfer;
	long status = number_of(t, CURLINFO_RESPONSE_CODE);
	char type[FEED_HEADER_BYTES];
	curl_off_t rest;

	str_format(type, sizeof(type), "%s", header_of(t, "Content-Type"));
	note_validators(&feed->offered, t);
	if (curl_easy_getinfo(t->curl, CURLINFO_RETRY_AFTER, &rest) != CURLE_OK || rest < 0)
		rest = 0;
	bool good = is_reading(feed, result, status, type);
	struct error error = t->error;
	web_cancel(feed);
	if (!good)
		feed_failed(feed, error.message, earlier(rest, LONGEST_REST / SEC) * SEC);
	else if (status == HTTP_NOT_MODIFIED)
		feed_unchanged(feed);
	else
		feed_received(feed, type);
}

static void act(struct web *web, curl_socket_t fd, int flags)
{
	const CURLMsg *message;
	int count;

	/* If it fails, the transfers meet their time-outs. */
	if (curl_multi_socket_action(web->multi, fd, flags, &count) != CURLM_OK)
		timer_set(web->timer, clock_mono() + SEC);
	while ((message = curl_multi_info_read(web->multi, &count))) {
		char *feed;

		if (message->msg == CURLMSG_DONE &&
		    curl_easy_getinfo(message->easy_handle, CURLINFO_PRIVATE, &feed) == CURLE_OK)
			conclude((struct feed *)feed, message->data.result);
	}
}

static void on_ready(evutil_socket_t fd, short what, void *context)
{
	act(context, fd,
	    (what & EV_READ ? CURL_CSELECT_IN : 0) | (what & EV_WRITE ? CURL_CSELECT_OUT : 0));
}

static void on_timer(evutil_socket_t fd, short what, void *context)
{
	act(context, CURL_SOCKET_TIMEOUT, 0);
}

static int set_timer(CURLM *multi, long milliseconds, void *context)
{
	const struct web *web = context;

	timer_set(web->timer, milliseconds < 0 ? NEVER : clock_mono() + milliseconds * MSEC);
	return 0;
}

static void unwatch(struct watch *watch)
{
	LIST_REMOVE(watch, link);
	timer_free(watch->event);
	free(watch);
}

/* A socket that cannot be watched leaves its transfer to time out; an error would end them all. */
static int set_watch(CURL *curl, curl_socket_t fd, int what, void *context, void *unused)
{
	struct web *web = context;
	struct watch *watch;

	LIST_FOREACH (watch, &web->watches, link)
		if (event_get_fd(watch->event) == fd)
			break;
	if (watch)
		unwatch(watch);
	if (what == CURL_POLL_REMOVE || !(watch = malloc(sizeof(*watch))))
		return 0;
	int events = (what & CURL_POLL_IN ? EV_READ : 0) | (what & CURL_POLL_OUT ? EV_WRITE : 0);
	watch->event = event_new(web->loop, fd, (short)(events | EV_PERSIST), on_ready, web);
	LIST_INSERT_HEAD(&web->watches, watch, link);
	if (!watch->event || event_add(watch->event, NULL) != 0)
		unwatch(watch);
	return 0;
}

void web_destroy(struct web *web)
{
	if (!web)
		return;
	(void)curl_multi_cleanup(web->multi); /* it fails only for want of a handle */
	for (struct watch *watch = LIST_FIRST(&web->watches), *next; watch; watch = next) {
		next = LIST_NEXT(watch, link);
		unwatch(watch);
	}
	timer_free(web->timer);
	free(web);
}

static struct web *web_create(struct event_base *loop)
{
	struct web *web =
		curl_global_init(CURL_GLOBAL_DEFAULT) == CURLE_OK ? malloc(sizeof(*web)) : NULL;

	if (!web)
		return NULL;
	*web = (struct web){loop, curl_multi_init(), evtimer_new(loop, on_timer, web)};
#define SET_MULTI(option, value) \
	(curl_multi_setopt(web->multi, CURLMOPT_##option, value) == CURLM_OK)
	if (web->multi && web->timer && SET_MULTI(SOCKETFUNCTION, set_watch) &&
	    SET_MULTI(SOCKETDATA, web) && SET_MULTI(TIMERFUNCTION, set_timer) &&
	    SET_MULTI(TIMERDATA, web))
		return web;
	web_destroy(web);
	return NULL;
}

static size_t on_data(char *data, size_t one, size_t size, void *context)
{
	struct feed *feed = context;
	struct transfer *t = feed->transfer;

	t->refused = !feed_gather(feed, data, size, &t->error);
	return t->refused ? 0 : size;
}

static bool add_header(struct transfer *t, const char *line)
{
	struct curl_slist *headers = *line ? curl_slist_append(t->headers, line) : t->headers;

	if (headers)
		t->headers = headers;
	return headers || !*line;
}

#define SET(option, value) (curl_easy_setopt(t->curl, CURLOPT_##option, value) == CURLE_OK)

/* The library keeps a token from any other host, port or scheme that a redirect leads to. */
static bool set_trust(struct transfer *t, const struct feed_config *config)
{
	bool secure = strncasecmp(config->url, "https:", strlen("https:")) == 0;

	return SET(PROTOCOLS_STR, "http,https") &&
	       SET(REDIR_PROTOCOLS_STR, secure ? "https" : "http,https") &&
	       SET(FOLLOWLOCATION, 1L) && SET(MAXREDIRS, (long)LIMIT_FEED_REDIRECTS) &&
	       SET(PROXY, config->proxy ? config->proxy : "") && SET(NOPROXY, "") &&
	       (!config->ca_file || (SET(CAINFO, config->ca_file) && SET(CAPATH, NULL))) &&
	       (!config->token ||
		(SET(HTTPAUTH, CURLAUTH_BEARER) && SET(XOAUTH2_BEARER, config->token)));
}

static bool prepare(struct transfer *t, struct feed *feed)
{
#if LIBCURL_VERSION_NUM >= 0x075700
	/* Or else a transfer that ends while its name is being looked up waits for the answer. */
	if (!SET(QUICK_EXIT, 1L))
		return false;
#endif
	return add_header(t, "Accept: application/json, */*;q=0.5") &&
	       add_header(t, feed->held.etag) && add_header(t, feed->held.modified) &&
	       SET(HTTPHEADER, t->headers) && SET(URL, feed->address) &&
	       set_trust(t, feed->config) && SET(USERAGENT, PACKAGE_NAME "/" PACKAGE_VERSION) &&
	       SET(ACCEPT_ENCODING, "") && SET(TIMEOUT_MS, (long)(1000 * feed->config->timeout)) &&
	       SET(NOSIGNAL, 1L) && SET(WRITEFUNCTION, on_data) && SET(WRITEDATA, feed) &&
	       SET(PRIVATE, feed);
}

void web_fetch(struct feed *feed)
{
	struct feeds *feeds = feed->feeds;

	if (!feeds->web)
		feeds->web = web_create(feeds->daemon->loop);
	struct transfer *t = feed->transfer = feeds->web ? calloc(1, sizeof(*t)) : NULL;
	if (t && (t->curl = curl_easy_init()) && prepare(t, feed) &&
	    curl_multi_add_handle(feeds->web->multi, t->curl) == CURLM_OK)
		return;
	web_cancel(feed);
	feed_failed(feed, "libcurl cannot start the request", 0);
}

void web_cancel(struct feed *feed)
{
	struct transfer *t = feed->transfer;

	if (!t)
		return;
	/* It fails only for a handle that was never added. */
	(void)curl_multi_remove_handle(feed->feeds->web->multi, t->curl);
	curl_easy_cleanup(t->curl);
	curl_slist_free_all(t->headers);
	free(t);
	feed->transfer = NULL;
}
