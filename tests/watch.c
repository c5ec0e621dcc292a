#include "tests/watch.h"

#include <assert.h>
#include <utf8proc.h>

#include "base/arith.h"

#define LOOK_EVERY (500 * USEC)

/* Its place is told from a stretch that is longer than the gap, and clear of the edge. */
enum { CELL = 6, GAP = 24, EDGE = 5, STRETCH = 42 };

void watch_start(struct watch *watch, const char *text)
{
	for (int32_t code; *text;) {
		struct glyph5x7 glyph;

		text += utf8proc_iterate((const uint8_t *)text, -1, &code);
		font5x7_find(code, &glyph);
		assert(watch->length + CELL + GAP <= (int)sizeof(watch->strip));
		for (int x = 0; x < GLYPH_WIDTH; x++)
			for (int y = 0; y < GLYPH_ROWS; y++)
				watch->strip[watch->length + x] |=
					(uint8_t)(glyph5x7_get(&glyph, x, y) << y);
		watch->length += CELL;
	}
	watch->length += GAP - 1;
	watch->offset = UNKNOWN;
	watch->shortest_step = INT_MAX;
	watch->shortest_beat = watch->dark_since = NEVER;
}

static uint8_t wanted(const struct watch *watch, int offset, int x)
{
	return watch->strip[(offset + x) % watch->length];
}

static bool matches(const struct watch *watch, const uint8_t *seen, int offset, int from, int end)
{
	for (int x = from; x < end; x++)
		if (seen[x] != wanted(watch, offset, x))
			return false;
	return true;
}

static bool is_whole(const struct watch *watch, const uint8_t *seen)
{
	for (int x = 0; x < watch->area.w; x++)
		if (seen[x] && seen[x] != wanted(watch, watch->offset, x))
			return false;
	return matches(watch, seen, watch->offset, EDGE, watch->area.w - EDGE);
}

static void note_step(struct watch *w, int offset, int pixels)
{
	if (w->offset != UNKNOWN && w->first_at) {
		w->steps++;
		w->flawed_steps += w->rested && !w->whole;
		w->shortest_step = min_int(w->shortest_step, pixels);
		w->longest_step = max_int(w->longest_step, pixels);
		w->shortest_beat = earlier(w->shortest_beat, rig_now - w->last_at);
		w->longest_beat = later(w->longest_beat, rig_now - w->last_at);
	} else if (w->offset != UNKNOWN) {
		w->first_at = rig_now;
	}
	w->last_at = rig_now;
	w->offset = offset;
	w->whole = w->rested = false;
}

static void look(struct watch *w, const struct bitmap *glass)
{
	uint8_t seen[MODEL_WIDTH_MAX] = {0};
	int ink = 0, ink_wanted = 0;

	for (int y = 0; y < GLYPH_ROWS && w->area.y + y < glass->height; y++)
		for (int x = 0; x < w->area.w; x++)
			seen[x] |= (uint8_t)(glass->pixels[(w->area.y + y) * glass->width +
							   w->area.x + x]
					     << y);
	for (int moved = 0; moved < (w->offset == UNKNOWN ? w->length : STRETCH); moved++) {
		int offset = (max_int(0, w->offset) + (w->rightward ? w->length - moved : moved)) %
			     w->length;

		if (!matches(w, seen, offset, 2 * CELL, 2 * CELL + STRETCH))
			continue;
		if (offset != w->offset)
			note_step(w, offset, moved);
		break;
	}
	if (w->offset == UNKNOWN)
		return;
	w->whole = w->whole || is_whole(w, seen);
	for (int x = 0; x < w->area.w; x++) {
		ink += seen[x] != 0;
		ink_wanted += wanted(w, w->offset, x) != 0;
	}
	w->dark_since = 3 * ink < 2 * ink_wanted ? earlier(w->dark_since, rig_now) : NEVER;
	if (w->dark_since != NEVER)
		w->longest_dark = later(w->longest_dark, rig_now - w->dark_since + LOOK_EVERY);
}

void watch_for(struct watch *watches, int count, struct site *site, nsec time)
{
	for (nsec end = rig_now + time; rig_now < end;) {
		site_run_for(site, LOOK_EVERY);
		for (int i = 0; i < count; i++) {
			look(&watches[i], site_glass(site, watches[i].module));
			watches[i].rested |= emu_busy_until(site->rig->emu) <= rig_now;
		}
	}
}

double watch_rate(const struct watch *watch)
{
	return watch->steps ? watch->steps / nsec_to_seconds(watch->last_at - watch->first_at) : 0;
}
