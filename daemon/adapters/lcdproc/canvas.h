/* A picture as a grid of characters, counted from 1, and the clock that moves things on it. */
#ifndef DAEMON_ADAPTERS_LCDPROC_CANVAS_H
#define DAEMON_ADAPTERS_LCDPROC_CANVAS_H

#include "base/clock.h"
#include "daemon/adapters/lcdproc/limits.h"
#include "proto/bitmap.h"

enum { CELL_WIDTH = 6, CELL_HEIGHT = 8 };

enum cursor_shape { CURSOR_OFF, CURSOR_BLINKING, CURSOR_UNDER, CURSOR_BLOCK };

struct canvas {
	struct bitmap *picture;
	int64_t tick;
	nsec due; /* when something drawn so far will move. Asking for a phase brings it forward. */
};

/* A grid that is seen through a window. All of it is in cells. */
struct pane {
	struct canvas *canvas;
	int left, top; /* how far it is from the display's corner */
	int width, height;
	struct rect window; /* on the display, from 0 */
	int64_t began;	    /* the tick at which what moves in it was at its start */
};

/* One for each cell, from left to right. */
struct characters {
	bool right_to_left;
	int count;
	int32_t *codes;
};

/* UTF-8 if it is valid, and Latin-1 if not. NULL is empty. */
struct characters characters_decode(const char *text, int32_t room[LIMIT_LCD_TEXT_BYTES]);

/* Clears the picture, and returns the whole of it. */
struct pane canvas_begin(struct canvas *canvas, struct bitmap *picture, int width, int height,
			 nsec now);

/* Goes round from 0 to period - 1. `speed` is ticks for a step; below 0, steps for a tick. */
int pane_phase(const struct pane *pane, int speed, int period);

/* Goes from 0 to `most` and back. */
int pane_bounce(const struct pane *pane, int speed, int most);

/* A grid of its own size within `box`. If it is taller than the box, it scrolls at `speed`. */
struct pane pane_open(const struct pane *outer, struct rect box, int width, int height, int speed);

/* In pixels, from the top left of the cell (x, y). */
void pane_fill(const struct pane *pane, int x, int y, struct rect dots, bool lit);

/* These replace what the cells held. pane_write() stops at the end of the text. */
void pane_put(const struct pane *pane, int x, int y, int32_t code);
void pane_write(const struct pane *pane, int x, int y, const struct characters *text, int first,
		int count);
void pane_icon(const struct pane *pane, int x, int y, int icon);
void pane_title(const struct pane *pane, const struct characters *title);

/* It bounces if it does not fit. */
void pane_marquee(const struct pane *pane, int x, int y, int width, int speed,
		  const struct characters *text);
void pane_cursor(const struct pane *pane, int x, int y, enum cursor_shape shape);

#endif
