/*
 * When the next byte may be written.
 *
 * A pty or a USB adapter takes any number of bytes at once, so the pacer asks nobody: it runs its
 * own model of the UART, the module's receive buffer and its busy times. It never knows exactly
 * when a write reached the wire, so it keeps both bounds, and takes the module to be as late and
 * the next byte to be as early as they can be.
 */
#ifndef DAEMON_PORT_PACER_H
#define DAEMON_PORT_PACER_H

#include "proto/plan.h"

/* Writing starts before the line has less than the first left to do, and stops at the second. */
#define PACER_LOW_WATER (2 * MSEC)
#define PACER_HIGH_WATER (6 * MSEC)

/* Nothing can cut into a command, so a short one may as well go in a single write. */
#define PACER_COMMAND_WATER (20 * MSEC)

/* Work that may wait inside a module. Whatever waits there cannot give way to a newer frame. */
#define PACER_MODULE_LEAD (16 * MSEC)

struct pacer {
	nsec byte_time;
	nsec jitter; /* how long after a write the link may take to start on it */
	nsec module_lead;
	int buffer;
	nsec line_early, line_late; /* when the last byte will have arrived */
	nsec done;		    /* the latest that the module will have obeyed it */
	nsec lag;		    /* the most that this can be after its arrival */
	int next;
	struct {
		nsec wait;  /* the longest that the byte sits in the buffer */
		nsec taken; /* the latest that it leaves */
	} recent[MODEL_BUFFER_MAX];
};

void pacer_init(struct pacer *pacer, nsec byte_time, int buffer, nsec jitter);

/* The time at which to write next. */
nsec pacer_ready_at(const struct pacer *pacer);

/* How many of the steps can go in one write now. `whole` lets it finish a short command. */
size_t pacer_allow(const struct pacer *pacer, const struct step *steps, size_t count, nsec now,
		   bool whole);

/* Records a write that began at `before` and returned at `after`. */
void pacer_commit(struct pacer *pacer, const struct step *steps, size_t count, nsec before,
		  nsec after);

/* The line will be occupied until then, whatever the model had worked out. */
void pacer_hold(struct pacer *pacer, nsec until);

/* How long the steps take an idle line like this one, when they are sent over and over. */
nsec pacer_rehearse(const struct pacer *like, const struct step *steps, size_t count);

#endif
