/* K610: vertical bytes moving right, in bands of eight rows that may start at any row. */
#include <stdlib.h>

#include "base/arith.h"
#include "proto/cover.h"
#include "proto/family.h"
#include "proto/k610/encode.h"

enum { VERTICAL_BYTES = 0x80, SCROLL_LEFT = 2, SCROLL_FASTEST = 5 };

/* In shadow->font, added to the font. */
enum { CYRILLIC = 0x100 };

static void move(struct plan *plan, struct shadow *shadow, int x, int y)
{
	if (shadow->cursor_x != x || shadow->cursor_y != y)
		K610_SEND(plan, K610_BUSY, K610_CURSOR, (uint8_t)x, (uint8_t)y);
	shadow->cursor_x = x;
	shadow->cursor_y = y;
}

/* A byte has eight rows whatever is wanted, and must not hang over the bottom edge. */
static struct rect band(const struct plan *plan, const struct shadow *shadow, struct rect wanted,
			int rows)
{
	return (struct rect){.y = min_int(wanted.y, shadow->model->height - 8), .h = 8};
}

static void run(struct plan *plan, struct shadow *shadow, const struct goal *goal, struct run *r)
{
	move(plan, shadow, r->area.x, r->area.y);
	k610_graphic(plan, r->bytes, (size_t)r->area.w);
	/* Past the last column it may have wrapped, but nothing starts there to rely on it. */
	shadow->cursor_x += r->area.w;
}

static int data_size(const struct plan *plan, uint8_t byte)
{
	return byte == 0x60 ? 2 : byte == 0 && plan->state.spells_zeros ? 3 : 1;
}

static int header_size(const struct plan *plan, const struct shadow *shadow, int x)
{
	/* A byte of the header keeps the module less busy than one of data. */
	return comms_byte_time(&plan->state.comms) < 350 * USEC ? 3
								: 4 + data_size(plan, (uint8_t)x);
}

static bool area(struct plan *plan, struct shadow *shadow, struct rect a, enum area_kind kind)
{
	static const uint8_t codes[] = {K610_FILL, K610_CLEAR, K610_INVERT};

	if (a.w == 1 && a.h == 1 && kind != AREA_INVERT) {
		move(plan, shadow, a.x, a.y);
		K610_SEND(plan, K610_BUSY, kind == AREA_FILL ? K610_SET_PIXEL : K610_CLEAR_PIXEL);
	} else {
		K610_SEND(plan, K610_BUSY_AREA, codes[kind], (uint8_t)a.x, (uint8_t)a.y,
			  (uint8_t)(a.x + a.w - 1), (uint8_t)(a.y + a.h - 1));
	}
	shadow->cursor_x = UNKNOWN;
	return true;
}

/* Text. */

/* The byte for it, and in `*font` what has to be selected; UNKNOWN if it is not surely there. */
static int find_character(const struct model *model, int32_t code, int *font)
{
	int byte = k610_character(code);

	if (*font == ROM_MINI)
		return code <= ']' ? byte : UNKNOWN;
	if (byte != UNKNOWN || !(model->quirks & MODEL_WINDOWS) || !rom_fonts[*font].exact)
		return byte;
	*font += CYRILLIC;
	return k610_cyrillic(code);
}

static uint8_t font_command(int font)
{
	return font == ROM_MINI ? 0x1C : font == ROM_5X7 ? K610_FONT_5X7 : 0x1E;
}

static void select_font(struct plan *plan, struct shadow *shadow, int font)
{
	if (font == shadow->font)
		return;
	shadow->font = font;
	if (font == ROM_7X15 || font >= CYRILLIC)
		K610_SEND(plan, K610_BUSY, K610_ESCAPE, K610_EXTENDED_FONT,
			  font == ROM_7X15	       ? 3
			  : font == ROM_5X7 + CYRILLIC ? 4
						       : 5);
	else
		K610_SEND(plan, K610_BUSY, font_command(font));
}

static bool can_letter(const struct model *model, const struct comms *comms,
		       const struct cell *cell)
{
	int font = cell->font;

	return find_character(model, cell->code, &font) != UNKNOWN;
}

static bool is_cyrillic(const struct cell *cell)
{
	return k610_character(cell->code) == UNKNOWN;
}

