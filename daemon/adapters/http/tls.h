/* The HTTP server's certificate. It is looked up for each handshake, so a reload can change it. */
#ifndef DAEMON_ADAPTERS_HTTP_TLS_H
#define DAEMON_ADAPTERS_HTTP_TLS_H

#include <microhttpd.h>

#include "daemon/core/daemon.h"

/* Both are PEM text. */
bool tls_check(const char *certificate, const char *key, struct error *error);

/* libmicrohttpd's option for serving the daemon's present certificate. */
struct MHD_OptionItem tls_option(const struct daemon *daemon);

#endif
