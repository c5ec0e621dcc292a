/*
 * 7806: any picture, without 0FH, FEH or FFH as a coordinate or as data.
 *
 * A rectangle whose corner cannot be sent grows until it can. In a band of six rows the two low
 * bits of every byte are masked and sent as 0, so its data is always safe. A band of eight rows
 * carries more, but an unsendable byte has to leave one pixel dark, for a later band to light.
 */
#include "base/arith.h"
#include "proto/cover.h"
#include "proto/family.h"
#include "proto/gu7806/encode.h"

enum { SAFE_ROWS = 6, FULL_ROWS = 8, LONG_RUN = 48 };

/*
 * Where the two cursors are kept: apart, and not where a module starts. The graphic one has the
 * same x and y, in case either is read, and is too high for text to have left it there.
 */
enum { LCD_MARK = 5, GRAPHIC_MARK = 3 };

/* The last row may be one past the edge. */
static struct rect band(const struct plan *plan, const struct shadow *shadow, struct rect wanted,
			int rows)
{
	int top = gu7806_can_send(plan, wanted.y) ? wanted.y : wanted.y - 1;
	int bottom = min_int(wanted.y + wanted.h, top + rows) - 1;

	if (!gu7806_can_send(plan, bottom))
		bottom += bottom - top + 1 < rows ? 1 : -1;
	return (struct rect){.y = top, .h = bottom - top + 1};
}

/*
 * Only a pixel that is dark now may be left so, or it would blink; and never one of the top two
 * rows. In a long run that moves, no eye could follow one pixel, and the other way is to paint it
 * all twice.
 */
static bool spare_pixels(const struct plan *plan, const struct shadow *shadow, bool moves,
			 struct run *run)
{
	static const uint8_t choices[] = {0x02, 0x04, 0x08};

	for (int i = 0; i < run->area.w; i++) {
		uint8_t lit =
			moves ? 0
			      : (uint8_t)(shadow->columns[run->area.x + i].lit << run->area.y >>
					  56);

		for (size_t k = 0; k < COUNT(choices) && !gu7806_can_send(plan, run->bytes[i]); k++)
			run->bytes[i] &= lit | (uint8_t)~choices[k];
		if (!gu7806_can_send(plan, run->bytes[i]))
			return false;
	}
	return true;
}

static void run(struct plan *plan, struct shadow *shadow, const struct goal *goal, struct run *r)
{
	while (!gu7806_can_place(&plan->state.comms, r->area.x + r->area.w - 1, 0))
		r->area.w++;
	for (; !gu7806_can_place(&plan->state.comms, r->area.x, 0); r->area.x--)
		r->area.w++;
	run_load(r, goal);
	if (!spare_pixels(plan, shadow, goal->moves && r->area.w > LONG_RUN && !shadow->repairing,
			  r)) {
		r->area.h = band(plan, shadow, r->area, SAFE_ROWS).h;
		run_load(r, goal);
	}
	/*
	 * The two sheets disagree on which way 'V' and 'v' move, but one band has only one way to
	 * go. The 128x32 sheet calls 'V' the fastest.
	 */
	gu7806_area(plan, shadow->model, r->area, 'V');
	for (int i = 0; i < r->area.w; i++)
		gu7806_data(plan, r->bytes[i], GU7806_BUSY_GRAPHIC);
	shadow->cursor_x = UNKNOWN;
}

static int header_size(const struct plan *plan, const struct shadow *shadow, int x)
{
	nsec byte_time = comms_byte_time(&plan->state.comms);
	bool pauses = (GU7806_BUSY + GU7806_BUSY_AREA) * USEC > 2 * byte_time;

	return (shadow->model->quirks & MODEL_WIDE_X ? 9 : 7) +
	       (pauses ? (int)(plan->state.pause / byte_time) : 0);
}

static int data_size(const struct plan *plan, uint8_t byte)
{
	return 1;
}

static bool can_bound(const struct comms *comms, const struct model *model, struct rect *a)
{
	if (a->y + a->h == model->height && !gu7806_is_safe(comms, a->y + a->h - 1))
		a->h++;
	return gu7806_can_place(comms, a->x, a->y) &&
	       gu7806_can_place(comms, a->x + a->w - 1, a->y + a->h - 1);
}

static bool area(struct plan *plan, struct shadow *shadow, struct rect a, enum area_kind kind)
{
	if (!can_bound(&plan->state.comms, shadow->model, &a))
		return false;
	gu7806_area(plan, shadow->model, a, "FCI"[kind]);
	shadow->cursor_x = UNKNOWN;
	return true;
}

static bool can_letter(const struct model *model, const struct comms *comms,
		       const struct cell *cell)
{
	struct rect place = cell_rect(cell);

	return gu7806_character(cell->code) != UNKNOWN &&
	       (cell->font != ROM_MINI || (cell->code <= 'Z')) &&
	       gu7806_is_safe(comms, place.y + place.h) &&
	       (rom_fonts[cell->font].exact || can_bound(comms, model, &place));
}

static bool can_go_to(const struct plan *plan, int x)
{
	return gu7806_can_place(&plan->state.comms, x, 0);
}

