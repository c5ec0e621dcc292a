#ifndef BASE_FILE_H
#define BASE_FILE_H

#include "base/error.h"

/* The caller frees the results. An error's message starts with the path. */

/*
 * The whole file, of at most `limit` bytes, with room for one more; "-" is standard input. A
 * missing one: ERR_NOT_FOUND.
 */
void *file_read(const char *path, size_t limit, size_t *size, struct error *error);

/* The same, through decode_text(). */
char *file_read_text(const char *path, size_t limit, struct error *error);

/* Readers see the old file or the new one, even after a power cut. Returns 0 or an errno. */
int file_replace(const char *path, const void *data, size_t size, unsigned mode);

#endif
