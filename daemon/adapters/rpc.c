#include "daemon/adapters/rpc.h"

#include <stdlib.h>
#include <string.h>

#include "base/arith.h"
#include "base/json.h"
#include "daemon/adapters/printer.h"

enum {
	PARSE_ERROR = -32700,
	INVALID_REQUEST = -32600,
	NO_METHOD = -32601,
	INVALID_PARAMS = -32602,
	SERVER_ERROR = -32000
};

/* A reply takes about eight times the memory of its text, so a batch's are printed as they come. */
enum { UNPRINTED_BYTES = 256 << 10 };

struct rpc_request {
	struct call call;
	struct exchange *exchange;
	json_t *id; /* NULL for a notification, which gets no reply */
};

struct exchange {
	struct rpc_peer *peer;
	json_t *message; /* until every call has had its effect */
	json_t *replies; /* that the printer has not had; NULL once memory has run out */
	bool batch;
	size_t count, started, open;
	size_t reply_bytes, printed_bytes;
	struct chore resume;
	struct printer printer;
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

/* It takes the line. */
static void send_line(struct rpc_peer *peer, char *line, size_t size)
{
	static const char no_memory[] = RPC_FIXED_ERROR("no_memory", "out of memory") "\n";

	peer->reply(peer, line ? line : strdup(no_memory), line ? size : strlen(no_memory));
}

void rpc_refuse(struct rpc_peer *peer, const struct error *error)
{
	json_t *reply = error_reply(json_null(), error);
	size_t size = 0;
	char *line = reply ? print_line(reply, &size) : NULL;

	send_line(peer, line, size);
	json_decref(reply);
}

static void destroy(struct exchange *exchange)
{
	for (size_t i = 0; i < exchange->started; i++) {
		call_cancel(&exchange->requests[i].call);
		json_decref(exchange->requests[i].id);
	}
	chore_cancel(&exchange->resume);
	printer_cancel(&exchange->printer);
	call_discard(&exchange->requests->call, exchange->message);
	json_decref(exchange->replies);
	LIST_REMOVE(exchange, link);
	exchange->peer->pending--;
	free(exchange);
}

static void end_busy(struct rpc_peer *peer)
{
	if (--peer->busy == 0 && peer->ready)
		peer->ready(peer);
}

static void on_printed(struct printer *printer, char *line, size_t size)
{
	struct exchange *exchange = CONTAINER_OF(printer, struct exchange, printer);
	struct rpc_peer *peer = exchange->peer;

	destroy(exchange);
	send_line(peer, line, size);
	end_busy(peer);
}

static void close_one(struct exchange *exchange)
{
	struct rpc_peer *peer = exchange->peer;
	json_t *replies = exchange->replies;

	if (--exchange->open > 0)
		return;
	if (replies && json_array_size(replies) == 0 && exchange->printed_bytes == 0) {
		destroy(exchange);
		peer->reply(peer, NULL, 0);
		return;
	}
	peer->busy++;
	/* The printer gets the last reference, so that a long reply is freed off the loop. */
	json_t *reply = json_incref(exchange->batch ? replies : json_array_get(replies, 0));
	json_decref(replies);
	exchange->replies = NULL;
	printer_start(&exchange->printer, &peer->intake.daemon->pool, reply, on_printed);
}

static void on_answer(struct call *call, json_t *result)
{
	const struct rpc_request *request = (const struct rpc_request *)call;

	if (request->id && request->exchange->batch)
		request->exchange->reply_bytes += printed_size(result, LIMIT_REPLY_BYTES);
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
	if (method && request->exchange->reply_bytes > LIMIT_REPLY_BYTES)
		error_set(&call->error, ERR_TOO_LARGE,
			  "not carried out: the batch's replies have reached their limit of %d MiB",
			  LIMIT_REPLY_BYTES >> 20);
	else if (method)
		params = named_params(call, envelope.params);
	if (params)
		call_start(call, method, params);
	else
		on_answer(call, NULL);
	json_decref(params);
}

static void go_on(struct exchange *e)
{
	chores_add(&e->peer->intake.daemon->chores, &e->resume);
}

static void on_part_printed(struct printer *printer)
{
	go_on(CONTAINER_OF(printer, struct exchange, printer));
}

static void print_replies(struct exchange *e)
{
	json_t *replies = e->replies;

	e->replies = json_array();
	e->printed_bytes = e->reply_bytes;
	printer_add_part(&e->printer, &e->peer->intake.daemon->pool, replies, on_part_printed);
}

/* The calls take effect in their order. Any of them may have to queue, and others get the loop. */
static void advance(struct chore *chore)
{
	struct exchange *e = CONTAINER_OF(chore, struct exchange, resume);
	struct rpc_peer *peer = e->peer;

	for (;;) {
		if (e->started > 0 && e->requests[e->started - 1].call.detour)
			return;
		if (e->started == e->count)
			break;
		if (e->replies && e->reply_bytes - e->printed_bytes > UNPRINTED_BYTES) {
			print_replies(e);
			return;
		}
		size_t i = e->started++;
		start(&e->requests[i], e->batch ? json_array_get(e->message, i) : e->message);
	}
	call_discard(&e->requests->call, e->message);
	e->message = NULL;
	intake_clear(&peer->intake);
	close_one(e);
	end_busy(peer);
}

static void on_returned(struct call *call)
{
	go_on(((struct rpc_request *)call)->exchange);
}

/* It takes the message, unless it fails. */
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
	e->message = message;
	e->batch = batch;
	e->count = count;
	e->open = count + 1; /* the extra keeps it until every call has been started */
	e->resume.run = advance;
	LIST_INSERT_HEAD(&peer->exchanges, e, link);
	peer->pending++;
	for (size_t i = 0; i < count; i++)
		e->requests[i] =
			(struct rpc_request){{peer->intake.daemon, &peer->caller, on_answer,
					      on_returned, peer->intake.read_size},
					     e};
	advance(&e->resume);
	return true;
}

static void on_read(struct intake *intake, json_t *message, const struct error *fault)
{
	struct rpc_peer *peer = CONTAINER_OF(intake, struct rpc_peer, intake);
	struct error error;

	if (!message || !exchange(peer, message, &error)) {
		rpc_refuse(peer, message ? &error : fault);
		json_decref(message);
		intake_clear(intake);
		end_busy(peer);
	}
}

void rpc_receive(struct rpc_peer *peer)
{
	peer->busy++;
	intake_read_json(&peer->intake, on_read);
}

void rpc_cancel(struct rpc_peer *peer)
{
	for (struct exchange *e = LIST_FIRST(&peer->exchanges), *next; e; e = next) {
		next = LIST_NEXT(e, link);
		destroy(e);
	}
	intake_clear(&peer->intake);
	peer->busy = 0;
}
