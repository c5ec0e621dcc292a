#include "daemon/scene/text/font_file.h"

#include <fcntl.h>
#include <ft2build.h>
#include <hb-ft.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>
#include FT_FREETYPE_H
#include FT_GZIP_H
#include FT_MODULE_H

#include "base/arith.h"
#include "base/decode.h"
#include "base/file.h"
#include "base/log.h"

enum {
	OUTLINE_SIZE = 12,
	GLYPH_SIDE_MAX = 4 * LIMIT_FONT_SIZE,
	BUCKETS = 512,
	GZIP_SMALLEST = 18,
	PCF_LAST_CODE = 0xFFFF
};

/* Layouts point at these, so they stay. The font's own repertoire bounds their number. */
struct cached {
	unsigned index;
	struct glyph glyph;
	struct bitmap *ink;
	struct cached *next;
};

struct font_file {
	FT_Library library;
	FT_Face ft;
	hb_font_t *harfbuzz;
	bool unread;
	struct font_file **wanted;
	int traced_size;
	void *mapped;
	size_t mapped_size;
	void *data; /* what FreeType reads from, if not from `mapped` */
	struct cached *cache[BUCKETS];
};

void *font_library_create(void)
{
	FT_Library library;

	return FT_Init_FreeType(&library) == 0 ? library : NULL;
}

void font_library_destroy(void *library)
{
	if (library && FT_Done_FreeType(library) != 0)
		log_warning("cannot release FreeType");
}

static void *allocate(FT_Memory memory, long size)
{
	return malloc((size_t)size);
}

static void release(FT_Memory memory, void *block)
{
	free(block);
}

/* A copy, unzipped. FreeType can read gzip, but starts again from the top at every seek back. */
static void *unpack(const uint8_t *bytes, size_t *size)
{
	struct FT_MemoryRec_ memory = {.alloc = allocate, .free = release};
	bool zipped = *size > GZIP_SMALLEST && bytes[0] == 0x1F && bytes[1] == 0x8B;
	FT_ULong length = zipped ? 0 : *size;

	for (size_t i = 1; zipped && i <= 4; i++)
		length = length << 8 | bytes[*size - i];
	uint8_t *data = length > 0 && length <= LIMIT_FONT_BYTES ? malloc(length) : NULL;
	if (data && !zipped) {
		memcpy(data, bytes, length);
	} else if (data && FT_Gzip_Uncompress(&memory, data, &length, bytes, *size) != 0) {
		free(data);
		return NULL;
	}
	*size = length;
	return data;
}

static bool parse(struct font_file *file, size_t size)
{
	return file->data &&
	       FT_New_Memory_Face(file->library, file->data, (FT_Long)size, 0, &file->ft) == 0;
}

static bool choose_size(FT_Face ft, int size, struct error *error)
{
	char sizes[80] = "";

	for (int i = 0; i < ft->num_fixed_sizes; i++) {
		const FT_Bitmap_Size *strike = &ft->available_sizes[i];

		if (size ? strike->height == size || strike->y_ppem >> 6 == size
			 : !FT_IS_SCALABLE(ft))
			return FT_Select_Size(ft, i) == 0 ||
			       failure(error, ERR_BAD_VALUE, "its bitmaps cannot be read");
		str_append(sizes, sizeof(sizes), " %d", strike->height);
	}
	if (FT_IS_SCALABLE(ft) &&
	    FT_Set_Pixel_Sizes(ft, 0, (FT_UInt)(size ? size : OUTLINE_SIZE)) == 0)
		return true;
	return failure(error, ERR_BAD_VALUE, "it has no size %d, only:%s", size, sizes);
}

static bool prepare(struct font_file *file, int size, struct error *error)
{
	if (!file->ft)
		return failure(error, ERR_BAD_VALUE, "not a PCF, BDF, OTB, TTF or OTF font");
	if (FT_Select_Charmap(file->ft, FT_ENCODING_UNICODE) != 0)
		return failure(error, ERR_BAD_VALUE,
			       "the font is not encoded in Unicode or Latin-1");
	return choose_size(file->ft, size, error);
}

