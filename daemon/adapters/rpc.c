#include "daemon/adapters/rpc.h"

#include <stdlib.h>
#include <string.h>

#include "base/json.h"

enum {
	PARSE_ERROR = -32700,
	INVALID_REQUEST = -32600,
	NO_METHOD = -32601,
	INVALID_PARAMS = -32602,
	SERVER_ERROR = -32000
};

struct rpc_request {
	struct call call;
	struct exchange *exchange;
	json_t *id; /* NULL for a notification, which gets no reply */
};

struct exchange {
	struct rpc_peer *peer;
	json_t *replies; /* NULL once memory has run out */
	bool batch;
	size_t count, open;
	LIST_ENTRY(exchange) link;
	struct rpc_request requests[];
};

static int rpc_code(enum error_code code)
{
	if (code == ERR_BAD_JSON || code == ERR_BAD_ENCODING)
		return PARSE_ERROR;
	if (code == ERR_BAD_REQUEST)
		return INVALID_REQUEST;
	if (code == ERR_UNKNOWN_METHOD)
		return NO_METHOD;
	return error_http_status(code) == 400 ? INVALID_PARAMS : SERVER_ERROR;
}

static json_t *error_reply(json_t *id, const struct error *error)
{
	return json_pack("{ss sO s{si ss so}}", "jsonrpc", "2.0", "id", id, "error", "code",
			 rpc_code(error->code), "message", error->message, "data",
			 error_json(error));
}

static void send_reply(struct rpc_peer *peer, const json_t *reply)
{
	char *text = reply ? json_dumps(reply, JSON_COMPACT | JSON_REAL_PRECISION(15)) : NULL;

	peer->reply(peer, text ? text : RPC_FIXED_ERROR("no_memory", "out of memory"));
	free(text);
}

void rpc_refuse(struct rpc_peer *peer, const struct error *error)
{
	json_t *reply = error_reply(json_null(), error);

	send_reply(peer, reply);
	json_decref(reply);
}

static void destroy(struct exchange *exchange)
{
	for (size_t i = 0; i < exchange->count; i++) {
		call_cancel(&exchange->requests[i].call);
		json_decref(exchange->requests[i].id);
	}
	json_decref(exchange->replies);
	free(exchange);
}

static void close_one(struct exchange *exchange)
{
	struct rpc_peer *peer = exchange->peer;

	if (--exchange->open > 0)
		return;
	LIST_REMOVE(exchange, link);
	peer->pending--;
	if (exchange->replies && json_array_size(exchange->replies) == 0)
		peer->reply(peer, NULL);
	else
		send_reply(peer, exchange->batch ? exchange->replies
						 : json_array_get(exchange->replies, 0));
	destroy(exchange);
}

static void on_answer(struct call *call, json_t *result)
{
	const struct rpc_request *request = (const struct rpc_request *)call;

	if (request->id)
		json_push(&request->exchange->replies,
			  result ? json_pack("{ss sO sO}", "jsonrpc", "2.0", "id", request->id,
					     "result", result)
				 : error_reply(request->id, &call->error));
	json_decref(result);
	close_one(request->exchange);
}

/* The specification leaves no room for loose values here. */
struct envelope {
	json_t *version, *method, *params, *id;
};

static const struct field envelope_fields[] = {
	{"jsonrpc", FIELD_ANY, offsetof(struct envelope, version), .required = true},
	{"method", FIELD_ANY, offsetof(struct envelope, method), .required = true},
	{"params", FIELD_ANY, offsetof(struct envelope, params)},
	{"id", FIELD_ANY, offsetof(struct envelope, id)},
	{0},
};

static bool open_envelope(json_t *message, struct envelope *envelope, struct error *error)
{
	if (!fields_parse((const struct field *const[]){envelope_fields, NULL}, message, envelope,
			  error)) {
		error->code = ERR_BAD_REQUEST;
		return false;
	}
	if (!str_same(json_string_value(envelope->version), "2.0"))
		return failure_at(error, "jsonrpc", ERR_BAD_REQUEST, "jsonrpc must be \"2.0\"");
	if (!json_is_string(envelope->method))
		return failure_at(error, "method", ERR_BAD_REQUEST, "method must be a string");
	if (envelope->params && !json_is_object(envelope->params) &&
	    !json_is_array(envelope->params))
		return failure_at(error, "params", ERR_BAD_REQUEST, "params must be an object");
	return !envelope->id || json_is_string(envelope->id) || json_is_number(envelope->id) ||
	       failure_at(error, "id", ERR_BAD_REQUEST, "id must be a string or a number");
}

/* Libraries send an empty array when there are none. */
static json_t *named_params(struct call *call, json_t *given)
{
	if (json_array_size(given) == 0)
		return call_result(call,
				   json_is_object(given) ? json_incref(given) : json_object());
	error_set(&call->error, ERR_BAD_VALUE, "params go by name, so they must be an object");
	error_under(&call->error, "params");
	return NULL;
}

static void start(struct rpc_request *request, json_t *message)
{
	struct call *call = &request->call;
	struct envelope envelope = {0};
	const struct method *method = NULL;
	json_t *id = json_object_get(message, "id"), *params = NULL;

	if (open_envelope(message, &envelope, &call->error))
		method = method_find(json_string_value(envelope.method), &call->error);
	else if (!json_is_string(id) && !json_is_number(id))
		id = json_null();
	request->id = json_incref(id);
	if (method)
		params = named_params(call, envelope.params);
	if (params)
		call_start(call, method, params);
	else
		on_answer(call, NULL);
	json_decref(params);
}

static bool exchange(struct rpc_peer *peer, json_t *message, struct error *error)
{
	bool batch = json_is_array(message);
	size_t count = batch ? json_array_size(message) : 1;

	if (count == 0 || count > LIMIT_BATCH)
		return failure(error, count ? ERR_TOO_LARGE : ERR_BAD_REQUEST,
			       "a batch has 1 to %d calls", LIMIT_BATCH);
	struct exchange *e = calloc(1, sizeof(*e) + count * sizeof(struct rpc_request));
	if (!e || !(e->replies = json_array())) {
		free(e);
		return failure_memory(error);
	}
	e->peer = peer;
	e->batch = batch;
	e->count = count;
	e->open = count + 1; /* the extra keeps it until every call has been started */
	LIST_INSERT_HEAD(&peer->exchanges, e, link);
	peer->pending++;
	for (size_t i = 0; i < count; i++) {
		struct rpc_request *request = &e->requests[i];

		request->exchange = e;
		request->call.daemon = peer->daemon;
		request->call.caller = &peer->caller;
		request->call.answer = on_answer;
		start(request, batch ? json_array_get(message, i) : message);
	}
	close_one(e);
	return true;
}

void rpc_receive(struct rpc_peer *peer, const void *text, size_t size)
{
	struct error error;
	json_t *message = json_parse(text, size, LIMIT_JSON_DEPTH, &error);

	if (!message || !exchange(peer, message, &error))
		rpc_refuse(peer, &error);
	json_decref(message);
}

void rpc_cancel(struct rpc_peer *peer)
{
	for (struct exchange *e = LIST_FIRST(&peer->exchanges), *next; e; e = next) {
		next = LIST_NEXT(e, link);
		destroy(e);
	}
	LIST_INIT(&peer->exchanges);
	peer->pending = 0;
}
