#include <string.h>

#include "daemon/adapters/http/console.h"
#include "daemon/adapters/http/request.h"

/* Whether the path fits the pattern. Its {variables} go into `params`, unless that is NULL. */
static bool match(const char *pattern, const char *path, json_t *params)
{
	while (*pattern) {
		if (*pattern != '{') {
			if (*pattern++ != *path++)
				return false;
			continue;
		}
		size_t key = strcspn(++pattern, "}"), length = strcspn(path, "/");
		if (length == 0 ||
		    (params &&
		     json_object_setn_new(params, pattern, key, json_stringn(path, length)) != 0))
			return false;
		pattern += key + 1;
		path += length;
	}
	return !*path || strcmp(path, "/") == 0;
}

/* Whether the request has this route's verb. If not, the route is noted for an Allow header. */
static bool accepts(struct request *request, const char *verb, const char *wanted)
{
	if (strcmp(verb, wanted) == 0 || (strcmp(verb, "HEAD") == 0 && strcmp(wanted, "GET") == 0))
		return true;
	str_append(request->allow, sizeof(request->allow), "%s%s", request->allow[0] ? ", " : "",
		   wanted);
	return false;
}

static bool call_method(struct request *request, const char *path)
{
	json_t *params = json_object();
	bool ok = params ? match(request->method->path, path, params) ||
				   failure(&request->call.error, ERR_BAD_ENCODING,
					   "the path is not UTF-8")
			 : failure_memory(&request->call.error);

	ok = ok && request_gather(request, params) &&
	     (request->method->run != method_subscribe || reply_prepare_events(request));
	if (ok)
		call_start(&request->call, request->method, params);
	json_decref(params);
	return ok;
}

static bool call_rpc(struct request *request)
{
	size_t size = request->body ? request->received : 0;
	const void *body = size ? evbuffer_pullup(request->body, -1) : (const void *)"";

	if (!body)
		return failure_memory(&request->call.error);
	rpc_receive(&request->peer, body, size);
	return true;
}

static bool dispatch(struct request *request, const char *verb, const char *path)
{
	struct error *error = &request->call.error;
	const struct asset *page = console_file(path);

	request->head = strcmp(verb, "HEAD") == 0;
	/* A browser asks first, and without the token. */
	if (strcmp(verb, "OPTIONS") == 0 && request_welcome_origin(request)) {
		reply_preflight(request);
		return true;
	}
	/* The console's files hold no secret, and it needs them to ask for a token. */
	if (page && accepts(request, verb, "GET")) {
		reply_bytes(request, MHD_HTTP_OK, console_file_type(page), page->data, page->size);
		return true;
	}
	if (request->stranger)
		return false;
	if (request->too_large)
		return failure(error, ERR_TOO_LARGE, "the limit for a body is %d bytes",
			       LIMIT_BODY_BYTES);
	for (const struct method *method = methods; method->name; method++) {
		if (method->path && match(method->path, path, NULL) &&
		    accepts(request, verb, method->verb)) {
			request->method = method;
			return call_method(request, path);
		}
	}
	if (match("/v1/rpc", path, NULL) && accepts(request, verb, "POST"))
		return call_rpc(request);
	if (request->allow[0])
		return failure(error, ERR_NOT_ALLOWED, "%.16s is not allowed here; use %s", verb,
			       request->allow);
	return failure(error, ERR_NOT_FOUND, "there is nothing at %.160s; start from /v1/displays",
		       path);
}

void request_route(struct request *request, const char *verb, const char *path)
{
	if (!dispatch(request, verb, path))
		reply_error(request);
}
