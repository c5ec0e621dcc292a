/* The one place where text from a file or a request body becomes clean UTF-8. */
#ifndef BASE_DECODE_H
#define BASE_DECODE_H

#include "base/error.h"

/*
 * Takes UTF-8, UTF-16 or UTF-32 with any line ends. Returns UTF-8 with LF and no byte-order mark,
 * for the caller to free. A legacy code page is refused by line, since it can only be guessed.
 */
char *decode_text(const void *data, size_t size, struct error *error);

/* Drops the line ends that `echo` and editors leave at the end. */
void decode_trim_newlines(char *text);

#endif
