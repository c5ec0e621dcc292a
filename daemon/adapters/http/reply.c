#include <stdlib.h>
#include <string.h>

#include "base/base64.h"
#include "daemon/adapters/http/request.h"

#define EVENT_STREAM "text/event-stream"

/* To a client that keeps up, one system call would send a reply of any length. */
enum { EVENT_BLOCK = 16 << 10, TEXT_BLOCK = 256 << 10 };

static bool add_headers(const struct request *request, struct MHD_Response *response,
			const char *type)
{
	const char *const headers[][2] = {
		{MHD_HTTP_HEADER_CONTENT_TYPE, type},
		{MHD_HTTP_HEADER_CACHE_CONTROL, "no-store"},
		{"X-Content-Type-Options", "nosniff"},
		{MHD_HTTP_HEADER_WWW_AUTHENTICATE,
		 request->status == MHD_HTTP_UNAUTHORIZED ? "Bearer" : NULL},
		{"Content-Security-Policy",
		 strstr(type, "html")
			 ? "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'"
			 : NULL},
		{MHD_HTTP_HEADER_ALLOW,
		 request->status == MHD_HTTP_METHOD_NOT_ALLOWED ? request->allow : NULL},
		{MHD_HTTP_HEADER_ACCESS_CONTROL_ALLOW_ORIGIN, request_welcome_origin(request)},
		{MHD_HTTP_HEADER_VARY,
		 config_daemon(request->call.daemon->config)->origins ? "Origin" : NULL},
		/* Or else nginx holds events back until it has a buffer full. */
		{"X-Accel-Buffering", strcmp(type, EVENT_STREAM) == 0 ? "no" : NULL},
	};

	for (size_t i = 0; i < sizeof(headers) / sizeof(headers[0]); i++)
		if (headers[i][1] &&
		    MHD_add_response_header(response, headers[i][0], headers[i][1]) != MHD_YES)
			return false;
	return true;
}

/* With no response, for want of memory, the connection is closed. */
static void answer(struct request *request, unsigned status, const char *type,
		   struct MHD_Response *response)
{
	request->status = status;
	if (response && add_headers(request, response, type))
		request->response = response;
	else if (response)
		MHD_destroy_response(response);
	request_resume(request);
}

void reply_bytes(struct request *request, unsigned status, const char *type, const void *data,
		 size_t size)
{
	hoard_set(&request->call.daemon->hoards, &request->hoard, size);
	/* The cast is for a signature that also serves buffers which it is to free. */
	answer(request, status, type,
	       MHD_create_response_from_buffer(size, (void *)data, MHD_RESPMEM_MUST_COPY));
}

/* One of over a block is sent from where it lies: a copy would keep the loop for milliseconds. */
struct long_text {
	const char *text;
	size_t size;
	void *owner;
	void (*release)(void *owner);
};

static ssize_t read_text(void *context, uint64_t position, char *buffer, size_t room)
{
	const struct long_text *t = context;
	size_t count = t->size - position < room ? (size_t)(t->size - position) : room;

	memcpy(buffer, t->text + position, count);
	return (ssize_t)count;
}

static void free_text(void *context)
{
	struct long_text *t = context;

	t->release(t->owner);
	free(t);
}

/* It takes the owner. */
static void reply_text(struct request *request, unsigned status, const char *type,
		       struct long_text text)
{
	struct long_text *kept = text.size > TEXT_BLOCK ? malloc(sizeof(*kept)) : NULL;
	struct MHD_Response *response =
		kept ? MHD_create_response_from_callback(text.size, TEXT_BLOCK, read_text, kept,
							 free_text)
		     : NULL;

	if (response) {
		*kept = text;
		hoard_set(&request->call.daemon->hoards, &request->hoard, text.size);
		answer(request, status, type, response);
		return;
	}
	free(kept);
	reply_bytes(request, status, type, text.text, text.size);
	text.release(text.owner);
}

static void release_json(void *json)
{
	json_decref(json);
}

static void reply_string(struct request *request, const char *type, json_t *string)
{
	reply_text(request, MHD_HTTP_OK, type,
		   (struct long_text){json_string_value(string), json_string_length(string),
				      json_incref(string), release_json});
}

/* It takes the line. */
static void reply_line(struct request *request, unsigned status, char *line, size_t size)
{
	static const char no_memory[] =
		"{\"error\":" FIXED_ERROR("no_memory", "out of memory") "}\n";

	if (line)
		reply_text(request, status, "application/json",
			   (struct long_text){line, size, line, free});
	else
		reply_bytes(request, error_http_status(ERR_NO_MEMORY), "application/json",
			    no_memory, strlen(no_memory));
}

static void on_printed(struct printer *printer, char *line, size_t size)
{
	struct request *request = REQUEST_OF(printer, printer);

	reply_line(request, request->coming_status, line, size);
}

void reply_json(struct request *request, unsigned status, json_t *json)
{
	request->coming_status = status;
	printer_start(&request->printer, &request->call.daemon->pool, json_incref(json),
		      on_printed);
}

