/*
 * K612: one band, on a line that other modules may share. There are three ways to a goal, each
 * ending with whatever still differs: straight there, by a reset, and by scroll writes. All that
 * apply are encoded, and the quickest is kept. The invert toggle is not used: the sheet does not
 * say what becomes of data written under it, so an inverted sign could not be refreshed without a
 * blink.
 */
#include <string.h>

#include "proto/cover.h"
#include "proto/family.h"
#include "proto/k612/encode.h"
#include "proto/k612/sight.h"

#define DELAY_TICK (SEC / 85 + 1)

enum way { WAY_STRAIGHT, WAY_RESET, WAY_SCROLL_LEFT, WAY_SCROLL_RIGHT, WAYS };

/* A plan can be given up only where the toggles already stand as the shadow will have them. */
static void toggle(struct plan *plan, const struct shadow *shadow, int *state, int wanted,
		   int command)
{
	if (*state == wanted)
		return;
	for (size_t i = 0; i < plan->length; i++)
		plan->steps[i].flags &= (uint8_t)~STEP_BREAK;
	k612_select(plan, shadow->address);
	k612_put(plan, command, K612_BUSY);
	*state = wanted;
}

static void prepare(struct plan *plan, struct shadow *shadow, bool scrolls, bool backwards)
{
	k612_select(plan, shadow->address);

	toggle(plan, shadow, &shadow->scrolls, scrolls, K612_TOGGLE_SCROLL);
	toggle(plan, shadow, &shadow->backwards, backwards, K612_TOGGLE_DIRECTION);
}

static void move(struct plan *plan, struct shadow *shadow, int x)
{
	prepare(plan, shadow, false, false);
	if (shadow->cursor_x != x) {
		k612_put(plan, K612_COLUMN, K612_BUSY);
		k612_put(plan, x, K612_BUSY);
	}
}

static struct rect band(const struct plan *plan, const struct shadow *shadow, struct rect wanted,
			int rows)
{
	return (struct rect){.h = 8};
}

static void run(struct plan *plan, struct shadow *shadow, const struct goal *goal, struct run *r)
{
	move(plan, shadow, r->area.x);
	k612_graphic(plan, r->bytes, r->area.w);
	shadow->cursor_x = r->area.x + r->area.w;
}

static int header_size(const struct plan *plan, const struct shadow *shadow, int x)
{
	return 2 + k612_size(plan, (uint8_t)x) + k612_size(plan, 1);
}

static bool can_letter(const struct model *model, const struct comms *comms,
		       const struct cell *cell)
{
	return cell->y == 0 && k612_character(cell->code) != UNKNOWN;
}

static void letter(struct plan *plan, struct shadow *shadow, const struct cell *cell)
{
	move(plan, shadow, cell->x);
	k612_put(plan, k612_character(cell->code), K612_BUSY);
	shadow->cursor_x = cell->x + cell_rect(cell).w;
}

static const struct brush brush = {{8},	      band, run,    header_size,
				   k612_size, NULL, letter, .blanks_row = true};

/* The modes are toggles, so a reset is the only way to a known state. */
static void note_reset(struct shadow *shadow)
{
	shadow_clear(shadow);
	shadow->power = true;
	shadow->scrolls = shadow->backwards = false;
	shadow->cursor_x = 0;
}

static bool reset(struct plan *plan, struct shadow *shadow)
{
	k612_select(plan, shadow->address);
	k612_put(plan, K612_RESET, K612_BUSY_RESET);
	note_reset(shadow);
	return true;
}

/* By how many columns the shadow has to move for all that stays of it to be right; 0 if none does.
 */
static int find_shift(const struct shadow *shadow, const struct goal *goal, bool right)
{
	int width = shadow->model->width;

	for (int by = 1; by < width; by++) {
		int x = 0;

		while (x < width - by && shadow->columns[x + (right ? 0 : by)].lit ==
						 goal->columns[x + (right ? by : 0)])
			x++;
		if (x == width - by)
			return by;
	}
	return 0;
}

