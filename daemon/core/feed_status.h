/* How a feed is faring, for monitoring. The feeds adapter keeps these in daemon->feeds. */
#ifndef DAEMON_CORE_FEED_STATUS_H
#define DAEMON_CORE_FEED_STATUS_H

#include <sys/queue.h>

#include "base/clock.h"
#include "daemon/limits.h"

struct feed_status {
	char name[LIMIT_CONFIG_NAME + 1];
	const char *source; /* "url", "file" or "topic"; the address itself may hold a secret */
	uint64_t readings, failures;
	nsec read_at;	 /* the last good reading, if there has been one */
	char error[256]; /* of the last try; empty if that was good */
	STAILQ_ENTRY(feed_status) link;
};

STAILQ_HEAD(feed_list, feed_status);

#endif
