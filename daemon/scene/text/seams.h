/* Where a line may break, other than at a space. */
#ifndef DAEMON_SCENE_TEXT_SEAMS_H
#define DAEMON_SCENE_TEXT_SEAMS_H

#include "daemon/scene/text/prose.h"

/* Sets each grapheme's `seam`. */
void seams_find(struct prose *prose);

#endif
