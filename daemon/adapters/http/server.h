/* HTTP, through libmicrohttpd on the daemon's loop. */
#ifndef DAEMON_ADAPTERS_HTTP_SERVER_H
#define DAEMON_ADAPTERS_HTTP_SERVER_H

#include "daemon/core/daemon.h"

/* It takes the listening descriptor, even if it fails. */
struct http_server *http_server_create(struct daemon *daemon, int listener, struct error *error);
void http_server_destroy(struct http_server *server);

#endif
