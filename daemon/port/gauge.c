#include "daemon/port/gauge.h"

#include <string.h>

#include "base/arith.h"
#include "proto/family.h"
#include "proto/font/font5x7.h"

/* With its share of upright strokes, which cost a 7806 more. */
static const char sample[] = "Delayed: the 10:42 to LEEDS from Platform B is HELD at Brighton";

enum { FEW = 2, INDENT = 18, CELL = GLYPH_WIDTH + 1, SAMPLE_SHIFTS = 3, REMEMBERED = 8 };

/* Real text is now and then dearer than the sample. */
enum { PIXEL_MARGIN_PERCENT = 5 };

struct rehearsal {
	const struct line_traits *traits;
	unsigned spacing, assumed;
	int letters; /* of the sample */
	int scale;
	bool by_module;
};

static void make_goal(struct goal *goal, const struct rehearsal *r, int x)
{
	const struct model *model = &r->traits->model;

	memset(goal->columns, 0, sizeof(goal->columns));
	lettering_clear(&goal->lettering);
	goal->level = model->levels;
	goal->power = true;
	goal->moves = true;
	for (int i = 0; i < r->letters; i++, x += CELL * r->scale) {
		uint8_t code = (uint8_t)sample[(size_t)i % (sizeof(sample) - 1)];
		struct glyph5x7 glyph;

		font5x7_find(code, &glyph);
		for (int dx = max_int(0, -x); dx < GLYPH_WIDTH * r->scale && x + dx < model->width;
		     dx++)
			for (int y = 0; y < GLYPH_HEIGHT; y++)
				if (glyph5x7_get(&glyph, dx / r->scale, y))
					goal->columns[x + dx] |= row_mask(y * r->scale, r->scale);
		if (r->by_module)
			goal->lettering.cells[goal->lettering.count++] =
				(struct cell){(int16_t)x, 0, code, ROM_5X7, true};
	}
}

/* Of moving the sample left by so many pixels, from x. Only the loop's thread comes here. */
static nsec time_step(const struct rehearsal *r, int x, int by)
{
	static struct plan plan;
	static struct goal goal;
	static struct shadow shadow;
	const struct line_traits *t = r->traits;
	const struct family *family = t->model.family;
	struct comms comms = t->comms;
	struct pacer pacer;
	nsec acks = 0;

	comms.assumed |= r->assumed;
	plan_init(&plan, &comms);
	plan.state.synced = true;
	plan.state.spells_zeros = t->spells_zeros && (r->by_module || t->spells_always);
	plan.state.spacing = r->spacing;
	plan.state.pause = t->buffer == 1 ? t->jitter : 0;
	shadow_init(&shadow, &t->model, 1);
	/* The first two only bring it into its stride. */
	for (int step = -1; step <= 1; step++) {
		plan.length = 0;
		plan.state.selected = t->chain ? UNKNOWN : plan.state.selected;
		make_goal(&goal, r, x - step * by);
		family->plan(&plan, &shadow, &goal);
	}
	if (family->seal)
		family->seal(&plan);
	pacer_init(&pacer, comms_byte_time(&comms), t->buffer, t->jitter);
	for (size_t i = 0; t->awaits_acks && i < plan.length; i++)
		acks += plan.steps[i].flags & STEP_ACKED ? pacer.byte_time + t->jitter : 0;
	return pacer_rehearse(&pacer, plan.steps, plan.length) + acks;
}

static struct rehearsal full_width(const struct line_traits *traits, unsigned spacing, int scale)
{
	return (struct rehearsal){traits, spacing, ASSUME_NO_SCROLL,
				  traits->model.width / CELL + 2 * SAMPLE_SHIFTS + FEW, scale};
}

/* For each column and band, at the dearest of a few places. */
static nsec time_column(const struct line_traits *traits, unsigned spacing, int scale)
{
	struct rehearsal r = full_width(traits, spacing, scale);
	nsec most = 0;

	for (int i = 0; i < SAMPLE_SHIFTS; i++)
		most = later(most, time_step(&r, -2 * CELL * i - FEW, 1));
	return most / traits->model.width / scale;
}

/* Of so many of the module's glyphs, with room on both sides. */
static nsec time_letters(const struct line_traits *traits, unsigned spacing, int letters, int by)
{
	return time_step(&(struct rehearsal){traits, spacing, ASSUME_NO_SCROLL, letters, 1, true},
			 2 * by, by);
}

static int letters_across(const struct model *model)
{
	return max_int(FEW + 1, model->width / CELL - 1);
}

