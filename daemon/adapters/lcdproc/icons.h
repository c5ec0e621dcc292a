/* The protocol's icons, each the size of a character. */
#ifndef DAEMON_ADAPTERS_LCDPROC_ICONS_H
#define DAEMON_ADAPTERS_LCDPROC_ICONS_H

#include "proto/font/font5x7.h"

/* Those that the server draws by itself. The rest are known only by name. */
enum {
	ICON_BLOCK,
	ICON_HEART_OPEN,
	ICON_HEART_FILLED,
	ICON_CHECKBOX_OFF,
	ICON_CHECKBOX_ON,
	ICON_CHECKBOX_GRAY,
	ICON_SELECTOR,
	ICON_ARROW_RIGHT
};

/* -1 if there is none. */
int icon_find(const char *name);
struct glyph5x7 icon_glyph(int icon);

#endif
