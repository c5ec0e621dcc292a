/* `vfdctl -u URL`: JSON-RPC over POST, and server-sent events, through libcurl. */
#include <curl/curl.h>
#include <event2/buffer.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/decode.h"
#include "base/file.h"
#include "client/ctl/ctl.h"
#include "client/ctl/remote_deadline.h"

enum { URL_MAX = 1024, HEADER_MAX = 1024, REPLY_MAX = 32 << 20, CONNECT_SECONDS = 10 };

struct transfer {
	struct ctl *ctl;
	CURL *curl;
	struct curl_slist *headers;
	struct evbuffer *body;
	event_fn *handle;
	void *context;
	bool failed;
	int patience;
	nsec began;
};

static long status_of(const struct transfer *t)
{
	long status = 0;

	return curl_easy_getinfo(t->curl, CURLINFO_RESPONSE_CODE, &status) == CURLE_OK ? status : 0;
}

static bool take_events(struct transfer *t)
{
	static const char prefix[] = "data: ";
	bool ok = true;
	size_t length;

	for (char *line; ok && (line = evbuffer_readln(t->body, &length, EVBUFFER_EOL_CRLF));
	     free(line)) {
		if (strncmp(line, prefix, strlen(prefix)) != 0)
			continue;
		json_t *event = json_parse(line + strlen(prefix), length - strlen(prefix),
					   CTL_JSON_DEPTH, &t->ctl->error);
		ok = event && t->handle(t->ctl, event, t->context);
		json_decref(event);
	}
	return ok;
}

static size_t on_data(char *data, size_t one, size_t size, void *context)
{
	struct transfer *t = context;

	if (evbuffer_add(t->body, data, size) != 0 || evbuffer_get_length(t->body) > REPLY_MAX)
		t->failed = !failure(&t->ctl->error, ERR_TOO_LARGE, "the reply is too large");
	else if (t->handle && status_of(t) == 200)
		t->failed = !take_events(t);
	return t->failed ? 0 : size;
}

/* Once a stream has begun, it may be quiet for as long as it likes. */
static int on_progress(void *context, curl_off_t a, curl_off_t b, curl_off_t c, curl_off_t d)
{
	struct transfer *t = context;

	if (clock_mono() - t->began > t->patience * MSEC && !(t->handle && status_of(t) == 200))
		t->failed = !remote_timed_out(t->ctl, t->patience);
	return t->failed;
}

static bool add_header(struct transfer *t, const char *start, const char *value)
{
	char line[HEADER_MAX];

	if (!str_format(line, sizeof(line), "%s%s", start, value) || strpbrk(value, "\r\n"))
		return failure(&t->ctl->error, ERR_BAD_VALUE,
			       "a token or name must be one short line");
	struct curl_slist *headers = curl_slist_append(t->headers, line);
	if (headers)
		t->headers = headers;
	return headers || failure_memory(&t->ctl->error);
}

/* A token is never an argument, where other users could read it. */
static bool add_token(struct transfer *t)
{
	const char *given = getenv("VFD_TOKEN");

	if (!t->ctl->token_file)
		return !given || add_header(t, "Authorization: Bearer ", given);
	char *token = file_read_text(t->ctl->token_file, HEADER_MAX, &t->ctl->error);
	if (token)
		decode_trim_newlines(token);
	bool ok = token && add_header(t, "Authorization: Bearer ", token);
	free(token);
	return ok;
}

