/* A bitmap as text. The caller frees each result; NULL means no memory. */
#ifndef PROTO_PICTURE_H
#define PROTO_PICTURE_H

#include "proto/bitmap.h"

/* Plain PBM, a line for each row; 1 is lit. */
char *picture_pbm(const struct bitmap *bitmap);

/* A line for each row; '#' is lit and '.' is dark. */
char *picture_text(const struct bitmap *bitmap);

/* Framed, for a UTF-8 terminal: half blocks if `columns` has room for them, or else braille. */
char *picture_terminal(const struct bitmap *bitmap, int columns);

#endif
