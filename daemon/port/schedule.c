/* What goes on the line next: getting in step, an overdue question, updates and commands, then
 * repairs.
 */
#include <limits.h>

#include "daemon/port/line.h"
#include "proto/family.h"

/* After this much time given out of turn, the module whose turn it is gets it. */
#define DEBT_MAX (500 * MSEC)

/*
 * With this many modules waiting, a plan is made in small pieces, so that an alert can cut in after
 * a dozen bytes. That costs two bytes in twelve.
 */
enum { CROWD = 8, CHUNK_COLUMNS = 10 };

/* Where a step has to queue anyway, one wake-up may serve many. It is a multiple of the pacer's. */
#define CROWD_BEAT (16 * MSEC)

/* A repair is one short command at a time, so that a real update never waits long for it. */
enum { REPAIR_COLUMNS = 12, REPAIR_PADS = 4 };

/* A chore can take this many bytes. It keeps clear of a step that is due sooner than that. */
enum { CHORE_BYTES = 24 };

#define SLOWEST_MOTION (250 * MSEC)

/* A step that is this late is not coming. */
#define STEP_GRACE (20 * MSEC)

#define STARVED (500 * MSEC)

/* With no return wire, this is the longest that a loss of power can spoil a fragile picture. */
#define RENEW_EVERY (60 * SEC)

/* While a batch of commands runs on a chain, the others may be drawn on, but a Stop could spoil it.
 */
static bool may_draw(const struct line *line, const struct module *module)
{
	const struct command_batch *batch = line->commands.running ? line->commands.queue[0] : NULL;

	if (module->direct && module->shadow.initialised)
		return false;
	return !batch || (batch->module != module && !batch->calls[batch->at].broadcast &&
			  module->shadow.initialised);
}

static bool is_waiting(const struct line *line, const struct module *module)
{
	return module->dirty && may_draw(line, module);
}

static nsec refresh_due(const struct line *line, const struct module *module)
{
	bool may = line->options.refresh > 0 && !module->direct && !line->commands.running &&
		   module->shadow.initialised;

	return may ? module->refresh_at + line->options.refresh : NEVER;
}

static nsec query_due(const struct line *line, bool idle)
{
	return line->commands.running
		       ? NEVER
		       : verifier_query_due(&line->verifier, idle, line->modules[0]->direct);
}

/* Questions and repairs go straight after a step of what moves, or well before the next. */
static nsec place_chore(const struct line *line, nsec due)
{
	const struct pacer *pacer = &line->pacer;
	nsec step = NEVER, start = later(due, pacer->line_early);

	for (int i = 0; i < line->count; i++)
		if (line->modules[i]->changes_at > 0 &&
		    line->modules[i]->changes_at + STEP_GRACE > due)
			step = earlier(step, line->modules[i]->changes_at);
	bool follows_step = !line->is_chore && due <= pacer->line_early + PACER_LOW_WATER;
	if (step == NEVER || start + (follows_step ? 0 : CHORE_BYTES * pacer->byte_time) <= step)
		return due;
	return step + STEP_GRACE;
}

nsec schedule_due(const struct line *line, nsec now)
{
	nsec chore = query_due(line, true);

	if (verifier_holds(&line->verifier))
		return NEVER;
	if (commands_ready(line))
		return 0;
	for (int i = 0; i < line->count; i++) {
		if (is_waiting(line, line->modules[i]))
			return 0;
		chore = earlier(chore, refresh_due(line, line->modules[i]));
	}
	return chore == NEVER ? NEVER : place_chore(line, later(chore, now));
}

nsec line_touch_time(const struct line *line, nsec at, nsec now)
{
	int waiting = 0;

	if (line->count < CROWD || at == NEVER)
		return at;
	/* A broadcast serves a whole crowd at once, and may well keep a quick beat. */
	for (int i = 0; line->vain_rest > 0 && i < line->count; i++)
		waiting += line->modules[i]->dirty;
	return waiting >= CROWD || at - now >= 4 * CROWD_BEAT ? at - at % CROWD_BEAT + CROWD_BEAT
							      : at;
}

