#include "proto/gu7806/encode.h"

#include <assert.h>

enum {
	CLEAR_DISPLAY = 0x01,
	DISPLAY_OFF = 0x08,
	DISPLAY_ON = 0x0C, /* and the cursor off */
	RS_LOW = 0x0F,
	INTERFACE_8_BIT = 0x30,
	AREA = 0xF1,
	READ_DATA = 0xFE,
	READ_CURSOR = 0xFF,
};

/* Microseconds. */
enum { BUSY_BYTE = 40, BUSY_CONTROL = 50, BUSY_CLEAR = 150, BUSY_GRAPHIC = 250, BUSY_AREA = 500 };
enum { BUSY_CURSOR_ON = 20 };

bool gu7806_can_send(int byte)
{
	return byte != RS_LOW && byte != READ_DATA && byte != READ_CURSOR;
}

bool gu7806_can_send_x(int x)
{
	return gu7806_can_send(x & 0xFF);
}

static void put_data(struct plan *plan, int byte, unsigned busy)
{
	assert(gu7806_can_send(byte));
	plan_put(plan, (uint8_t)byte, busy);
}

/* The cursor is on from power-up, so every command allows for it. */
static void put_command(struct plan *plan, uint8_t command, unsigned busy)
{
	plan_put(plan, RS_LOW, BUSY_BYTE + BUSY_CURSOR_ON);
	plan_put(plan, command, busy + BUSY_CURSOR_ON);
}

void gu7806_clear_display(struct plan *plan)
{
	put_command(plan, CLEAR_DISPLAY, BUSY_CLEAR);
}

void gu7806_display(struct plan *plan, bool on)
{
	put_command(plan, on ? DISPLAY_ON : DISPLAY_OFF, BUSY_CONTROL);
}

void gu7806_luminance(struct plan *plan, int quarters)
{
	put_command(plan, INTERFACE_8_BIT, BUSY_BYTE);
	put_data(plan, 4 - quarters, BUSY_BYTE + BUSY_CURSOR_ON);
}

static void put_point(struct plan *plan, const struct model *model, int x, int y)
{
	if (model->quirks & MODEL_WIDE_X)
		put_data(plan, x >> 8, BUSY_BYTE);
	put_data(plan, x & 0xFF, BUSY_BYTE);
	put_data(plan, y, BUSY_BYTE);
}

static void put_area(struct plan *plan, const struct model *model, struct rect area, char letter)
{
	put_command(plan, AREA, BUSY_BYTE);
	put_point(plan, model, area.x, area.y);
	put_point(plan, model, area.x + area.w - 1, area.y + area.h - 1);
	put_data(plan, letter, BUSY_BYTE + BUSY_AREA);
}

void gu7806_clear_area(struct plan *plan, const struct model *model, struct rect area)
{
	put_area(plan, model, area, 'C');
}

void gu7806_image(struct plan *plan, const struct model *model, const struct run *run)
{
	/*
	 * The two sheets disagree on which way 'V' and 'v' move, but one band has only one way to
	 * go. The 128x32 sheet calls 'V' the fastest.
	 */
	assert(run->rows <= 8);
	put_area(plan, model, (struct rect){run->x, run->y, run->width, run->rows}, 'V');
	for (int i = 0; i < run->width; i++)
		put_data(plan, run->bytes[i], BUSY_GRAPHIC);
}
