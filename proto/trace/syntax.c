#include "proto/trace/syntax.h"

#include "proto/family.h"
#include "proto/gu7806/encode.h"
#include "proto/k610/encode.h"
#include "proto/k612/encode.h"

#define ONLY(code) code, code
#define CORNERS "x1=%X y1=%d x2=%X y2=%d"

#define ESC "\x1B"
#define A4 MODEL_EEPROM
#define A7 MODEL_WINDOWS

// clang-format off
static const struct syntax k610_commands[] = {
	{"", 0x01, 0x07, "run_macro number=[1|2|3|4|5|6|7]", A4},
	{"", 0x08, 0x0F, "[backspace|tab|line_feed|home|vertical_tab|carriage_return|clear_line|test]"},
	{"", ONLY(0x10), "cursor x=%X y=%d"},
	{"", 0x11, 0x15, "area " CORNERS " action=[fill|clear|invert|outline|clear_outline]"},
	{"", 0x16, 0x17, "pixel action=[set|clear]"},
	{"", ONLY(0x18), "graphic length=%d", .tail = TAIL_COUNTED},
	{"", ONLY(0x19), "reset"},
	{"", ONLY(0x1A), "write_mode bits=%x"},
	{"", 0x1C, 0x1E, "font name=[mini|5x7|10x14]"},
	{"", ONLY(0x1F), "area_graphic " CORNERS, A7, .tail = TAIL_COLUMNS},
	{ESC, ONLY('C'), "checksum", 0, SYNTAX_ASKS},
	{ESC, ONLY('F'), "power on=false"},
	{ESC, ONLY('P'), "power on=true"},
	{ESC, 0xF8, 0xFF, "brightness level=#"},

	{ESC, 0x00, 0x07, "store_macro number=# length=%d", A4, .tail = TAIL_COUNTED},
	{ESC, ONLY('D'), "port_direction inputs=%x", A4},
	{ESC, ONLY('H'), "status", A4, SYNTAX_ASKS},
	{ESC, ONLY('I'), "comms bits=%x", A4},
	{ESC, 'K', 'M', "[scan_keys|lock_eeprom|erase_macros]", A4},
	{ESC, ONLY('O'), "port_write levels=%x", A4},
	{ESC, ONLY('R'), "port_read", A4, SYNTAX_ASKS},
	{ESC, ONLY('U'), "unlock_eeprom", A4},

	{ESC, ONLY('B'), "hex_mode on=false", A7, SYNTAX_BINARY},
	{ESC, ONLY('H'), "hex_mode on=true", A7, SYNTAX_HEX},
	{ESC, 0x80, 0x81, "window_select window=[1|2]", A7},
	{ESC, ONLY(0x82), "window_define " CORNERS, A7},
	{ESC, ONLY(0x83), "window_mode mode=%{invert|clear|fill|pattern}", A7},
	{ESC, 0x84, 0x85, "window_[show|kill]", A7},
	{ESC, ONLY(0x86), "flash count=%d", A7},
	{ESC, ONLY(0x87), "flash_speed bits=%x", A7},
	{ESC, ONLY(0x88), "wipe effect=%{cover_right|cover_left|cover_down|cover_up|uncover_right|uncover_left|uncover_down|"
			  "uncover_up|cover_out|uncover_in|cover_out_vertical|uncover_in_vertical}", A7},
	{ESC, ONLY(0x89), "wipe_speed speed=%d", A7},
	{ESC, ONLY(0x8D), "pattern number=%d", A7},
	{ESC, ONLY(0x8E), "pattern_data", A7, 0, TAIL_FIXED, 32},
	{ESC, ONLY(0x8F), "pattern_options bits=%x", A7},
	{ESC, ONLY(0x90), "scroll_text bits=%x repeat=%d", A7, SYNTAX_QUOTES, TAIL_TO_ZERO},
	{ESC, ONLY(0x91), "scroll_speed speed=%d", A7},
	{ESC, ONLY(0x98), "extended_font bits=%x", A7},
	{ESC, ONLY(0x9A), "line x=%X y=%d", A7},
	{ESC, ONLY(0x9C), "fade bits=%x", A7},
	{ESC "\x9F", 0x00, 0xF0, "delay centiseconds=#", A7},
	{ESC "\x9F", ONLY(0xF8), "wait for=scroll", A7},
	{ESC "\x9F", 0xFA, 0xFD, "wait for=[flash_1|flash_2|wipe_1|wipe_2]", A7},
	{0},
};

#define ATTENTION "\x1E\x1E\x1E"