static bool scroll(struct plan *plan, struct shadow *shadow, const struct goal *goal, bool right)
{
	int width = shadow->model->width;
	int by = plan->state.comms.assumed & ASSUME_NO_SCROLL || shadow->lettering.count > 0
			 ? 0
			 : find_shift(shadow, goal, right);
	uint8_t bytes[MODEL_WIDTH_MAX];

	if (by == 0)
		return false;
	for (int i = 0; i < by; i++)
		bytes[i] = (uint8_t)(goal->columns[right ? by - 1 - i : width - by + i] >> 56);
	prepare(plan, shadow, true, right);
	plan->state.paths |= PATH_SCROLL;
	k612_graphic(plan, bytes, by);
	memmove(shadow->columns + (right ? by : 0), shadow->columns + (right ? 0 : by),
		(size_t)(width - by) * sizeof(shadow->columns[0]));
	shadow_accept(shadow, goal, (struct rect){right ? 0 : width - by, 0, by, 8});
	shadow->lookalikes = rect_intersect(rect_moved(shadow->lookalikes, right ? by : -by, 0),
					    shadow_bounds(shadow));
	shadow->cursor_x = UNKNOWN;
	return true;
}

/* Their real pixels are not known, so nothing can be drawn by its difference from them. */
static void doubt_lookalikes(struct shadow *shadow, const struct goal *goal)
{
	for (int x = 0; !rect_is_empty(shadow->lookalikes) && x < shadow->model->width; x++) {
		if (shadow->columns[x].lit != goal->columns[x]) {
			shadow_doubt(shadow, shadow->lookalikes);
			shadow->lookalikes = (struct rect){0};
		}
	}
}

static bool knows_toggles(const struct shadow *s)
{
	return s->power != UNKNOWN && s->scrolls != UNKNOWN && s->backwards != UNKNOWN;
}

static bool start(struct plan *plan, struct shadow *shadow, const struct goal *goal, enum way way)
{
	if (!knows_toggles(shadow))
		return way == WAY_RESET && reset(plan, shadow);
	if (way == WAY_STRAIGHT) {
		doubt_lookalikes(shadow, goal);
		return true;
	}
	if (shadow->confined)
		return false;
	if (way == WAY_RESET)
		return !shadow->repairing && !lettering_moves(&goal->lettering) &&
		       reset(plan, shadow);

	return scroll(plan, shadow, goal, way == WAY_SCROLL_RIGHT);
}

static bool go(struct plan *plan, struct shadow *shadow, const struct goal *goal, enum way way)
{
	if (!start(plan, shadow, goal, way))
		return false;
	toggle(plan, shadow, &shadow->power, goal->power && goal->level > 0, K612_TOGGLE_DISPLAY);

	cover(plan, shadow, goal, &brush);
	return true;
}

/* Staying in scroll mode pays at every later step, so the toggle that enters it is not counted. */
static nsec worth(const struct plan *plan, const struct shadow *before, const struct shadow *after)
{
	return after->scrolls == true && before->scrolls == false
		       ? comms_byte_time(&plan->state.comms)
		       : 0;
}

/* Renewing: a reset, and the picture back as soon as can be. */

static void repaint(struct plan *plan, struct shadow *shadow, const struct goal *goal)
{
	reset(plan, shadow);
	if (goal->lettering.any_font)
		k612_draw_by_sight(plan, shadow, goal);
	cover(plan, shadow, goal, &brush);
}

/*
 * The module obeys three times as fast as the bytes come. So a delay holds the old picture while
 * they gather in its buffer, and the glass is dark only for the time that it takes to obey them.
 */
