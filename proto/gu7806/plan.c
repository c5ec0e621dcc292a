/*
 * 7806: any picture, without 0FH, FEH or FFH as a coordinate or as data.
 *
 * A rectangle whose corner cannot be sent grows until it can. In a band of six rows the two low
 * bits of every byte are masked and sent as 0, so its data is always safe. A band of eight rows
 * carries more, but an unsendable byte has to go out with one pixel dark, for a six-row pass to
 * put right. Both ways are planned, and the quicker is kept.
 */
#include "base/arith.h"
#include "proto/family.h"
#include "proto/gu7806/encode.h"

enum { SAFE_ROWS = 6, FULL_ROWS = 8 };

/* 0FH, FEH and FFH all have this bit, and are sendable without it. */
enum { SPARED_PIXEL = 0x04 };

static int run_overhead(const struct model *model)
{
	return model->quirks & MODEL_WIDE_X ? 9 : 7;
}

/* Up to `rows` rows that hold the top of the damage. The last may be one past the edge. */
static void choose_band(struct run *run, struct rect damage, int rows)
{
	int top = gu7806_can_send(damage.y) ? damage.y : damage.y - 1;
	int bottom = min_int(damage.y + damage.h, top + rows) - 1;

	if (!gu7806_can_send(bottom))
		bottom += bottom - top + 1 < rows ? 1 : -1;
	*run = (struct run){.y = top, .rows = bottom - top + 1};
}

static void make_sendable(struct run *run, const struct look *look)
{
	while (!gu7806_can_send_x(run->x + run->width - 1))
		run->width++;
	for (; !gu7806_can_send_x(run->x); run->x--)
		run->width++;
	run_load(run, look);
	for (int i = 0; i < run->width; i++)
		if (!gu7806_can_send(run->bytes[i]))
			run->bytes[i] &= (uint8_t)~SPARED_PIXEL;
}

static void draw_bands(struct plan *plan, struct shadow *shadow, const struct look *look, int rows)
{
	struct rect damage = shadow_damage(shadow, look, 0);
	struct run run;

	while (!rect_is_empty(damage)) {
		choose_band(&run, damage, rows);
		while (shadow_next_run(shadow, look, run_overhead(shadow->model), &run)) {
			make_sendable(&run, look);
			gu7806_image(plan, shadow->model, &run);
			shadow_apply(shadow, &run);
		}
		damage = shadow_damage(shadow, look, run.y + run.rows);
	}
}

static void draw_full_then_mend(struct plan *plan, struct shadow *shadow, const struct look *look)
{
	draw_bands(plan, shadow, look, FULL_ROWS);
	draw_bands(plan, shadow, look, SAFE_ROWS);
}

/* A repaint of what is probably there already must not put out a pixel, even for a moment. */
static bool is_repair(const struct shadow *shadow)
{
	for (int x = 0; x < shadow->width; x++)
		if (shadow->lit[x] & shadow->unsure[x])
			return true;
	return false;
}

static void draw(struct plan *plan, struct shadow *shadow, const struct look *look)
{
	struct shadow trial = *shadow;
	size_t start = plan->length;

	draw_bands(plan, &trial, look, SAFE_ROWS);
	nsec safe_cost = plan_cost(plan, start);
	plan->length = start;
	trial = *shadow;
	draw_full_then_mend(plan, &trial, look);
	if (plan_cost(plan, start) < safe_cost && !is_repair(shadow)) {
		*shadow = trial;
		return;
	}
	plan->length = start;
	draw_bands(plan, shadow, look, SAFE_ROWS);
}

static void clear(struct plan *plan, struct shadow *shadow)
{
	int height = gu7806_can_send(shadow->height - 1) ? shadow->height : shadow->height + 1;

	gu7806_clear_area(plan, shadow->model, (struct rect){0, 0, shadow->width, height});
	shadow_clear(shadow);
}

static void set_light(struct plan *plan, struct shadow *shadow, const struct look *look)
{
	bool on = look->power && look->level > 0;
	size_t start = plan->length;

	if (shadow->power != on)
		gu7806_display(plan, on);
	shadow->power = on;
	if (look->level > 0 && shadow->level != look->level) {
		gu7806_luminance(plan, look->level);
		shadow->level = look->level;
	}
	/* After an LCD command the glass may have been redrawn from DD RAM, which is blank. */
	if (plan->length > start)
		for (int x = 0; x < shadow->width; x++)
			shadow->unsure[x] |= shadow->lit[x];
}

static void plan_look(struct plan *plan, struct shadow *shadow, const struct look *look)
{
	bool fresh = !shadow->initialised;

	if (fresh)
		gu7806_clear_display(plan);
	shadow->initialised = true;
	set_light(plan, shadow, look);
	if (rect_is_empty(shadow_damage(shadow, look, 0)))
		return;
	/* The sheets promise only that Clear Display blanks DD RAM, not the graphics. */
	if (fresh || look_is_blank(look, shadow->width))
		clear(plan, shadow);
	draw(plan, shadow, look);
}

const struct family gu7806_family = {
	.name = "7806",
	.plan = plan_look,
};
