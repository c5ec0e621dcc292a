/* Every command of the K610A4 and K610A7 datasheets. */
#include <string.h>

#include "base/arith.h"
#include "proto/k610/encode.h"
#include "proto/op_table.h"

enum { MACRO_SPACE = 480, EEPROM_US = 10000, MILLISECOND = 1000 };

/* We cannot read what a macro holds, so it is taken to be 255 of the slowest command. */
enum { MACRO_RUN_US = 255 * 2650 };

/* The longest that a wait for an effect is allowed to hold up the line. */
enum { WAIT_MAX_US = 120 * 1000000 };

enum { FLASH_FOR_EVER = 255, SCROLL_LINES_MAX = 8, WIDEST_ADVANCE = 18, TALLEST_LINE = 16 };

void k610_note_reset(struct notes *notes)
{
	notes->cursor_on = false;
	notes->window = notes->scroll_pixels = 0;
	notes->scroll_speed = 2;
	memset(notes->windows, 0, sizeof(notes->windows));
	for (int i = 0; i < 2; i++) {
		notes->windows[i].flash_speed = 0x88;
		notes->windows[i].wipe_speed = 4;
	}
}

static void send_filled(const struct op_job *job, unsigned busy)
{
	uint8_t bytes[OP_BYTES_MAX + 1];

	op_fill(job->call, bytes);
	k610_put_all(job->plan, bytes, (size_t)job->call->op->length, busy ? busy : K610_BUSY);
}

static bool plain(const struct op_job *job)
{
	send_filled(job, job->call->op->busy_us);
	return true;
}

static bool on_area(const struct op_job *job)
{
	struct rect area;

	return op_area(job, &area) && plain(job);
}

static bool reset(const struct op_job *job)
{
	k610_note_reset(&job->shadow->notes);
	plain(job);
	/* Whether a reset restores hex mode is not known, so it is put beyond doubt. */
	if (job->shadow->model->quirks & MODEL_BINARY_MODE)
		K610_SEND(job->plan, K610_BUSY, K610_ESCAPE, job->plan->state.binary ? 'B' : 'H');
	return true;
}

static bool write_mode(const struct op_job *job)
{
	job->shadow->notes.cursor_on = job->call->values[3];
	return plain(job);
}

static bool graphic(const struct op_job *job)
{
	k610_graphic(job->plan, job->call->bytes, job->call->size);
	return true;
}

static bool area_graphic(const struct op_job *job)
{
	struct rect area;

	if (!op_area(job, &area))
		return false;
	if (area.h > 8)
		return failure_at(job->error, "y2", ERR_UNSUPPORTED,
				  "the order of the bytes is not documented for more than 8 rows");
	if (job->call->size != (size_t)area.w)
		return failure_at(job->error, "data", ERR_BAD_VALUE,
				  "the area takes %d bytes, not %zu", area.w, job->call->size);
	plain(job);
	for (size_t i = 0; i < job->call->size; i++)
		k610_put(job->plan, job->call->bytes[i], K610_BUSY_GRAPHIC);
	return true;
}

/* Cyrillic letters are there only once such a font has been selected. */
static int character(const struct op_job *job, int32_t code)
{
	int byte = k610_character(code);

	return byte == UNKNOWN && job->shadow->model->quirks & MODEL_WINDOWS ? k610_cyrillic(code)
									     : byte;
}

static bool text(const struct op_job *job)
{
	for (size_t i = 0; i < job->call->size; i++) {
		int byte = character(job, job->call->text[i]);

		if (byte == UNKNOWN)
			return op_lacks_character(job, i);
		k610_put(job->plan, byte, (unsigned)job->shadow->model->character_us);
	}
	return true;
}

static bool characters(const struct op_job *job)
{
	for (size_t i = 0; i < job->call->size; i++) {
		if (job->call->bytes[i] < ' ')
			return failure_at(job->error, "data", ERR_BAD_VALUE,
					  "%02XH is a command, not a character",
					  job->call->bytes[i]);
		k610_put(job->plan, job->call->bytes[i],
			 (unsigned)job->shadow->model->character_us);
	}
	return true;
}

static bool power(const struct op_job *job)
{
	K610_SEND(job->plan, K610_BUSY, K610_ESCAPE, job->call->values[0] ? 'P' : 'F');
	return true;
}

static bool checksum(const struct op_job *job)
{
	k610_checksum(job->plan, job->shadow->model);
	return true;
}

static bool ask(const struct op_job *job)
{
	plain(job);
	plan_last(job->plan)->reads = 1;
	return true;
}

