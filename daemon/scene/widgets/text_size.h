/* The room and the time that a text needs, before it has been given a box. */
#ifndef DAEMON_SCENE_WIDGETS_TEXT_SIZE_H
#define DAEMON_SCENE_WIDGETS_TEXT_SIZE_H

#include "daemon/scene/widgets/text_box.h"

/* `missing` may be NULL; it is set to the number of characters that would be boxes. */
struct extent text_box_measure(const struct text_box *box, const char *text, struct room room,
			       int *missing);

/* How long it takes to show all of it once, in whichever way it moves; 0 if it stands still. */
nsec text_box_pass_time(const struct text_box *box, const char *text, int width, int height);

#endif
