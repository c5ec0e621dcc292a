/* Wrapped text, shown one boxful at a time, each for as long as it takes to read. */
#ifndef DAEMON_SCENE_TEXT_PAGES_H
#define DAEMON_SCENE_TEXT_PAGES_H

#include "base/clock.h"
#include "daemon/scene/text/layout.h"

struct page {
	int top, height; /* within the layout */
	nsec ends;
	nsec pass_end; /* when the last page ends next */
};

int pages_count(const struct layout *layout, int box_height);

/* `time` counts from the start. After the last page comes the first again. */
struct page page_at(const struct layout *layout, int box_height, nsec time);

#endif
