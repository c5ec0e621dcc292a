/*
 * How fast a line is, found by rehearsal: sample pictures go through the real planner and the real
 * pacer, and nothing is sent. So no figure here can drift apart from what the line really does.
 */
#ifndef DAEMON_PORT_GAUGE_H
#define DAEMON_PORT_GAUGE_H

#include "daemon/port/pacer.h"
#include "proto/pace.h"

/* All that the figures depend on. */
struct line_traits {
	struct model model;
	struct comms comms;
	nsec jitter;
	int buffer;
	bool chain; /* each step needs an address */
	bool awaits_acks, spells_zeros, spells_always;
};

struct gauge {
	struct line_traits traits;
	struct pace pace;
	unsigned spacing; /* the kinds that pay */
	nsec pause;
};

/* Zero it first. It costs nothing if the traits are the same as last time. */
void gauge_update(struct gauge *gauge, const struct line_traits *traits);

#endif
