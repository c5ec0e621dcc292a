#ifndef TESTS_PICTURES_H
#define TESTS_PICTURES_H

#include "proto/bitmap.h"

/* The part of the bitmap at (x, y) must be this: rows of '#' and '.', with spaces between. */
#define assert_dots(bitmap, x, y, art) check_dots(bitmap, x, y, art, __FILE__, __LINE__)
void check_dots(const struct bitmap *bitmap, int x, int y, const char *art, const char *file,
		int line);

int count_lit(const struct bitmap *bitmap);

/* A golden file is a series of captioned pictures. VFD_UPDATE_GOLDEN=1 rewrites it. */
void golden_add(const struct bitmap *bitmap, const char *caption);
void golden_check(const char *name);

#endif