/* The A4's own. */

static bool store_macro(const struct op_job *job)
{
	int number = job->call->goal ? 0 : job->call->values[0], length;
	uint8_t body[255];

	if (!op_macro_body(job, body, &length) || !op_macro_fits(job, number, length, MACRO_SPACE))
		return false;
	K610_SEND(job->plan, EEPROM_US, K610_ESCAPE, (uint8_t)number, (uint8_t)length);
	for (int i = 0; i < length; i++)
		k610_put(job->plan, body[i], EEPROM_US);
	return true;
}

static bool erase_macros(const struct op_job *job)
{
	memset(job->shadow->notes.macro_sizes, 0, sizeof(job->shadow->notes.macro_sizes));
	return plain(job);
}

/* The A7's own. */

static bool hex_mode(const struct op_job *job)
{
	K610_SEND(job->plan, K610_BUSY, K610_ESCAPE, job->call->values[0] ? 'H' : 'B');
	job->plan->state.binary = !job->call->values[0];
	return true;
}

static unsigned flash_phase_us(int code)
{
	static const unsigned ms[] = {15,  30,	45,   100,  150,  200,	250,  350,
				      500, 750, 1000, 1500, 2000, 2500, 3000, 3500};

	return ms[code & 15] * MILLISECOND;
}

/* Keeps what a later wait needs to know. */
static bool window_op(const struct op_job *job)
{
	struct notes *notes = &job->shadow->notes;
	const int *v = job->call->values;
	int code = job->call->op->bytes[1];
	struct rect area;

	if (code == K610_WINDOW_1 - 1)
		notes->window = v[0] - 1;
	if (code == K610_WINDOW_DEFINE && !op_area(job, &area))
		return false;
	if (code == K610_WINDOW_DEFINE)
		notes->windows[notes->window].size = max_int(area.w, area.h);
	else if (code == 0x86)
		notes->windows[notes->window].flashes = v[0] == FLASH_FOR_EVER ? 0 : v[0];
	else if (code == 0x87)
		notes->windows[notes->window].flash_speed = v[0] << 4 | v[1];
	else if (code == 0x89)
		notes->windows[notes->window].wipe_speed = v[0];
	else if (code == K610_SCROLL_SPEED)
		notes->scroll_speed = v[0];
	return plain(job);
}

static bool with_data(const struct op_job *job)
{
	plain(job);
	k610_put_all(job->plan, job->call->bytes, job->call->size, K610_BUSY);
	return true;
}

static bool scroll_text(const struct op_job *job)
{
	const struct op_call *call = job->call;
	struct notes *notes = &job->shadow->notes;
	bool across = call->values[1] >= 2;
	uint8_t bytes[255];
	int lines = 1;

	for (size_t i = 0; i < call->size; i++) {
		int byte = call->text[i] == '\n' ? '\r' : character(job, call->text[i]);

		if (byte == UNKNOWN)
			return op_lacks_character(job, i);
		bytes[i] = (uint8_t)byte;
		lines += byte == '\r';
	}
	if (across && lines > SCROLL_LINES_MAX)
		return failure_at(job->error, "text", ERR_BAD_VALUE,
				  "at most %d lines can scroll sideways", SCROLL_LINES_MAX);
	notes->scroll_pixels = call->values[2] *
			       (notes->windows[0].size +
				(across ? (int)call->size * WIDEST_ADVANCE : lines * TALLEST_LINE));
	plain(job);
	k610_scroll_text(job->plan, bytes, call->size);
	return true;
}

static bool delay(const struct op_job *job)
{
	send_filled(job, K610_BUSY + 10 * MILLISECOND * (unsigned)max_int(1, job->call->values[0]));
	return true;
}

/* The whole length of the effect is allowed, and a tenth more, since the sheet's speeds are rough.
 */
static bool wait_for(const struct op_job *job)
{
	static const uint8_t codes[] = {0xF8, 0xFA, 0xFB, 0xFC, 0xFD};
	const struct notes *notes = &job->shadow->notes;
	int which = job->call->values[0], w = (which + 1) % 2;
	int64_t us = 0;

	if (which == 0 && notes->scroll_speed > 0)
		us = INT64_C(1000000) * notes->scroll_pixels /
		     (K610_SCROLL_HERTZ * notes->scroll_speed);
	else if (which == 1 || which == 2)
		us = (int64_t)notes->windows[w].flashes *
		     (flash_phase_us(notes->windows[w].flash_speed >> 4) +
		      flash_phase_us(notes->windows[w].flash_speed));
	else if (which > 2 && notes->windows[w].wipe_speed > 0)
		us = INT64_C(1000000) * notes->windows[w].size /
		     (17 * notes->windows[w].wipe_speed);
	if (us > WAIT_MAX_US)
		return failure(job->error, ERR_TOO_LARGE,
			       "that could take %d s; the limit for a wait is %d s",
			       (int)(us / 1000000), WAIT_MAX_US / 1000000);
	K610_SEND(job->plan, K610_BUSY + (unsigned)(us + us / 10), K610_ESCAPE, 0x9F, codes[which]);
	return true;
}

