/* Every command of the K612C5 datasheet. An address select goes before each by itself. */
#include <string.h>

#include "proto/k612/encode.h"
#include "proto/op_table.h"

enum {
	BUFFER_CELLS = 21,
	WRITE_BUFFER = 0x19,
	STORE_MACRO = 0x1C,
	LOOP = 0x1F,
	FIRST_MACRO = 0xE0
};
enum { MACRO_SPACE = 1900, MILLISECOND = 1000 };

static void send_filled(const struct op_job *job, unsigned busy)
{
	int length = job->call->op->length;
	uint8_t bytes[OP_BYTES_MAX + 1];

	op_fill(job->call, bytes);
	for (int i = 0; i < length; i++)
		k612_put(job->plan, bytes[i], i + 1 < length || !busy ? K612_BUSY : busy);
}

static bool plain(const struct op_job *job)
{
	send_filled(job, job->call->op->busy_us);
	return true;
}

static bool graphic(const struct op_job *job)
{
	k612_graphic(job->plan, job->call->bytes, (int)job->call->size);
	return true;
}

static bool put_text(const struct op_job *job, size_t cells, unsigned busy)
{
	for (size_t i = 0; i < cells; i++) {
		int byte = k612_character(i < job->call->size ? job->call->text[i] : ' ');

		if (byte == UNKNOWN)
			return op_lacks_character(job, i);
		k612_put(job->plan, byte, busy);
	}
	return true;
}

static bool text(const struct op_job *job)
{
	return put_text(job, job->call->size, K612_BUSY + job->shadow->notes.character_delay_us);
}

static bool characters(const struct op_job *job)
{
	for (size_t i = 0; i < job->call->size; i++) {
		uint8_t byte = job->call->bytes[i];

		if (byte < ' ' || byte >= FIRST_MACRO)
			return failure_at(job->error, "data", ERR_BAD_VALUE,
					  "%02XH is a command, not a character", byte);
		k612_put(job->plan, byte, K612_BUSY + job->shadow->notes.character_delay_us);
	}
	return true;
}

static bool write_buffer(const struct op_job *job)
{
	return plain(job) && put_text(job, BUFFER_CELLS, K612_BUSY);
}

/* The sheet's times are approximate, so a tenth is added. */
static bool effect(const struct op_job *job)
{
	send_filled(job, (job->call->values[0] < 2 ? 550 : 880) * MILLISECOND);
	return true;
}

static bool character_delay(const struct op_job *job)
{
	static const unsigned ms[] = {0, 25, 50, 100, 150, 200, 250, 300};

	job->shadow->notes.character_delay_us = ms[job->call->values[0]] * MILLISECOND;
	return plain(job);
}

static bool delay(const struct op_job *job)
{
	send_filled(job, K612_BUSY + (unsigned)(job->call->values[0] * 1000000 + 84) / 85);
	return true;
}

static bool run_macro(const struct op_job *job)
{
	send_filled(job, K612_BUSY + (unsigned)job->call->values[1] * MILLISECOND);
	return true;
}

static bool attention(const struct op_job *job)
{
	const struct op *op = job->call->op;

	if (op->bytes[0] == K612_CLEAR_MACROS)
		memset(job->shadow->notes.macro_sizes, 0, sizeof(job->shadow->notes.macro_sizes));
	k612_attention(job->plan, op->bytes[0], op->busy_us);
	return true;
}

/* A module that is running a macro or a loop ignores all else, so these start with a Stop. */
static void stop_first(const struct op_job *job)
{
	int address = job->plan->state.selected;

	k612_attention(job->plan, K612_STOP, K612_BUSY);
	k612_select(job->plan, address);
}

static bool store_macro(const struct op_job *job)
{
	int number = job->call->goal ? 0 : job->call->values[0], length;
	uint8_t body[255];

	if (!op_macro_body(job, body, &length) || !op_macro_fits(job, number, length, MACRO_SPACE))
		return false;
	stop_first(job);
	k612_put(job->plan, STORE_MACRO, K612_BUSY);
	k612_put(job->plan, FIRST_MACRO + number, 10 * MILLISECOND);
	k612_put(job->plan, length, length ? K612_BUSY : 20 * MILLISECOND);
	for (int i = 0; i < length; i++)
		k612_put(job->plan, body[i], (i + 1 < length ? 5 : 20) * MILLISECOND);
	return true;
}

/* The commands run once as they come, and then again and again from the buffer. */
static bool loop(const struct op_job *job)
{
	struct plan *plan = job->plan;
	int address = plan->state.selected, length;
	uint8_t body[255];

	/* This checks the commands, and bounds their length. */
	if (!op_macro_body(job, body, &length))
		return false;
	k612_attention(plan, K612_STOP, K612_BUSY);
	size_t emptied = plan->length;
	k612_select(plan, address);
	for (size_t i = 0; i < job->call->size; i++) {
		const struct op_call *call = &job->call->calls[i];

		if (!call->op->encode(&(struct op_job){plan, job->shadow, call, job->error}))
			return false;
	}
	k612_put(plan, LOOP, K612_BUSY);
	return plan->length - emptied <= (size_t)job->shadow->model->buffer ||
	       failure(job->error, ERR_TOO_LARGE,
		       "a loop holds %d bytes, and this needs %zu with its address select, escapes "
		       "and end",
		       job->shadow->model->buffer, plan->length - emptied);
}

