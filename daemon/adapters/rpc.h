/* JSON-RPC 2.0: one message, which may be a batch, and its reply. */
#ifndef DAEMON_ADAPTERS_RPC_H
#define DAEMON_ADAPTERS_RPC_H

#include "daemon/adapters/intake.h"
#include "daemon/api/call.h"

/* For when a reply cannot be built. */
#define RPC_FIXED_ERROR(code, message)                                                       \
	"{\"jsonrpc\":\"2.0\",\"id\":null,\"error\":{\"code\":-32000,\"message\":\"" message \
	"\",\"data\":" FIXED_ERROR(code, message) "}}"

/* The far end of some exchanges. Set `intake.daemon`, `caller` and the callbacks, and zero the
 * rest. */
struct rpc_peer {
	struct intake intake;
	struct caller caller;
	/* Once for each message, perhaps before rpc_receive() returns. It gets the line, if one is
	 * owed. */
	void (*reply)(struct rpc_peer *peer, char *line, size_t size);
	/* May be NULL. It may no longer be busy. */
	void (*ready)(struct rpc_peer *peer);
	LIST_HEAD(, exchange) exchanges;
	int pending; /* messages that have not had their reply */
	int busy;    /* those of them that the next has to wait for */
};

/* Carries out the message that is in the intake. */
void rpc_receive(struct rpc_peer *peer);

/* Answers a message that could not be read. */
void rpc_refuse(struct rpc_peer *peer, const struct error *error);

/* Drops whatever is still waiting, with no reply. */
void rpc_cancel(struct rpc_peer *peer);

#endif
