/*
 * One plan for a whole chain. It is made for an imaginary module that holds what all the real ones
 * agree on, over the columns in which most of them want the same as the lead. Those that want
 * something else are patched afterwards, and all of this only if it is quicker than one by one.
 */
#include "daemon/port/line.h"
#include "proto/family.h"

#define OVERLOADED (500 * MSEC)

enum { STEPS_TO_REPAY = 8 };

/* Only the loop's thread plans, so all lines can share these. */
static struct goal goals[MODEL_ADDRESS_MAX];
static struct shadow merged, trial;
static bool stale[MODEL_WIDTH_MAX]; /* the columns that the lead has to change */

static bool is_possible(const struct line *line, const struct module *lead)
{
	int waiting = 0;

	for (int i = 0; i < line->count; i++) {
		const struct module *module = line->modules[i];

		if (module->direct || module->shadow.model->width != lead->shadow.model->width)
			return false;
		waiting += module->dirty && module->urgency == lead->urgency;
	}
	return line->options.broadcast && !line->commands.running && waiting > 1;
}

/* The module's own glyph is written even over the stand-in that the host has drawn for it. */
static void find_stale(const struct shadow *shadow, const struct goal *goal)
{
	for (int x = 0; x < shadow->model->width; x++)
		stale[x] = shadow_difference(shadow, goal, x) != 0;
	for (int i = 0; i < goal->lettering.count; i++) {
		const struct cell *cell = &goal->lettering.cells[i];

		if (cell->code != ' ' && cell->x >= 0 && cell->x < shadow->model->width &&
		    !lettering_has(&shadow->lettering, cell))
			stale[cell->x] = true;
	}
}

/* Whether one of the next two that wait wants most of what the lead has to change. It spares us
 * composing every frame of a chain whose signs have nothing in common. */
static bool is_promising(const struct line *line, int lead, const struct goal *goal, nsec now)
{
	const struct shadow *shadow = &line->modules[lead]->shadow;

	find_stale(shadow, goal);
	for (int i = 1, tried = 0; i < line->count && tried < 2; i++) {
		const struct module *other = line->modules[(lead + i) % line->count];
		int balance = 0;

		if (!other->dirty || other->urgency != line->modules[lead]->urgency)
			continue;
		tried++;
		other->goal(other->owner, &goals[0], now);
		for (int x = 0; x < shadow->model->width; x++)
			if (stale[x])
				balance += goals[0].columns[x] == goal->columns[x] ? 1 : -1;
		if (balance > 0)
			return true;
	}
	return false;
}

/* The stretch of columns, wanted alike by most modules, in which the lead has most to change. */
static struct rect find_window(const struct line *line, const struct shadow *lead,
			       const struct goal *goal)
{
	struct rect best = {0}, window = {.h = lead->model->height};
	int most = 0, changes = 0;

	for (int x = 0; x < lead->model->width; x++) {
		int agree = 0;

		for (int i = 0; i < line->count; i++)
			agree += goals[i].columns[x] == goal->columns[x];
		if (2 * agree <= line->count) {
			window.x = x + 1;
			changes = 0;
			continue;
		}
		window.w = x - window.x + 1;
		changes += stale[x];
		if (changes > most || (changes > 0 && window.x == best.x)) {
			most = changes;
			best = window;
		}
	}
	return best;
}

static void agree_on(int *value, int other)
{
	*value = *value == other ? other : UNKNOWN;
}

static void merge(const struct shadow *other)
{
	merged.initialised &= other->initialised;
	if (!rect_is_empty(other->lookalikes) && !rect_within(other->lookalikes, merged.lookalikes))
		merged.lookalikes = shadow_bounds(&merged);
	merged.renewing |= other->renewing;
	agree_on(&merged.power, other->power);
	agree_on(&merged.cursor_x, other->cursor_x);
	agree_on(&merged.scrolls, other->scrolls);
	agree_on(&merged.backwards, other->backwards);

	for (int x = 0; x < merged.model->width; x++)
		merged.columns[x].unsure |=
			other->columns[x].unsure | (other->columns[x].lit ^ merged.columns[x].lit);
	for (int i = 0; i < other->lettering.count; i++)
		if (!lettering_has(&merged.lettering, &other->lettering.cells[i]))
			shadow_doubt(&merged, cell_rect(&other->lettering.cells[i]));
	for (int i = merged.lettering.count - 1; i >= 0; i--)
		if (!lettering_has(&other->lettering, &merged.lettering.cells[i]))
			shadow_doubt(&merged, cell_rect(&merged.lettering.cells[i]));
}

