/*
 * What a module should show (a look), what it is known to hold (its shadow), and the difference.
 * Both keep a column in one word, top row in the top bit, so any band is a shift away.
 */
#ifndef PROTO_SHADOW_H
#define PROTO_SHADOW_H

#include "proto/bitmap.h"
#include "proto/model.h"

enum { UNKNOWN = -1 };

struct look {
	uint64_t columns[MODEL_WIDTH_MAX];
	int level; /* see model_level() */
	bool power;
};

struct shadow {
	const struct model *model;
	int address;
	int width, height;
	bool initialised;
	int level, power;	/* or UNKNOWN */
	int cursor_x, cursor_y; /* or UNKNOWN */
	uint64_t lit[MODEL_WIDTH_MAX];
	uint64_t unsure[MODEL_WIDTH_MAX]; /* pixels that could be either */
};

/* Up to eight rows of neighbouring columns: what one graphic command writes. */
struct run {
	int x, width;
	int y, rows;
	uint8_t bytes[MODEL_WIDTH_MAX]; /* top row in bit 7 */
};

void look_set_pixels(struct look *look, const struct bitmap *bitmap);
bool look_is_blank(const struct look *look, int width);

void shadow_init(struct shadow *shadow, const struct model *model, int address);

/* The one way to lose track of a module: the next plan initialises it. */
void shadow_forget(struct shadow *shadow);

/* The next plan rewrites these columns, whatever they are thought to hold. */
void shadow_doubt(struct shadow *shadow, int x, int width);

/* Records that the whole glass is dark. */
void shadow_clear(struct shadow *shadow);

/* Records that a run has been written. */
void shadow_apply(struct shadow *shadow, const struct run *run);

/* The smallest rectangle round the differences in rows `y` and below. Empty if there are none. */
struct rect shadow_damage(const struct shadow *shadow, const struct look *look, int y);

/*
 * Finds the next differences in the run's rows, to the right of the run, and loads them into it.
 * Up to `gap` equal columns are bridged. Start with x and width at 0.
 */
bool shadow_next_run(const struct shadow *shadow, const struct look *look, int gap,
		     struct run *run);

/* Fills in the run's bytes for its place. Bits below its rows are 0. */
void run_load(struct run *run, const struct look *look);

#endif
