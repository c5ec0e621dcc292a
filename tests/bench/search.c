/* Every command is priced by encoding it, and then every set of pixels gets its cheapest cover. */
#include "tests/bench/search.h"

#include "base/arith.h"
#include "proto/family.h"
#include "proto/gu7806/encode.h"
#include "proto/k610/encode.h"
#include "proto/k612/encode.h"

enum { SETS = 1 << SEARCH_PIXELS, FILL = 0, CLEAR, INVERT, RUN };

static struct plan plan;

static void encode(const struct model *model, const struct run *run, int kind)
{
	struct rect a = run->area;
	uint8_t x = (uint8_t)a.x, y = (uint8_t)a.y;

	if (model->family == &k612_family) {
		k612_put(&plan, K612_COLUMN, K612_BUSY);
		k612_put(&plan, x, K612_BUSY);
		k612_graphic(&plan, run->bytes, a.w);
	} else if (model->family == &gu7806_family) {
		gu7806_area(&plan, model, a, "FCIV"[kind]);
		for (int i = 0; kind == RUN && i < a.w; i++)
			gu7806_data(&plan, run->bytes[i], GU7806_BUSY_GRAPHIC);
	} else if (kind == RUN) {
		K610_SEND(&plan, K610_BUSY, K610_CURSOR, x, y);
		k610_graphic(&plan, run->bytes, (size_t)a.w);
	} else if (a.w * a.h == 1 && kind != INVERT) {
		K610_SEND(&plan, K610_BUSY, K610_CURSOR, x, y, (uint8_t)(K610_SET_PIXEL + kind));
	} else {
		K610_SEND(&plan, K610_BUSY_AREA, (uint8_t)(K610_FILL + kind), x, y,
			  (uint8_t)(a.x + a.w - 1), (uint8_t)(a.y + a.h - 1));
	}
}

static bool is_allowed(const struct model *model, const struct goal *from, const struct goal *to,
		       struct rect a, int kind)
{
	uint64_t mask = row_mask(a.y, a.h);

	if (kind == RUN)
		return a.h == 8 || (a.h < 8 && model->family == &gu7806_family);
	for (int x = a.x; x < a.x + a.w; x++)
		if (mask & (kind == FILL    ? ~to->columns[x]
			    : kind == CLEAR ? to->columns[x]
					    : ~(from->columns[x] ^ to->columns[x])))
			return false;
	return model->family != &k612_family;
}

/* A bit for each differing pixel of the window that lies in the area. */
static unsigned covered(const struct goal *from, const struct goal *to, struct rect window,
			struct rect a)
{
	unsigned set = 0, bit = 1;

	for (int x = window.x; x < window.x + window.w; x++)
		for (uint64_t rest = from->columns[x] ^ to->columns[x]; rest;
		     rest &= rest - 1, bit *= 2)
			if (x >= a.x && x < a.x + a.w && rest & -rest & row_mask(a.y, a.h))
				set |= bit;
	return set;
}

static nsec cheapest_cover(const nsec prices[SETS], unsigned all)
{
	static nsec least[SETS];
	unsigned moves[SETS], count = 0;

	for (unsigned set = 1; set <= all; set++)
		if (prices[set] != NEVER)
			moves[count++] = set;
	for (unsigned set = 1; set <= all; set++) {
		least[set] = NEVER / 2;
		for (unsigned i = 0; i < count; i++)
			if (moves[i] & set)
				least[set] = earlier(least[set],
						     prices[moves[i]] + least[set & ~moves[i]]);
	}
	return least[all];
}

nsec search_least_cost(const struct model *model, const struct comms *comms,
		       const struct goal *from, const struct goal *to, struct rect window)
{
	static nsec prices[SETS];
	int height = min_int(window.h + 8, model->height), width = window.w + 2;
	struct run run;

	for (int set = 0; set < SETS; set++)
		prices[set] = NEVER;
	for (int corner = 0; corner < width * height; corner++) {
		for (int size = 0; size < width * height; size++) {
			run.area = (struct rect){window.x - 1 + corner % width, corner / width,
						 1 + size % width, 1 + size / width};
			if (corner % width + run.area.w > width || run.area.y + run.area.h > height)
				continue;
			for (int kind = FILL; kind <= RUN; kind++) {
				if (!is_allowed(model, from, to, run.area, kind))
					continue;
				unsigned set = covered(from, to, window, run.area);
				plan_init(&plan, comms);
				if (kind == RUN)
					run_load(&run, to);
				encode(model, &run, kind);
				if (plan.refused == UNKNOWN)
					prices[set] = earlier(prices[set], plan_cost(&plan, 0));
			}
		}
	}
	return cheapest_cover(prices, covered(from, to, window, window));
}
