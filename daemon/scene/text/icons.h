/* The small pictures that the icon widget draws, and that stand for their emoji in text. */
#ifndef DAEMON_SCENE_TEXT_ICONS_H
#define DAEMON_SCENE_TEXT_ICONS_H

#include <stdbool.h>
#include <stdint.h>

enum { ICON_SIDE = 7 };

extern const char *const icon_names[]; /* ends with NULL */

/* Its index among the names, or -1. */
int icon_of_emoji(int32_t code);

bool icon_get(int icon, int x, int y);

#endif