#define ESC K610_ESCAPE
#define A4 MODEL_EEPROM
#define A7 MODEL_WINDOWS
#define STORES (OP_EEPROM | OP_NO_MACRO)
#define ASKS (OP_REPLIES | OP_NO_MACRO)
#define WRITE_MODE_ARGS                                                                            \
	CHOICE("pen", 0, 1, 0, "overwrite", "and", "or", "xor"),                                   \
		CHOICE("movement", 0, 1, 6, "horizontal", "vertical"), FLAG("backwards", 0, 1, 5), \
		FLAG("cursor", 0, 1, 4), FLAG("flash", 0, 1, 3)

// clang-format off
const struct op k610_ops[] = {
	{"backspace", "Moves the cursor one character left.", OP_DRAWS, 0, plain, BYTES(0x08)},
	{"tab", "Moves the cursor one character right.", OP_DRAWS, 0, plain, BYTES(0x09)},
	{"line_feed", "Moves the cursor one line down.", OP_DRAWS, 0, plain, BYTES(0x0A)},
	{"home", "Moves the cursor to the first character of the first line.", OP_DRAWS, 0, plain, BYTES(0x0B)},
	{"vertical_tab", "Moves the cursor one line up.", OP_DRAWS, 0, plain, BYTES(0x0C)},
	{"carriage_return", "Moves the cursor to the left edge.", OP_DRAWS, 0, plain, BYTES(0x0D)},
	{"clear_line", "Clears from the cursor to the right edge.", OP_DRAWS, 0, plain, BYTES(0x0E), 2500},
	{"test", "Shows test pictures until the next byte.", OP_DRAWS, 0, plain, BYTES(0x0F)},
	{"cursor", "Places the cursor. Text is drawn above it, and graphics below it.", OP_DRAWS, 0, plain, BYTES(K610_CURSOR, 0, 0),
	 .args = {POINT("x", "y", 1)}},
	{"area", "Fills, clears, inverts or outlines a rectangle. Both corners are part of it. Place the cursor again afterwards.", OP_DRAWS, 0, on_area, BYTES(K610_FILL, 0, 0, 0, 0), K610_BUSY_AREA,
	 {CORNERS(1), CHOICE("action", 0, 0, 0, "fill", "clear", "invert", "outline", "clear_outline")}},
	{"pixel", "Lights or clears the pixel at the cursor.", OP_DRAWS, 0, plain, BYTES(K610_SET_PIXEL),
	 .args = {CHOICE("action", 0, 0, 0, "set", "clear")}},
	{"graphic", "Draws bytes of 8 pixels at the cursor, in the way that write_mode has set.", OP_DRAWS, 0, graphic,
	 .args = {DATA(1, 255)}},
	{"area_graphic", "Writes vertical bytes across a rectangle of up to 8 rows.", OP_DRAWS, A7, area_graphic, BYTES(0x1F, 0, 0, 0, 0),
	 .args = {CORNERS(1), DATA(1, 256)}},
	{"reset", "Clears the glass and restores the defaults.", OP_DRAWS, 0, reset, BYTES(K610_RESET), K610_BUSY_RESET + K610_BUSY_CURSOR_ON},
	{"write_mode", "Sets how new pixels combine with old ones, how the cursor moves and looks, and which way a graphic byte lies.", OP_DRAWS, A4, write_mode, BYTES(K610_WRITE_MODE, 0),
	 .args = {WRITE_MODE_ARGS, CHOICE("bytes", 1, 1, 7, "horizontal", "vertical")}},
	{"write_mode", "Sets how new pixels combine with old ones, and how the cursor moves and looks.", OP_DRAWS, A7, write_mode, BYTES(K610_WRITE_MODE, 0),
	 .args = {WRITE_MODE_ARGS}},
	{"font", "Selects a font.", OP_DRAWS, 0, plain, BYTES(0x1C),
	 .args = {CHOICE("name", REQUIRED, 0, 0, "mini", "5x7", "10x14")}},
	{"text", "Writes text at the cursor.", OP_DRAWS, 0, text, .args = {TEXT(1, 255)}},
	{"characters", "Writes characters at the cursor by their codes, 20H to FFH.", OP_DRAWS, 0, characters, .args = {DATA(1, 255)}},
	{"brightness", "Sets the brightness. Level 0 is dark.", OP_DRAWS, 0, plain, BYTES(ESC, K610_DARKEST), .args = {NUMBER("level", 0, 7, 1)}},
	{"power", "Switches the glass on or off. The picture is kept.", OP_DRAWS, 0, power, .args = {FLAG("on", REQUIRED, NOWHERE, 0)}},
	{"checksum", "Reads and clears the sum of the bytes received.", ASKS, 0, checksum},

	{"store_macro", "Stores up to 255 bytes of commands as a macro. All macros share 480 bytes. Macro 0 runs at power-up.", STORES, A4, store_macro,
	 .args = {NUMBER("number", 0, 7, NOWHERE), COMMANDS}},
	{"power_on_screen", "Stores a screen as macro 0, so that the module shows it at power-up.", STORES, A4, store_macro, .args = {SCREEN}},
	{"run_macro", "Runs a macro.", OP_DRAWS | OP_NO_MACRO, A4, plain, BYTES(0), MACRO_RUN_US, {NUMBER("number", 1, 7, 0)}},
	{"erase_macros", "Erases all macros.", STORES, A4, erase_macros, BYTES(ESC, 'M'), 80 * MILLISECOND},
	{"lock_eeprom", "Protects the stored macros and settings from being changed.", STORES, A4, plain, BYTES(ESC, 'L'), EEPROM_US},
	{"unlock_eeprom", "Allows the stored macros and settings to be changed again.", STORES, A4, plain, BYTES(ESC, 'U'), EEPROM_US},
	{"comms", "Stores the serial settings for the next power-up.", STORES, A4, plain, BYTES(ESC, 'I', 0), EEPROM_US,
	 {CHOICE("baud", REQUIRED, 2, 0, "4800", "9600", "19200", "38400"), CHOICE("parity", 0, 2, 2, "none", "even"), FLAG("report_port", 0, 2, 7)}},
	{"status", "Asks for the status, whose form is not documented. Later firmware does not answer.", ASKS | OP_VAGUE_REPLY, A4, ask, BYTES(ESC, 'H')},
	{"port_direction", "Stores which pins of the I/O port are inputs.", STORES, A4, plain, BYTES(ESC, 'D', 0), 2 * EEPROM_US,
	 {NUMBER("inputs", 0, 255, 2)}},
	{"port_write", "Sets the output pins of the I/O port.", 0, A4, plain, BYTES(ESC, 'O', 0), .args = {NUMBER("levels", 0, 255, 2)}},
	{"port_read", "Reads the pins of the I/O port.", ASKS, A4, ask, BYTES(ESC, 'R')},
	{"scan_keys", "Makes the I/O port scan a 4 by 4 keypad, and stores that setting.", STORES, A4, plain, BYTES(ESC, 'K'), EEPROM_US},

	{"hex_mode", "Chooses between hex mode, in which 60H starts a byte written as two hex digits, and binary mode, in which it is ordinary data.", OP_DRAWS, A7, hex_mode, .args = {FLAG("on", REQUIRED, NOWHERE, 0)}},
	{"window_select", "Chooses the window that later window, flash and wipe commands act on.", OP_DRAWS, A7, window_op, BYTES(ESC, K610_WINDOW_1 - 1),
	 .args = {NUMBER("window", 1, 2, 1)}},
	{"window_define", "Sets the corners of the selected window.", OP_DRAWS, A7, window_op, BYTES(ESC, K610_WINDOW_DEFINE, 0, 0, 0, 0), K610_BUSY + 60, {CORNERS(2)}},
	{"window_mode", "Sets what the selected window does to the picture below it.", OP_DRAWS, A7, plain, BYTES(ESC, 0x83, 0),
	 .args = {CHOICE("mode", REQUIRED, 2, 0, "invert", "clear", "fill", "pattern")}},
	{"window_show", "Shows the selected window.", OP_DRAWS, A7, plain, BYTES(ESC, 0x84)},
	{"window_kill", "Removes the selected window, and ends its effects.", OP_DRAWS, A7, plain, BYTES(ESC, K610_WINDOW_KILL)},
	{"flash", "Flashes the selected window so many times. 0 stops it, and 255 means for ever.", OP_DRAWS, A7, window_op, BYTES(ESC, 0x86, 0), .args = {NUMBER("count", 0, 255, 2)}},
	{"flash_speed", "Sets how long a flash is on and off: 0 is 15 ms, 8 is 0.5 s, and 15 is 3.5 s.", OP_DRAWS, A7, window_op, BYTES(ESC, 0x87, 0),
	 .args = {OPTIONAL("on", 0, 15, 8, 2, 4), OPTIONAL("off", 0, 15, 8, 2, 0)}},
	{"wipe", "Moves the window's edges over the picture, or off it.", OP_DRAWS, A7, plain, BYTES(ESC, 0x88, 0),
	 .args = {CHOICE("effect", REQUIRED, 2, 0, "cover_right", "cover_left", "cover_down", "cover_up", "uncover_right", "uncover_left",
			 "uncover_down", "uncover_up", "cover_out", "uncover_in", "cover_out_vertical", "uncover_in_vertical")}},
	{"wipe_speed", "Sets the speed of wipes, in steps of about 17 pixels a second. 0 halts a wipe.", OP_DRAWS, A7, window_op, BYTES(ESC, 0x89, 0), .args = {NUMBER("speed", 0, 16, 2)}},
	{"pattern", "Chooses a built-in pattern, for a window whose mode is pattern.", OP_DRAWS, A7, plain, BYTES(ESC, 0x8D, 0), .args = {NUMBER("number", 0, 15, 2)}},
	{"pattern_data", "Defines a pattern of 16 by 16, in vertical bytes.", OP_DRAWS, A7, with_data, BYTES(ESC, 0x8E), .args = {DATA(32, 32)}},
	{"pattern_options", "Inverts the pattern, or aligns it with a corner of the window.", OP_DRAWS, A7, plain, BYTES(ESC, 0x8F, 0),
	 .args = {FLAG("invert", 0, 2, 3), FLAG("align", 0, 2, 2), FLAG("top", 0, 2, 1), FLAG("left", 0, 2, 0)}},
	{"scroll_text", "Scrolls lines of text through window 1. A repeat of 0 means for ever.", OP_DRAWS, A7, scroll_text, BYTES(ESC, K610_SCROLL_TEXT, 0, 0),
	 .args = {TEXT(1, 255), CHOICE("direction", 2, 2, 0, "up", "down", "left", "right"), OPTIONAL("repeat", 0, 255, 0, 3, 0),
		  FLAG("contents", 0, 2, 4), FLAG("pad", 0, 2, 5)}},
	{"scroll_speed", "Sets the speed of scroll_text, in steps of about 35 pixels a second. 0 halts it, and 5 works only sideways.", OP_DRAWS, A7, window_op, BYTES(ESC, K610_SCROLL_SPEED, 0),
	 .args = {NUMBER("speed", 0, 5, 2)}},
	{"extended_font", "Selects any font, with up to 7 more pixels between characters.", OP_DRAWS, A7, plain, BYTES(ESC, K610_EXTENDED_FONT, 0),
	 .args = {CHOICE("name", REQUIRED, 2, 0, "mini", "5x7", "10x14", "7x15", "5x7_cyrillic", "10x14_cyrillic"),
		  FLAG("proportional", 0, 2, 3), OPTIONAL("extra_spacing", 0, 7, 0, 2, 4)}},
	{"line", "Draws a line from the cursor to a point, and moves the cursor there.", OP_DRAWS, A7, plain, BYTES(ESC, 0x9A, 0, 0), .args = {POINT("x", "y", 2)}},
	{"fade", "Fades to a brightness.", OP_DRAWS, A7, plain, BYTES(ESC, 0x9C, 0),
	 .args = {NUMBER("level", 0, 7, 2), OPTIONAL("slowness", 0, 3, 0, 2, 4)}},
	{"delay", "Holds later commands back for a time. 0 holds them until the module has finished a scan of the glass.", OP_DRAWS, A7, delay, BYTES(ESC, 0x9F, 0),
	 .args = {NUMBER("centiseconds", 0, 240, 2)}},
	{"wait", "Holds later commands back until an effect has ended. An effect that runs for ever is not waited for.", OP_DRAWS, A7, wait_for,
	 .args = {CHOICE("for", REQUIRED, NOWHERE, 0, "scroll", "flash_1", "flash_2", "wipe_1", "wipe_2")}},
	{0},
};
// clang-format on
