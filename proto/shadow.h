/*
 * What a module should show (a goal), what it is known to hold (its shadow), and the difference.
 * Both keep a column in one word, top row in the top bit, so any band is a shift away.
 */
#ifndef PROTO_SHADOW_H
#define PROTO_SHADOW_H

#include "proto/lettering.h"
#include "proto/plan.h"

struct goal {
	int level; /* see model_level() */
	bool power;
	nsec changes_at; /* by itself, as a ticker does; 0 if it does not */
	bool moves;	 /* that is so soon that the eye sees motion */
	uint64_t columns[MODEL_WIDTH_MAX];
	struct lettering lettering;
};

/* What an admin's commands have set, as far as later commands' times and limits depend on it. */
struct notes {
	bool cursor_on;
	unsigned character_delay_us;
	int window;
	struct {
		int size; /* its longer side */
		int flashes, flash_speed, wipe_speed;
	} windows[2];
	int scroll_speed, scroll_pixels;
	uint8_t macro_sizes[32]; /* of those that we have stored */
};

struct shadow {
	const struct model *model;
	int address;
	bool initialised;
	bool repairing; /* what is unsure is probably right, so the next plan must not blink */
	bool confined;	/* the next plan must leave alone whatever does not differ */
	bool renewing;	/* the next plan should restore the fragile modes, with the least blink */
	/* Each of these may be UNKNOWN. */
	int level, power, font;
	int cursor_x, cursor_y;
	int scrolls, backwards; /* the K612's toggles */
	struct rect lookalikes; /* where glyphs of the module stand in for the pixels of `lit` */
	struct notes notes;
	struct {
		uint64_t lit;
		uint64_t unsure; /* pixels that could be either */
	} columns[MODEL_WIDTH_MAX];
	/* Where the module's own glyphs are. `lit` has their stand-ins. */
	struct lettering lettering;
};

/* Up to eight rows of neighbouring columns: what one graphic command writes. */
struct run {
	struct rect area;
	uint8_t bytes[MODEL_WIDTH_MAX]; /* top row in bit 7 */
};

static inline uint64_t row_mask(int y, int rows)
{
	return rows > 0 && y < 64 ? ~UINT64_C(0) << (64 - rows) >> y : 0;
}

static inline uint64_t shadow_difference(const struct shadow *shadow, const struct goal *goal,
					 int x)
{
	return (shadow->columns[x].lit ^ goal->columns[x]) | shadow->columns[x].unsure;
}

static inline struct rect shadow_bounds(const struct shadow *shadow)
{
	return (struct rect){0, 0, shadow->model->width, shadow->model->height};
}

/* With no lettering. */
void goal_set_pixels(struct goal *goal, const struct bitmap *bitmap);
bool goal_is_dark(const struct goal *goal, struct rect area);

void shadow_init(struct shadow *shadow, const struct model *model, int address);

/* Copies only what is in use, which is far less than the struct. */
void shadow_copy(struct shadow *to, const struct shadow *from);

/* The one way to lose track of a module: the next plan initialises it. */
void shadow_forget(struct shadow *shadow);

/* The next plan rewrites the area, whatever it is thought to hold. */
void shadow_doubt(struct shadow *shadow, struct rect area);

/* The same, but for moving glyphs, which are about to be rewritten anyway. */
void shadow_doubt_still(struct shadow *shadow, struct rect area);

/* Records that the whole glass is dark. */
void shadow_clear(struct shadow *shadow);

/* Records that the area now holds the goal's pixels. */
void shadow_accept(struct shadow *shadow, const struct goal *goal, struct rect area);

/* Records that a run has been written. */
void shadow_apply(struct shadow *shadow, const struct run *run);

/* The smallest rectangle round the differences. Empty if there are none. */
struct rect shadow_damage(const struct shadow *shadow, const struct goal *goal);

/* Fills in the run's bytes for its area. Bits below its rows are 0. */
void run_load(struct run *run, const struct goal *goal);

#endif
