/*
 * Watches a line of 5x7 text go by on an emulator's glass, as a camera would. It knows the text and
 * nothing of how it is sent.
 */
#ifndef TESTS_WATCH_H
#define TESTS_WATCH_H

#include "tests/site.h"

#define LONG_TEXT                                                                             \
	"The 10:42 to Leeds is delayed by about ten minutes. Please wait behind the line on " \
	"platform 4. Thank you"

struct watch {
	int module;
	struct rect area; /* its width, and the top of its row */
	bool rightward;

	/* What has been seen. */
	int steps, shortest_step, longest_step; /* in pixels */
	nsec first_at, last_at, shortest_beat, longest_beat;
	int flawed_steps;  /* that came to rest and were not whole, give or take the glyphs that an
			    * edge cuts
			    */
	nsec longest_dark; /* for which a third of the ink was missing */

	uint8_t strip[1024];
	int length, offset;
	/* The emulator takes a write all at once, so a step that the next follows hard may go
	 * unseen. */
	bool whole, rested;
	nsec dark_since;
};

/* For a loop with the default gap. Fill in the first group of fields, and zero the rest. */
void watch_start(struct watch *watch, const char *text);

/* Runs the site, and looks twice every millisecond. */
void watch_for(struct watch *watches, int count, struct site *site, nsec time);

double watch_rate(const struct watch *watch);

#endif