bool schedule_interrupts(const struct line *line)
{
	for (int i = 0; line->urgency < INT_MAX && i < line->count; i++)
		if (is_waiting(line, line->modules[i]) && line->modules[i]->urgency > line->urgency)
			return true;
	return false;
}

/* Repairs. With no word from the module, they start with padding, in case a byte has been lost. */

static void repair_settings(struct line *line, struct module *module, nsec now)
{
	const struct family *family = module->shadow.model->family;
	bool whole = family->repair(&line->plan, &module->shadow);
	bool watched = verifier_sees_power_loss(&line->verifier);

	verifier_probe(&line->verifier, now);
	if (!whole && !watched && line->options.reinit > 0 &&
	    now - module->reinit_at >= line->options.reinit) {
		shadow_forget(&module->shadow);
		module->reinit_at = now;
	}
}

static void repair_step(struct line *line, struct module *module, nsec now)
{
	const struct model *model = module->shadow.model;
	int pad_steps = (model->family->padding(model) + REPAIR_PADS - 1) / REPAIR_PADS;
	int rows = model->family->band_rows,
	    across = (model->width + REPAIR_COLUMNS - 1) / REPAIR_COLUMNS;

	/* On a chain, the Stop does the padding's work. */
	if (module->refresh_step < pad_steps &&
	    (line->verifier.state == WIRE_GOOD || model->quirks & MODEL_CHAIN))
		module->refresh_step = pad_steps;
	int step = module->refresh_step++ - pad_steps - 1;
	if (step < -1) {
		for (int i = 0; i < REPAIR_PADS; i++)
			model->family->pad(&line->plan, model);
		/* Padding may select this one. */
		if (module->shadow.font != ROM_5X7)
			module->shadow.font = UNKNOWN;
	} else if (step == -1) {
		repair_settings(line, module, now);
	} else {
		shadow_doubt_still(&module->shadow,
				   (struct rect){step % across * REPAIR_COLUMNS,
						 step / across * rows, REPAIR_COLUMNS, rows});
	}
	module->shadow.repairing = module->shadow.initialised;
	module->repaired_at = now;
	if (step + 1 == across * ((model->height + rows - 1) / rows)) {
		module->refresh_step = 0;
		module->refresh_at = now;
	}
}

/* All that are due are marked together, so that one broadcast can serve them. */
static void mark_renewals(struct line *line, nsec now)
{
	bool (*is_fragile)(const struct shadow *) = line_model(line)->family->is_fragile;

	if (!is_fragile || line->verifier.state == WIRE_GOOD || line->options.reinit == 0 ||
	    line->options.refresh == 0)
		return;
	for (int i = 0; i < line->count; i++) {
		struct module *module = line->modules[i];

		if (now - module->reinit_at >= RENEW_EVERY && module->dirty &&
		    is_fragile(&module->shadow)) {
			module->shadow.renewing = true;
			module->reinit_at = now;
		}
	}
}

/* Updates. */

static void fetch_goal(struct module *module, struct goal *goal, nsec now)
{
	if (module->direct)
		*goal = (struct goal){.level = module->shadow.model->levels, .power = true};
	else
		module->goal(module->owner, goal, now);
	module->changes_at = goal->changes_at;
	goal->moves = goal->changes_at > 0 && goal->changes_at - now <= SLOWEST_MOTION;
}

void schedule_claim(struct line *line, int index)
{
	struct module *module = line->modules[index];

	module->frames += module->dirty && line->plan.length > 0;
	module->dirty = false;
	if (module->direct)
		return;
	module->planned = module->wanted;
	module->planned_since = module->dirty_since;
	line->serving |= UINT32_C(1) << index;
}

