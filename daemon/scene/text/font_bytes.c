#include "daemon/scene/text/font_bytes.h"

#include <fcntl.h>
#include <ft2build.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>
#include FT_GZIP_H
#include FT_MODULE_H

#include "base/log.h"
#include "daemon/limits.h"

enum { GZIP_SMALLEST = 18 };

static void let_go(void *data, size_t size, bool mapped)
{
	if (!mapped)
		free(data);
	else if (munmap(data, size) != 0)
		log_warning("cannot unmap a font");
}

static struct font_bytes *create(void *data, size_t size, bool mapped)
{
	struct font_bytes *bytes = malloc(sizeof(*bytes));

	if (bytes)
		*bytes = (struct font_bytes){data, size, mapped, 1};
	else
		let_go(data, size, mapped);
	return bytes;
}

struct font_bytes *font_bytes_wrap(void *data, size_t size)
{
	return data ? create(data, size, false) : NULL;
}

struct font_bytes *font_bytes_map(const char *path)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	void *data = MAP_FAILED;
	struct stat status;

	if (fd < 0)
		return NULL;
	if (fstat(fd, &status) == 0)
		data = mmap(NULL, (size_t)status.st_size, PROT_READ, MAP_PRIVATE, fd, 0);
	/* Only a hint: with the file in the page cache, its first use waits for no disk. */
	(void)posix_fadvise(fd, 0, 0, POSIX_FADV_WILLNEED);
	close(fd);
	return data == MAP_FAILED ? NULL : create(data, (size_t)status.st_size, true);
}

static void *allocate(FT_Memory memory, long size)
{
	return malloc((size_t)size);
}

static void release(FT_Memory memory, void *block)
{
	free(block);
}

/* FreeType can read gzip itself, but starts again from the top at every seek back. */
struct font_bytes *font_bytes_unpack(const struct font_bytes *packed)
{
	struct FT_MemoryRec_ memory = {.alloc = allocate, .free = release};
	const uint8_t *from = packed->data;
	size_t size = packed->size;
	bool zipped = size > GZIP_SMALLEST && from[0] == 0x1F && from[1] == 0x8B;
	FT_ULong length = zipped ? 0 : size;

	for (size_t i = 1; zipped && i <= 4; i++)
		length = length << 8 | from[size - i];
	uint8_t *data = length > 0 && length <= LIMIT_FONT_BYTES ? malloc(length) : NULL;
	if (data && !zipped) {
		memcpy(data, from, length);
	} else if (data && FT_Gzip_Uncompress(&memory, data, &length, from, size) != 0) {
		free(data);
		return NULL;
	}
	return font_bytes_wrap(data, length);
}

struct font_bytes *font_bytes_share(struct font_bytes *bytes)
{
	bytes->references++;
	return bytes;
}

void font_bytes_release(struct font_bytes *bytes)
{
	if (!bytes || --bytes->references > 0)
		return;
	let_go(bytes->data, bytes->size, bytes->mapped);
	free(bytes);
}