/* False if the plan could not be kept within the window. */
static bool confine(struct goal *shared, const struct goal *goal, struct rect window)
{
	struct rect all = shadow_bounds(&merged);
	bool any_lookalikes = !rect_is_empty(merged.lookalikes);

	*shared = *goal;
	merged.confined = window.w < all.w;
	if (!merged.confined)
		return true;
	merged.lookalikes = (struct rect){0};
	if (any_lookalikes)
		shadow_doubt(&merged, window);
	lettering_clear(&shared->lettering);
	lettering_add(&shared->lettering, &goal->lettering, 0, 0, window);
	for (int i = merged.lettering.count - 1; i >= 0; i--)
		if (!rect_within(cell_rect(&merged.lettering.cells[i]), window))
			shadow_doubt(&merged, cell_rect(&merged.lettering.cells[i]));
	shadow_accept(&merged, shared, (struct rect){0, 0, window.x, all.h});
	shadow_accept(&merged, shared, (struct rect){window.x + window.w, 0, all.w, all.h});
	return merged.initialised && merged.power != UNKNOWN && merged.scrolls != UNKNOWN &&
	       merged.backwards != UNKNOWN;
}

/* What the broadcast has done to one module. */
static void adopt(struct shadow *shadow, struct rect window)
{
	shadow_doubt(shadow, window);
	for (int x = window.x; x < window.x + window.w; x++)
		shadow->columns[x] = merged.columns[x];
	lettering_add(&shadow->lettering, &merged.lettering, 0, 0, window);
	shadow->initialised = true;
	shadow->renewing &= merged.renewing;
	if (!merged.confined)
		shadow->lookalikes = merged.lookalikes;
	shadow->power = merged.power;
	shadow->cursor_x = merged.cursor_x;
	shadow->scrolls = merged.scrolls;
	shadow->backwards = merged.backwards;
}

/* Of bringing one module to its goal: as things stand, or after the broadcast if `window` is given.
 */
static nsec own_cost(struct line *line, int index, const struct rect *window)
{
	struct plan_mark mark = plan_mark(&line->plan);

	shadow_copy(&trial, &line->modules[index]->shadow);
	if (window)
		adopt(&trial, *window);
	trial.model->family->plan(&line->plan, &trial, &goals[index]);
	return plan_rewind(&line->plan, mark);
}

/* A patch mends one frame at a glance. After every step of a ticker, it would be a flicker. */
static bool would_flicker(struct line *line, int lead, const struct goal *goal, struct rect window)
{
	bool differs = false;

	for (int i = 0; i < line->count; i++)
		for (int x = window.x; x < window.x + window.w; x++)
			differs |= goals[i].columns[x] != goal->columns[x];
	if (!differs || goal->moves)
		return differs;
	/* Steps that are too far apart to look like motion are still made by scrolling. */
	own_cost(line, lead, NULL);
	return goal->changes_at > 0 && trial.scrolls == true;
}

static void commit(struct line *line, struct rect window, uint32_t to_patch, int urgency, nsec now)
{
	for (int i = 0; i < line->count; i++) {
		struct module *module = line->modules[i];

		adopt(&module->shadow, window);
		module->changes_at = goals[i].changes_at;
		if (to_patch >> i & 1)
			module_touch(module, module->wanted, urgency, now);
		else if (module->dirty)
			schedule_claim(line, i);
	}
}

bool broadcast_plan(struct line *line, int lead, const struct goal *goal, nsec now)
{
	const struct module *leader = line->modules[lead];
	struct plan_mark start = plan_mark(&line->plan);
	nsec saving = 0;
	uint32_t to_patch = 0;
	struct goal shared;

	if ((line->vain_rest > 0 && line->vain_urgency == leader->urgency) ||
	    !is_possible(line, leader) || !is_promising(line, lead, goal, now))
		return false;
	/* What follows plans every module twice, which is too dear to do in vain for every frame.
	 */
	line->vain_urgency = leader->urgency;
	line->vain_rest = line->count;
	shadow_copy(&merged, &leader->shadow);
	merged.address = 0;
	for (int i = 0; i < line->count; i++) {
		line->modules[i]->goal(line->modules[i]->owner, &goals[i], now);
		/* A sign that is to be dark must not light up, even for a moment. */
		if (goals[i].power != goal->power || goals[i].level != goal->level)
			return false;
		merge(&line->modules[i]->shadow);
		saving += own_cost(line, i, NULL);
	}
	struct rect window = find_window(line, &leader->shadow, goal);
	if (rect_is_empty(window) || would_flicker(line, lead, goal, window) ||
	    !confine(&shared, goal, window))
		return false;
	merged.model->family->plan(&line->plan, &merged, &shared);
	for (int i = 0; i < line->count; i++) {
		nsec cost = own_cost(line, i, &window);

		saving -= cost;
		to_patch |= (uint32_t)(cost > 0) << i;
	}
	/* Tickers that have drifted apart are dear to bring together, but then share every step. */
	bool unites = goal->moves && !to_patch && now - line->busy_since >= OVERLOADED;
	if (saving * (unites ? STEPS_TO_REPAY : 1) <= plan_cost(&line->plan, start.length)) {
		plan_rewind(&line->plan, start);
		return false;
	}
	line->vain_rest = 0;
	commit(line, window, to_patch, leader->urgency, now);
	return true;
}
