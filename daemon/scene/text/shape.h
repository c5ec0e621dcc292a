/* A text as glyphs, still in the order in which they are read. */
#ifndef DAEMON_SCENE_TEXT_SHAPE_H
#define DAEMON_SCENE_TEXT_SHAPE_H

#include "daemon/scene/text/layout.h"
#include "daemon/scene/text/palette.h"

/*
 * Takes each grapheme from palettes[its `tall`], and sets its `match`. `*uneven` tells whether
 * letters were borrowed in more than one size. NULL for want of memory.
 */
struct layout *shape(struct prose *prose, const struct palette palettes[2], bool proportional,
		     bool *uneven);

#endif
