/* JSON-RPC 2.0: one message, which may be a batch, and its reply. */
#ifndef DAEMON_ADAPTERS_RPC_H
#define DAEMON_ADAPTERS_RPC_H

#include "daemon/api/call.h"

/* For when a reply cannot be built. */
#define RPC_FIXED_ERROR(code, message)                                                       \
	"{\"jsonrpc\":\"2.0\",\"id\":null,\"error\":{\"code\":-32000,\"message\":\"" message \
	"\",\"data\":" FIXED_ERROR(code, message) "}}"

/* The far end of some exchanges. Zero `exchanges` and `pending` first. */
struct rpc_peer {
	struct daemon *daemon;
	struct caller caller;
	/* Once for each message, perhaps before rpc_receive() returns. NULL if none is owed. */
	void (*reply)(struct rpc_peer *peer, const char *text);
	LIST_HEAD(, exchange) exchanges;
	int pending;
};

void rpc_receive(struct rpc_peer *peer, const void *text, size_t size);

/* Answers a message that could not be read. */
void rpc_refuse(struct rpc_peer *peer, const struct error *error);

/* Drops whatever is still waiting, with no reply. */
void rpc_cancel(struct rpc_peer *peer);

#endif
