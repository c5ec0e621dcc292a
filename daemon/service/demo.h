/* `vfdd --demo`: emulated modules, and a client of the daemon's own that keeps them busy. */
#ifndef DAEMON_SERVICE_DEMO_H
#define DAEMON_SERVICE_DEMO_H

#include "daemon/core/daemon.h"

/* Either may be NULL for the default. */
struct config *demo_config(const char *http, const char *socket, struct error *error);

struct demo *demo_start(struct daemon *daemon, struct error *error);
void demo_stop(struct demo *demo);

#endif
