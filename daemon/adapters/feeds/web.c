/* A feed's request. libcurl's own messages can quote the address, so none is passed on. */
#include "autoconfig.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "daemon/adapters/feeds/feed.h"
#include "daemon/adapters/feeds/fetcher.h"

#define LONGEST_REST (3600 * SEC)

enum { HTTP_OK = 200, HTTP_REDIRECTS = 300, HTTP_NOT_MODIFIED = 304 };

struct transfer {
	struct fetch fetch;
	struct feed *feed; /* NULL once it is not wanted */
	struct curl_slist *headers;
	char *body; /* it is cut once it is past the limit */
	size_t size;
	struct error error;
};

static long number_of(const struct transfer *t, CURLINFO what)
{
	long number;

	return curl_easy_getinfo(t->fetch.curl, what, &number) == CURLE_OK ? number : 0;
}

/* Empty if there is none. */
static const char *header_of(const struct transfer *t, const char *name)
{
	struct curl_header *header;

	return curl_easy_header(t->fetch.curl, name, 0, CURLH_HEADER, -1, &header) == CURLHE_OK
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
static bool is_reading(struct feed *feed, CURLcode result, long status, const char *type)
{
	struct transfer *t = feed->transfer;

	if (t->size > 0 && !feed_gather(feed, t->body, t->size, &t->error))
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
	if (curl_easy_getinfo(t->fetch.curl, CURLINFO_RETRY_AFTER, &rest) != CURLE_OK || rest < 0)
		rest = 0;
	bool good = is_reading(feed, result, status, type);
	feed->transfer = NULL;
	if (!good)
		feed_failed(feed, t->error.message, earlier(rest, LONGEST_REST / SEC) * SEC);
	else if (status == HTTP_NOT_MODIFIED)
		feed_unchanged(feed);
	else
		feed_received(feed, type);
}

static void destroy(struct transfer *t)
{
	curl_easy_cleanup(t->fetch.curl);
	curl_slist_free_all(t->headers);
	free(t->body);
	free(t);
}

static void on_done(struct fetch *fetch)
{
	struct transfer *t = (struct transfer *)fetch;

	if (t->feed)
		conclude(t->feed, fetch->result);
	destroy(t);
}

/* On the fetcher's thread. */
static size_t on_data(char *data, size_t one, size_t size, void *context)
{
	struct transfer *t = context;
	char *grown = t->size <= LIMIT_FEED_BYTES ? realloc(t->body, t->size + size + 1) : NULL;

	if (!grown)
		return 0;
	memcpy(grown + t->size, data, size);
	t->body = grown;
	t->size += size;
	return t->size <= LIMIT_FEED_BYTES ? size : 0;
}

static bool add_header(struct transfer *t, const char *line)
{
	struct curl_slist *headers = *line ? curl_slist_append(t->headers, line) : t->headers;

	if (headers)
		t->headers = headers;
	return headers || !*line;
}

#define SET(option, value) (curl_easy_setopt(t->fetch.curl, CURLOPT_##option, value) == CURLE_OK)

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
	       SET(NOSIGNAL, 1L) && SET(WRITEFUNCTION, on_data) && SET(WRITEDATA, t);
}

void web_fetch(struct feed *feed)
{
	struct feeds *feeds = feed->feeds;

	if (!feeds->fetcher)
		feeds->fetcher = fetcher_create(feeds->daemon->loop);
	struct transfer *t = feeds->fetcher ? calloc(1, sizeof(*t)) : NULL;
	if (t && (t->fetch.curl = curl_easy_init()) && prepare(t, feed)) {
		t->fetch.done = on_done;
		t->feed = feed;
		feed->transfer = t;
		fetcher_add(feeds->fetcher, &t->fetch);
		return;
	}
	if (t)
		destroy(t);
	feed_failed(feed, "libcurl cannot start the request", 0);
}

void web_cancel(struct feed *feed)
{
	struct transfer *t = feed->transfer;

	if (!t)
		return;
	feed->transfer = NULL;
	t->feed = NULL;
	fetcher_cancel(feed->feeds->fetcher, &t->fetch);
}
