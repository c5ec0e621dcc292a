#include "daemon/adapters/lcdproc/icons.h"

#include <strings.h>

#include "base/arith.h"

static const struct {
	const char *name, *rows;
} icons[] = {
	{"BLOCK_FILLED", "##### ##### ##### ##### ##### ##### #####"},
	{"HEART_OPEN", "..... .#.#. #.#.# #...# .#.#. ..#.. ....."},
	{"HEART_FILLED", "..... .#.#. ##### ##### .###. ..#.. ....."},
	{"CHECKBOX_OFF", "..... ##### #...# #...# #...# ##### ....."},
	{"CHECKBOX_ON", "..... ##### ##### ##### ##### ##### ....."},
	{"CHECKBOX_GRAY", "..... ##### #...# #.#.# #...# ##### ....."},
	{"SELECTOR_AT_LEFT", ".#... .##.. .###. .#### .###. .##.. .#..."},
	{"ARROW_RIGHT", "..... ..#.. ...#. ##### ...#. ..#.. ....."},
	{"ARROW_LEFT", "..... ..#.. .#... ##### .#... ..#.. ....."},
	{"ARROW_UP", "..#.. .###. #.#.# ..#.. ..#.. ..#.. ..#.."},
	{"ARROW_DOWN", "..#.. ..#.. ..#.. ..#.. #.#.# .###. ..#.."},
	{"SELECTOR_AT_RIGHT", "...#. ..##. .###. ####. .###. ..##. ...#."},
	{"ELLIPSIS", "..... ..... ..... ..... ..... ..... #.#.#"},
	{"STOP", "..... ##### ##### ##### ##### ##### ....."},
	{"PAUSE", "..... ##.## ##.## ##.## ##.## ##.## ....."},
	{"PLAY", "#.... ##... ###.. ####. ###.. ##... #...."},
	{"PLAYR", "....# ...## ..### .#### ..### ...## ....#"},
	{"FF", "..... #.#.. .#.#. ..#.# .#.#. #.#.. ....."},
	{"FR", "..... ..#.# .#.#. #.#.. .#.#. ..#.# ....."},
	{"NEXT", "..... #...# ##..# ###.# ##..# #...# ....."},
	{"PREV", "..... #...# #..## #.### #..## #...# ....."},
	{"REC", "..... .###. ##### ##### ##### .###. ....."},
};

int icon_find(const char *name)
{
	for (size_t i = 0; i < COUNT(icons); i++)
		if (strcasecmp(icons[i].name, name) == 0)
			return (int)i;
	return -1;
}

struct glyph5x7 icon_glyph(int icon)
{
	struct glyph5x7 glyph = {0};
	uint8_t *row = glyph.rows;

	for (const char *dot = icons[icon].rows; *dot; dot++) {
		if (*dot == ' ')
			row++;
		else
			*row = (uint8_t)(*row << 1 | (*dot == '#'));
	}
	return glyph;
}
