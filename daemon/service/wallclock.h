/* Notices, without polling, when the calendar clock is set or the machine resumes. */
#ifndef DAEMON_SERVICE_WALLCLOCK_H
#define DAEMON_SERVICE_WALLCLOCK_H

#include "daemon/core/daemon.h"

struct event *wallclock_watch(struct daemon *daemon, struct error *error);
void wallclock_unwatch(struct event *watch);

#endif
