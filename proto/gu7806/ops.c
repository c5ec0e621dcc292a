/* Every command of the two 7806 datasheets. */
#include "proto/gu7806/encode.h"
#include "proto/op_table.h"

/* A write in LCD mode with the display shifting and the cursor on, which also covers graphic mode.
 */
enum { BUSY_WRITE = 360 };

static bool plain(const struct op_job *job)
{
	const struct op *op = job->call->op;
	uint8_t bytes[OP_BYTES_MAX + 1];

	op_fill(job->call, bytes);
	gu7806_command(job->plan, bytes[0], op->busy_us ? op->busy_us : GU7806_BUSY);
	for (int i = 1; i < op->length; i++)
		gu7806_data(job->plan, bytes[i], GU7806_BUSY_CONTROL + 10);
	return true;
}

static void put_bytes(const struct op_job *job, unsigned busy)
{
	for (size_t i = 0; i < job->call->size; i++)
		gu7806_data(job->plan, job->call->bytes[i], busy);
}

static bool luminance(const struct op_job *job)
{
	gu7806_luminance(job->plan, 4 - job->call->values[0]);
	return true;
}

static bool dd_address(const struct op_job *job)
{
	return job->call->values[0] % 0x40 < 40 ? plain(job)
						: failure_at(job->error, "address", ERR_BAD_VALUE,
							     "DD RAM is at 0 to 39 and 64 to 103");
}

/* Outside a command, those three are commands under every reading. */
static bool write_ram(const struct op_job *job)
{
	unsigned assumed = job->plan->state.comms.assumed;

	job->plan->state.comms.assumed &= ~(unsigned)ASSUME_LITERAL;
	put_bytes(job, BUSY_WRITE);
	job->plan->state.comms.assumed = assumed;
	return true;
}

static bool text(const struct op_job *job)
{
	for (size_t i = 0; i < job->call->size; i++) {
		int byte = gu7806_character(job->call->text[i]);

		if (byte == UNKNOWN)
			return op_lacks_character(job, i);
		gu7806_data(job->plan, byte, BUSY_WRITE);
	}
	return true;
}

/* The top bit of a row is not part of any glyph, and setting it makes 0FH sendable. */
static bool user_glyph(const struct op_job *job)
{
	plain(job);
	for (size_t i = 0; i < job->call->size; i++) {
		int row = job->call->bytes[i];

		if (row > 0x7F)
			return failure_at(job->error, "data", ERR_BAD_VALUE,
					  "a row has at most 7 dots");
		gu7806_data(job->plan, row == 0x0F ? row | 0x80 : row, BUSY_WRITE);
	}
	return true;
}

static bool read_ram(const struct op_job *job)
{
	for (int i = 0; i < job->call->values[0]; i++) {
		gu7806_read(job->plan, false);
		plan_last(job->plan)->busy_us = BUSY_WRITE;
	}
	return true;
}

static bool read_cursor(const struct op_job *job)
{
	gu7806_read(job->plan, true);
	return true;
}

static bool cursor(const struct op_job *job)
{
	gu7806_cursor(job->plan, job->shadow->model, job->call->values[0], job->call->values[1]);
	return true;
}

/* The bottom row of a 16-row module is reached by going one past it. */
static struct rect reachable(const struct op_job *job, struct rect area)
{
	int end = area.y + area.h;

	area.h += end == job->shadow->model->height && !gu7806_can_send(job->plan, end - 1);
	return area;
}

static bool on_area(const struct op_job *job)
{
	int action = job->call->values[4];
	struct rect area;

	if (!op_area(job, &area))
		return false;
	gu7806_area(job->plan, job->shadow->model, action < 3 ? reachable(job, area) : area,
		    "FCIOo"[action]);
	return true;
}

static bool image(const struct op_job *job)
{
	bool vertical = job->call->values[4], down = job->call->values[5];
	struct rect area;

	if (!op_area(job, &area))
		return false;
	int size = vertical ? area.w * ((area.h + 7) / 8) : (area.w + 7) / 8 * area.h;
	if (job->call->size != (size_t)size)
		return failure_at(job->error, "data", ERR_BAD_VALUE,
				  "the area takes %d bytes, not %zu", size, job->call->size);
	/* Each model gets the letter that its own sheet gives. */
	const char *letters = job->shadow->model->quirks & MODEL_WIDE_X ? "HhVv" : "HhvV";
	gu7806_area(job->plan, job->shadow->model, area, letters[2 * vertical + down]);
	put_bytes(job, GU7806_BUSY_GRAPHIC);
	return true;
}

static bool font(const struct op_job *job)
{
	gu7806_font(job->plan, (job->call->values[1] ? 'a' : 'A') + job->call->values[0]);
	return true;
}

