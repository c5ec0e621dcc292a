/* Arabic, Persian and Urdu on eight rows, where no font that we can count on has them. */
#ifndef DAEMON_SCENE_TEXT_ARABIC_H
#define DAEMON_SCENE_TEXT_ARABIC_H

#include "daemon/scene/text/font.h"

/* For a letter or one of its presentation forms. False if there is none. */
bool arabic_glyph(int32_t code, struct glyph *glyph);

#endif