static bool load(struct font_file *file, const void *bytes, size_t length, int size,
		 struct error *error)
{
	file->data = unpack(bytes, &length);
	if (file->data && !parse(file, length)) {
		/* A BDF file is text, and an editor may have given it a mark or another encoding.
		 */
		char *text = decode_text(file->data, length, error);

		free(file->data);
		file->data = text;
		if (text && !parse(file, strlen(text)))
			file->ft = NULL;
	}
	return prepare(file, size, error);
}

struct font_file *font_file_open(void *library, const char *path, int size, struct font *font,
				 struct error *error)
{
	size_t length;
	void *bytes = file_read(path, LIMIT_FONT_BYTES, &length, error);

	if (!bytes)
		return NULL;
	struct font_file *file = calloc(1, sizeof(*file));
	if (file)
		file->library = library;
	bool ok = file ? load(file, bytes, length, size, error) : failure_memory(error);
	free(bytes);
	if (!ok) {
		error_prefix(error, "%s", path);
		font_file_close(file);
		return NULL;
	}
	font->outline = FT_IS_SCALABLE(file->ft);
	font->ascent = (int)((file->ft->size->metrics.ascender + 63) / 64);
	font->height = font->ascent + (int)((63 - file->ft->size->metrics.descender) / 64);
	return file;
}

struct font_file *font_file_open_lazily(void *library, const char *path, int size)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	struct font_file *file = NULL;
	struct stat status;

	if (fd < 0)
		return NULL;
	if (fstat(fd, &status) == 0)
		file = calloc(1, sizeof(*file));
	if (file) {
		file->library = library;
		file->unread = true;
		file->traced_size = size;
		file->mapped_size = (size_t)status.st_size;
		file->mapped = mmap(NULL, file->mapped_size, PROT_READ, MAP_PRIVATE, fd, 0);
		/* Only a hint: with the file in the page cache, its first use waits for no disk. */
		(void)posix_fadvise(fd, 0, 0, POSIX_FADV_WILLNEED);
	}
	close(fd);
	if (file && file->mapped == MAP_FAILED) {
		free(file);
		return NULL;
	}
	return file;
}

static void unmap(struct font_file *file)
{
	if (file->mapped && munmap(file->mapped, file->mapped_size) != 0)
		log_warning("cannot unmap a font");
	file->mapped = NULL;
}

void font_file_close(struct font_file *file)
{
	if (!file)
		return;
	for (size_t i = 0; i < BUCKETS; i++) {
		for (struct cached *entry = file->cache[i], *next; entry; entry = next) {
			next = entry->next;
			bitmap_destroy(entry->ink);
			free(entry);
		}
	}
	hb_font_destroy(file->harfbuzz);
	if (file->ft && FT_Done_Face(file->ft) != 0)
		log_warning("cannot release a font");
	unmap(file);
	free(file->data);
	free(file);
}

static bool is_lit(const FT_Bitmap *from, int x, int y)
{
	bool mono = from->pixel_mode == FT_PIXEL_MODE_MONO;

	return from->buffer[y * from->pitch + (mono ? x / 8 : x)] & 0x80 >> (mono ? x % 8 : 0);
}

static struct rect find_ink(const FT_Bitmap *from)
{
	int left = (int)from->width, top = (int)from->rows, right = 0, bottom = 0;

	for (int y = 0; y < (int)from->rows; y++) {
		for (int x = 0; x < (int)from->width; x++) {
			if (is_lit(from, x, y)) {
				left = min_int(left, x);
				top = min_int(top, y);
				right = max_int(right, x + 1);
				bottom = y + 1;
			}
		}
	}
	return (struct rect){left, top, max_int(0, right - left), max_int(0, bottom - top)};
}

/* Only the part that has ink is kept. */
static struct cached *render(struct font_file *file, unsigned index)
{
	FT_Int32 flags =
		FT_LOAD_RENDER | FT_LOAD_TARGET_MONO | (file->traced_size ? FT_LOAD_NO_HINTING : 0);
	FT_GlyphSlot slot = file->ft->glyph;
	const FT_Bitmap *from = &slot->bitmap;

