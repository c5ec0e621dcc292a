#include "daemon/scene/text/font_file.h"

#include <fcntl.h>
#include <ft2build.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>
#include FT_FREETYPE_H
#include FT_GZIP_H
#include FT_MODULE_H

#include "base/decode.h"
#include "base/file.h"
#include "base/log.h"

enum { OUTLINE_SIZE = 12, GLYPH_SIDE_MAX = 4 * LIMIT_FONT_SIZE, BUCKETS = 128, GZIP_SMALLEST = 18 };

/* Layouts point at these, so they stay. The font's own repertoire bounds their number. */
struct cached {
	int32_t code;
	struct glyph glyph;
	struct bitmap *ink;
	struct cached *next;
};

struct font_file {
	FT_Library library;
	FT_Face ft;
	void *mapped; /* the file, until it is first used */
	size_t mapped_size;
	void *data; /* what FreeType reads from */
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
	if (!file->ft)
		return failure(error, ERR_BAD_VALUE, "not a PCF, BDF, OTB, TTF or OTF font");
	if (FT_Select_Charmap(file->ft, FT_ENCODING_UNICODE) != 0)
		return failure(error, ERR_BAD_VALUE,
			       "the font is not encoded in Unicode or Latin-1");
	return choose_size(file->ft, size, error);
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
	font->ascent = (int)((file->ft->size->metrics.ascender + 63) / 64);
	font->height = font->ascent + (int)((63 - file->ft->size->metrics.descender) / 64);
	return file;
}

struct font_file *font_file_open_lazily(void *library, const char *path)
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
	if (file->ft && FT_Done_Face(file->ft) != 0)
		log_warning("cannot release a font");
	unmap(file);
	free(file->data);
	free(file);
}

static struct bitmap *copy_ink(const FT_Bitmap *from)
{
	bool mono = from->pixel_mode == FT_PIXEL_MODE_MONO;

	if (from->width > GLYPH_SIDE_MAX || from->rows > GLYPH_SIDE_MAX || from->pitch < 0 ||
	    (!mono && from->pixel_mode != FT_PIXEL_MODE_GRAY))
		return NULL;
	struct bitmap *ink = bitmap_create((int)from->width, (int)from->rows);
	for (int y = 0; ink && y < ink->height; y++) {
		for (int x = 0; x < ink->width; x++) {
			uint8_t byte = from->buffer[y * from->pitch + (mono ? x / 8 : x)];
			bitmap_set(ink, x, y, byte & 0x80 >> (mono ? x % 8 : 0));
		}
	}
	return ink;
}

static struct cached *render(struct font_file *file, int32_t code)
{
	FT_UInt index = file->ft ? FT_Get_Char_Index(file->ft, (FT_ULong)code) : 0;

	if (index == 0 || FT_Load_Glyph(file->ft, index, FT_LOAD_RENDER | FT_LOAD_TARGET_MONO) != 0)
		return NULL;
	FT_GlyphSlot slot = file->ft->glyph;
	struct bitmap *ink = copy_ink(&slot->bitmap);
	struct cached *entry = ink ? malloc(sizeof(*entry)) : NULL;
	if (!entry) {
		bitmap_destroy(ink);
		return NULL;
	}
	*entry = (struct cached){
		.code = code,
		.ink = ink,
		.glyph = {.ink = ink,
			  .left = (int16_t)slot->bitmap_left,
			  .top = (int16_t)slot->bitmap_top,
			  .advance = (int16_t)((slot->advance.x + 32) / 64)},
		.next = file->cache[code % BUCKETS],
	};
	return file->cache[code % BUCKETS] = entry;
}

bool font_file_glyph(struct font_file *file, int32_t code, struct glyph *glyph)
{
	struct cached *entry = file->cache[code % BUCKETS];
	struct error error;

	if (file->mapped && !load(file, file->mapped, file->mapped_size, 0, &error))
		log_warning("a misc-fixed font is left out: %s", error.message);
	unmap(file);
	while (entry && entry->code != code)
		entry = entry->next;
	if (!entry)
		entry = render(file, code);
	if (entry)
		*glyph = entry->glyph;
	return entry != NULL;
}
