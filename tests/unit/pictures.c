#include "tests/unit/pictures.h"

#include <check.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "proto/picture.h"

static char album[1 << 18];

void check_dots(const struct bitmap *bitmap, int x, int y, const char *art, const char *file,
		int line)
{
	char found[2048] = "";

	for (int i = 0, column = x; art[i]; i++) {
		y += art[i] == ' ';
		column = art[i] == ' ' ? x - 1 : column;
		found[i] = (char)(art[i] == ' ' ? ' ' : ".#"[bitmap_get(bitmap, column, y)]);
		column++;
	}
	ck_assert_msg(strcmp(found, art) == 0, "%s:%d: found %s", file, line, found);
}

int count_lit(const struct bitmap *bitmap)
{
	int count = 0;

	for (size_t i = 0; i < bitmap_size(bitmap); i++)
		count += bitmap->pixels[i];
	return count;
}

void golden_add(const struct bitmap *bitmap, const char *caption)
{
	char *text = picture_text(bitmap);

	ck_assert(text && str_append(album, sizeof(album), "%s%s\n%s", album[0] ? "\n" : "",
				     caption, text));
	free(text);
}

void golden_check(const char *name)
{
	char path[PATH_MAX];
	struct error error;

	str_format(path, sizeof(path), "%s/tests/golden/%s.txt", SOURCE_DIRECTORY, name);
	if (getenv("VFD_UPDATE_GOLDEN"))
		ck_assert_int_eq(file_replace(path, album, strlen(album), 0644), 0);
	char *expected = file_read_text(path, sizeof(album), &error);
	ck_assert_msg(expected, "%s", error.message);
	int line = 1;
	for (size_t i = 0; album[i] && album[i] == expected[i]; i++)
		line += album[i] == '\n';
	ck_assert_msg(strcmp(album, expected) == 0, "%s differs from line %d", path, line);
	free(expected);
	album[0] = '\0';
}
