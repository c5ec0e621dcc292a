/* Events as clients get them. */
#ifndef DAEMON_ADAPTERS_EVENT_JSON_H
#define DAEMON_ADAPTERS_EVENT_JSON_H

#include "daemon/core/events.h"

/* These are for public events only. */
const char *event_name(const struct daemon_event *event);

/* It lasts as long as the event. NULL, which has been logged, for want of memory. */
const char *event_json(struct daemon_event *event);

#endif
