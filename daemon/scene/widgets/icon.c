#include "daemon/scene/widgets/widget.h"

enum { SIDE = 7 };

/* Seven rows of seven dots, top row first. */
// clang-format off
#define ICONS(ICON) \
	ICON("arrow-up",    "...#... ..###.. .#####. ####### ..###.. ..###.. ..###..") \
	ICON("arrow-down",  "..###.. ..###.. ..###.. ####### .#####. ..###.. ...#...") \
	ICON("arrow-left",  "...#... ..##... .###### ####### .###### ..##... ...#...") \
	ICON("arrow-right", "...#... ...##.. ######. ####### ######. ...##.. ...#...") \
	ICON("check",       "....... ......# .....## #...##. ##.##.. .###... ..#....") \
	ICON("cross",       "##...## ###.### .#####. ..###.. .#####. ###.### ##...##") \
	ICON("warning",     "...#... ..###.. ..#.#.. .##.##. .#####. ###.### #######") \
	ICON("info",        "..###.. .##.##. ####### ###.### ###.### .##.##. ..###..") \
	ICON("bell",        "...#... ..###.. .#####. .#####. .#####. ####### ...#...") \
	ICON("clock",       "..###.. .#.#.#. #..#..# #..##.# #.....# .#...#. ..###..") \
	ICON("heart",       ".##.##. ####### ####### ####### .#####. ..###.. ...#...") \
	ICON("star",        "...#... ...#... ####### .#####. ..###.. .##.##. .#...#.") \
	ICON("mail",        "....... ####### ##...## #.#.#.# #..#..# #.....# #######") \
	ICON("lock",        "..###.. .#...#. .#...#. ####### ###.### ###.### #######") \
	ICON("battery",     "....... ######. #....## #.##.## #....## ######. .......") \
	ICON("wifi",        ".#####. #.....# ..###.. .#...#. ....... ...#... .......") \
	ICON("sun",         "...#... .#...#. ..###.. #.###.# ..###.. .#...#. ...#...") \
	ICON("cloud",       "....... ..##... .####.. .#####. ####### ####### .......") \
	ICON("rain",        "..###.. .#####. ####### ....... .#.#.#. #.#.#.. .......") \
	ICON("play",        ".#..... .##.... .###... .####.. .###... .##.... .#.....") \
	ICON("pause",       ".##.##. .##.##. .##.##. .##.##. .##.##. .##.##. .##.##.") \
	ICON("stop",        "....... .#####. .#####. .#####. .#####. .#####. .......")
// clang-format on

#define NAME_OF(name, art) name,
#define ART_OF(name, art) art,

static const char *const names[] = {ICONS(NAME_OF) NULL};
static const char *const arts[] = {ICONS(ART_OF)};

struct icon {
	struct widget widget;
	int which, scale;
};

static const struct field fields[] = {
	{"name", FIELD_CHOICE, offsetof(struct icon, which), "Which icon.", .choices = names,
	 .required = true},
	{"scale", FIELD_INT, offsetof(struct icon, scale), "Default: 1.", 1, 8},
	{0},
};

static void draw(const struct widget *widget, struct paint *paint)
{
	const struct icon *icon = (const struct icon *)widget;
	int scale = icon->scale;

	for (int y = 0; y < SIDE; y++)
		for (int x = 0; x < SIDE; x++)
			if (arts[icon->which][y * (SIDE + 1) + x] == '#')
				paint_fill(paint,
					   (struct rect){paint->box.x + x * scale,
							 paint->box.y + y * scale, scale, scale});
}

const struct widget_type icon_widget = {
	.name = "icon",
	.help = "A small picture, 7 by 7.",
	.size = sizeof(struct icon),
	.defaults = &(const struct icon){.scale = 1},
	.fields = {widget_fields, fields},
	.draw = draw,
};