	if (FT_Load_Glyph(file->ft, index, flags) != 0 || from->width > GLYPH_SIDE_MAX ||
	    from->rows > GLYPH_SIDE_MAX || from->pitch < 0 ||
	    (from->pixel_mode != FT_PIXEL_MODE_MONO && from->pixel_mode != FT_PIXEL_MODE_GRAY))
		return NULL;
	struct rect area = find_ink(from);
	struct bitmap *ink = bitmap_create(area.w, area.h);
	struct cached *entry = ink ? malloc(sizeof(*entry)) : NULL;
	if (!entry) {
		bitmap_destroy(ink);
		return NULL;
	}
	for (int y = 0; y < area.h; y++)
		for (int x = 0; x < area.w; x++)
			bitmap_set(ink, x, y, is_lit(from, area.x + x, area.y + y));
	*entry = (struct cached){
		.index = index,
		.ink = ink,
		.glyph = {.ink = ink,
			  .left = (int16_t)(slot->bitmap_left + area.x),
			  .top = (int16_t)(slot->bitmap_top - area.y),
			  .advance = (int16_t)((slot->advance.x + 32) / 64)},
		.next = file->cache[index % BUCKETS],
	};
	return file->cache[index % BUCKETS] = entry;
}

static void read_mapped(struct font_file *file)
{
	struct error error;
	bool ok;

	file->unread = false;
	if (file->traced_size) {
		if (FT_New_Memory_Face(file->library, file->mapped, (FT_Long)file->mapped_size, 0,
				       &file->ft) != 0)
			file->ft = NULL;
		ok = prepare(file, file->traced_size, &error);
	} else if (file->ft) {
		ok = prepare(file, 0, &error);
	} else {
		ok = load(file, file->mapped, file->mapped_size, 0, &error);
		unmap(file);
	}
	if (!ok)
		log_warning("an installed font is left out: %s", error.message);
}

void font_file_hold_back(struct font_file *file, struct font_file **wanted)
{
	file->wanted = file->traced_size ? NULL : wanted;
}

struct unzipping *font_file_unzipping(const struct font_file *file)
{
	struct unzipping *unzipping = malloc(sizeof(*unzipping) + file->mapped_size);

	if (unzipping) {
		*unzipping = (struct unzipping){.zipped_size = file->mapped_size};
		memcpy(unzipping->zipped, file->mapped, file->mapped_size);
	}
	return unzipping;
}

void unzipping_run(struct unzipping *unzipping)
{
	if (unzipping->data)
		return;
	unzipping->size = unzipping->zipped_size;
	unzipping->data = unpack(unzipping->zipped, &unzipping->size);
}

void unzipping_destroy(struct unzipping *unzipping)
{
	if (unzipping)
		free(unzipping->data);
	free(unzipping);
}

void font_file_offer(struct font_file *file, struct unzipping *done)
{
	if (!file->unread || file->mapped_size != done->zipped_size ||
	    memcmp(file->mapped, done->zipped, done->zipped_size) != 0)
		return;
	file->data = done->data;
	done->data = NULL;
	if (parse(file, done->size)) {
		unmap(file);
	} else {
		/* The usual way will say what is wrong with it. */
		free(file->data);
		file->data = NULL;
		file->ft = NULL;
	}
	read_mapped(file);
}

/* 0 if the font lacks it. */
static unsigned find_index(struct font_file *file, int32_t code)
{
	/* An emoji is no reason to unzip every font that cannot have it. */
	bool needed = file->unread && (file->traced_size || code <= PCF_LAST_CODE);

	if (needed && !file->wanted)
		read_mapped(file);
	else if (needed && !*file->wanted)
		*file->wanted = file;
	return file->ft ? FT_Get_Char_Index(file->ft, (FT_ULong)code) : 0;
}

bool font_file_has(struct font_file *file, int32_t code)
{
	return find_index(file, code) != 0;
}

bool font_file_glyph(struct font_file *file, int32_t code, struct glyph *glyph)
{
	return font_file_glyph_at(file, find_index(file, code), glyph);
}

bool font_file_glyph_at(struct font_file *file, unsigned index, struct glyph *glyph)
{
	struct cached *entry = file->cache[index % BUCKETS];

	if (index == 0)
		return false;
	while (entry && entry->index != index)
		entry = entry->next;
	if (!entry)
		entry = render(file, index);
	if (entry)
		*glyph = entry->glyph;
	return entry != NULL;
}

hb_font_t *font_file_harfbuzz(struct font_file *file)
{
	if (!file->harfbuzz) {
		file->harfbuzz = hb_ft_font_create(file->ft, NULL);
		hb_ft_font_set_load_flags(file->harfbuzz, FT_LOAD_TARGET_MONO);
	}
	return file->harfbuzz;
}
