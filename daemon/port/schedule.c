/* What goes on the line next: getting in step, an overdue check, updates and orders, then repairs.
 */
#include <limits.h>

#include "daemon/port/line.h"
#include "proto/family.h"

/* After this much time given out of turn, the unit whose turn it is gets it. */
#define DEBT_MAX (500 * MSEC)

/*
 * With this many units waiting, a plan is made in small pieces, so that an alert can cut in after a
 * dozen bytes. That costs two bytes in twelve.
 */
enum { CROWD = 8, CHUNK_COLUMNS = 10 };

/* A repair is one short command at a time, so that a real update never waits long for it. */
enum { REPAIR_COLUMNS = 12, REPAIR_PADS = 4 };

/* While an order runs on a chain, the others may be drawn on, but a Stop could spoil it. */
static bool may_draw(const struct line *line, const struct unit *unit)
{
	const struct order *order = line->orders.running ? line->orders.queue[0] : NULL;

	if (unit->direct && unit->shadow.initialised)
		return false;
	return !order || (order->unit != unit && !order->calls[order->at].broadcast &&
			  unit->shadow.initialised);
}

static bool is_waiting(const struct line *line, const struct unit *unit)
{
	return unit->dirty && may_draw(line, unit);
}

static nsec refresh_due(const struct line *line, const struct unit *unit)
{
	bool may = line->options.refresh > 0 && !unit->direct && !line->orders.running &&
		   unit->shadow.initialised;

	return may ? unit->refresh_at + line->options.refresh : NEVER;
}

nsec schedule_due(const struct line *line)
{
	nsec next = orders_ready(line) ? 0 : check_query_due(line, true);

	for (int i = 0; i < line->count; i++)
		next = earlier(next, is_waiting(line, line->units[i])
					     ? 0
					     : refresh_due(line, line->units[i]));
	return next;
}

bool schedule_interrupts(const struct line *line)
{
	for (int i = 0; line->urgency < INT_MAX && i < line->count; i++)
		if (is_waiting(line, line->units[i]) && line->units[i]->urgency > line->urgency)
			return true;
	return false;
}

/* Repairs. With no word from the module, they start with padding, in case a byte has been lost. */

static void repair_settings(struct line *line, struct unit *unit, nsec now)
{
	const struct family *family = unit->shadow.model->family;
	bool whole = family->repair(&line->plan, &unit->shadow);
	/* An echo comes back from a unit that has lost its settings, too. */
	bool watched = line->check.state == WIRE_GOOD && family->proof != PROOF_ECHO;

	check_probe(line, now);
	if (!whole && !watched && line->options.reinit > 0 &&
	    now - unit->reinit_at >= line->options.reinit) {
		shadow_forget(&unit->shadow);
		unit->reinit_at = now;
	}
}

static void repair_step(struct line *line, struct unit *unit, nsec now)
{
	const struct model *model = unit->shadow.model;
	int pad_steps = (model->family->padding(model) + REPAIR_PADS - 1) / REPAIR_PADS;
	int rows = model->family->band_rows,
	    across = (model->width + REPAIR_COLUMNS - 1) / REPAIR_COLUMNS;

	/* On a chain, the Stop does the padding's work. */
	if (unit->refresh_step < pad_steps &&
	    (line->check.state == WIRE_GOOD || model->quirks & MODEL_CHAIN))
		unit->refresh_step = pad_steps;
	int step = unit->refresh_step++ - pad_steps - 1;
	if (step < -1) {
		for (int i = 0; i < REPAIR_PADS; i++)
			model->family->pad(&line->plan, model);
		unit->shadow.font = UNKNOWN;
	} else if (step == -1) {
		repair_settings(line, unit, now);
	} else {
		shadow_doubt(&unit->shadow,
			     (struct rect){step % across * REPAIR_COLUMNS, step / across * rows,
					   REPAIR_COLUMNS, rows});
	}
	unit->shadow.repairing = unit->shadow.initialised;
	if (step + 1 == across * ((model->height + rows - 1) / rows)) {
		unit->refresh_step = 0;
		unit->refresh_at = now;
	}
}