static bool fetch(struct transfer *t, const char *route, const char *body)
{
	const char *base = t->ctl->url;
	char url[URL_MAX], cause[CURL_ERROR_SIZE] = "";
	size_t length = strlen(base);

	t->began = clock_mono();
	t->curl = curl_easy_init();
	t->body = evbuffer_new();
	if (!t->curl || !t->body)
		return failure_memory(&t->ctl->error);
	if (!add_header(t, "Vfd-Client: ", t->ctl->identity) || !add_token(t))
		return false;
	str_format(url, sizeof(url), "%.*s%s",
		   (int)length - (length > 0 && base[length - 1] == '/'), base, route);
#define SET(option, value) (curl_easy_setopt(t->curl, CURLOPT_##option, value) == CURLE_OK)
	bool ok = SET(URL, url) && SET(PROXY, "") && SET(PROTOCOLS_STR, "http,https") &&
		  SET(ERRORBUFFER, cause) && SET(CONNECTTIMEOUT, (long)CONNECT_SECONDS) &&
		  SET(TCP_KEEPALIVE, 1L) && SET(HTTPHEADER, t->headers) &&
		  SET(WRITEFUNCTION, on_data) && SET(WRITEDATA, t) &&
		  SET(XFERINFOFUNCTION, on_progress) && SET(XFERINFODATA, t) &&
		  SET(NOPROGRESS, 0L) && (!body || SET(POSTFIELDS, body)) &&
		  (!t->ctl->ca_file || SET(CAINFO, t->ctl->ca_file)) &&
		  curl_easy_perform(t->curl) == CURLE_OK;
	t->ctl->lost |= !ok && !t->failed;
	if (!ok && !t->failed)
		error_set(&t->ctl->error, ERR_SYSTEM, "%s vfdd at %s: %s",
			  status_of(t) ? "lost" : "cannot reach", base, cause);
	return SET(ERRORBUFFER, NULL) && ok;
}

static void release(struct transfer *t)
{
	curl_easy_cleanup(t->curl);
	curl_slist_free_all(t->headers);
	if (t->body)
		evbuffer_free(t->body);
}

/* The result of a reply that has one. */
static json_t *read_reply(struct transfer *t)
{
	size_t size = evbuffer_get_length(t->body);
	const void *text = size ? evbuffer_pullup(t->body, -1) : NULL;
	json_t *reply = text ? json_parse(text, size, 2 * CTL_JSON_DEPTH, &t->ctl->error) : NULL;
	json_t *result = json_incref(json_object_get(reply, "result")),
	       *error = json_object_get(reply, "error");

	if (error)
		remote_refused(t->ctl, json_object_get(error, "data")
					       ? json_object_get(error, "data")
					       : error);
	else if (!result)
		error_set(&t->ctl->error, ERR_SYSTEM, "%s answered %ld, and not as vfdd would",
			  t->ctl->url, status_of(t));
	/* A proxy says so when the daemon behind it is down. */
	t->ctl->lost = !result && !error && status_of(t) >= 500;
	json_decref(reply);
	return result;
}

json_t *remote_http_call(struct ctl *ctl, const char *method, json_t *params)
{
	struct transfer t = {.ctl = ctl, .patience = remote_patience(ctl, method)};
	json_t *request = json_pack("{ss si ss sO}", "jsonrpc", "2.0", "id", 1, "method", method,
				    "params", params);
	char *text = json_dumps(request, JSON_COMPACT);
	json_t *result = NULL;

	if (!text)
		error_memory(&ctl->error);
	else if (fetch(&t, "/v1/rpc", text))
		result = read_reply(&t);
	release(&t);
	free(text);
	json_decref(request);
	return result;
}

bool remote_http_listen(struct ctl *ctl, const char *display, bool frames, event_fn *handle,
			void *context)
{
	struct transfer t = {.ctl = ctl,
			     .handle = handle,
			     .context = context,
			     .patience = remote_patience(ctl, "subscribe")};
	char *name = curl_easy_escape(NULL, display ? display : "", 0), route[URL_MAX];

	if (!name)
		return failure_memory(&ctl->error);
	str_format(route, sizeof(route), "/v1/events?frames=%d%s%s", frames,
		   display ? "&display=" : "", name);
	curl_free(name);
	if (fetch(&t, route, NULL)) {
		if (status_of(&t) == 200)
			error_set(&ctl->error, ERR_SYSTEM, "the daemon has closed the connection");
		else
			json_decref(read_reply(&t));
	}
	release(&t);
	return false;
}
