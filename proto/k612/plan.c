/* K612: one band, on a line that other units may share. */
#include "proto/family.h"
#include "proto/k612/encode.h"

/* A column move and a graphic header cost as much as this many columns. */
enum { RUN_OVERHEAD = 4 };

/* The modes are toggles, so a reset is the only way to a known state. */
static void reset(struct plan *plan, struct shadow *shadow)
{
	k612_select(plan, shadow->address);
	k612_reset(plan);
	shadow_clear(shadow);
	shadow->power = true;
	shadow->cursor_x = 0;
}

static void plan_look(struct plan *plan, struct shadow *shadow, const struct look *look)
{
	struct run run = {.rows = 8};
	bool on = look->power && look->level > 0;
	bool damaged = !rect_is_empty(shadow_damage(shadow, look, 0));

	if (!shadow->initialised) {
		/* The power-up macro blocks every other command while it runs. */
		k612_select(plan, shadow->address);
		k612_stop(plan);
	}
	if (!shadow->initialised || (damaged && look_is_blank(look, shadow->width)))
		reset(plan, shadow);
	shadow->initialised = true;
	if (shadow->power != on) {
		k612_select(plan, shadow->address);
		k612_toggle_display(plan);
		shadow->power = on;
	}
	while (shadow_next_run(shadow, look, RUN_OVERHEAD, &run)) {
		k612_select(plan, shadow->address);
		if (shadow->cursor_x != run.x)
			k612_column(plan, run.x);
		k612_graphic(plan, run.bytes, run.width);
		shadow_apply(shadow, &run);
		shadow->cursor_x = run.x + run.width;
	}
}

const struct family k612_family = {
	.name = "K612",
	.plan = plan_look,
};
