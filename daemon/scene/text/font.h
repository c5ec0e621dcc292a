/* The fonts that screens can name: the built-in one, installed ones, and the configuration's. */
#ifndef DAEMON_SCENE_TEXT_FONT_H
#define DAEMON_SCENE_TEXT_FONT_H

#include "base/clock.h"
#include "base/error.h"
#include "daemon/limits.h"
#include "daemon/scene/text/font_job.h"
#include "proto/font/font5x7.h"
#include "proto/lettering.h"

struct glyph {
	const struct bitmap *ink; /* the font's; NULL if the picture is in `dots` */
	struct glyph5x7 dots;
	int16_t left, top; /* of the picture, from the pen on the baseline; up is positive */
	int16_t advance;
	uint8_t rom;	      /* 1 more than the enum rom_font that `dots` stands in for; or 0 */
	unsigned columns : 4; /* of `dots`, if it is not GLYPH_WIDTH */
	unsigned zoom : 4;    /* how many times `dots` is enlarged, less 1 */
};

struct font_chain {
	int count; /* negative to use the set's */
	struct font *fonts[LIMIT_FALLBACKS];
};

struct font {
	char name[LIMIT_CONFIG_NAME + 1];
	int ascent, height;
	int capitals; /* their height, by which "auto" ranks fonts; 0 if it never picks this one */
	struct font_chain fallback;
	uint8_t rom;		/* as in struct glyph */
	struct font_file *file; /* NULL for the built-in font and the ROM fonts */
	bool outline;		/* it has rules of its own for joining letters and placing marks */
	struct font *next;
};

/* What has happened since the fonts were held back. */
struct font_hold {
	nsec work; /* an estimate, for the glyphs that have been drawn */
	bool wanting;
	struct font_job *job; /* if `wanting`; or NULL for want of memory */
};

struct fonts {
	struct font *all, *builtin, *standard;
	struct font_chain fallback;
	void *library;
	struct font_hold hold;
};

/* `misc_fixed` is the directory in which that family may be; NULL leaves out Unifont too. */
struct fonts *fonts_create(const char *misc_fixed, struct error *error);
void fonts_destroy(struct fonts *fonts);

/* A `size` of 0 takes a bitmap font's own, and a default for an outline font. */
bool fonts_add(struct fonts *fonts, const char *name, const char *path, int size,
	       struct error *error);
struct font *fonts_find(const struct fonts *fonts, const char *name, struct error *error);

/* From names with spaces between them, or "none". */
bool fonts_parse_chain(const struct fonts *fonts, const char *names, struct font_chain *chain,
		       struct error *error);

/* Until fonts_let_go(), they do nothing that takes long, and so text may come out wrong. */
void fonts_hold_back(struct fonts *fonts);

/* False if it may have; then *needed is the job that mends that, or NULL for want of memory. */
bool fonts_let_go(struct fonts *fonts, struct font_job **needed);

/* The font that it was for takes what the job has made. */
void fonts_offer(struct fonts *fonts, struct font_job *done);

bool font_has(struct font *font, int32_t code);

/* False if this font lacks it. */
bool font_glyph(struct font *font, int32_t code, struct glyph *glyph);

static inline const struct font_chain *font_fallback(const struct fonts *fonts,
						     const struct font *font)
{
	return font->fallback.count >= 0 ? &font->fallback : &fonts->fallback;
}

/* The built-in font's last column is only a gap, which the end of a line does not need. */
static inline int glyph_gap(const struct glyph *glyph)
{
	return !glyph->ink && glyph->advance > 0;
}

static inline int glyph_columns(const struct glyph *glyph)
{
	return glyph->columns ? glyph->columns : GLYPH_WIDTH;
}

static inline int glyph_width(const struct glyph *glyph)
{
	return glyph->ink   ? glyph->ink->width
	       : glyph->rom ? rom_fonts[glyph->rom - 1].width
			    : glyph_columns(glyph) * (glyph->zoom + 1);
}

static inline int glyph_height(const struct glyph *glyph)
{
	return glyph->ink   ? glyph->ink->height
	       : glyph->rom ? rom_fonts[glyph->rom - 1].height
			    : GLYPH_ROWS * (glyph->zoom + 1);
}

static inline bool glyph_get(const struct glyph *glyph, int x, int y)
{
	if (glyph->rom)
		return glyph5x7_sample(&glyph->dots, glyph_width(glyph), glyph_height(glyph), x, y);
	if (glyph->ink)
		return bitmap_get(glyph->ink, x, y);
	if (glyph->zoom) {
		x /= glyph->zoom + 1;
		y /= glyph->zoom + 1;
	}
	return glyph->dots.rows[y] >> (glyph_columns(glyph) - 1 - x) & 1;
}

#endif
