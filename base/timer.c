#include "base/timer.h"

#include <stdlib.h>

#include "base/log.h"

/* Keeps tv_sec within a 32-bit time_t. Every callback checks what is really due. */
#define LONGEST_SLEEP (SEC * 86400 * 365)

struct event_base *timer_loop_create(void)
{
	struct event_config *config = event_config_new();
	struct event_base *loop = NULL;

	if (!config)
		return NULL;
	if (event_config_set_flag(config, EVENT_BASE_FLAG_PRECISE_TIMER |
						  EVENT_BASE_FLAG_NO_CACHE_TIME) == 0)
		loop = event_base_new_with_config(config);
	event_config_free(config);
	return loop;
}

void timer_set(struct event *timer, nsec deadline)
{
	int status;

	if (deadline == NEVER) {
		status = event_del(timer);
	} else {
		nsec delay = earlier(later(deadline - clock_mono(), 0), LONGEST_SLEEP);
		nsec micros = (delay + USEC - 1) / USEC;
		struct timeval timeout = {.tv_sec = (time_t)(micros / 1000000),
					  .tv_usec = (suseconds_t)(micros % 1000000)};
		status = event_add(timer, &timeout);
	}
	if (status != 0) {
		/* A lost timer would freeze a sign in silence; a restart repairs it. */
		log_line("cannot set a timer");
		abort();
	}
}

void timer_free(struct event *event)
{
	if (event)
		event_free(event);
}