static unsigned choose_spacing(const struct line_traits *t)
{
	int letters = letters_across(&t->model);
	unsigned spacing = 0;

	if (t->buffer > 1)
		return 0;
	if (time_column(t, SPACE_GRAPHICS, 1) < time_column(t, 0, 1))
		spacing |= SPACE_GRAPHICS;
	if (time_letters(t, SPACE_LETTERS, letters, 1) < time_letters(t, 0, letters, 1))
		spacing |= SPACE_LETTERS;
	return spacing;
}

static bool can_letter(const void *context, const struct cell *cell)
{
	const struct line_traits *t = context;

	return family_can_letter(&t->model, &t->comms, cell);
}

static bool can_scroll(const void *context, const struct marquee *marquee)
{
	const struct line_traits *t = context;

	return t->model.family->can_scroll(&t->model, &t->comms, marquee);
}

static void measure_letters(struct pace *pace, const struct line_traits *t, unsigned spacing)
{
	int many = letters_across(&t->model);
	nsec few = time_letters(t, spacing, FEW, 1);

	pace->letter = (time_letters(t, spacing, many, 1) - few) / (many - FEW);
	pace->line = later(0, few - FEW * pace->letter);
	pace->wipe = later(0, time_letters(t, spacing, FEW, 2) - few);
	pace->can_letter = can_letter;
	pace->keeps_row =
		t->comms.assumed & ASSUME_TEXT_KEEPS_ROW && !(t->model.quirks & MODEL_CHAIN);
	if (t->model.quirks & MODEL_WINDOWS) {
		pace->scroller_speed = t->model.family->scroller_speed;
		pace->can_scroll = can_scroll;
	}
}

static void measure_shift(struct pace *pace, const struct line_traits *t, unsigned spacing)
{
	struct rehearsal r = full_width(t, spacing, 1);

	r.assumed = 0;
	nsec shift = time_step(&r, -CELL, 1);
	pace->shift_column = (time_step(&r, -2 * CELL, 1 + CELL) - shift) / CELL;
	pace->shift = shift - pace->shift_column;
}

static nsec with_margin(nsec time)
{
	return time * (100 + PIXEL_MARGIN_PERCENT) / 100;
}

static void measure(struct gauge *gauge)
{
	const struct line_traits *t = &gauge->traits;
	unsigned spacing = gauge->spacing = choose_spacing(t);
	struct rehearsal r = {t, spacing, ASSUME_NO_SCROLL, 1, 1};
	struct pace *pace = &gauge->pace;

	gauge->pause = t->buffer == 1 ? t->jitter : 0;
	nsec column = time_column(t, spacing, 1);
	nsec tall = t->model.height >= 2 * GLYPH_ROWS ? time_column(t, spacing, 2) : column;
	*pace = (struct pace){.run = later(0, time_step(&r, INDENT, 1) - CELL * column)};
	pace->column = with_margin(column - pace->run / t->model.width);
	pace->tall_column = with_margin(tall - pace->run / t->model.width);
	if (can_letter(t, &(struct cell){.code = 'A', .font = ROM_5X7}))
		measure_letters(pace, t, spacing);
	if (t->model.quirks & MODEL_SHIFTS && !(t->comms.assumed & ASSUME_NO_SCROLL))
		measure_shift(pace, t, spacing);
}

static bool same_traits(const struct line_traits *a, const struct line_traits *b)
{
	return a->model.name == b->model.name && a->model.width == b->model.width &&
	       a->model.height == b->model.height && comms_equal(&a->comms, &b->comms) &&
	       a->jitter == b->jitter && a->buffer == b->buffer && a->chain == b->chain &&
	       a->awaits_acks == b->awaits_acks && a->spells_zeros == b->spells_zeros &&
	       a->spells_always == b->spells_always;
}

void gauge_update(struct gauge *gauge, const struct line_traits *traits)
{
	/* A site with many ports has few kinds of them, and a rehearsal takes a millisecond or
	 * more. */
	static struct gauge known[REMEMBERED];
	static size_t next;
	struct gauge *found = known;

	if (same_traits(&gauge->traits, traits))
		return;
	while (found < known + REMEMBERED && !same_traits(&found->traits, traits))
		found++;
	if (found == known + REMEMBERED) {
		found = &known[next++ % REMEMBERED];
		found->traits = *traits;
		measure(found);
	}
	*gauge = *found;
	gauge->pace.context = &gauge->traits;
}
