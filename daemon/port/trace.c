#include "daemon/port/trace.h"

#include <stdlib.h>
#include <string.h>

#include "base/arith.h"
#include "base/timer.h"

/* What stands for a low RS on a serial line. */
enum { RS_LOW = 0x0F };

static struct trace_record *add_record(struct trace *trace, enum trace_kind kind, nsec at)
{
	struct trace_record *record = &trace->ring[trace->count++ % TRACE_RECORDS_MAX];

	*record = (struct trace_record){at, (uint8_t)kind};
	return record;
}

/* Returns the record that has taken it. */
static struct trace_record *add_byte(struct trace *trace, struct trace_record *record, uint8_t byte)
{
	if (record->size == TRACE_RECORD_BYTES)
		record = add_record(trace, record->kind, record->at);
	record->bytes[record->size++] = byte;
	return record;
}

static void note(struct trace *trace, const char *text)
{
	struct trace_record *record = add_record(trace, TRACE_NOTE, clock_mono());

	record->size = (uint8_t)strnlen(text, TRACE_RECORD_BYTES);
	memcpy(record->bytes, text, record->size);
}

const struct trace_record *trace_record(const struct trace *trace, uint64_t index)
{
	return index < trace->count && trace->count - index <= TRACE_RECORDS_MAX
		       ? &trace->ring[index % TRACE_RECORDS_MAX]
		       : NULL;
}

/* The link. */

static struct trace *trace_of(const struct link *link)
{
	return CONTAINER_OF(link->ops, struct trace, ops);
}

/* Filler that ends a packet which was cut short is news to the module. */
static bool is_repeat(const struct line *line, const struct step *steps)
{
	return steps == &packets_filler ? !line->verifier.packets.unfinished
					: steps < line->plan.steps + line->verifier.counted;
}

static ssize_t write_traced(struct link *link, const struct step *steps, size_t count, nsec now)
{
	struct trace *trace = trace_of(link);
	const struct line *line = &trace->port->line;
	bool parallel = comms_is_parallel(&line->plan.state.comms);
	ssize_t wrote = trace->inner->write(link, steps, count, now);

	if (wrote <= 0)
		return wrote;
	struct trace_record *record =
		add_record(trace, is_repeat(line, steps) ? TRACE_RESENT : TRACE_SENT, now);
	record->starts =
		steps == line->plan.steps && record->kind == TRACE_SENT && !trace->old_plan;
	trace->old_plan = false;
	for (const struct step *step = steps; step < steps + wrote; step++) {
		if (parallel && (step->flags & (STEP_COMMAND | STEP_FETCH)) == STEP_COMMAND)
			record = add_byte(trace, record, RS_LOW);
		record = add_byte(trace, record, step->byte);
	}
	return wrote;
}

static ssize_t read_traced(struct link *link, uint8_t *bytes, size_t size, nsec now)
{
	struct trace *trace = trace_of(link);
	ssize_t count = trace->inner->read(link, bytes, size, now);
	struct trace_record *record = count > 0 ? add_record(trace, TRACE_HEARD, now) : NULL;

	for (ssize_t i = 0; i < count; i++)
		record = add_byte(trace, record, bytes[i]);
	return count;
}

static void tap(struct trace *trace, struct link *link)
{
	trace->inner = link->ops;
	trace->ops = *link->ops;
	trace->ops.write = write_traced;
	trace->ops.read = read_traced;
	link->ops = &trace->ops;
}

void trace_link_opened(struct trace *trace)
{
	if (!trace)
		return;
	tap(trace, trace->port->line.link);
	trace->old_plan = false;
	note(trace, "the link has opened");
}

void trace_link_closing(struct trace *trace)
{
	if (!trace)
		return;
	trace->port->line.link->ops = trace->inner;
	note(trace, "the link has closed");
}

void trace_verdicts(struct trace *trace)
{
	static const char *const verdicts[] = {
		[SYMPTOM_NONE] = "a check has passed",
		[SYMPTOM_SILENCE] = "given up: silence",
		[SYMPTOM_GARBAGE] = "given up: garbage",
	};

	if (!trace)
		return;
	const struct verifier *v = &trace->port->line.verifier;
	if (v->failures != trace->failures_noted)
		note(trace, "a check has failed");
	if (v->symptom != trace->symptom_noted)
		note(trace, verdicts[v->symptom]);
	trace->failures_noted = v->failures;
	trace->symptom_noted = v->symptom;
}

/* Its life. */

void trace_end(struct trace *trace)
{
	if (!trace)
		return;
	if (trace->port->line.link)
		trace->port->line.link->ops = trace->inner;
	trace->port->trace = NULL;
	timer_free(trace->lapse);
	free(trace);
}

static void on_lapse(evutil_socket_t fd, short what, void *context)
{
	trace_end(context);
}

static struct trace *begin(struct port *port)
{
	struct trace *trace = calloc(1, sizeof(*trace));

	if (!trace || !(trace->lapse = evtimer_new(event_get_base(port->timer), on_lapse, trace))) {
		free(trace);
		return NULL;
	}
	trace->port = port;
	trace->began_at = clock_mono();
	trace->failures_noted = port->line.verifier.failures;
	trace->symptom_noted = port->line.verifier.symptom;
	if (port->line.link)
		tap(trace, port->line.link);
	return trace;
}

struct trace *trace_hold(struct port *port)
{
	if (!port->trace)
		port->trace = begin(port);
	if (port->trace)
		timer_set(port->trace->lapse, clock_mono() + TRACE_LAPSE);
	return port->trace;
}

void trace_repaint(struct trace *trace)
{
	struct line *line = &trace->port->line;

	if (!line->link)
		return;
	trace->old_plan = line->open && line->verifier.counted == 0;
	/* The end of direct mode starts a module afresh, and lets the plan in flight finish first.
	 */
	for (int i = 0; i < line->count; i++) {
		if (!line->modules[i]->direct) {
			module_set_direct(line, line->modules[i], true);
			module_set_direct(line, line->modules[i], false);
		}
	}
	/* Even of a wire that has been given up, the trace should show what it answers. */
	verifier_probe(&line->verifier, clock_mono());
	port_kick(trace->port);
}
