/*
 * How long a line takes over the parts of a moving picture. It is all that the scene learns of a
 * module. Zeroed, it stands for a line that takes no time and has no fonts.
 */
#ifndef PROTO_PACE_H
#define PROTO_PACE_H

#include "base/clock.h"
#include "proto/lettering.h"

enum { BAND_ROWS = 8 };

struct pace {
	/* The host's pixels: each place that is written, and each column of eight rows there. */
	nsec run, column;
	nsec tall_column; /* the same in a picture of several bands, which may be dearer */

	/* The module's glyphs: each line, each glyph, and putting out what a line leaves behind. */
	nsec line, letter, wipe;

	/* Moving the whole glass sideways: each step, and each column. 0 if it cannot be done. */
	nsec shift, shift_column;

	int scroller_speed; /* the slowest at which the module can run a marquee; 0 if it cannot */
	bool keeps_row;	    /* its glyphs can stand just above lit pixels */
	bool broadcasts;    /* what all displays on the line show alike is sent only once */

	/* Whether the module can draw those by itself. NULL if it never can. */
	bool (*can_letter)(const void *context, const struct cell *cell);
	bool (*can_scroll)(const void *context, const struct marquee *marquee);
	const void *context;
};

#endif
