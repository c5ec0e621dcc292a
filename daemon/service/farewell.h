/* What the signs are left showing when the daemon stops. */
#ifndef DAEMON_SERVICE_FAREWELL_H
#define DAEMON_SERVICE_FAREWELL_H

#include "daemon/core/daemon.h"

/*
 * Obeys each display's on_stop. It runs the loop until the modules have it all, a few seconds have
 * passed, or the loop is broken. The clients and the store must have gone.
 */
void farewell_run(struct daemon *daemon);

#endif
