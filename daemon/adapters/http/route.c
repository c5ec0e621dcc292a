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

/* It takes the body. */
static bool call_method(struct request *request, json_t *body)
{
	bool ok = request_gather(request, body) &&
		  (request->method->run != method_subscribe || reply_prepare_events(request));

	request->call.size = request->peer.intake.read_size;
	if (ok)
		call_start(&request->call, request->method, request->params);
	call_discard(&request->call, request->params);
	request->params = NULL;
	if (!request->call.detour)
		intake_clear(&request->peer.intake);
	return ok;
}

static void on_body(struct intake *intake, json_t *body, const struct error *error)
{
	struct request *request = REQUEST_OF(intake, peer.intake);

	if (!body)
		request->call.error = *error;
	if (!body || !call_method(request, body))
		reply_error(request);
}

static bool take_method(struct request *request, const char *path)
{
	const struct method *method = request->method;
	struct intake *intake = &request->peer.intake;

	if (!(request->params = json_object()))
		return failure_memory(&request->call.error);
	if (!match(method->path, path, request->params))
		return failure(&request->call.error, ERR_BAD_ENCODING, "the path is not UTF-8");
	if (!method->body)
		return call_method(request, NULL);
	/* An object's fields may all be in the query. */
	if (intake->size == 0 && field_find(method->fields, method->body)->kind == FIELD_OBJECT)
		return call_method(request, json_object());
	const char *type = request_header(request, MHD_HTTP_HEADER_CONTENT_TYPE);
	bool is_value = strcmp(method->body, "value") == 0;
	if (is_value && intake->size == 0)
		return call_method(request, NULL);
	if (is_value)
		intake_read_value(intake, type, on_body);
	else if (strcmp(method->body, "screen") == 0)
		intake_read_screen(intake, type, on_body);
	else
		intake_read_json(intake, on_body);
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
	if (request->stranger || request->overflowed)
		return false;
	for (const struct method *method = methods; method->name; method++) {
		if (method->path && match(method->path, path, NULL) &&
		    accepts(request, verb, method->verb)) {
			request->method = method;
			return take_method(request, path);
		}
	}
	if (match("/v1/rpc", path, NULL) && accepts(request, verb, "POST")) {
		rpc_receive(&request->peer);
		return true;
	}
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
