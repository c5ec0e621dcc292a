/* For text_box.c: text that moves in steps, across or up. */
#ifndef DAEMON_SCENE_WIDGETS_SCROLLING_H
#define DAEMON_SCENE_WIDGETS_SCROLLING_H

#include "daemon/scene/text/motion.h"
#include "daemon/scene/widgets/text_box.h"

struct scrolling {
	const struct text_box *box;
	const struct layout *layout;
	struct paint *paint;
	bool up;
	int x, y; /* of the layout before it has moved */
	struct motion motion;
};

/* `x` and `y` are filled in even if it returns false, which means that the text stands still. */
bool scrolling_find(struct scrolling *s);

/* Decides on the way, if that has not been done. It may be WAY_PAGES, and then nothing is booked.
 */
void scrolling_decide(struct scrolling *s, bool books);

void scrolling_draw(struct scrolling *s);
struct motion_report scrolling_report(const struct scrolling *s);

static inline bool layout_is_too_tall(const struct layout *layout, struct rect box)
{
	/* The last row of a line is the gap below it, or a descender's tip. */
	return layout->lines > 1 && layout->height - layout->scale > box.h;
}

#endif