static void renew(struct plan *plan, struct shadow *shadow, const struct goal *goal)
{
	bool backwards = shadow->backwards == true;
	struct shadow trial;

	k612_select(plan, shadow->address);
	struct plan_mark mark = plan_mark(plan);
	shadow_copy(&trial, shadow);
	repaint(plan, &trial, goal);
	nsec bytes = earlier((nsec)(plan->length - mark.length), shadow->model->buffer);
	plan_rewind(plan, mark);
	nsec ticks = bytes * (comms_byte_time(&plan->state.comms) - K612_BUSY * USEC) / DELAY_TICK;
	k612_put(plan, K612_DELAY, K612_BUSY);
	k612_put(plan, (int)ticks, K612_BUSY + (unsigned)(ticks * DELAY_TICK / USEC));
	repaint(plan, shadow, goal);
	prepare(plan, shadow, true, backwards);
	shadow->renewing = false;
}

/* A loss of power ends scroll mode, and the toggle that should leave it then enters it. */
static bool is_fragile(const struct shadow *shadow)
{
	return shadow->scrolls == true && shadow->power == true;
}

static void plan_goal(struct plan *plan, struct shadow *shadow, const struct goal *goal)
{
	enum way best = WAY_RESET;
	nsec least = NEVER;
	struct shadow trial;

	if (!shadow->initialised) {
		/* The power-up macro blocks every other command while it runs. */
		family_sync(plan, shadow->model);
		k612_select(plan, shadow->address);
		k612_attention(plan, K612_STOP, K612_BUSY);
		k612_select(plan, shadow->address);
		k612_put(plan, K612_EFFECT, K612_BUSY);
		k612_put(plan, K612_NO_CHARACTER_DELAY, K612_BUSY);
		shadow->notes.character_delay_us = 0;
		shadow->initialised = true;
	}
	bool resumes = shadow->repairing && shadow->scrolls == true && goal->changes_at > 0;
	bool backwards = shadow->backwards == true;
	for (enum way way = 0; way < WAYS && least > 0; way++) {
		struct plan_mark mark = plan_mark(plan);

		shadow_copy(&trial, shadow);
		if (!go(plan, &trial, goal, way))
			continue;
		nsec cost = plan_rewind(plan, mark) - worth(plan, shadow, &trial);
		if (cost < least) {
			least = cost;
			best = way;
		}
	}
	go(plan, shadow, goal, best);
	/* The others of a chain are still scrolling, and a broadcast needs them all alike. */
	if (resumes)
		prepare(plan, shadow, true, backwards);
	/* After the step, so that it is on time and the picture does not change. */
	if (shadow->renewing && is_fragile(shadow) && !shadow->confined)
		renew(plan, shadow, goal);
}

static void boot(struct plan *plan, struct shadow *shadow, const struct goal *goal)
{
	reset(plan, shadow);
	cover(plan, shadow, goal, &brush);
}

static void pad(struct plan *plan, const struct model *model)
{
	k612_put(plan, K612_CLEAR_BUFFER, K612_BUSY);
}

static int padding(const struct model *model)
{
	return 256;
}

/* After a loss of power, a module is not selected and may be running a macro. */
static bool repair(struct plan *plan, struct shadow *shadow)
{
	bool blank = true;

	plan->state.selected = UNKNOWN;
	k612_select(plan, shadow->address);
	k612_attention(plan, K612_STOP, K612_BUSY);
	for (int x = 0; x < shadow->model->width; x++)
		blank &= shadow->columns[x].lit == 0;
	/* With nothing to see, a reset cannot blink. */
	if (shadow->power == false || blank) {
		reset(plan, shadow);
		return true;
	}
	return false;
}

static void query(struct plan *plan, struct shadow *shadow, bool first)
{
	k612_put(plan, K612_DELAY, K612_BUSY);
	k612_put(plan, 0, K612_BUSY);
}

const struct family k612_family = {
	.name = "K612",
	.proof = PROOF_ECHO,
	.band_rows = 8,
	.ops = k612_ops,
	.refusal = "three times in a row, which every module takes as an address select",
	.plan = plan_goal,
	.can_letter = can_letter,
	.is_fragile = is_fragile,
	.pad = pad,
	.padding = padding,
	.repair = repair,
	.query = query,
	.select = k612_select,
	.cut = k612_cut,
	.boot = boot,
};
