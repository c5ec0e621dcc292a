#include "daemon/scene/text/font.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/arith.h"
#include "base/suggest.h"
#include "daemon/scene/text/font_file.h"

#define UNIFONT_DIRECTORY "/usr/share/fonts/opentype/unifont"

enum { UNIFONT_ASCENT = 14, UNIFONT_HEIGHT = 16 };

/* Tallest first, which is also the order of the default fallback chain. */
static const struct {
	const char *size;
	int ascent, height, capitals;
} misc_fixed_sizes[] = {
	{"10x20", 16, 20, 13}, {"9x18", 14, 18, 0}, {"18x18ja", 15, 18, 0}, {"18x18ko", 15, 18, 0},
	{"9x15", 12, 15, 10},  {"7x14", 12, 14, 0}, {"6x13", 11, 13, 9},    {"12x13ja", 11, 13, 0},
	{"6x10", 8, 10, 0},    {"5x8", 7, 8, 0},    {"5x7", 6, 7, 0},	    {"4x6", 5, 6, 5},
};

static struct font *append(struct fonts *fonts, const char *name)
{
	struct font *font = calloc(1, sizeof(*font)), **end = &fonts->all;

	if (!font)
		return NULL;
	str_format(font->name, sizeof(font->name), "%s", name);
	font->fallback.count = -1;
	while (*end)
		end = &(*end)->next;
	return *end = font;
}

/* Ends the default fallback with it. The file is taken, even on failure. */
static struct font *add_installed(struct fonts *fonts, const char *name, struct font_file *file,
				  int ascent, int height)
{
	struct font *font = append(fonts, name);

	if (!font) {
		font_file_close(file);
		return NULL;
	}
	font->file = file;
	font->ascent = ascent;
	font->height = height;
	return fonts->fallback.fonts[fonts->fallback.count++] = font;
}

static struct font_file *find_file(struct fonts *fonts, const char *directory, const char *name,
				   const char *ending, int size)
{
	char path[PATH_MAX];

	str_format(path, sizeof(path), "%s/%s%s", directory, name, ending);
	return font_file_open_lazily(fonts->library, path, size);
}

static bool add_misc_fixed(struct fonts *fonts, const char *directory, size_t index)
{
	char name[LIMIT_CONFIG_NAME + 1];
	struct font_file *file =
		find_file(fonts, directory, misc_fixed_sizes[index].size, ".pcf.gz", 0);

	if (!file)
		return true;
	str_format(name, sizeof(name), "fixed-%s", misc_fixed_sizes[index].size);
	struct font *font = add_installed(fonts, name, file, misc_fixed_sizes[index].ascent,
					  misc_fixed_sizes[index].height);
	if (font)
		font->capitals = misc_fixed_sizes[index].capitals;
	return font != NULL;
}

/* The OpenType file is best, as it can be used where it lies, with no unzipping. */
static bool add_unifont(struct fonts *fonts, const char *directory, const char *name)
{
	struct font_file *file = find_file(fonts, directory, name, ".otf", UNIFONT_HEIGHT);

	if (!file)
		file = find_file(fonts, UNIFONT_DIRECTORY, name, ".otf", UNIFONT_HEIGHT);
	if (!file)
		file = find_file(fonts, directory, name, ".pcf.gz", 0);
	return !file || add_installed(fonts, name, file, UNIFONT_ASCENT, UNIFONT_HEIGHT);
}

static bool is_unifont(const char *name)
{
	return strcasecmp(name, "unifont") == 0 || strcasecmp(name, "unifont_upper") == 0;
}

static bool populate(struct fonts *fonts, const char *misc_fixed)
{
	fonts->library = font_library_create();
	fonts->builtin = fonts->standard = append(fonts, "5x7");
	if (!fonts->library || !fonts->builtin)
		return false;
	fonts->builtin->ascent = fonts->builtin->capitals = GLYPH_HEIGHT;
	fonts->builtin->height = GLYPH_ROWS;
	for (size_t i = 0; i < COUNT(misc_fixed_sizes); i++) {
		if (misc_fixed_sizes[i].height == GLYPH_ROWS)
			fonts->fallback.fonts[fonts->fallback.count++] = fonts->builtin;
		if (misc_fixed && !add_misc_fixed(fonts, misc_fixed, i))
			return false;
	}
	if (misc_fixed && !(add_unifont(fonts, misc_fixed, "unifont") &&
			    add_unifont(fonts, misc_fixed, "unifont_upper")))
		return false;
	for (int i = 0; i < ROM_FONTS; i++) {
		struct font *font = append(fonts, rom_fonts[i].name);

		if (!font)
			return false;
		font->rom = (uint8_t)(i + 1);
		font->ascent = rom_fonts[i].height;
		font->height = rom_fonts[i].height + 1;
	}
	return true;
}