static void letter(struct plan *plan, struct shadow *shadow, const struct cell *cell)
{
	struct rect place = cell_rect(cell);
	int font = cell->font, byte = find_character(shadow->model, cell->code, &font);
	bool exact = rom_fonts[cell->font].exact;

	if (!exact && !shadow->repairing)
		area(plan, shadow, place, AREA_CLEAR);
	select_font(plan, shadow, font);
	move(plan, shadow, place.x, place.y + place.h);
	k610_letter(plan, byte, (unsigned)shadow->model->character_us, font_command(font));
	shadow->cursor_x = exact ? place.x + place.w : UNKNOWN;
}

static const struct brush brush = {{8},	      band, run,    header_size,
				   data_size, area, letter, is_cyrillic};

/* The A7's own scrolling. */

/* The module has five speeds. 0 if the marquee's is not within a twentieth of one, or it cannot
 * run. */
static int marquee_speed(const struct model *model, const struct comms *comms,
			 const struct marquee *marquee)
{
	if (marquee->count == 0 || !(model->quirks & MODEL_WINDOWS) ||
	    comms->assumed & (ASSUME_NO_ROM | ASSUME_NO_SCROLL) || !rom_fonts[marquee->font].exact)
		return 0;
	for (int i = 0; i < marquee->count; i++)
		if (k610_character(marquee->codes[i]) == UNKNOWN)
			return 0;
	int speed = (marquee->speed + K610_SCROLL_HERTZ / 2) / K610_SCROLL_HERTZ;
	int miss = abs(speed * K610_SCROLL_HERTZ - marquee->speed);
	return speed <= SCROLL_FASTEST && 20 * miss <= marquee->speed ? speed : 0;
}

static bool can_scroll(const struct model *model, const struct comms *comms,
		       const struct marquee *marquee)
{
	return marquee_speed(model, comms, marquee) > 0;
}

static void kill_window(struct plan *plan, int window)
{
	K610_SEND(plan, K610_BUSY, K610_ESCAPE, (uint8_t)(K610_WINDOW_1 + window), K610_ESCAPE,
		  K610_WINDOW_KILL);
}

static void start_marquee(struct plan *plan, struct shadow *shadow, const struct marquee *marquee,
			  int speed)
{
	struct rect a = marquee->area;
	uint8_t text[MARQUEE_MAX];

	for (int i = 0; i < marquee->count; i++)
		text[i] = (uint8_t)k610_character(marquee->codes[i]);
	select_font(plan, shadow, marquee->font);
	K610_SEND(plan, K610_BUSY + 60, K610_ESCAPE, K610_WINDOW_1, K610_ESCAPE, K610_WINDOW_DEFINE,
		  (uint8_t)a.x, (uint8_t)a.y, (uint8_t)(a.x + a.w - 1), (uint8_t)(a.y + a.h - 1));
	K610_SEND(plan, K610_BUSY, K610_ESCAPE, K610_SCROLL_SPEED, (uint8_t)speed, K610_ESCAPE,
		  K610_SCROLL_TEXT, SCROLL_LEFT, 0);
	k610_scroll_text(plan, text, (size_t)marquee->count);
	shadow_doubt(shadow, a);
	shadow->lettering.marquee = *marquee;
	plan->state.paths |= PATH_MARQUEE;
}

static void plan_marquee(struct plan *plan, struct shadow *shadow, const struct goal *goal)
{
	const struct marquee *wanted = &goal->lettering.marquee;
	struct marquee *running = &shadow->lettering.marquee;
	int speed = marquee_speed(shadow->model, &plan->state.comms, wanted);

	if (running->count > 0 && !marquee_equal(running, wanted)) {
		kill_window(plan, 0);
		running->count = 0;
		shadow_doubt(shadow, running->area);
	}
	if (speed > 0 && running->count == 0)
		start_marquee(plan, shadow, wanted, speed);
	/* What lies under the window does not matter for as long as it runs. */
	if (running->count > 0)
		shadow_accept(shadow, goal, running->area);
}

/* Settings. */

static void set_modes(struct plan *plan, const struct shadow *shadow)
{
	if (shadow->model->quirks & MODEL_BINARY_MODE) {
		K610_SEND(plan, K610_BUSY, K610_ESCAPE, 'H');
		plan->state.binary = false;
	}
	if (shadow->model->quirks & MODEL_HORIZONTAL_BYTES)
		K610_SEND(plan, K610_BUSY, K610_WRITE_MODE, VERTICAL_BYTES);
}

