/* Text as placed glyphs. It is laid out once, and drawn at any offset for as long as it scrolls. */
#ifndef DAEMON_SCENE_TEXT_LAYOUT_H
#define DAEMON_SCENE_TEXT_LAYOUT_H

#include "daemon/scene/text/font.h"

enum align { ALIGN_START, ALIGN_CENTER, ALIGN_END };

struct typesetting {
	const struct fonts *fonts;
	struct font *font; /* NULL for the largest that fits */
	int scale;
	int align; /* UNSET for the side on which each paragraph starts */
	bool proportional, wrap;
	bool ellipsis; /* what does not fit is dropped, and a mark shows where */
	bool scrolls;  /* so text too wide for any font may as well be tall */
};

struct placed {
	struct glyph glyph;
	int32_t code;
	int x, y;     /* the pen, on the baseline */
	int grapheme; /* which of the text's it belongs to */
};

/* Each line's glyphs run from left to right. Lines differ in height only if they all fit the box.
 */
struct layout {
	struct font *font; /* that was asked for, or chosen */
	int width, height, lines, line_height, scale;
	int missing, inexact; /* graphemes shown as a box, and as something near */
	bool right_to_left;   /* the first paragraph */
	bool cut;	      /* it has been given an ellipsis */
	bool splits_word;     /* one was too long for a line */
	int count;
	struct placed glyphs[];
};

/* For a box of that size. NULL for want of memory; release it with free(). Unless the text
 * scrolls, what is far outside the box may be left out. */
struct layout *layout_create(const char *text, const struct typesetting *setting, int width,
			     int height);

void layout_draw(const struct layout *layout, struct bitmap *bitmap, int x, int y, struct rect clip,
		 bool lit);

/* Where something starts within its room. What does not fit starts at the start. */
int align_offset(int align, int size, int room);

#endif
