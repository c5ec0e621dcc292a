/* Glyphs are broken into lines, put in the order in which they are seen, and placed. */
#ifndef DAEMON_SCENE_TEXT_LINES_H
#define DAEMON_SCENE_TEXT_LINES_H

#include "daemon/scene/text/layout.h"
#include "daemon/scene/text/palette.h"

/* For a layout that is fresh from shape(), and has been given its scale. */
void lines_arrange(struct layout *layout, const struct prose *prose,
		   const struct palette palettes[2], const struct typesetting *setting,
		   int box_width, int box_height);

#endif
