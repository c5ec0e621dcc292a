/* One font file: read and drawn from as it is needed, on the loop or by a job. */
#ifndef DAEMON_SCENE_TEXT_FONT_FILE_H
#define DAEMON_SCENE_TEXT_FONT_FILE_H

#include <hb.h>

#include "daemon/scene/text/font.h"

void *font_library_create(void);
void font_library_destroy(void *library);

/* Reads and checks the whole file now, and sets the font's ascent, height and `outline`. */
struct font_file *font_file_open(void *library, const char *path, int size, struct font *font,
				 struct error *error);

/*
 * Only maps it: it costs no memory until a glyph is wanted. NULL if it is not there. It is a bitmap
 * font if `size` is 0, and otherwise has outlines that trace pixels at that size.
 */
struct font_file *font_file_open_lazily(void *library, const char *path, int size);

/* While it has a hold, it lacks everything if it is still zipped, and some glyphs may be blank. */
void font_file_hold_back(struct font_file *file, struct font_hold *hold);

/* It takes what the job has made, if that is for this file. */
void font_file_offer(struct font_file *file, struct font_job *done);

void font_file_close(struct font_file *file);
bool font_file_has(struct font_file *file, int32_t code);
bool font_file_glyph(struct font_file *file, int32_t code, struct glyph *glyph);

/* For an outline font. HarfBuzz gives places in 64ths of a pixel, and glyphs by their index. */
hb_font_t *font_file_harfbuzz(struct font_file *file);
bool font_file_glyph_at(struct font_file *file, unsigned index, struct glyph *glyph);

#endif
