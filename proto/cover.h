/* The part of planning that all families share: covering the differences at the least cost in time.
 */
#ifndef PROTO_COVER_H
#define PROTO_COVER_H

#include "proto/shadow.h"

enum area_kind { AREA_FILL, AREA_CLEAR, AREA_INVERT, AREA_KINDS };

/* A family's ways of drawing. They see to the cursor; the shadow's pixels are cover's to keep. */
struct brush {
	/* The heights of band to try, tallest first; ends with 0. */
	int heights[3];
	/* The rows of a band of at most `rows` that holds the top of `wanted`. Only y and h count.
	 */
	struct rect (*band)(const struct plan *plan, const struct shadow *shadow,
			    struct rect wanted, int rows);
	/* It may widen the run, or send other bytes, if it changes the run to match. */
	void (*run)(struct plan *plan, struct shadow *shadow, const struct goal *goal,
		    struct run *run);
	/* Wire bytes for the header of a run that starts at x, and for one byte of data. */
	int (*header_size)(const struct plan *plan, const struct shadow *shadow, int x);
	int (*data_size)(const struct plan *plan, uint8_t byte);

	/* May be NULL. False, with nothing sent, if its corners cannot be given. */
	bool (*area)(struct plan *plan, struct shadow *shadow, struct rect area,
		     enum area_kind kind);

	/* For a cell that the family's can_letter() accepts. */
	void (*letter)(struct plan *plan, struct shadow *shadow, const struct cell *cell);
	/* May be NULL. Whether the glyph is on a page that has to be selected like another font. */
	bool (*needs_other_font)(const struct cell *cell);
	/* May be NULL. Whether the cursor can be sent to that column. */
	bool (*can_go_to)(const struct plan *plan, int x);
	bool blanks_row; /* a character surely clears the row below its glyph */
};

/* Makes the glass equal to the goal: moving glyphs, then pixels, then glyphs that stand still. */
void cover(struct plan *plan, struct shadow *shadow, const struct goal *goal,
	   const struct brush *brush);

/* For cover.c: the pixels alone. */
void cover_pixels(struct plan *plan, struct shadow *shadow, const struct goal *goal,
		  const struct brush *brush);

#endif
