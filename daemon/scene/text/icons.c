#include "daemon/scene/text/icons.h"

#include <stddef.h>
#include <uchar.h>

#include "base/arith.h"

enum { FIRST_EMOJI = 0x2139, FIRST_CLOCK_FACE = 0x1F550, LAST_CLOCK_FACE = 0x1F567 };

/* Seven rows of seven dots, top row first. */
// clang-format off
#define ICONS(ICON) \
	ICON("arrow-up",    "...#... ..###.. .#####. ####### ..###.. ..###.. ..###..", U"⬆🔼🔺⏫") \
	ICON("arrow-down",  "..###.. ..###.. ..###.. ####### .#####. ..###.. ...#...", U"⬇🔽🔻⏬") \
	ICON("arrow-left",  "...#... ..##... .###### ####### .###### ..##... ...#...", U"⬅◀") \
	ICON("arrow-right", "...#... ...##.. ######. ####### ######. ...##.. ...#...", U"➡⮕") \
	ICON("check",       "....... ......# .....## #...##. ##.##.. .###... ..#....", U"✅✔✓☑") \
	ICON("cross",       "##...## ###.### .#####. ..###.. .#####. ###.### ##...##", U"❌✖✗✘✕❎") \
	ICON("warning",     "...#... ..###.. ..#.#.. .##.##. .#####. ###.### #######", U"⚠") \
	ICON("info",        "..###.. .##.##. ####### ###.### ###.### .##.##. ..###..", U"ℹ🛈") \
	ICON("bell",        "...#... ..###.. .#####. .#####. .#####. ####### ...#...", U"🔔🛎") \
	ICON("clock",       "..###.. .#.#.#. #..#..# #..##.# #.....# .#...#. ..###..", U"🕒⏰⏱⏲⌚🕰") \
	ICON("heart",       ".##.##. ####### ####### ####### .#####. ..###.. ...#...", U"❤♥❣🧡💛💚💙💜🖤🤍🤎💖💗") \
	ICON("star",        "...#... ...#... ####### .#####. ..###.. .##.##. .#...#.", U"⭐★🌟") \
	ICON("mail",        "....... ####### ##...## #.#.#.# #..#..# #.....# #######", U"✉📧📨📩") \
	ICON("lock",        "..###.. .#...#. .#...#. ####### ###.### ###.### #######", U"🔒🔐") \
	ICON("battery",     "....... ######. #....## #.##.## #....## ######. .......", U"🔋") \
	ICON("wifi",        ".#####. #.....# ..###.. .#...#. ....... ...#... .......", U"📶🛜") \
	ICON("sun",         "...#... .#...#. ..###.. #.###.# ..###.. .#...#. ...#...", U"☀🌞") \
	ICON("cloud",       "....... ..##... .####.. .#####. ####### ####### .......", U"☁") \
	ICON("rain",        "..###.. .#####. ####### ....... .#.#.#. #.#.#.. .......", U"🌧☔🌦") \
	ICON("play",        ".#..... .##.... .###... .####.. .###... .##.... .#.....", U"▶⏵") \
	ICON("pause",       ".##.##. .##.##. .##.##. .##.##. .##.##. .##.##. .##.##.", U"⏸") \
	ICON("stop",        "....... .#####. .#####. .#####. .#####. .#####. .......", U"⏹")
// clang-format on

#define NAME_OF(name, art, emoji) name,
#define ART_OF(name, art, emoji) art,
#define EMOJI_OF(name, art, emoji) emoji,

const char *const icon_names[] = {ICONS(NAME_OF) NULL};
static const char *const arts[] = {ICONS(ART_OF)};
static const char32_t *const emoji[] = {ICONS(EMOJI_OF)};

int icon_of_emoji(int32_t code)
{
	if (code >= FIRST_CLOCK_FACE && code <= LAST_CLOCK_FACE)
		code = U'🕒';
	for (int icon = 0; code >= FIRST_EMOJI && icon < (int)COUNT(emoji); icon++)
		for (const char32_t *each = emoji[icon]; *each; each++)
			if (*each == (char32_t)code)
				return icon;
	return -1;
}

bool icon_get(int icon, int x, int y)
{
	return arts[icon][y * (ICON_SIDE + 1) + x] == '#';
}