#define STORES (OP_EEPROM | OP_NO_MACRO)

// clang-format off
const struct op k612_ops[] = {
	{"reset", "Clears the glass, and restores the default of each toggle.", OP_DRAWS, 0, plain, BYTES(K612_RESET), K612_BUSY_RESET},
	{"toggle_scroll", "Switches between writing at the cursor and scrolling new columns in from the edge.", OP_DRAWS, 0, plain, BYTES(K612_TOGGLE_SCROLL)},
	{"toggle_direction", "Switches between writing rightwards and writing leftwards.", OP_DRAWS, 0, plain, BYTES(K612_TOGGLE_DIRECTION)},
	{"toggle_display", "Switches the glass off if it is on, and on if it is off. The picture is kept.", OP_DRAWS, 0, plain, BYTES(K612_TOGGLE_DISPLAY)},
	{"toggle_invert", "Switches between the picture and its negative.", OP_DRAWS, 0, plain, BYTES(K612_TOGGLE_INVERT)},
	{"column", "Places the cursor. What is written beyond the glass is lost.", OP_DRAWS, 0, plain, BYTES(K612_COLUMN, 0),
	 .args = {NUMBER("x", 0, 255, 1)}},
	{"move", "Moves the cursor right, modulo 128. So 126 moves it two columns left.", OP_DRAWS, 0, plain, BYTES(0x16, 0), .args = {NUMBER("by", 0, 127, 1)}},
	{"graphic", "Draws one column for each byte. Bit 7 is the top row.", OP_DRAWS, 0, graphic, .args = {DATA(1, 255)}},
	{"text", "Writes text at the cursor.", OP_DRAWS, 0, text, .args = {TEXT(1, 255)}},
	{"characters", "Writes characters at the cursor by their codes, 20H to DFH.", OP_DRAWS, 0, characters, .args = {DATA(1, 255)}},
	{"clear_buffer", "Fills the character buffer, which holds the text for an effect, with spaces.", OP_DRAWS, 0, plain, BYTES(K612_CLEAR_BUFFER)},
	{"write_buffer", "Puts text in the character buffer, ready for an effect.", OP_DRAWS, 0, write_buffer, BYTES(WRITE_BUFFER), .args = {TEXT(0, BUFFER_CELLS)}},
	{"effect", "Fades the glass in or out, or brings the character buffer's text onto it.", OP_DRAWS, 0, effect, BYTES(K612_EFFECT, 0),
	 .args = {CHOICE("name", REQUIRED, 1, 0, "fade_in", "fade_out", "wipe_right", "wipe_left", "wipe_in", "wipe_out", "scroll", "dissolve")}},
	{"character_delay", "Sets the pause after each character.", OP_DRAWS, 0, character_delay, BYTES(K612_EFFECT, K612_NO_CHARACTER_DELAY),
	 .args = {CHOICE("ms", REQUIRED, 1, 0, "0", "25", "50", "100", "150", "200", "250", "300")}},
	{"delay", "Holds later commands back for a time. 85 ticks are one second.", OP_DRAWS, 0, delay, BYTES(K612_DELAY, 0), .args = {NUMBER("ticks", 0, 255, 1)}},
	{"loop", "Repeats commands until a stop is sent. They may take up to 187 bytes, escapes included, or 185 in WEB mode at an address below 16.", OP_DRAWS | OP_NO_MACRO, 0, loop, .args = {COMMANDS}},
	{"stop", "Ends a macro or a loop, and empties the receive buffer.", OP_DRAWS | OP_NO_MACRO, 0, attention, BYTES(K612_STOP), K612_BUSY},
	{"store_macro", "Stores up to 255 bytes of commands as a macro. All macros share 1900 bytes. Macro 0 runs at power-up.", STORES, 0, store_macro,
	 .args = {NUMBER("number", 0, 31, NOWHERE), COMMANDS}},
	{"power_on_screen", "Stores a screen as macro 0, so that the module shows it at power-up.", STORES, 0, store_macro, .args = {SCREEN}},
	{"run_macro", "Runs a macro. The module ignores everything but stop until the macro ends, so give its length in ms, and vfdd will wait. A macro that ends by running itself repeats.",
	 OP_DRAWS, 0, run_macro, BYTES(FIRST_MACRO), .args = {NUMBER("number", 0, 31, 0), OPTIONAL("ms", 0, 60000, 0, NOWHERE, 0)}},
	{"erase_macros", "Erases all macros.", STORES, 0, attention, BYTES(K612_CLEAR_MACROS), 200 * MILLISECOND},
	{0},
};
// clang-format on