void reply_error(struct request *request)
{
	json_t *body = json_pack("{so}", "error", error_json(&request->call.error));

	reply_json(request, error_http_status(request->call.error.code), body);
	json_decref(body);
}

void reply_rpc(struct rpc_peer *peer, char *line, size_t size)
{
	struct request *request = REQUEST_OF(peer, peer);

	if (size > 0)
		reply_line(request, MHD_HTTP_OK, line, size);
	else
		reply_bytes(request, MHD_HTTP_NO_CONTENT, "application/json", "", 0);
}

void reply_preflight(struct request *request)
{
	static const char *const grants[][2] = {
		{"Access-Control-Allow-Methods", "GET, HEAD, PUT, PATCH, POST, DELETE"},
		{"Access-Control-Allow-Headers",
		 "Authorization, Cache-Control, Content-Type, Last-Event-ID, Vfd-Client"},
		{"Access-Control-Allow-Private-Network", "true"},
		{"Access-Control-Max-Age", "600"},
	};
	struct MHD_Response *response =
		MHD_create_response_from_buffer(0, NULL, MHD_RESPMEM_PERSISTENT);

	for (size_t i = 0; response && i < COUNT(grants); i++) {
		if (MHD_add_response_header(response, grants[i][0], grants[i][1]) != MHD_YES) {
			MHD_destroy_response(response);
			response = NULL;
		}
	}
	answer(request, MHD_HTTP_NO_CONTENT, "text/plain", response);
}

static void reply_frame(struct request *request, json_t *data)
{
	int format = request->call.params.format;
	size_t size;

	if (format != FORMAT_PNG) {
		reply_string(request,
			     format == FORMAT_PBM ? "image/x-portable-bitmap"
						  : "text/plain; charset=utf-8",
			     data);
		return;
	}
	uint8_t *png = base64_decode(json_string_value(data), &size, &request->call.error);
	if (png)
		reply_bytes(request, MHD_HTTP_OK, "image/png", png, size);
	else
		reply_error(request);
	free(png);
}

/* Server-sent events. */

static bool wrap_event(struct evbuffer *output, const struct event_text *text)
{
	return evbuffer_add_printf(output, "event: %s\ndata: ", text->name) > 0 &&
	       evbuffer_add(output, text->json, text->length) == 0 &&
	       evbuffer_add(output, "\n\n", 2) == 0;
}

static void send_events(struct chore *chore)
{
	struct request *request = REQUEST_OF(chore, outbox.chore);

	request->abandoned |= !outbox_fill(&request->outbox, request->events);
	if (request->abandoned || evbuffer_get_length(request->events) > 0)
		request_resume(request);
}

static ssize_t read_events(void *context, uint64_t position, char *buffer, size_t size)
{
	struct request *request = context;
	int count = request->abandoned ? -1 : evbuffer_remove(request->events, buffer, size);

	if (count == 0) {
		request_suspend(request);
		outbox_wake(&request->outbox);
	}
	return count < 0 ? MHD_CONTENT_READER_END_OF_STREAM : count;
}

bool reply_prepare_events(struct request *request)
{
	outbox_init(&request->outbox, send_events, wrap_event);
	request->call.caller->subscription = &request->outbox.subscription;
	request->events = evbuffer_new();
	/* This first line tells the client that nothing from now on will be missed. */
	return (request->events && evbuffer_add_printf(request->events, ": subscribed\n\n") > 0) ||
	       failure_memory(&request->call.error);
}

void reply_heartbeat(struct request *request)
{
	static const char comment[] = ": alive\n\n";

	if (evbuffer_get_length(request->events) == 0)
		request->abandoned |= evbuffer_add(request->events, comment, strlen(comment)) != 0;
	request_resume(request);
}

static void reply_stream(struct request *request)
{
	/* libmicrohttpd would end even this answer with an empty chunk. */
	if (request->head) {
		outbox_close(&request->outbox);
		reply_bytes(request, MHD_HTTP_OK, EVENT_STREAM, "", 0);
		return;
	}
	request_keep_alive(request);
	answer(request, MHD_HTTP_OK, EVENT_STREAM,
	       MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, EVENT_BLOCK, read_events,
						 request, NULL));
}

void reply_result(struct call *call, json_t *result)
{
	struct request *request = REQUEST_OF(call, call);
	json_t *data = json_object_get(result, "data");

	if (!result)
		reply_error(request);
	else if (request->method->run == method_display_frame ||
		 request->method->run == method_display_preview)
		reply_frame(request, data);
	else if (request->method->run == method_metrics)
		reply_string(request, "text/plain; version=0.0.4; charset=utf-8", data);
	else if (request->method->run == method_health &&
		 json_is_false(json_object_get(result, "ok")))
		reply_json(request, MHD_HTTP_SERVICE_UNAVAILABLE, result);
	else if (request->method->run == method_subscribe)
		reply_stream(request);
	else
		reply_json(request, MHD_HTTP_OK, result);
	json_decref(result);
}
