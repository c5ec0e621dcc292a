#include "proto/k612/encode.h"

#include "base/arith.h"

enum {
	RESET = 0x10,
	TOGGLE_DISPLAY = 0x13,
	COLUMN = 0x15,
	GRAPHIC = 0x17,
	DELAY = 0x1D,
	ATTENTION = 0x1E, /* three of these reach every unit, even from inside data */
	HEX_PREFIX = 0x60,
	STOP = 0xFF,
};

enum { BUSY_BYTE = 300, BUSY_RESET = 500 }; /* microseconds */
enum { GRAPHIC_MAX = 255 };

static void put_timed(struct plan *plan, uint8_t byte, unsigned busy)
{
	static const char hex[] = "0123456789ABCDEF";

	plan->bus.after_1e = byte == ATTENTION;
	if (plan->bus.wire.mode == MODE_WEB && (byte < 0x10 || byte == ' ')) {
		plan_put(plan, HEX_PREFIX, BUSY_BYTE);
		plan_put(plan, (uint8_t)hex[byte >> 4], BUSY_BYTE);
		byte = (uint8_t)hex[byte & 15];
	} else if (byte == HEX_PREFIX) {
		plan_put(plan, HEX_PREFIX, BUSY_BYTE);
	}
	plan_put(plan, byte, busy);
}

static void put(struct plan *plan, int byte)
{
	put_timed(plan, (uint8_t)byte, BUSY_BYTE);
}

static void put_attention(struct plan *plan, int what)
{
	/* A 1EH just before would make the match come a byte early. A delay of 0 does nothing. */
	if (plan->bus.after_1e) {
		put(plan, DELAY);
		put(plan, 0);
	}
	for (int i = 0; i < 3; i++)
		put(plan, ATTENTION);
	put(plan, what);
}

void k612_select(struct plan *plan, int address)
{
	if (plan->bus.selected != address)
		put_attention(plan, address);
	plan->bus.selected = address;
}

void k612_stop(struct plan *plan)
{
	put_attention(plan, STOP);
	/* A unit that was running a macro may have missed the select before this. */
	plan->bus.selected = ADDRESS_UNKNOWN;
}

void k612_reset(struct plan *plan)
{
	put_timed(plan, RESET, BUSY_RESET);
}

void k612_toggle_display(struct plan *plan)
{
	put(plan, TOGGLE_DISPLAY);
}

void k612_column(struct plan *plan, int x)
{
	put(plan, COLUMN);
	put(plan, x);
}

/* How many of the bytes one command can carry without a third 1EH in a row. */
static int safe_length(const uint8_t *bytes, int count)
{
	int length = 0, row = 0;

	while (length < min_int(count, GRAPHIC_MAX)) {
		row = bytes[length] == ATTENTION ? row + 1 : 0;
		if (row == 3)
			break;
		length++;
	}
	/* The length byte stands right before the data, and counts too. */
	if (length == ATTENTION && bytes[0] == ATTENTION && bytes[1] == ATTENTION)
		length--;
	return length;
}

void k612_graphic(struct plan *plan, const uint8_t *bytes, int count)
{
	while (count > 0) {
		int length = safe_length(bytes, count);

		put(plan, GRAPHIC);
		put(plan, length);
		for (int i = 0; i < length; i++)
			put(plan, bytes[i]);
		bytes += length;
		count -= length;
	}
}
