#include "proto/k612/encode.h"

#include "base/arith.h"

enum { GRAPHIC = 0x17, HEX_PREFIX = 0x60, BLANK = 0x5F, GRAPHIC_MAX = 255 };

int k612_size(const struct plan *plan, uint8_t byte)
{
	if (plan->state.binary)
		return 1;
	if (plan->state.comms.mode == MODE_WEB && (byte < 0x10 || byte == ' '))
		return 3;
	return byte == HEX_PREFIX ? 2 : 1;
}

static void put_escaped(struct plan *plan, uint8_t byte, unsigned busy)
{
	static const char hex[] = "0123456789ABCDEF";
	int size = k612_size(plan, byte);

	plan->state.marks = byte == K612_ATTENTION ? plan->state.marks + 1 : 0;
	if (size > 1)
		plan_put(plan, HEX_PREFIX, K612_BUSY);
	if (size > 2)
		plan_put(plan, (uint8_t)hex[byte >> 4], K612_BUSY);
	plan_put(plan, size > 2 ? (uint8_t)hex[byte & 15] : byte, busy);
}

void k612_put(struct plan *plan, int byte, unsigned busy)
{
	put_escaped(plan, (uint8_t)byte, busy);
	if (plan->state.marks >= 3)
		plan->refused = byte;
}

void k612_attention(struct plan *plan, int what, unsigned busy)
{
	/* A 1EH just before would make the match come a byte early. A delay of 0 does nothing. */
	if (plan->state.marks > 0) {
		k612_put(plan, K612_DELAY, K612_BUSY);
		k612_put(plan, 0, K612_BUSY);
	}
	for (int i = 0; i < 3; i++)
		put_escaped(plan, K612_ATTENTION, K612_BUSY);
	plan->state.marks = 0;
	put_escaped(plan, (uint8_t)what, busy);
	/* A module that was running a macro may have missed the select before a Stop. */
	if (what == K612_STOP)
		plan->state.selected = UNKNOWN;
}

void k612_select(struct plan *plan, int address)
{
	if (plan->state.selected != address)
		k612_attention(plan, address, K612_BUSY);
	plan->state.selected = address;
}

void k612_cut(struct plan *plan)
{
	plan->state.marks = plan_last(plan)->byte == K612_ATTENTION;
}

/* How many of the bytes one command can carry without a third 1EH in a row. */
static int safe_length(const uint8_t *bytes, int count)
{
	int length = 0, row = 0;

	for (; length < count; length++) {
		row = bytes[length] == K612_ATTENTION ? row + 1 : 0;
		if (row == 3)
			break;
	}
	/* The length byte stands right before the data, and counts too. */
	if (length == K612_ATTENTION && bytes[0] == K612_ATTENTION && bytes[1] == K612_ATTENTION)
		length--;
	return length;
}

void k612_graphic(struct plan *plan, const uint8_t *bytes, int count)
{
	while (count > 0) {
		int length =
			safe_length(bytes, min_int(count, plan->chunk ? plan->chunk : GRAPHIC_MAX));

		k612_put(plan, GRAPHIC, K612_BUSY);
		k612_put(plan, length, K612_BUSY);
		for (int i = 0; i < length; i++)
			k612_put(plan, bytes[i], K612_BUSY);
		plan_last(plan)->flags |= STEP_BREAK;
		bytes += length;
		count -= length;
	}
}

int k612_character(int32_t code)
{
	/* The blank is one byte in WEB mode too. E0H and up would run macros. */
	if (code == ' ')
		return BLANK;
	if (code > ' ' && code <= '~' && code != BLANK)
		return code;
	return code >= 0xC0 && code <= 0xFF ? code - 0x20 : UNKNOWN;
}
