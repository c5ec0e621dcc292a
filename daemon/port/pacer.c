#include "daemon/port/pacer.h"

#include <assert.h>

/* What a wake-up usually takes. */
#define TIMER_LATENESS (100 * USEC)

void pacer_init(struct pacer *pacer, nsec byte_time, int buffer, nsec jitter)
{
	assert(buffer >= 1 && buffer <= MODEL_BUFFER_MAX);
	*pacer = (struct pacer){.byte_time = byte_time,
				.buffer = buffer,
				.jitter = jitter,
				.module_lead = PACER_MODULE_LEAD};
}

/* A byte has room if the one a whole buffer ahead of it has left when it arrives. */
static nsec room_at(const struct pacer *p)
{
	nsec wait = p->recent[p->next].wait, taken = p->recent[p->next].taken;

	/* No timing can bring bytes closer together than the baud rate does. */
	if (wait <= p->buffer * p->byte_time || taken <= p->line_early + p->byte_time)
		return 0;
	return taken - p->byte_time;
}

static nsec occupied_until(const struct pacer *p)
{
	return later(p->line_early, p->done - p->jitter - p->module_lead);
}

/* All lines keep to one beat, so that a single wake-up serves every one that is busy. */
nsec pacer_ready_at(const struct pacer *pacer)
{
	nsec low = occupied_until(pacer) - PACER_LOW_WATER;

	return later(room_at(pacer), low - low % (PACER_HIGH_WATER - PACER_LOW_WATER));
}

static void add(struct pacer *p, nsec busy, nsec before, nsec after)
{
	p->line_early = later(p->line_early, before) + p->byte_time;
	p->line_late = later(p->line_late, after + p->jitter) + p->byte_time;

	nsec wait = later(0, earlier(p->lag - p->byte_time, p->done - p->line_early));
	nsec taken = later(p->line_late, p->done);

	p->recent[p->next].wait = wait;
	p->recent[p->next].taken = taken;
	p->next = (p->next + 1) % p->buffer;
	p->lag = wait + busy;
	p->done = taken + busy;
}

size_t pacer_allow(const struct pacer *pacer, const struct step *steps, size_t count, nsec now,
		   bool whole)
{
	struct pacer trial = *pacer;
	size_t allowed = 0;

	for (; allowed < count; allowed++) {
		bool begun = whole && allowed > 0 && !(steps[allowed - 1].flags & STEP_BREAK);
		nsec lead = begun ? PACER_COMMAND_WATER : PACER_HIGH_WATER;

		if (later(room_at(&trial), occupied_until(&trial) - lead) > now)
			break;
		add(&trial, steps[allowed].busy_us * USEC, now, now);
	}
	return allowed;
}

void pacer_commit(struct pacer *pacer, const struct step *steps, size_t count, nsec before,
		  nsec after)
{
	for (size_t i = 0; i < count; i++)
		add(pacer, steps[i].busy_us * USEC, before, after);
}

void pacer_hold(struct pacer *pacer, nsec until)
{
	if (until <= pacer->line_late)
		return;
	pacer->line_early = pacer->line_late = until;
	/* The last byte arrives only then, and its work with it. */
	pacer->done = later(pacer->done, until + pacer->lag);
	for (int i = 0; i < pacer->buffer; i++)
		pacer->recent[i].taken =
			later(pacer->recent[i].taken, until + pacer->recent[i].wait);
}

/* Returns when the module will be done. */
static nsec rehearse_once(struct pacer *p, const struct step *steps, size_t count, nsec *now)
{
	for (size_t sent = 0; sent < count;) {
		nsec ready = pacer_ready_at(p);

		*now = ready > *now ? ready + TIMER_LATENESS : *now;
		size_t allowed = pacer_allow(p, steps + sent, count - sent, *now, false);
		pacer_commit(p, steps + sent, allowed, *now, *now);
		sent += allowed;
	}
	return p->done;
}

nsec pacer_rehearse(const struct pacer *like, const struct step *steps, size_t count)
{
	struct pacer p;
	nsec now = SEC;

	pacer_init(&p, like->byte_time, like->buffer, like->jitter);
	nsec first = rehearse_once(&p, steps, count, &now);
	return rehearse_once(&p, steps, count, &now) - first;
}