static const struct syntax k612_commands[] = {
	{"", ONLY(0x10), "reset"},
	{"", 0x11, 0x14, "toggle_[scroll|direction|display|invert]"},
	{"", ONLY(0x15), "column x=%d"},
	{"", ONLY(0x16), "move by=%d"},
	{"", ONLY(0x17), "graphic length=%d", .tail = TAIL_COUNTED},
	{"", ONLY(0x18), "clear_buffer"},
	{"", ONLY(0x19), "write_buffer", 0, SYNTAX_QUOTES, TAIL_FIXED, 21},
	{"\x1A", 0x00, 0x07, "effect name=[fade_in|fade_out|wipe_right|wipe_left|wipe_in|wipe_out|scroll|dissolve]"},
	{"\x1A", 0x10, 0x17, "character_delay ms=[0|25|50|100|150|200|250|300]"},
	{"\x1C", 0xE0, 0xFF, "store_macro number=# length=%d", .tail = TAIL_COUNTED},
	{"", ONLY(0x1D), "delay ticks=%d"},
	{ATTENTION, 0x00, 0x1F, "select address=#"},
	{ATTENTION, 0xFE, 0xFF, "[erase_macros|stop]"},
	{"", ONLY(0x1F), "loop"},
	{"", 0xE0, 0xFF, "run_macro number=#"},
	{0},
};

#define RS "\x0F"
#define FONT RS "\xF2"
#define FONTS "font name=[mini|5x7|10x14|7x7|7x15|20x28]"

static const struct syntax gu7806_commands[] = {
	{"", 0xFE, 0xFF, "[read|read_cursor]", 0, SYNTAX_ASKS},
	{RS, 0x01, 0x02, "[clear|home]"},
	{RS, 0x04, 0x07, "entry_mode direction=[left|left|right|right] shift=[false|true|false|true]"},
	{RS, 0x08, 0x0B, "display on=false cursor=[false|true|false|true]"},
	{RS, 0x0C, 0x0F, "display on=true cursor=[false|true|false|true]"},
	{RS, ONLY(0x10), "cursor_shift direction=left"},
	{RS, ONLY(0x14), "cursor_shift direction=right"},
	{RS, ONLY(0x18), "display_shift direction=left"},
	{RS, ONLY(0x1C), "display_shift direction=right"},
	{RS, ONLY(0x20), "luminance bus=4 percent=%{100|75|50|25}"},
	{RS, ONLY(0x30), "luminance percent=%{100|75|50|25}"},
	{RS, 0x40, 0x7F, "cg_address address=#"},
	{RS, 0x80, 0xE7, "dd_address address=#"},
	{RS, ONLY(0xF0), "cursor x=%X y=%d"},
	{RS, ONLY(0xF1), "area " CORNERS " action=%{fill|clear|invert|outline|clear_outline}", .endings = "FCIOo"},
	{RS, ONLY(0xF1), "image " CORNERS " letter=%c", .tail = TAIL_IMAGE, .endings = "HhVv"},
	{FONT, 'A', 'F', FONTS},
	{FONT, 'a', 'f', FONTS " page=other"},
	{FONT, '1', '2', "spacing pixels=[1|2]"},
	{FONT, ONLY('M'), "proportional on=false", MODEL_MORE_FONTS},
	{FONT, ONLY('P'), "proportional on=true", MODEL_MORE_FONTS},
	{FONT, ONLY('L'), "lines count=2", MODEL_MORE_FONTS},
	{FONT, '3', '4', "lines count=[3|4]", MODEL_MORE_FONTS},
	{RS, ONLY(0xF3), "flickerless", MODEL_MORE_FONTS},
	{RS "\xF4", 0x00, 0x3F, "port_sync bits=#"},
	{RS "\xF4", 0x40, 0x7F, "port_async bits=#"},
	{RS "\xF4", 0x80, 0xFF, "port_io inputs=#"},
	{RS, ONLY(0xF5), "port_status"},
	{RS, ONLY(0xF6), "port_write levels=%x"},
	{RS, ONLY(0xF7), "port_read"},
	{RS, ONLY(0xF8), "port_send length=%d", .tail = TAIL_COUNTED},
	{0},
};
// clang-format on

const struct language *language_of(const struct model *model)
{
	static const struct language languages[] = {
		{&k610_family, k610_commands, 0x20, 0xFF, k610_character, true, ""},
		{&k612_family, k612_commands, 0x20, 0xDF, k612_character, true, ""},
		{&gu7806_family, gu7806_commands, 0x00, 0xFD, gu7806_character, false,
		 RS "\xFE\xFF"},
	};
	const struct language *language = languages;

	while (language->family != model->family)
		language++;
	return language;
}
