/*
 * Pixels are put right by runs and by areas. No command spoils a pixel that is already right, so
 * nothing flickers, and their order does not matter. Costs are measured by encoding.
 *
 * Runs: the top row that differs starts a band; the columns that need that band form runs, which
 * are joined where the gap costs less than a new header; and so on downwards. There are three
 * notions of "need", and each height of band, to try.
 *
 * Areas: the fill, clear or invert that puts the most pixels right is tried, and kept if the runs
 * that remain are cheaper by more than it costs; and so on while that pays.
 */
#include "base/arith.h"
#include "proto/cover.h"

enum need { NEED_ANY, NEED_SAVES_A_BAND, NEED_TOP_ROW, NEEDS };
enum { AREAS_MAX = 8, AREA_SHAPES = 2 };

struct job {
	struct plan *plan;
	const struct goal *goal;
	const struct brush *brush;
};

struct tactic {
	int rows;
	enum need need;
	nsec cost;
};

static int bands_for(uint64_t dirty, int rows)
{
	int count = 0;

	for (; dirty; count++)
		dirty &= ~row_mask(__builtin_clzll(dirty), rows);
	return count;
}

static bool needs(uint64_t dirty, uint64_t band, uint64_t top, struct tactic tactic)
{
	if (dirty & top || !(dirty & band) || tactic.need == NEED_ANY)
		return dirty & band;
	return bands_for(dirty & ~band, tactic.rows) < bands_for(dirty, tactic.rows);
}

static bool touches_cell(const struct shadow *shadow, struct rect area)
{
	for (int i = 0; i < shadow->lettering.count; i++)
		if (rect_touches(cell_rect(&shadow->lettering.cells[i]), area))
			return true;
	return false;
}

/* The run from `first`, which needs the band, as far as it pays to go. Returns its last column. */
static int extend(const struct job *job, const struct shadow *shadow, struct rect damage,
		  struct rect band, int first, struct tactic tactic)
{
	uint64_t mask = row_mask(band.y, band.h), top = row_mask(damage.y, 1);
	int last = first, gap = 0;

	for (int x = first + 1; x < damage.x + damage.w; x++) {
		uint64_t dirty = shadow_difference(shadow, job->goal, x);

		if (needs(dirty, mask, top, tactic)) {
			if (gap > 0 && (gap > job->brush->header_size(job->plan, shadow, x) ||
					touches_cell(shadow, (struct rect){last + 1, band.y,
									   x - last - 1, band.h})))
				break;
			last = x;
			gap = 0;
		} else {
			gap += job->brush->data_size(
				job->plan,
				(uint8_t)((job->goal->columns[x] & mask) << band.y >> 56));
		}
	}
	return last;
}

static void draw_band(const struct job *job, struct shadow *shadow, struct rect damage,
		      struct tactic tactic)
{
	struct rect band = job->brush->band(job->plan, shadow, damage, tactic.rows);
	uint64_t mask = row_mask(band.y, band.h), top = row_mask(damage.y, 1);
	struct run run;

	for (int x = damage.x; x < damage.x + damage.w; x++) {
		if (!needs(shadow_difference(shadow, job->goal, x), mask, top, tactic))
			continue;
		int first = x;
		uint64_t rows = 0;
		x = extend(job, shadow, damage, band, first, tactic);
		unsigned paths = band.y % 8 ? PATH_ANY_ROW : 0;
		for (int i = first; i <= x; i++) {
			uint64_t dirty = shadow_difference(shadow, job->goal, i);

			rows |= dirty;
			paths |= dirty & mask ? 0 : PATH_BRIDGE;
		}
		/* A run with nothing in the top row can wait for a band that starts lower. */
		if (tactic.need == NEED_TOP_ROW && !(rows & top))
			continue;
		run.area = (struct rect){first, band.y, x - first + 1, band.h};
		run_load(&run, job->goal);
		job->brush->run(job->plan, shadow, job->goal, &run);
		plan_last(job->plan)->flags |= STEP_BREAK;
		job->plan->state.paths |= paths;
		shadow_apply(shadow, &run);
	}
}

static void draw_runs(const struct job *job, struct shadow *shadow, struct tactic tactic)
{
	for (struct rect damage; !rect_is_empty(damage = shadow_damage(shadow, job->goal));)
		draw_band(job, shadow, damage, tactic);
}

static struct tactic best_tactic(const struct job *job, const struct shadow *shadow)
{
	struct rect damage = shadow_damage(shadow, job->goal);
	struct tactic best = {.cost = NEVER};
	struct shadow trial;

	for (const int *rows = job->brush->heights; *rows; rows++) {
		/* Where one band holds everything, the notions of need all agree. */
		for (enum need need = 0; need < (damage.h > *rows ? NEEDS : 1); need++) {
			struct plan_mark mark = plan_mark(job->plan);
			struct tactic tactic = {*rows, need};

			shadow_copy(&trial, shadow);
			draw_runs(job, &trial, tactic);
			tactic.cost = plan_rewind(job->plan, mark);
			best = tactic.cost < best.cost ? tactic : best;
		}
	}
	return best;
}