/* The op's bytes are the letters of its choices. */
static bool font_option(const struct op_job *job)
{
	gu7806_font(job->plan, job->call->op->bytes[job->call->values[0]]);
	return true;
}

static bool port_async(const struct op_job *job)
{
	uint8_t bytes[OP_BYTES_MAX + 1];
	int parity = job->call->values[1];

	op_fill(job->call, bytes);
	gu7806_command(job->plan, bytes[0], GU7806_BUSY);
	gu7806_data(job->plan, bytes[1] | (parity ? parity + 1 : 0) << 2, GU7806_BUSY_CONTROL + 10);
	return true;
}

static bool port_read(const struct op_job *job)
{
	plain(job);
	gu7806_read(job->plan, false);
	return true;
}

/* The module's busy output is a pin of this port, so the time of the slowest setting is allowed. */
enum { PORT_BYTE_US = 11 * 1000000 / 4800 + 100 };

static bool port_write(const struct op_job *job)
{
	plain(job);
	plan_last(job->plan)->busy_us = PORT_BYTE_US;
	return true;
}

static bool port_send(const struct op_job *job)
{
	plain(job);
	gu7806_data(job->plan, (int)job->call->size, BUSY_WRITE);
	put_bytes(job, BUSY_WRITE);
	plan_last(job->plan)->busy_us = PORT_BYTE_US * (unsigned)job->call->size;
	return true;
}

#define AC MODEL_MORE_FONTS
#define PAGE CHOICE("page", 0, NOWHERE, 0, "katakana", "other")