static void note_reset(struct shadow *shadow)
{
	shadow_clear(shadow);
	shadow->initialised = true;
	shadow->level = shadow->model->levels;
	shadow->power = true;
	shadow->font = ROM_5X7;
	k610_note_reset(&shadow->notes);
}

static void plan_goal(struct plan *plan, struct shadow *shadow, const struct goal *goal)
{
	if (!shadow->initialised) {
		family_sync(plan, shadow->model);
		K610_SEND(plan, K610_BUSY_RESET + K610_BUSY_CURSOR_ON, K610_RESET);
		note_reset(shadow);
		set_modes(plan, shadow);
	}
	if (shadow->level != goal->level)
		K610_SEND(plan, K610_BUSY, K610_ESCAPE, (uint8_t)(K610_DARKEST + goal->level));
	if (shadow->power != goal->power)
		K610_SEND(plan, K610_BUSY, K610_ESCAPE, goal->power ? 'P' : 'F');
	shadow->level = goal->level;
	shadow->power = goal->power;
	plan_marquee(plan, shadow, goal);
	cover(plan, shadow, goal, &brush);
}

static void boot(struct plan *plan, struct shadow *shadow, const struct goal *goal)
{
	note_reset(shadow);
	set_modes(plan, shadow);
	plan_goal(plan, shadow, goal);
}

/*
 * Padding may be taken as arguments or data, or may follow a stray 1BH. On an A4, 1BH with 00H to
 * 07H stores a macro, so it is a font select there. An A7's scroll text ends only with a 00H.
 */
static void pad(struct plan *plan, const struct model *model)
{
	if (model->quirks & MODEL_WINDOWS) {
		k610_put(plan, K610_WRITE_MODE, K610_BUSY_GRAPHIC);
		k610_put(plan, 0, K610_BUSY_GRAPHIC);
	} else {
		k610_put(plan, K610_FONT_5X7, K610_BUSY_GRAPHIC);
	}
}

/* The longest graphic write, and a little for bytes lost while the module is busy. */
static int padding(const struct model *model)
{
	return model->quirks & MODEL_WINDOWS ? 130 : 260;
}

/*
 * An A7's area write may span all coordinates, and a pad is two of its bytes. An A4 takes 10 ms
 * over each byte of a macro, and loses those that come meanwhile.
 */
static int most_padding(const struct model *model, const struct comms *comms)
{
	enum { AREA_MAX = 256 * 256 / 8, MACRO_MAX = 256 };

	if (model->quirks & MODEL_WINDOWS)
		return AREA_MAX / 2;
	return MACRO_MAX * (int)(11 * MSEC / comms_byte_time(comms) + 1);
}

static bool repair(struct plan *plan, struct shadow *shadow)
{
	bool marquee = shadow->lettering.marquee.count > 0;

	set_modes(plan, shadow);
	if (shadow->model->quirks & MODEL_WINDOWS) {
		K610_SEND(plan, K610_BUSY, K610_WRITE_MODE, 0);
		for (int window = marquee; window < 2; window++)
			kill_window(plan, window);
	}
	shadow->level = shadow->power = shadow->font = UNKNOWN;
	return !marquee;
}

/* The byte after it leaves a sum that is not 0, which a loss of power would clear. */
static void query(struct plan *plan, struct shadow *shadow, bool first)
{
	k610_checksum(plan, shadow->model);
	/* With a 60H in it, the next sum shows whether this module counts escapes. */
	if (first) {
		K610_SEND(plan, K610_BUSY, K610_CURSOR, 0x60, 0);
		shadow->cursor_x = UNKNOWN;
	}
	pad(plan, shadow->model);
	if (!(shadow->model->quirks & MODEL_WINDOWS) && shadow->font != ROM_5X7)
		shadow->font = UNKNOWN;
}

const struct family k610_family = {
	.name = "K610",
	.proof = PROOF_CHECKSUM,
	.band_rows = 8,
	.ops = k610_ops,
	.scroller_speed = K610_SCROLL_HERTZ,
	.plan = plan_goal,
	.can_letter = can_letter,
	.can_scroll = can_scroll,
	.pad = pad,
	.padding = padding,
	.most_padding = most_padding,
	.repair = repair,
	.query = query,
	.seal = k610_seal,
	.boot = boot,
};
