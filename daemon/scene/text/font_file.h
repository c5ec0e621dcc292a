/* One font file through FreeType, and the glyphs that have been drawn from it. */
#ifndef DAEMON_SCENE_TEXT_FONT_FILE_H
#define DAEMON_SCENE_TEXT_FONT_FILE_H

#include "daemon/scene/text/font.h"

void *face_library_create(void);
void face_library_destroy(void *library);

/* Reads and checks the whole file now, and sets the font's ascent and height. */
struct face *face_open(void *library, const char *path, int size, struct font *font,
		       struct error *error);

/* Only maps it: it costs no memory until a glyph is wanted. NULL if it is not there. */
struct face *face_open_lazily(void *library, const char *path);

void face_close(struct face *face);
bool face_glyph(struct face *face, int32_t code, struct glyph *glyph);

#endif
