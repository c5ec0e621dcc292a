/*
 * For the HTTP adapter's own files. server.c runs the server, access.c says who is calling,
 * route.c picks the method, params.c makes its parameters, reply.c answers.
 */
#ifndef DAEMON_ADAPTERS_HTTP_REQUEST_H
#define DAEMON_ADAPTERS_HTTP_REQUEST_H

#include <event2/buffer.h>
#include <microhttpd.h>

#include "base/arith.h"
#include "daemon/adapters/outbox.h"
#include "daemon/adapters/printer.h"
#include "daemon/adapters/rpc.h"

struct request {
	struct call call;
	struct rpc_peer peer; /* its caller and its intake are the request's */
	struct printer printer;
	struct outbox outbox;
	struct hoard hoard; /* its body as it comes, and then its answer */
	struct http_server *server;
	struct MHD_Connection *connection;
	const struct method *method;
	json_t *params; /* those of the path, while the body is read */
	struct evbuffer *events;
	size_t received;
	char allow[48];
	bool stranger;	 /* it has been refused, with call.error, and its body is not kept */
	bool head;	 /* its answer has no body */
	bool overflowed; /* like a stranger, for the size of its body */
	bool started, suspended, abandoned;
	struct MHD_Response *response;
	unsigned status;	/* 0 until it is answered */
	unsigned coming_status; /* while the reply is printed */
	struct event *hang_up;
	LIST_ENTRY(request) link;
};

#define REQUEST_OF(pointer, member) CONTAINER_OF(pointer, struct request, member)

static inline const char *request_header(const struct request *request, const char *name)
{
	return MHD_lookup_connection_value(request->connection, MHD_HEADER_KIND, name);
}

/* server.c. A suspended request costs nothing until it is resumed, or its client hangs up. */
void request_suspend(struct request *request);
void request_resume(struct request *request);

/* The request has become a stream of events, which needs a heartbeat. */
void request_keep_alive(struct request *request);

/* access.c */

bool request_identify(struct request *request);

/* Its Origin, if that is among the `origins` that may call from a page. */
const char *request_welcome_origin(const struct request *request);

/* route.c: it answers, now or later. */
void request_route(struct request *request, const char *verb, const char *path);

/* params.c: adds the query and the body to what the path gave. It takes `body`, which may be NULL.
 */
bool request_gather(struct request *request, json_t *body);

/* reply.c. Each answers the request. */
void reply_bytes(struct request *request, unsigned status, const char *type, const void *data,
		 size_t size);
void reply_json(struct request *request, unsigned status, json_t *json);
void reply_error(struct request *request); /* with call.error */
void reply_result(struct call *call, json_t *result);
void reply_rpc(struct rpc_peer *peer, char *line, size_t size);
void reply_preflight(struct request *request);
bool reply_prepare_events(struct request *request);

/* Sends a comment down a stream of events. */
void reply_heartbeat(struct request *request);

#endif
