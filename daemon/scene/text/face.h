/* A font's bytes as FreeType reads them, at one size, and the glyphs that have been drawn. */
#ifndef DAEMON_SCENE_TEXT_FACE_H
#define DAEMON_SCENE_TEXT_FACE_H

#include <ft2build.h>
#include FT_FREETYPE_H

#include "daemon/scene/text/font.h"
#include "daemon/scene/text/font_bytes.h"

/* Layouts point at these, so they stay. The font's own repertoire bounds their number. */
struct drawn {
	struct glyph glyph;
	struct bitmap *ink; /* NULL if FreeType cannot draw it */
	FT_Pos advance;	    /* in 64ths of a pixel */
};

/* Set the first three, and zero the rest. One thread uses it at a time. */
struct face {
	struct font_bytes *bytes;
	int size;    /* 0 for a bitmap font's own, or a default */
	bool traced; /* its outlines trace pixels at that size, so hinting could only spoil them */
	FT_Face ft;  /* NULL until it is open */
	unsigned count;
	struct drawn **drawn; /* by index, below `count` */
};

/* The bytes may not be zipped. Those of a font that is text may be replaced by a clean copy. */
bool face_open(struct face *face, FT_Library library, struct error *error);
void face_release(struct face *face);

/* For an index that has not been drawn. NULL for want of memory. */
const struct drawn *face_draw(struct face *face, unsigned index);

/* An estimate of what that took. */
nsec face_cost(const struct face *face, const struct drawn *drawn);

#endif
