/* Gives each widget of a screen its box. */
#ifndef DAEMON_SCENE_ARRANGE_H
#define DAEMON_SCENE_ARRANGE_H

#include "daemon/scene/content.h"

/*
 * Fills in a placing for each widget, on a screen of that size. Returns the calendar time up to
 * which they stay right, since a clock's text may change its width; or NEVER.
 */
nsec arrange_widgets(const struct content *content, struct placing *placings, int width, int height,
		     struct instant now);

/* The most time that that takes. See struct cost. */
nsec arrange_cost(const struct content *content);

#endif
