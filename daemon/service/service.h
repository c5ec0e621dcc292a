/* The daemon's life as a process: its listeners, its signals, and reloading. */
#ifndef DAEMON_SERVICE_SERVICE_H
#define DAEMON_SERVICE_SERVICE_H

#include "daemon/service/setup.h"

/* Runs until SIGTERM or SIGINT. `path` is what SIGHUP reads again; NULL runs the demo. */
bool service_run(struct setup *setup, const char *path, struct error *error);

#endif
