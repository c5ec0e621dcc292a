/* `vfdctl -u URL`: JSON-RPC over POST, and server-sent events, through libevent's HTTP client. */
#include <event2/buffer.h>
#include <event2/event.h>
#include <event2/http.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "client/ctl/ctl.h"

enum {
	DEFAULT_PORT = 8612,
	URL_MAX = 1024,
	REPLY_MAX = 32 << 20,
	CALL_SECONDS = 330,
	STREAM_SECONDS = 1 << 30
};

struct transfer {
	struct ctl *ctl;
	struct event_base *loop;
	struct evbuffer *body;
	int status;
	event_fn *handle;
	void *context;
	bool failed;
};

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

static void on_data(struct evhttp_request *request, void *context)
{
	struct transfer *t = context;

	t->status = evhttp_request_get_response_code(request);
	if (evbuffer_add_buffer(t->body, evhttp_request_get_input_buffer(request)) != 0 ||
	    evbuffer_get_length(t->body) > REPLY_MAX)
		t->failed = !failure(&t->ctl->error, ERR_TOO_LARGE, "the reply is too large");
	else if (t->handle && t->status == HTTP_OK && !t->failed)
		t->failed = !take_events(t);
	if (t->failed)
		event_base_loopbreak(t->loop);
}

static void on_done(struct evhttp_request *request, void *context)
{
	struct transfer *t = context;

	event_base_loopbreak(t->loop);
}

static bool send_request(struct transfer *t, struct evhttp_connection *connection, const char *host,
			 const char *path, const char *body)
{
	struct evhttp_request *request = evhttp_request_new(on_done, t);

	if (!request)
		return false;
	struct evkeyvalq *headers = evhttp_request_get_output_headers(request);
	evhttp_request_set_chunked_cb(request, on_data);
	evhttp_connection_set_timeout(connection, body ? CALL_SECONDS : STREAM_SECONDS);
	if (evhttp_add_header(headers, "Host", host) != 0 ||
	    evhttp_add_header(headers, "Vfd-Client", t->ctl->identity) != 0 ||
	    (body &&
	     evbuffer_add(evhttp_request_get_output_buffer(request), body, strlen(body)) != 0)) {
		evhttp_request_free(request);
		return false;
	}
	return evhttp_make_request(connection, request, body ? EVHTTP_REQ_POST : EVHTTP_REQ_GET,
				   path) == 0 &&
	       event_base_dispatch(t->loop) >= 0;
}

static bool fetch_from(struct transfer *t, const struct evhttp_uri *uri, const char *route,
		       const char *body)
{
	const char *host = evhttp_uri_get_host(uri), *base = evhttp_uri_get_path(uri);
	int port = evhttp_uri_get_port(uri) < 0 ? DEFAULT_PORT : evhttp_uri_get_port(uri),
	    bracket = host[0] == '[';
	char address[URL_MAX], authority[URL_MAX], path[URL_MAX];
	size_t length = strlen(base);

	str_format(address, sizeof(address), "%.*s", (int)strlen(host) - 2 * bracket,
		   host + bracket);
	str_format(authority, sizeof(authority), "%s:%d", host, port);
	str_format(path, sizeof(path), "%.*s%s",
		   (int)length - (length > 0 && base[length - 1] == '/'), base, route);
	struct evhttp_connection *connection =
		evhttp_connection_base_new(t->loop, NULL, address, (uint16_t)port);
	bool sent = connection && send_request(t, connection, authority, path, body);
	if (connection)
		evhttp_connection_free(connection);
	if (t->failed)
		return false;
	return (sent && t->status != 0) ||
	       failure(&t->ctl->error, ERR_SYSTEM, "cannot reach vfdd at %s; is it running?",
		       authority);
}

static bool fetch(struct transfer *t, const char *route, const char *body)
{
	char url[URL_MAX];
	bool ok;

	str_format(url, sizeof(url), "%s%s", strstr(t->ctl->url, "://") ? "" : "http://",
		   t->ctl->url);
	struct evhttp_uri *uri = evhttp_uri_parse(url);
	t->loop = event_base_new();
	t->body = evbuffer_new();
	if (!uri || !evhttp_uri_get_scheme(uri) ||
	    strcasecmp(evhttp_uri_get_scheme(uri), "http") != 0 || !evhttp_uri_get_host(uri))
		ok = failure(&t->ctl->error, ERR_BAD_VALUE,
			     "%s is not a URL such as http://127.0.0.1:8612", t->ctl->url);
	else
		ok = t->loop && t->body ? fetch_from(t, uri, route, body)
					: failure_memory(&t->ctl->error);
	if (uri)
		evhttp_uri_free(uri);
	if (t->loop)
		event_base_free(t->loop);
	return ok;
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
		error_set(&t->ctl->error, ERR_SYSTEM, "%s answered %d, and not as vfdd would",
			  t->ctl->url, t->status);
	json_decref(reply);
	return result;
}

json_t *remote_http_call(struct ctl *ctl, const char *method, json_t *params)
{
	struct transfer t = {.ctl = ctl};
	json_t *request = json_pack("{ss si ss sO}", "jsonrpc", "2.0", "id", 1, "method", method,
				    "params", params);
	char *text = json_dumps(request, JSON_COMPACT);
	json_t *result = NULL;

	if (!text)
		error_memory(&ctl->error);
	else if (fetch(&t, "/v1/rpc", text))
		result = read_reply(&t);
	if (t.body)
		evbuffer_free(t.body);
	free(text);
	json_decref(request);
	return result;
}

bool remote_http_listen(struct ctl *ctl, const char *display, bool frames, event_fn *handle,
			void *context)
{
	struct transfer t = {.ctl = ctl, .handle = handle, .context = context};
	char *name = evhttp_encode_uri(display ? display : "all"), route[URL_MAX];

	if (!name)
		return failure_memory(&ctl->error);
	str_format(route, sizeof(route), "/v1/events?frames=%d&display=%s", frames, name);
	free(name);
	if (!fetch(&t, route, NULL))
		;
	else if (t.status == HTTP_OK)
		error_set(&ctl->error, ERR_SYSTEM, "the daemon has closed the connection");
	else
		json_decref(read_reply(&t));
	if (t.body)
		evbuffer_free(t.body);
	return false;
}
