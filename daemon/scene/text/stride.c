#include "daemon/scene/text/stride.h"

#include <math.h>

#include "base/arith.h"

/* Of each second. The rest is for questions, repairs and the likes of a clock. */
#define LINE_SHARE (950 * MSEC)
#define LEAST_SHARE (250 * MSEC)

/* A cut glyph is three columns wide on average, and has a run of its own. */
enum { CUT_COLUMNS = 3, STRIDE_MAX = 64, PAGE_SECONDS = 2 };

static int count_bands(struct rect area)
{
	return rect_is_empty(area) ? 0 : (area.h + BAND_ROWS - 1) / BAND_ROWS;
}

nsec pace_pixels(const struct pace *pace, int columns, int bands)
{
	return bands * (pace->run + columns * (bands > 1 ? pace->tall_column : pace->column));
}

void load_add(struct load *to, const struct load *load, int sign)
{
	for (int i = 0; i < DRAWINGS; i++) {
		to->cost[i].first += sign * load->cost[i].first;
		to->cost[i].second += sign * load->cost[i].second;
		to->cost[i].further += sign * load->cost[i].further;
	}
	to->upkeep += sign * load->upkeep;
	to->speeds += sign * load->speeds;
	to->mark += (uint64_t)sign * load->mark;
}

static bool shifts(const struct travel *travel, const struct part *part)
{
	return part->pace->shift_column > 0 && travel->alone && !travel->upward &&
	       travel->area.x <= part->area.x &&
	       travel->area.x + travel->area.w >= part->area.x + part->area.w;
}

/* `cut` counts the edges at which a glyph has to be drawn in pixels. */
static struct step_cost letter_cost(const struct travel *travel, const struct pace *pace,
				    struct rect area, int cut)
{
	int width = travel->cell_width,
	    bands = (area.h / travel->lines + BAND_ROWS - 1) / BAND_ROWS;
	nsec cut_glyph = pace_pixels(pace, CUT_COLUMNS * width / 6 + 1, max_int(1, bands));
	nsec each = pace->line + area.w / width * pace->letter + cut * cut_glyph;
	nsec lacking = travel->host_runs * (pace->line + pace_pixels(pace, 1, max_int(1, bands))) +
		       travel->host_columns * (bands * pace->column - pace->letter / width);
	/* A glyph that leaves is wiped. A trail is too, but one pixel leftwards makes none. */
	nsec leaving = cut < 2 ? travel->lines * pace->wipe / width : 0;
	nsec trail = cut < 2 ? travel->lines * pace->wipe * (width - 1) / width : 0;

	return (struct step_cost){travel->lines * each + lacking + leaving +
					  (travel->rightward ? trail : 0),
				  travel->rightward ? 0 : trail - leaving, 0};
}

static struct load load_on(const struct travel *travel, const struct part *part)
{
	const struct pace *pace = part->pace;
	struct rect area = rect_intersect(travel->area, part->area);
	struct load load = {.speeds = (int)ceil(travel->speed)};
	struct step_cost pixels = {pace_pixels(pace, area.w, count_bands(area))};

	if (rect_is_empty(area))
		return (struct load){0};
	if (shifts(travel, part))
		pixels =
			(struct step_cost){pace->shift + pace->shift_column, 0, pace->shift_column};
	for (int i = 0; i < DRAWINGS; i++)
		load.cost[i] = pixels;
	if (travel->cell_width == 0 || shifts(travel, part))
		return load;
	/* At a join within a wall, a glyph is never left out. */
	int joins = (area.x > travel->area.x) + (area.x + area.w < travel->area.x + travel->area.w);
	load.cost[DRAW_LETTERS] = letter_cost(travel, pace, area, 2);
	load.cost[DRAW_WHOLE_LETTERS] = letter_cost(travel, pace, area, joins);
	if (travel->insists)
		load.cost[DRAW_PIXELS] = load.cost[DRAW_LETTERS];
	return load;
}

static void book(const struct part *part, struct load load, int sign)
{
	load_add(part->booked, &load, sign);
	load_add(&part->lane->load, &load, sign);
}

