/* Marks the places where a box cuts its text. */
#ifndef DAEMON_SCENE_TEXT_ELLIPSIS_H
#define DAEMON_SCENE_TEXT_ELLIPSIS_H

#include "daemon/scene/text/layout.h"
#include "daemon/scene/text/prose.h"

/* Drops the glyphs that do not fit whole, and ends each line that has lost some with "…". */
void ellipsis_cut(struct layout *layout, const struct prose *prose,
		  const struct typesetting *setting, int width, int height);

#endif
