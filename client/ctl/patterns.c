/* One pattern for each thing that the datasheets leave open about drawing. */
#include "client/ctl/patterns.h"

#include <stddef.h>

#define F "128x32F"
#define G "280x16G"
#define MOVING_TEXT "Text that has moved left, a pixel at a time"
#define STAIRS "80 40 20 10 08 04 02 01"

/* The area and cursor commands of the 128x32F and the 280x16G. */
#define F_AREA(x1, y1, x2, y2) "0F F1 " x1 " " y1 " " x2 " " y2 " "
#define G_AREA(x1, y1, x2, y2) "0F F1 00 " x1 " " y1 " 00 " x2 " " y2 " "
#define F_TEXT "0F F2 'B' 0F F2 '1' 0F F2 'M' 0F F0 02 09 "
#define G_TEXT "0F F2 'B' 0F F2 '1' 0F F0 00 02 09 "
#define F_AT(x) "0F F0 " x " 09 "
#define G_AT(x) "0F F0 00 " x " 09 "

// clang-format off
#define PATTERNS_7806(name, AREA, TEXT, AT) \
	{name, "Graphics", AREA("00", "00", "07", "07") "'V' " STAIRS, \
	 {{"as documented", AREA("00", "00", "07", "07") "'V' " STAIRS}}}, \
	{name, "0FH, FEH and FFH as data", AREA("00", "00", "05", "07") "'V' FF 0F FE FF 0F FE", \
	 {{"literal", AREA("00", "00", "00", "07") "'F' " AREA("01", "04", "01", "07") "'F' " AREA("02", "00", "02", "06") "'F' " \
		      AREA("03", "00", "03", "07") "'F' " AREA("04", "04", "04", "07") "'F' " AREA("05", "00", "05", "06") "'F'", "literal"}, \
	  {"intercepted", ""}}}, \
	{name, "Which way V moves", AREA("00", "00", "01", "08") "'V' 80 80 00 00", \
	 {{"right", AREA("00", "00", "01", "00") "'F'"}, \
	  {"down", AREA("00", "00", "00", "00") "'F' " AREA("00", "08", "00", "08") "'F'"}}}, \
	{name, "Graphics after an LCD command", AREA("00", "00", "1E", "07") "'F' 0F 0C", \
	 {{"kept", AREA("00", "00", "1E", "07") "'F'", "keeps-graphics"}, {"redrawn from DD RAM", ""}}}, \
	{name, "Where text stands, and its advance", AREA("00", "00", "15", "0A") "'O' " TEXT "'HHH'", \
	 {{"as assumed", AREA("00", "00", "15", "0A") "'O' " TEXT "'HHH'"}}, "no-rom"}, \
	{name, "The row below text", AREA("00", "09", "1E", "09") "'F' " TEXT "'HHH'", \
	 {{"kept", TEXT "'HHH' " AREA("00", "09", "1E", "09") "'F'", "text-keeps-row"}, \
	  {"blanked", TEXT "'HHH' " AREA("00", "09", "01", "09") "'F' " AREA("14", "09", "1E", "09") "'F'"}}, "no-rom"}, \
	{name, MOVING_TEXT, TEXT AT("05") "'HMW H'" AT("04") "'HMW H'" AT("03") "'HMW H'" AT("02") "'HMW H'", \
	 {{"no trail", TEXT "'HMW H'"}}, "no-rom"}, \
	{name, "The code page", TEXT "5C 7E 7F B1 B2 B3", {{"HD44780 A00", TEXT "5C 7E 7F B1 B2 B3"}}, "no-rom"}

