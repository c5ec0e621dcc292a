/*
 * The last few seconds of a port's traffic, for those who ask. It stands between the line and its
 * link only while somebody does, so a port that is not traced does no work for it.
 */
#ifndef DAEMON_PORT_TRACE_H
#define DAEMON_PORT_TRACE_H

#include "daemon/port/port.h"
#include "proto/trace/record.h"

/* It ends when nobody has read it for this long. */
#define TRACE_LAPSE (5 * SEC)

enum { TRACE_RECORDS_MAX = 16384 };

struct trace {
	struct port *port;
	struct link_ops ops; /* the link's, with ours for writing and reading */
	const struct link_ops *inner;
	struct event *lapse;
	nsec began_at;
	bool old_plan; /* the plan that is about to start was made before the repaint */
	uint64_t failures_noted;
	enum symptom symptom_noted;
	uint64_t count; /* of all records so far */
	struct trace_record ring[TRACE_RECORDS_MAX];
};

/* Starts the port's trace, or keeps it going. NULL for want of memory. */
struct trace *trace_hold(struct port *port);

/* From the next plan on, the trace has all that it takes to draw the picture. The glass blinks. */
void trace_repaint(struct trace *trace);

/* NULL if that one has been overwritten, or is yet to come. */
const struct trace_record *trace_record(const struct trace *trace, uint64_t index);

/* For the port. Each takes NULL. */
void trace_link_opened(struct trace *trace);
void trace_link_closing(struct trace *trace);
void trace_verdicts(struct trace *trace);
void trace_end(struct trace *trace);

#endif