struct fonts *fonts_create(const char *misc_fixed, struct error *error)
{
	struct fonts *fonts = calloc(1, sizeof(*fonts));

	if (fonts && populate(fonts, misc_fixed))
		return fonts;
	fonts_destroy(fonts);
	error_memory(error);
	return NULL;
}

void fonts_destroy(struct fonts *fonts)
{
	if (!fonts)
		return;
	for (struct font *font = fonts->all, *next; font; font = next) {
		next = font->next;
		font_file_close(font->file);
		free(font);
	}
	font_library_destroy(fonts->library);
	free(fonts);
}

bool fonts_add(struct fonts *fonts, const char *name, const char *path, int size,
	       struct error *error)
{
	if ((fonts_find(fonts, name, error) && !is_unifont(name)) ||
	    strcasecmp(name, "auto") == 0 || strcasecmp(name, "none") == 0 ||
	    strncasecmp(name, "rom-", 4) == 0)
		return failure(error, ERR_BAD_VALUE, "the font name \"%s\" is taken", name);
	struct font *font = append(fonts, name);
	if (!font)
		return failure_memory(error);
	font->file = font_file_open(fonts->library, path, size, font, error);
	return font->file != NULL;
}

struct font *fonts_find(const struct fonts *fonts, const char *name, struct error *error)
{
	struct font *found = NULL;
	struct suggestion near;

	/* The last, so that a configuration's own "unifont" hides the installed one. */
	for (struct font *font = fonts->all; font; font = font->next)
		if (strcasecmp(font->name, name) == 0)
			found = font;
	if (found)
		return found;
	if (is_unifont(name)) {
		error_set(error, ERR_BAD_VALUE, "the font \"%s\" needs fonts-unifont installed",
			  name);
		return NULL;
	}
	if (strncasecmp(name, "fixed-", 6) == 0 && fonts->all &&
	    (!fonts->all->next || strncmp(fonts->all->next->name, "fixed-", 6) != 0)) {
		error_set(error, ERR_BAD_VALUE, "the font \"%.64s\" needs xfonts-base installed",
			  name);
		return NULL;
	}
	suggest_start(&near, name);
	for (struct font *font = fonts->all; font; font = font->next)
		suggest_offer(&near, font->name);
	error_set(error, ERR_BAD_VALUE, "unknown font \"%.64s\"%s", name, suggest_hint(&near));
	return NULL;
}

bool fonts_parse_chain(const struct fonts *fonts, const char *names, struct font_chain *chain,
		       struct error *error)
{
	chain->count = 0;
	if (strcasecmp(names, "none") == 0)
		return true;
	for (names += strspn(names, " \t,"); *names; names += strspn(names, " \t,")) {
		int length = (int)strcspn(names, " \t,");
		char name[LIMIT_NAME + 1];

		str_format(name, sizeof(name), "%.*s", length, names);
		names += length;
		if (chain->count == LIMIT_FALLBACKS)
			return failure(error, ERR_TOO_LARGE, "the limit is %d fallback fonts",
				       LIMIT_FALLBACKS);
		chain->fonts[chain->count] = fonts_find(fonts, name, error);
		if (!chain->fonts[chain->count++])
			return false;
	}
	return true;
}

void fonts_offer(struct fonts *fonts, struct font_job *done)
{
	for (struct font *font = fonts->all; font; font = font->next)
		if (font->file)
			font_file_offer(font->file, done);
}

void fonts_hold_back(struct fonts *fonts)
{
	fonts->hold = (struct font_hold){0};
	for (struct font *font = fonts->all; font; font = font->next)
		if (font->file)
			font_file_hold_back(font->file, &fonts->hold);
}

bool fonts_let_go(struct fonts *fonts, struct font_job **needed)
{
	for (struct font *font = fonts->all; font; font = font->next)
		if (font->file)
			font_file_hold_back(font->file, NULL);
	*needed = fonts->hold.job;
	return !fonts->hold.wanting;
}

bool font_has(struct font *font, int32_t code)
{
	struct glyph glyph;

	return font->file ? font_file_has(font->file, code) : font_glyph(font, code, &glyph);
}

bool font_glyph(struct font *font, int32_t code, struct glyph *glyph)
{
	if (font->file)
		return font_file_glyph(font->file, code, glyph);
	*glyph = (struct glyph){.top = GLYPH_HEIGHT, .advance = GLYPH_WIDTH + 1};
	if (font->rom) {
		glyph->rom = font->rom;
		glyph->top = (int16_t)font->ascent;
		glyph->advance = (int16_t)(glyph_width(glyph) + 1);
	}
	/* A ROM cell has no eighth row, so a letter with a mark below is left to the fallback. */
	return font5x7_find(code, &glyph->dots) && !(font->rom && glyph->dots.rows[GLYPH_HEIGHT]);
}
