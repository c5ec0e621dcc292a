/* K610: vertical bytes moving right, in bands of eight rows that may start at any row. */
#include "base/arith.h"
#include "proto/family.h"
#include "proto/k610/encode.h"

/* A cursor move and a graphic header cost as much as this many columns. */
enum { RUN_OVERHEAD = 5 };

static void initialise(struct plan *plan, struct shadow *shadow)
{
	k610_reset(plan);
	shadow_clear(shadow);
	shadow->level = shadow->model->levels;
	shadow->power = true;
}

static void set_modes(struct plan *plan, const struct shadow *shadow)
{
	if (shadow->model->quirks & MODEL_BINARY_MODE)
		k610_hex_mode(plan);
	if (shadow->model->quirks & MODEL_HORIZONTAL_BYTES)
		k610_write_mode(plan, K610_VERTICAL_BYTES);
}

static void write_run(struct plan *plan, struct shadow *shadow, const struct run *run)
{
	if (shadow->cursor_x != run->x || shadow->cursor_y != run->y)
		k610_cursor(plan, run->x, run->y);
	for (int done = 0; done < run->width; done += K610_GRAPHIC_MAX)
		k610_graphic(plan, run->bytes + done, min_int(run->width - done, K610_GRAPHIC_MAX));
	shadow_apply(shadow, run);
	/* Past the last column it may have wrapped, but no run starts there to rely on it. */
	shadow->cursor_x = run->x + run->width;
	shadow->cursor_y = run->y;
}

static void draw(struct plan *plan, struct shadow *shadow, const struct look *look)
{
	struct rect damage = shadow_damage(shadow, look, 0);

	if (!rect_is_empty(damage) && look_is_blank(look, shadow->width)) {
		k610_clear_area(plan, damage);
		shadow_clear(shadow);
		shadow->cursor_x = UNKNOWN;
		return;
	}
	while (!rect_is_empty(damage)) {
		/* A byte must not hang over the bottom edge. */
		struct run run = {.y = min_int(damage.y, shadow->height - 8), .rows = 8};

		while (shadow_next_run(shadow, look, RUN_OVERHEAD, &run))
			write_run(plan, shadow, &run);
		damage = shadow_damage(shadow, look, run.y + run.rows);
	}
}

static void plan_look(struct plan *plan, struct shadow *shadow, const struct look *look)
{
	bool modes_in_doubt = shadow->level == UNKNOWN;

	if (!shadow->initialised)
		initialise(plan, shadow);
	shadow->initialised = true;
	if (modes_in_doubt)
		set_modes(plan, shadow);
	if (shadow->level != look->level)
		k610_brightness(plan, look->level);
	if (shadow->power != look->power)
		k610_power(plan, look->power);
	shadow->level = look->level;
	shadow->power = look->power;
	draw(plan, shadow, look);
	if (plan->bus.wire.mode == MODE_PACKET)
		k610_packetise(plan);
}

static void doubt_settings(struct shadow *shadow)
{
	shadow->level = shadow->power = UNKNOWN;
}

const struct family k610_family = {
	.name = "K610",
	.plan = plan_look,
	.doubt_settings = doubt_settings,
};