/* The pixels of a column that this kind of area would leave right. */
static uint64_t harmless(const struct shadow *shadow, const struct goal *goal, int x,
			 enum area_kind kind)
{
	if (kind == AREA_INVERT)
		return (shadow->columns[x].lit ^ goal->columns[x]) & ~shadow->columns[x].unsure;
	return kind == AREA_FILL ? goal->columns[x] : ~goal->columns[x];
}

/* Shape 0 is the area that puts most pixels right; shape 1, that which spares most graphic bytes.
 */
static void find_areas(const struct shadow *shadow, const struct goal *goal, struct rect damage,
		       enum area_kind kind, struct rect best[AREA_SHAPES])
{
	uint64_t safe[MODEL_WIDTH_MAX], dirty[MODEL_WIDTH_MAX], edges = 0;
	int most[AREA_SHAPES] = {0};

	for (int x = damage.x; x < damage.x + damage.w; x++) {
		safe[x] = harmless(shadow, goal, x, kind);
		dirty[x] = shadow_difference(shadow, goal, x);
		edges |= safe[x] & dirty[x];
	}
	for (int top = damage.y; top < damage.y + damage.h; top++) {
		bool any = edges & row_mask(top, 1);

		for (int rows = 1; any && top + rows <= damage.y + damage.h; rows++) {
			uint64_t mask = row_mask(top, rows);
			int first = UNKNOWN, gains[AREA_SHAPES] = {0};

			if (!(edges & row_mask(top + rows - 1, 1)))
				continue;
			any = false;
			for (int x = damage.x; x < damage.x + damage.w; x++) {
				if ((safe[x] & mask) != mask)
					first = UNKNOWN;
				if ((safe[x] & mask) != mask || !(dirty[x] & mask))
					continue;
				if (first == UNKNOWN) {
					first = x;
					gains[0] = gains[1] = 0;
				}
				any = true;
				gains[0] += __builtin_popcountll(dirty[x] & mask);
				gains[1] += bands_for(dirty[x], 8) - bands_for(dirty[x] & ~mask, 8);
				for (int shape = 0; shape < AREA_SHAPES; shape++) {
					if (gains[shape] > most[shape]) {
						most[shape] = gains[shape];
						best[shape] = (struct rect){first, top,
									    x - first + 1, rows};
					}
				}
			}
		}
	}
}

static bool draw_area(const struct job *job, struct shadow *shadow, struct rect area,
		      enum area_kind kind)
{
	if (rect_is_empty(area) || !job->brush->area(job->plan, shadow, area, kind))
		return false;
	shadow_accept(shadow, job->goal, area);
	job->plan->state.paths |= PATH_FILL << kind;
	return true;
}

/* Draws the area that pays best, if any does, and updates the tactic for what remains. */
static bool draw_best_area(const struct job *job, struct shadow *shadow, struct tactic *tactic)
{
	struct rect damage = shadow_damage(shadow, job->goal), chosen = {0};
	enum area_kind chosen_kind = AREA_FILL;
	nsec least = tactic->cost;
	struct shadow trial;

	for (enum area_kind kind = 0; kind < AREA_KINDS; kind++) {
		struct rect areas[AREA_SHAPES] = {{0}};

		find_areas(shadow, job->goal, damage, kind, areas);
		for (int shape = 0; shape < AREA_SHAPES; shape++) {
			struct plan_mark mark = plan_mark(job->plan);

			if (shape > 0 && rect_within(areas[shape], areas[0]))
				continue;
			shadow_copy(&trial, shadow);
			if (touches_cell(shadow, areas[shape]) ||
			    !draw_area(job, &trial, areas[shape], kind))
				continue;
			struct tactic rest = best_tactic(job, &trial);
			nsec cost = plan_rewind(job->plan, mark) + rest.cost;
			if (cost < least) {
				least = cost;
				chosen = areas[shape];
				chosen_kind = kind;
				*tactic = rest;
			}
		}
	}
	return draw_area(job, shadow, chosen, chosen_kind);
}

void cover_pixels(struct plan *plan, struct shadow *shadow, const struct goal *goal,
		  const struct brush *brush)
{
	struct job job = {plan, goal, brush};
	struct tactic tactic = {brush->heights[0], NEED_ANY};

	/* With no areas there is one band, and nothing to choose. */
	if (brush->area && !rect_is_empty(shadow_damage(shadow, goal))) {
		tactic = best_tactic(&job, shadow);
		for (int i = 0;
		     i < AREAS_MAX && tactic.cost > 0 && draw_best_area(&job, shadow, &tactic); i++)
			continue;
	}
	draw_runs(&job, shadow, tactic);
}