const struct pattern patterns[] = {
	PATTERNS_7806(F, F_AREA, F_TEXT, F_AT),
	PATTERNS_7806(G, G_AREA, G_TEXT, G_AT),
	{G, "A corner one row past the edge", G_AREA("00", "0C", "1E", "10") "'F'", {{"tolerated", G_AREA("00", "0C", "1E", "10") "'F'"}}},

	{"K610", "Graphics at any row, and 60H", "10 00 03 18 0A " STAIRS " 60 60 60 60",
	 {{"as documented", "10 00 03 18 0A " STAIRS " 60 60 60 60"}}},
	{"K610", "A graphic write of length 0", "10 00 00 18 00 11 04 00 0B 07",
	 {{"writes nothing", "11 04 00 0B 07"}, {"means 256", "10 00 00 18 05 11 04 00 0B 07"}}},
	{"K610A7", "Graphics past the right edge", "10 6E 00 18 04 FF FF FF FF",
	 {{"lost", "11 6E 00 6F 07"}, {"wrap to the next band", "11 6E 00 6F 07 11 00 08 01 0F"}}},
	{"K610A4", "Graphics past the right edge", "10 7E 00 18 04 FF FF FF FF",
	 {{"lost", "11 7E 00 7F 07"}, {"wrap to the next band", "11 7E 00 7F 07 11 00 08 01 0F"}}},
	{"K610", "The step of vertical bytes that move down", "1A C0 10 00 00 18 02 80 80",
	 {{"8", "10 00 00 16 10 00 08 16"}, {"1", "11 00 00 00 01"}}},
	{"K610A4", "The step of horizontal bytes that move right", "1A 00 10 00 00 18 02 80 80",
	 {{"8", "10 00 00 16 10 08 00 16"}, {"1", "11 00 00 01 00"}}},
	{"K610A7", "The order of an area write", "1F 00 00 01 0F FF FF 00 00",
	 {{"band by band", "11 00 00 01 07"}, {"column by column", "11 00 00 00 0F"}}},
	{"K610", "Where text stands, and its advance", "14 00 00 15 0A 1D 10 02 09 'HHH'",
	 {{"as assumed", "14 00 00 15 0A 1D 10 02 09 'HHH'"}}, "no-rom"},
	{"K610", "The row below text", "11 00 09 1E 09 1D 10 02 09 'HHH'",
	 {{"kept", "10 02 09 'HHH' 11 00 09 1E 09", "text-keeps-row"}, {"blanked", "10 02 09 'HHH' 11 00 09 01 09 11 14 09 1E 09"}}, "no-rom"},
	{"K610", MOVING_TEXT, "1D 10 05 09 'HMW H' 10 04 09 'HMW H' 10 03 09 'HMW H' 10 02 09 'HMW H'",
	 {{"no trail", "10 02 09 'HMW H'"}}, "no-rom"},
	{"K610", "The code page", "1D 10 00 07 5E 7E A0 8C C9 FC", {{"as assumed", "10 00 07 5E 7E A0 8C C9 FC"}}, "no-rom"},
	{"K610A7", "The Cyrillic page", "1B 98 04 10 00 07 91 96 AF 81", {{"as assumed", "1B 98 04 10 00 07 91 96 AF 81"}}, "no-rom"},
	{"K610A7", "Hex mode after a reset", "1B 42 19 10 00 00 18 01 '`80' 1B 48",
	 {{"restored", "10 00 00 18 01 80"}, {"still off", "10 00 00 18 01 60 60 '80'"}}},

	{"K612", "Graphics, and 60H", "17 '`0A' 80 40 '`20' 10 '`08`04`02`01' 60 60 60 60", {{"as documented", "17 0A " STAIRS " 60 60 60 60"}}},
	{"K612", "1EH three times in data", "17 '`05' FF 1E 1E 1E '`00'",
	 {{"data", "17 03 FF 1E 1E 17 01 1E"}, {"an address select", "17 03 FF 1E 1E"}}},
	{"K612", "Scroll writes", "15 7F 17 '`01' FF 11 17 '`02' 80 C0", {{"as assumed", "15 7D 17 03 FF 80 C0"}}, "no-scroll"},
	{"K612", "Scroll writes the other way", "17 '`01' FF 11 12 17 '`02' 80 C0", {{"as assumed", "17 03 C0 80 FF"}}, "no-scroll"},
	{"K612", "The column after a scroll write", "15 10 11 17 '`01' 80 11 17 '`01' FF",
	 {{"unchanged", "15 7F 17 01 80 15 10 17 01 FF"}, {"advanced", "15 7F 17 01 80 15 11 17 01 FF"}}},
	{"K612", "Writing while inverted", "14 17 '`02' F0 F0", {{"shown inverted", "17 02 F0 F0 14"}, {"shown as sent", "17 02 0F 0F 14"}}},
	{"K612", MOVING_TEXT, "15 13 'HMW_H' 15 12 'HMW_H' 15 11 'HMW_H' 15 10 'HMW_H'", {{"no trail", "15 10 'HMW_H'"}}, "no-rom"},
	{"K612", "Text, its advance and the code page", "'HH_H' A9 DC 17 '`01' FF", {{"as assumed", "'HH_H' A9 DC 17 01 FF"}}, "no-rom"},
	{0},
};
// clang-format on