/* Updates. */

static void fetch_look(const struct unit *unit, struct look *look, nsec now)
{
	if (unit->direct)
		*look = (struct look){.level = unit->shadow.model->levels, .power = true};
	else
		unit->look(unit->owner, look, now);
}

void schedule_claim(struct line *line, int index)
{
	struct unit *unit = line->units[index];

	unit->frames += unit->dirty && line->plan.length > 0;
	unit->dirty = false;
	if (unit->direct)
		return;
	unit->planned = unit->wanted;
	unit->planned_since = unit->dirty_since;
	line->serving |= UINT32_C(1) << index;
}

static void draw(struct line *line, int index, int waiting, nsec now)
{
	struct unit *unit = line->units[index];
	struct look look;

	fetch_look(unit, &look, now);
	line->vain_rest -= waiting > 1 ? line->vain_rest > 0 : line->vain_rest;
	if (waiting > 1 && !unit->shadow.repairing && broadcast_plan(line, index, &look, now)) {
		line->urgency = INT_MAX;
		line->plan.bus.paths |= PATH_BROADCAST;
		return;
	}
	line->plan.chunk = waiting >= CROWD ? CHUNK_COLUMNS : 0;
	unit->shadow.model->family->plan(&line->plan, &unit->shadow, &look);
	unit->shadow.repairing = false;
	if (unit->dirty)
		schedule_claim(line, index);
}

/* Out of turn, those of one urgency go by how long they have waited. */
static bool is_more_urgent(const struct unit *unit, const struct unit *best,
			   const struct unit *fair)
{
	if (unit->urgency != best->urgency)
		return unit->urgency > best->urgency;
	return best != fair && unit->dirty_since < best->dirty_since;
}

/* False if no unit is waiting. */
static bool serve_update(struct line *line, nsec now)
{
	int fair = UNKNOWN, urgent = UNKNOWN, waiting = 0;

	for (int i = 1; i <= line->count; i++) {
		int index = (line->turn + i) % line->count;

		if (!is_waiting(line, line->units[index]))
			continue;
		if (waiting++ == 0)
			fair = urgent = index;
		if (is_more_urgent(line->units[index], line->units[urgent], line->units[fair]))
			urgent = index;
	}
	if (waiting == 0)
		return false;
	bool owed = line->debt >= DEBT_MAX;
	int chosen = owed ? fair : urgent;
	struct unit *unit = line->units[chosen];
	line->urgency = owed || line->count == 1 ? INT_MAX : unit->urgency;
	/* On a line that is never idle, repairs go along with the updates. */
	if (refresh_due(line, unit) <= now - line->options.refresh)
		repair_step(line, unit, now);
	bool in_turn = unit->urgency == line->units[fair]->urgency;
	draw(line, chosen, waiting, now);
	line->turn = in_turn ? chosen : line->turn;
	line->debt = in_turn ? 0 : line->debt + plan_cost(&line->plan, 0);
	return true;
}

static bool serve_repair(struct line *line, nsec now)
{
	for (int i = 0; i < line->count; i++) {
		if (refresh_due(line, line->units[i]) <= now) {
			repair_step(line, line->units[i], now);
			draw(line, i, 0, now);
			return true;
		}
	}
	return false;
}

void schedule_next(struct line *line, nsec now)
{
	/* After raw bytes, an admin's next command may be meant to go on from them. */
	if (!line->plan.bus.synced &&
	    !(orders_ready(line) && line->orders.queue[0]->unit->direct)) {
		check_sync(line);
		return;
	}
	if (check_query_due(line, false) <= now) {
		check_query(line);
		return;
	}
	/* Orders and updates take turns. */
	line->orders.yielded = !line->orders.yielded;
	if ((line->orders.yielded || !orders_ready(line)) && serve_update(line, now))
		return;
	if (orders_ready(line))
		orders_plan(line);
	else if (!serve_repair(line, now))
		check_query(line);
}
