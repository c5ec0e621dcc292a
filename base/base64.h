#ifndef BASE_BASE64_H
#define BASE_BASE64_H

#include <stdint.h>

#include "base/error.h"

/* The caller frees both results. Encoding fails only for want of memory. */
char *base64_encode(const void *data, size_t size);
uint8_t *base64_decode(const char *text, size_t *size, struct error *error);

#endif
