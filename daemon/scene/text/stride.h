/*
 * How moving text shares a line.
 *
 * Each text that moves books the time that one of its steps takes. It then takes the shortest
 * stride at which the line can give every one of them a step between two of its own. So no step is
 * late enough to be skipped, all steps are equal, and all texts on a line fare alike.
 */
#ifndef DAEMON_SCENE_TEXT_STRIDE_H
#define DAEMON_SCENE_TEXT_STRIDE_H

#include "proto/pace.h"

/* From the best picture to the fewest bytes. */
enum drawing {
	DRAW_PIXELS,
	DRAW_LETTERS,	    /* the module's glyphs, with pixels for those that an edge cuts */
	DRAW_WHOLE_LETTERS, /* the same, but those stay dark */
	DRAWINGS
};

struct load {
	struct step_cost {
		nsec first, second, further; /* for the first pixel of a stride, the second, and
						each after the first */
	} cost[DRAWINGS];
	nsec upkeep;   /* of each second, for turning pages */
	int speeds;    /* their sum, in pixels a second */
	uint64_t mark; /* the same for displays that show the same thing at every moment */
};

/* What is booked on one line, by all of its displays. */
struct lane {
	struct load load;
	int displays;
	int seen; /* scratch */
};

/* One display's part of a picture. */
struct part {
	struct rect area;
	const struct pace *pace;
	struct lane *lane;
	struct load *booked; /* the display's share of the lane's load */
	bool repeats;	     /* its screen is on every display of a lane that has several */
};

/* Text that moves. */
struct travel {
	struct rect area; /* that it sweeps */
	double speed;
	bool upward, rightward; /* it does so at least some of the time */
	bool alone;		/* nothing else is on its displays */

	/* Its modules' glyphs. */
	int cell_width;	 /* 0 if they cannot be used */
	bool insists;	 /* it has named their font */
	bool underlined; /* the row below them has been found lit, which rules them out */
	int lines;
	int host_runs, host_columns; /* the most that they lack, in view at one time */
};

struct stride {
	enum drawing drawing;
	int pixels;
	bool shifts;  /* the modules move the whole glass */
	double limit; /* steps a second that the line could give; 0 if it has no limit */
};

/* `sign` is 1, or -1 to take it back. */
void travel_book(const struct travel *travel, const struct part *parts, int count, int sign);

/* To paint one display's part of a page. `cell_width` is as above. */
nsec time_to_paint_page(struct rect area, int cell_width, const struct part *part);

/* Text in pages takes no steps, but leaves less for those that do. */
void pages_book(struct rect area, int cell_width, const struct part *parts, int count);

void load_add(struct load *to, const struct load *load, int sign);

/* With `hopeful`, a screen that is on all the displays of a lane is taken to be broadcast. */
struct stride travel_stride(const struct travel *travel, const struct part *parts, int count,
			    bool hopeful);

/* How long it takes to write so many columns in each of so many bands of eight rows. */
nsec pace_pixels(const struct pace *pace, int columns, int bands);

#endif
