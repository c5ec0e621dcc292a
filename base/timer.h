/* libevent timers on absolute deadlines, fine enough to pace single bytes. */
#ifndef BASE_TIMER_H
#define BASE_TIMER_H

#include <event2/event.h>

#include "base/clock.h"

struct event_base *timer_loop_create(void);

/* Fires no sooner than `deadline` on the monotonic clock. NEVER cancels it. */
void timer_set(struct event *timer, nsec deadline);

/* Like event_free(), but takes NULL. */
void timer_free(struct event *event);

#endif
