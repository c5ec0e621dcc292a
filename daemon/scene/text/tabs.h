/* Tabs, as columns that fit their content. */
#ifndef DAEMON_SCENE_TEXT_TABS_H
#define DAEMON_SCENE_TEXT_TABS_H

#include "daemon/scene/text/layout.h"
#include "daemon/scene/text/prose.h"

/*
 * For a layout that is fresh from shape(). It widens each tab from one space to the start of the
 * next column, and returns the width of the longest line that has a tab.
 */
int tabs_widen(struct layout *layout, const struct prose *prose);

#endif
