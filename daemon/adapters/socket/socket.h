/* The Unix socket: JSON-RPC, one message a line. */
#ifndef DAEMON_ADAPTERS_SOCKET_SOCKET_H
#define DAEMON_ADAPTERS_SOCKET_SOCKET_H

#include "daemon/core/daemon.h"

/* It takes the listening descriptor, even if it fails. */
struct socket_server *socket_server_create(struct daemon *daemon, int listener,
					   struct error *error);
void socket_server_destroy(struct socket_server *server);

#endif
