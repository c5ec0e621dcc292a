/* One font file through FreeType, and the glyphs that have been drawn from it. */
#ifndef DAEMON_SCENE_TEXT_FONT_FILE_H
#define DAEMON_SCENE_TEXT_FONT_FILE_H

#include "daemon/scene/text/font.h"

void *font_library_create(void);
void font_library_destroy(void *library);

/* Reads and checks the whole file now, and sets the font's ascent and height. */
struct font_file *font_file_open(void *library, const char *path, int size, struct font *font,
				 struct error *error);

/* Only maps it: it costs no memory until a glyph is wanted. NULL if it is not there. */
struct font_file *font_file_open_lazily(void *library, const char *path);

void font_file_close(struct font_file *file);
bool font_file_glyph(struct font_file *file, int32_t code, struct glyph *glyph);

#endif
