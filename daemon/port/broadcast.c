/*
 * One plan for a whole chain. It is made for an imaginary unit that holds what all the real ones
 * agree on, over the columns in which most of them want the same as the lead. Those that want
 * something else are patched afterwards, and all of this only if it is quicker than one by one.
 */
#include "daemon/port/line.h"
#include "proto/family.h"

/* Only the loop's thread plans, so all lines can share these. */
static struct look looks[MODEL_ADDRESS_MAX];
static struct shadow merged, trial;
static bool stale[MODEL_WIDTH_MAX]; /* the columns that the lead has to change */

static bool is_possible(const struct line *line, const struct unit *lead)
{
	int waiting = 0;

	for (int i = 0; i < line->count; i++) {
		const struct unit *unit = line->units[i];

		if (unit->direct || unit->shadow.model->width != lead->shadow.model->width)
			return false;
		waiting += unit->dirty && unit->urgency == lead->urgency;
	}
	return line->options.broadcast && !line->orders.running && waiting > 1;
}

/* The module's own glyph is written even over the stand-in that the host has drawn for it. */
static void find_stale(const struct shadow *shadow, const struct look *look)
{
	for (int x = 0; x < shadow->model->width; x++)
		stale[x] = shadow_difference(shadow, look, x) != 0;
	for (int i = 0; i < look->lettering.count; i++) {
		const struct cell *cell = &look->lettering.cells[i];

		if (cell->code != ' ' && cell->x >= 0 && cell->x < shadow->model->width &&
		    !lettering_has(&shadow->lettering, cell))
			stale[cell->x] = true;
	}
}

/* Whether one of the next two that wait wants most of what the lead has to change. It spares us
 * composing every frame of a chain whose signs have nothing in common. */
static bool is_promising(const struct line *line, int lead, const struct look *look, nsec now)
{
	const struct shadow *shadow = &line->units[lead]->shadow;

	find_stale(shadow, look);
	for (int i = 1, tried = 0; i < line->count && tried < 2; i++) {
		const struct unit *other = line->units[(lead + i) % line->count];
		int balance = 0;

		if (!other->dirty || other->urgency != line->units[lead]->urgency)
			continue;
		tried++;
		other->look(other->owner, &looks[0], now);
		for (int x = 0; x < shadow->model->width; x++)
			if (stale[x])
				balance += looks[0].columns[x] == look->columns[x] ? 1 : -1;
		if (balance > 0)
			return true;
	}
	return false;
}

/* The stretch of columns, wanted alike by most units, in which the lead has most to change. */
static struct rect find_window(const struct line *line, const struct shadow *lead,
			       const struct look *look)
{
	struct rect best = {0}, window = {.h = lead->model->height};
	int most = 0, changes = 0;

	for (int x = 0; x < lead->model->width; x++) {
		int agree = 0;

		for (int i = 0; i < line->count; i++)
			agree += looks[i].columns[x] == look->columns[x];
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
static bool confine(struct look *shared, const struct look *look, struct rect window)
{
	struct rect all = shadow_bounds(&merged);

	*shared = *look;
	merged.confined = window.w < all.w;
	if (!merged.confined)
		return true;
	lettering_clear(&shared->lettering);
	lettering_add(&shared->lettering, &look->lettering, 0, 0, window);
	for (int i = merged.lettering.count - 1; i >= 0; i--)
		if (!rect_within(cell_rect(&merged.lettering.cells[i]), window))
			shadow_doubt(&merged, cell_rect(&merged.lettering.cells[i]));
	shadow_accept(&merged, shared, (struct rect){0, 0, window.x, all.h});
	shadow_accept(&merged, shared, (struct rect){window.x + window.w, 0, all.w, all.h});
	return merged.initialised && merged.power != UNKNOWN && merged.scrolls != UNKNOWN &&
	       merged.backwards != UNKNOWN;
}

/* What the broadcast has done to one unit. */
static void adopt(struct shadow *shadow, struct rect window)
{
	shadow_doubt(shadow, window);
	for (int x = window.x; x < window.x + window.w; x++)
		shadow->columns[x] = merged.columns[x];
	lettering_add(&shadow->lettering, &merged.lettering, 0, 0, window);
	shadow->initialised = true;
	shadow->power = merged.power;
	shadow->cursor_x = merged.cursor_x;
	shadow->scrolls = merged.scrolls;
	shadow->backwards = merged.backwards;
}

/* Of bringing one unit to its look: as things stand, or after the broadcast if `window` is given.
 */
static nsec own_cost(struct line *line, int index, const struct rect *window)
{
	struct plan_mark mark = plan_mark(&line->plan);

	shadow_copy(&trial, &line->units[index]->shadow);
	if (window)
		adopt(&trial, *window);
	trial.model->family->plan(&line->plan, &trial, &looks[index]);
	return plan_rewind(&line->plan, mark);
}

static void commit(struct line *line, struct rect window, uint32_t to_patch, int urgency, nsec now)
{
	for (int i = 0; i < line->count; i++) {
		struct unit *unit = line->units[i];

		adopt(&unit->shadow, window);
		if (to_patch >> i & 1)
			unit_touch(unit, unit->wanted, urgency, now);
		else if (unit->dirty)
			schedule_claim(line, i);
	}
}

bool broadcast_plan(struct line *line, int lead, const struct look *look, nsec now)
{
	const struct unit *leader = line->units[lead];
	struct plan_mark start = plan_mark(&line->plan);
	nsec saving = 0;
	uint32_t to_patch = 0;
	struct look shared;

	if ((line->vain_rest > 0 && line->vain_urgency == leader->urgency) ||
	    !is_possible(line, leader) || !is_promising(line, lead, look, now))
		return false;
	/* What follows plans every unit twice, which is too dear to do in vain for every frame. */
	line->vain_urgency = leader->urgency;
	line->vain_rest = line->count;
	shadow_copy(&merged, &leader->shadow);
	merged.address = 0;
	for (int i = 0; i < line->count; i++) {
		line->units[i]->look(line->units[i]->owner, &looks[i], now);
		/* A sign that is to be dark must not light up, even for a moment. */
		if (looks[i].power != look->power || looks[i].level != look->level)
			return false;
		merge(&line->units[i]->shadow);
		saving += own_cost(line, i, NULL);
	}
	struct rect window = find_window(line, &leader->shadow, look);
	if (rect_is_empty(window) || !confine(&shared, look, window))
		return false;
	merged.model->family->plan(&line->plan, &merged, &shared);
	for (int i = 0; i < line->count; i++) {
		nsec cost = own_cost(line, i, &window);

		saving -= cost;
		to_patch |= (uint32_t)(cost > 0) << i;
	}
	if (saving <= plan_cost(&line->plan, start.length)) {
		plan_rewind(&line->plan, start);
		return false;
	}
	line->vain_rest = 0;
	commit(line, window, to_patch, leader->urgency, now);
	return true;
}