static void draw(struct line *line, int index, int waiting, nsec now)
{
	struct module *module = line->modules[index];
	struct goal goal;

	fetch_goal(module, &goal, now);
	line->vain_rest -= waiting > 1 ? line->vain_rest > 0 : line->vain_rest;
	if (waiting > 1 && !module->shadow.repairing && broadcast_plan(line, index, &goal, now)) {
		line->urgency = INT_MAX;
		line->plan.state.paths |= PATH_BROADCAST;
		return;
	}
	/* Moving pixels cannot spare the hex form of each dark column. */
	if (goal.moves && !lettering_moves(&goal.lettering) && line->verifier.setting != VERIFY_ON)
		line->plan.state.spells_zeros = false;
	line->plan.chunk = waiting >= CROWD ? CHUNK_COLUMNS : 0;
	module->shadow.model->family->plan(&line->plan, &module->shadow, &goal);
	module->shadow.repairing = false;
	if (module->dirty)
		schedule_claim(line, index);
}

/* Out of turn, those of one urgency go by how long they have waited. */
static bool is_more_urgent(const struct module *module, const struct module *best,
			   const struct module *fair)
{
	if (module->urgency != best->urgency)
		return module->urgency > best->urgency;
	return best != fair && module->dirty_since < best->dirty_since;
}

/* False if no module is waiting. */
static bool serve_update(struct line *line, nsec now)
{
	int fair = UNKNOWN, urgent = UNKNOWN, waiting = 0;

	for (int i = 1; i <= line->count; i++) {
		int index = (line->turn + i) % line->count;

		if (!is_waiting(line, line->modules[index]))
			continue;
		if (waiting++ == 0)
			fair = urgent = index;
		if (is_more_urgent(line->modules[index], line->modules[urgent],
				   line->modules[fair]))
			urgent = index;
	}
	if (waiting == 0)
		return false;
	bool owed = line->debt >= DEBT_MAX;
	int chosen = owed ? fair : urgent;
	struct module *module = line->modules[chosen];
	line->urgency = owed || line->count == 1 ? INT_MAX : module->urgency;
	/* On a line that is never idle, repairs go along with the updates. */
	if (refresh_due(line, module) <= now - line->options.refresh &&
	    (now - line->busy_since >= FLAT_OUT || now - module->repaired_at >= STARVED))
		repair_step(line, module, now);
	mark_renewals(line, now);
	bool in_turn = module->urgency == line->modules[fair]->urgency;
	draw(line, chosen, waiting, now);
	line->turn = in_turn ? chosen : line->turn;
	line->debt = in_turn ? 0 : line->debt + plan_cost(&line->plan, 0);
	return true;
}

static bool serve_repair(struct line *line, nsec now)
{
	for (int i = 0; i < line->count; i++) {
		if (refresh_due(line, line->modules[i]) <= now) {
			repair_step(line, line->modules[i], now);
			draw(line, i, 0, now);
			return true;
		}
	}
	return false;
}

/* Commands and updates take turns. False if there are neither. */
static bool serve_work(struct line *line, nsec now)
{
	line->commands.yielded = !line->commands.yielded;
	if ((line->commands.yielded || !commands_ready(line)) && serve_update(line, now))
		return true;
	if (!commands_ready(line))
		return false;
	commands_plan(line);
	return true;
}

void schedule_next(struct line *line, nsec now)
{
	/* After raw bytes, an admin's next command may be meant to go on from them. */
	if (!line->plan.state.synced &&
	    !(commands_ready(line) && line->commands.queue[0]->module->direct)) {
		verifier_sync(&line->verifier, &line->modules[0]->shadow, now);
		return;
	}
	if (verifier_asks_first(&line->verifier, line->modules[0]->direct, now)) {
		verifier_query(&line->verifier, &line->modules[0]->shadow, now);
		return;
	}
	/* A question waits for the step that is due, but not for the one after that. */
	nsec asks_at = query_due(line, false);
	bool asks = asks_at <= now;
	/* A line that waits for acknowledgements has always just been idle. */
	if (!asks || line->is_chore || (line->busy_since == now && now - asks_at < STARVED)) {
		line->is_chore = false;
		if (serve_work(line, now))
			return;
	}
	line->is_chore = true;
	if (asks || !serve_repair(line, now))
		verifier_query(&line->verifier, &line->modules[0]->shadow, now);
}