void travel_book(const struct travel *travel, const struct part *parts, int count, int sign)
{
	for (const struct part *part = parts; part < parts + count; part++)
		book(part, load_on(travel, part), sign);
}

nsec time_to_paint_page(struct rect area, int cell_width, const struct part *part)
{
	const struct pace *pace = part->pace;
	struct rect own = rect_intersect(area, part->area);

	return cell_width && pace->can_letter
		       ? count_bands(own) * (pace->line + own.w / cell_width * pace->letter)
		       : pace_pixels(pace, own.w, count_bands(own));
}

void pages_book(struct rect area, int cell_width, const struct part *parts, int count)
{
	for (const struct part *part = parts; part < parts + count; part++)
		book(part,
		     (struct load){.upkeep = time_to_paint_page(area, cell_width, part) /
					     PAGE_SECONDS},
		     1);
}

/* The shortest stride that leaves time for that cost; more than STRIDE_MAX if none does. */
static int shortest(struct step_cost cost, double speed, nsec each_second)
{
	double pixel = (double)each_second / speed, spare = pixel - (double)cost.further;

	if ((double)cost.first <= pixel)
		return 1;
	if (spare <= 0)
		return STRIDE_MAX + 1;
	return (int)fmin(STRIDE_MAX + 1,
			 fmax(2, ceil((double)(cost.first + cost.second - cost.further) / spare)));
}

static nsec time_of(struct step_cost cost, int pixels)
{
	return cost.first + (pixels > 1 ? cost.second : 0) + (pixels - 1) * cost.further;
}

static bool is_smoother(struct step_cost a, struct step_cost b, double speed, nsec each_second)
{
	int pixels = shortest(b, speed, each_second);

	return pixels > STRIDE_MAX ? time_of(a, 2) < time_of(b, 2)
				   : shortest(a, speed, each_second) < pixels;
}

/* A broadcast reaches every module, so it serves only for as long as none of them differs. */
static const struct load *line_load(const struct part *part, bool hopeful)
{
	const struct lane *lane = part->lane;
	bool alike = hopeful || lane->load.mark == (uint64_t)lane->displays * part->booked->mark;

	return part->repeats && part->pace->broadcasts && alike ? part->booked : &lane->load;
}

struct stride travel_stride(const struct travel *travel, const struct part *parts, int count,
			    bool hopeful)
{
	struct step_cost worst[DRAWINGS] = {{0}};
	struct stride stride = {.shifts = true};
	double fastest = travel->speed;
	nsec each_second = LINE_SHARE;

	for (const struct part *part = parts; part < parts + count; part++) {
		struct load own = load_on(travel, part);
		const struct load *booked = line_load(part, hopeful);
		/* What has not been booked has at least its own cost to bear. */
		const struct load *all = booked->speeds >= own.speeds ? booked : &own;

		if (own.speeds == 0)
			continue;
		for (int i = 0; i < DRAWINGS; i++)
			if (time_of(all->cost[i], 2) > time_of(worst[i], 2))
				worst[i] = all->cost[i];
		/* All must agree on the drawing, so it is chosen for the fastest that there can be.
		 */
		fastest = fmax(fastest, all->speeds - own.speeds);
		each_second = earlier(each_second, later(LEAST_SHARE, LINE_SHARE - booked->upkeep));
		stride.shifts &= shifts(travel, part);
	}
	for (enum drawing drawing = DRAW_LETTERS; drawing < DRAWINGS; drawing++)
		if (is_smoother(worst[drawing], worst[stride.drawing], fastest, each_second))
			stride.drawing = drawing;
	/* A line that no stride can save runs flat out, and takes what steps it can. */
	stride.pixels = shortest(worst[stride.drawing], travel->speed, each_second);
	nsec time = time_of(worst[stride.drawing], stride.pixels);
	stride.pixels = stride.pixels > STRIDE_MAX ? 1 : stride.pixels;
	stride.limit = time > 0 ? (double)each_second / (double)time : 0;
	if (travel->cell_width == 0 || stride.shifts)
		stride.drawing = DRAW_PIXELS;
	else if (travel->insists && stride.drawing == DRAW_PIXELS)
		stride.drawing = DRAW_LETTERS;
	return stride;
}
