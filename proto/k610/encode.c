#include "proto/k610/encode.h"

#include <assert.h>
#include <string.h>

enum {
	CURSOR = 0x10,
	CLEAR_AREA = 0x12,
	GRAPHIC = 0x18,
	RESET = 0x19,
	WRITE_MODE = 0x1A,
	ESCAPE = 0x1B,
	HEX_PREFIX = 0x60,
	DARKEST = 0xF8,
};

/* Microseconds. The sheets' figures leave out the scan period, which put() adds. */
enum { BUSY_BYTE = 50, BUSY_GRAPHIC = 250, BUSY_RESET = 500, BUSY_AREA = 1000 };
enum { BUSY_SCAN = 100, BUSY_CURSOR_ON = 50 };

enum { PACKET_START = 0x02, PACKET_END = 0x03, PACKET_PAYLOAD_MAX = 32, PACKET_FRAME = 4 };

static void put(struct plan *plan, int byte, unsigned busy)
{
	if (byte == HEX_PREFIX)
		plan_put(plan, HEX_PREFIX, BUSY_BYTE + BUSY_SCAN);
	plan_put(plan, (uint8_t)byte, busy + BUSY_SCAN);
}

static void put_pair(struct plan *plan, int first, int second)
{
	put(plan, first, BUSY_BYTE);
	put(plan, second, BUSY_BYTE);
}

void k610_reset(struct plan *plan)
{
	/* Whoever had the module before may have left the cursor on. */
	put(plan, RESET, BUSY_RESET + BUSY_CURSOR_ON);
}

void k610_hex_mode(struct plan *plan)
{
	put_pair(plan, ESCAPE, 'H');
}

void k610_write_mode(struct plan *plan, uint8_t mode)
{
	put_pair(plan, WRITE_MODE, mode);
}

void k610_brightness(struct plan *plan, int level)
{
	put_pair(plan, ESCAPE, DARKEST + level);
}

void k610_power(struct plan *plan, bool on)
{
	put_pair(plan, ESCAPE, on ? 'P' : 'F');
}

void k610_cursor(struct plan *plan, int x, int y)
{
	put(plan, CURSOR, BUSY_BYTE);
	put_pair(plan, x, y);
}

void k610_clear_area(struct plan *plan, struct rect area)
{
	put(plan, CLEAR_AREA, BUSY_BYTE);
	put_pair(plan, area.x, area.y);
	put(plan, area.x + area.w - 1, BUSY_BYTE);
	put(plan, area.y + area.h - 1, BUSY_BYTE + BUSY_AREA);
}

void k610_graphic(struct plan *plan, const uint8_t *bytes, int count)
{
	assert(count > 0 && count <= K610_GRAPHIC_MAX);
	put_pair(plan, GRAPHIC, count);
	for (int i = 0; i < count; i++)
		put(plan, bytes[i], BUSY_GRAPHIC);
}

void k610_packetise(struct plan *plan)
{
	size_t left = plan->length;
	size_t growth = (left + PACKET_PAYLOAD_MAX - 1) / PACKET_PAYLOAD_MAX * PACKET_FRAME;
	const struct step *from = plan->steps + growth;

	/* Moved up by what the frames will add, the payload stays ahead of the writing. */
	assert(left + growth <= PLAN_MAX);
	memmove(plan->steps + growth, plan->steps, left * sizeof(plan->steps[0]));
	plan->length = 0;
	while (left > 0) {
		size_t count = left < PACKET_PAYLOAD_MAX ? left : PACKET_PAYLOAD_MAX;
		unsigned sum = 0, busy = 0;

		plan_put(plan, PACKET_START, 0);
		plan_put(plan, (uint8_t)count, 0);
		for (size_t i = 0; i < count; i++, from++) {
			sum += from->byte;
			busy += from->busy_us;
			plan_put(plan, from->byte, 0);
		}
		plan_put(plan, (uint8_t)sum, 0);
		/* The module starts on a payload only when it has checked the packet. */
		plan_put(plan, PACKET_END, busy);
		left -= count;
	}
}