static void letter(struct plan *plan, struct shadow *shadow, const struct cell *cell)
{
	static const char letters[] = {[ROM_MINI] = 'A', [ROM_5X7] = 'B',  [ROM_10X14] = 'C',
				       [ROM_7X7] = 'D',	 [ROM_7X15] = 'E', [ROM_20X28] = 'F'};
	struct rect place = cell_rect(cell);
	bool exact = rom_fonts[cell->font].exact;

	if (!exact && !shadow->repairing)
		area(plan, shadow, place, AREA_CLEAR);
	if (shadow->font == UNKNOWN) {
		gu7806_font(plan, '1');
		if (shadow->model->quirks & MODEL_MORE_FONTS)
			gu7806_font(plan, 'M');
	}
	if (shadow->font != cell->font)
		gu7806_font(plan, letters[cell->font]);
	shadow->font = cell->font;
	if (shadow->cursor_x != place.x || shadow->cursor_y != place.y + place.h)
		gu7806_cursor(plan, shadow->model, place.x, place.y + place.h);
	gu7806_data(plan, gu7806_character(cell->code), (unsigned)shadow->model->character_us);
	shadow->cursor_x = exact ? place.x + place.w : UNKNOWN;
	shadow->cursor_y = place.y + place.h;
}

static const struct brush brush = {
	{FULL_ROWS, SAFE_ROWS}, band, run, header_size, data_size, area, letter,
	.can_go_to = can_go_to};

/* After an LCD command the glass may have been redrawn from DD RAM, which is blank. */
static void left_graphic_mode(const struct plan *plan, struct shadow *shadow)
{
	shadow->cursor_x = UNKNOWN;
	if (plan->state.comms.assumed & ASSUME_KEEPS_GRAPHICS)
		return;
	while (shadow->lettering.count > 0)
		shadow_doubt(shadow, cell_rect(&shadow->lettering.cells[0]));
	for (int x = 0; x < shadow->model->width; x++)
		shadow->columns[x].unsure |= shadow->columns[x].lit;
}

static void set_light(struct plan *plan, struct shadow *shadow, const struct goal *goal)
{
	bool on = goal->power && goal->level > 0;
	size_t start = plan->length;

	if (shadow->power != on)
		gu7806_command(plan, on ? GU7806_DISPLAY_ON : GU7806_DISPLAY_OFF,
			       GU7806_BUSY_CONTROL);
	shadow->power = on;
	if (goal->level > 0 && shadow->level != goal->level) {
		gu7806_luminance(plan, goal->level);
		shadow->level = goal->level;
	}
	if (plan->length > start)
		left_graphic_mode(plan, shadow);
}

static void plan_goal(struct plan *plan, struct shadow *shadow, const struct goal *goal)
{
	bool fresh = !shadow->initialised;

	if (fresh) {
		family_sync(plan, shadow->model);
		gu7806_command(plan, GU7806_CLEAR_DISPLAY, GU7806_BUSY_CLEAR);
		gu7806_command(plan, GU7806_DD_ADDRESS + LCD_MARK, GU7806_BUSY);
		shadow->initialised = true;
	}
	set_light(plan, shadow, goal);
	/* The sheets promise only that Clear Display blanks DD RAM, not the graphics. */
	if (fresh && area(plan, shadow, shadow_bounds(shadow), AREA_CLEAR))
		shadow_clear(shadow);
	cover(plan, shadow, goal, &brush);
}

/* Taken as the arguments of an area command, these bytes never form a letter that starts an image.
 */
static void pad(struct plan *plan, const struct model *model)
{
	size_t start = plan->length;

	gu7806_font(plan, '1');
	for (size_t i = start; i < plan->length; i++)
		plan->steps[i].busy_us = GU7806_BUSY_GRAPHIC;
}

/* If 0FH is literal, a whole band may be owed; otherwise the first pad ends it. */
static int padding(const struct model *model)
{
	return model->width / 3 + 4;
}

static bool repair(struct plan *plan, struct shadow *shadow)
{
	/* An LCD command may blank the glass, so it is sent again only where that cannot show. */
	bool unseen = shadow->power == false || plan->state.comms.assumed & ASSUME_KEEPS_GRAPHICS;

	shadow->font = UNKNOWN;
	if (unseen)
		shadow->level = shadow->power = UNKNOWN;
	return unseen;
}

/* Graphics cannot be read back, and the sheets do not say which cursor is. */
static void query(struct plan *plan, struct shadow *shadow, bool first)
{
	if (shadow->cursor_x != GRAPHIC_MARK || shadow->cursor_y != GRAPHIC_MARK)
		gu7806_cursor(plan, shadow->model, GRAPHIC_MARK, GRAPHIC_MARK);
	shadow->cursor_x = shadow->cursor_y = GRAPHIC_MARK;
	gu7806_read(plan, true);
}

const struct family gu7806_family = {
	.name = "7806",
	.proof = PROOF_CURSOR,
	.band_rows = SAFE_ROWS,
	.lasting_mark = LCD_MARK,
	.passing_mark = GRAPHIC_MARK,
	.ops = gu7806_ops,
	.refusal = "as data, which a serial line may take as a command; see the port option assume",
	.plan = plan_goal,
	.can_letter = can_letter,
	.pad = pad,
	.padding = padding,
	.repair = repair,
	.query = query,
};