// clang-format off
const struct op gu7806_ops[] = {
	{"clear", "Fills the text RAM (the datasheet's DD RAM) with spaces, and puts the LCD cursor at its start.", OP_DRAWS, 0, plain, BYTES(GU7806_CLEAR_DISPLAY), GU7806_BUSY_CLEAR},
	{"home", "Puts the LCD cursor at the start of the text RAM, and undoes any display_shift.", OP_DRAWS, 0, plain, BYTES(0x02), 500},
	{"entry_mode", "Sets which way the LCD cursor moves after each write or read, and whether the text shifts with it.", OP_DRAWS, 0, plain, BYTES(0x04),
	 .args = {CHOICE("direction", 1, 0, 1, "left", "right"), FLAG("shift", 0, 0, 0)}},
	{"display", "Switches the glass, and the flashing cursor, on or off.", OP_DRAWS, 0, plain, BYTES(GU7806_DISPLAY_OFF), GU7806_BUSY_CONTROL,
	 {FLAG("on", REQUIRED, 0, 2), FLAG("cursor", 0, 0, 0)}},
	{"cursor_shift", "Moves the LCD cursor by one cell.", OP_DRAWS, 0, plain, BYTES(0x10), .args = {CHOICE("direction", REQUIRED, 0, 2, "left", "right")}},
	{"display_shift", "Moves the LCD text by one cell.", OP_DRAWS, 0, plain, BYTES(0x18), GU7806_BUSY_CLEAR, {CHOICE("direction", REQUIRED, 0, 2, "left", "right")}},
	{"luminance", "Sets the brightness. The width of the bus, which the same command sets, is left as it is.", OP_DRAWS, 0, luminance,
	 .args = {CHOICE("percent", REQUIRED, NOWHERE, 0, "100", "75", "50", "25")}},
	{"cg_address", "Directs later writes and reads to the glyph RAM (CG RAM), from this address on.", OP_DRAWS, 0, plain, BYTES(0x40), .args = {NUMBER("address", 0, 63, 0)}},
	{"dd_address", "Directs later writes and reads to the text RAM, from this address on. Lines start at 0 and 64, and on the 128x32 also at 20 and 84.", OP_DRAWS, 0, dd_address, BYTES(GU7806_DD_ADDRESS),
	 .args = {NUMBER("address", 0, 103, 0)}},
	{"user_glyph", "Defines a glyph, one byte to a row. The character code of that number then shows it. Send dd_address before any more text.", OP_DRAWS, 0, user_glyph, BYTES(0x40),
	 .args = {OPTIONAL("number", 0, 7, REQUIRED, 0, 3), DATA(7, 8)}},
	{"text", "Writes text into the text RAM or, in graphic mode, above the graphic cursor.", OP_DRAWS, 0, text, .args = {TEXT(1, 255)}},
	{"write", "Writes bytes as they are: character codes or, after cg_address, the rows of glyphs.", OP_DRAWS, 0, write_ram, .args = {DATA(1, 255)}},
	{"read", "Reads bytes from the text RAM or the glyph RAM, whichever was last addressed.", OP_DRAWS | OP_REPLIES, 0, read_ram, .args = {OPTIONAL("count", 1, 80, 1, NOWHERE, 0)}},
	{"read_cursor", "Reads the cursor's address. Bit 7 of the reply is the busy flag.", OP_REPLIES, 0, read_cursor},
	{"cursor", "Places the graphic cursor. Text is drawn above it.", OP_DRAWS, MODEL_WIDE_X, cursor, .args = {POINT("x", "y", 0)}},
	{"cursor", "Places the graphic cursor. Text is drawn above it, so y may be below the bottom of the glass.", OP_DRAWS, AC, cursor,
	 .args = {{"x", ARG_X, 0, 0, REQUIRED}, {"y", ARG_Y, 0, 47, REQUIRED}}},
	{"area", "Fills, clears, inverts or outlines a rectangle. Both corners are part of it.", OP_DRAWS, 0, on_area,
	 .args = {CORNERS(0), CHOICE("action", 0, NOWHERE, 0, "fill", "clear", "invert", "outline", "clear_outline")}},
	{"image", "Draws a picture in a rectangle. The top bit of each byte is its top or left pixel.", OP_DRAWS, 0, image,
	 .args = {CORNERS(0), CHOICE("bytes", 1, NOWHERE, 0, "horizontal", "vertical"), CHOICE("movement", 0, NOWHERE, 0, "right", "down"), DATA(1, OP_DATA_MAX)}},
	{"font", "Selects a font for graphic text. The page called other has European letters.", OP_DRAWS, MODEL_WIDE_X, font,
	 .args = {CHOICE("name", REQUIRED, NOWHERE, 0, "mini", "5x7", "10x14"), PAGE}},
	{"font", "Selects a font for graphic text. The page called other has Cyrillic letters.", OP_DRAWS, AC, font,
	 .args = {CHOICE("name", REQUIRED, NOWHERE, 0, "mini", "5x7", "10x14", "7x7", "7x15", "20x28"), PAGE}},
	{"spacing", "Sets the gap between characters.", OP_DRAWS, 0, font_option, BYTES('1', '2'), .args = {CHOICE("pixels", REQUIRED, NOWHERE, 0, "1", "2")}},
	{"proportional", "Chooses between proportional and fixed character widths.", OP_DRAWS, AC, font_option, BYTES('M', 'P'), .args = {FLAG("on", REQUIRED, NOWHERE, 0)}},
	{"lines", "Sets the number of lines in LCD mode.", OP_DRAWS, AC, font_option, BYTES('L', '3', '4'), .args = {CHOICE("count", REQUIRED, NOWHERE, 0, "2", "3", "4")}},
	{"flickerless", "Keeps the module busy while it scans the glass, until its next reset. The datasheet gives no times for this, so it needs a busy line.",
	 OP_NEEDS_BUSY, AC, plain, BYTES(0xF3)},
	{"port_io", "Uses the expansion port as 7 I/O pins. Each bit that is set in inputs makes a pin an input.", OP_PARALLEL, 0, plain, BYTES(0xF4, 0x80), .args = {NUMBER("inputs", 0, 127, 1)}},
	{"port_sync", "Uses the expansion port as a synchronous serial port.", OP_PARALLEL, 0, plain, BYTES(0xF4, 0),
	 .args = {CHOICE("khz", REQUIRED, 1, 0, "4000", "1000", "250", "125"), CHOICE("edge", 1, 1, 2, "falling", "rising"),
		  FLAG("idle_high", 0, 1, 3), FLAG("handshake", 0, 1, 4), FLAG("txd", 0, 1, 5)}},
	{"port_async", "Uses the expansion port as an asynchronous serial port.", OP_PARALLEL, 0, port_async, BYTES(0xF4, 0x40),
	 .args = {CHOICE("baud", REQUIRED, 1, 0, "4800", "9600", "19200", "38400"), CHOICE("parity", 0, NOWHERE, 0, "none", "even", "odd"),
		  FLAG("handshake", 0, 1, 4), FLAG("miso", 0, 1, 5)}},
	{"port_status", "Reads the expansion port's status.", OP_PARALLEL | OP_REPLIES, 0, port_read, BYTES(0xF5)},
	{"port_write", "Sets the expansion port's pins or, if it is a serial port, sends one byte.", OP_PARALLEL, 0, port_write, BYTES(0xF6, 0), .args = {NUMBER("levels", 0, 255, 1)}},
	{"port_read", "Reads the expansion port's pins or, if it is a serial port, the byte that it has received.", OP_PARALLEL | OP_REPLIES, 0, port_read, BYTES(0xF7)},
	{"port_send", "Sends bytes from the expansion port.", OP_PARALLEL, 0, port_send, BYTES(0xF8), .args = {DATA(1, 128)}},
	{0},
};
// clang-format on
