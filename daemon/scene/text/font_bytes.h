/* The bytes of a font file. They never change, so the loop and a worker may share them. */
#ifndef DAEMON_SCENE_TEXT_FONT_BYTES_H
#define DAEMON_SCENE_TEXT_FONT_BYTES_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

struct font_bytes {
	void *data;
	size_t size;
	bool mapped;
	atomic_int references;
};

/* It takes the data, even if it fails. NULL gives NULL. */
struct font_bytes *font_bytes_wrap(void *data, size_t size);

/* They cost no memory until they are read. NULL if the file is not there. */
struct font_bytes *font_bytes_map(const char *path);

/* A copy, unzipped if need be. NULL if it is damaged or too large. */
struct font_bytes *font_bytes_unpack(const struct font_bytes *packed);

struct font_bytes *font_bytes_share(struct font_bytes *bytes);

/* It takes NULL. */
void font_bytes_release(struct font_bytes *bytes);

#endif
