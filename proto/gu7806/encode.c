#include "proto/gu7806/encode.h"

#include <uchar.h>

enum {
	RS_LOW = 0x0F,
	INTERFACE_4_BIT = 0x20,
	INTERFACE_8_BIT = 0x30,
	READ_DATA = 0xFE,
	READ_CURSOR = 0xFF
};

/* The cursor is on from power-up, so every byte allows for it. */
enum { BUSY_CURSOR_ON = 20 };

static bool is_serial_command(int byte)
{
	return byte == RS_LOW || byte == READ_DATA || byte == READ_CURSOR;
}

bool gu7806_is_safe(const struct comms *comms, int byte)
{
	return !is_serial_command(byte) || comms_is_parallel(comms) ||
	       comms->assumed & ASSUME_LITERAL;
}

void gu7806_data(struct plan *plan, int byte, unsigned busy)
{
	if (!gu7806_can_send(plan, byte))
		plan->refused = byte;
	plan_put(plan, (uint8_t)byte, busy);
}

void gu7806_command(struct plan *plan, int command, unsigned busy)
{
	if (!comms_is_parallel(&plan->state.comms))
		plan_put(plan, RS_LOW, GU7806_BUSY + BUSY_CURSOR_ON);
	plan_put(plan, (uint8_t)command, busy + BUSY_CURSOR_ON)->flags = STEP_COMMAND;
}

void gu7806_read(struct plan *plan, bool cursor)
{
	struct step *step =
		plan_put(plan, cursor ? READ_CURSOR : READ_DATA, GU7806_BUSY + BUSY_CURSOR_ON);

	step->reads = 1;
	if (comms_is_parallel(&plan->state.comms))
		step->flags = STEP_FETCH | (cursor ? STEP_COMMAND : 0);
}

void gu7806_luminance(struct plan *plan, int quarters)
{
	gu7806_command(
		plan, plan->state.comms.carrier == CARRIER_BUS4 ? INTERFACE_4_BIT : INTERFACE_8_BIT,
		GU7806_BUSY);
	gu7806_data(plan, 4 - quarters, GU7806_BUSY + BUSY_CURSOR_ON);
}

void gu7806_font(struct plan *plan, int letter)
{
	gu7806_command(plan, GU7806_FONT, GU7806_BUSY);
	gu7806_data(plan, letter, GU7806_BUSY + BUSY_CURSOR_ON);
}

static void put_point(struct plan *plan, const struct model *model, int x, int y)
{
	if (model->quirks & MODEL_WIDE_X)
		gu7806_data(plan, x >> 8, GU7806_BUSY);
	gu7806_data(plan, x & 0xFF, GU7806_BUSY);
	gu7806_data(plan, y, GU7806_BUSY);
}

void gu7806_cursor(struct plan *plan, const struct model *model, int x, int y)
{
	gu7806_command(plan, GU7806_CURSOR, GU7806_BUSY);
	put_point(plan, model, x, y);
}

void gu7806_area(struct plan *plan, const struct model *model, struct rect area, int letter)
{
	gu7806_command(plan, GU7806_AREA, GU7806_BUSY);
	put_point(plan, model, area.x, area.y);
	put_point(plan, model, area.x + area.w - 1, area.y + area.h - 1);
	gu7806_data(plan, letter, GU7806_BUSY + GU7806_BUSY_AREA);
}

int gu7806_character(int32_t code)
{
	static const char32_t kana[] =
		U"。「」、・ヲァィゥェォャュョッーアイウエオカキクケコサシスセソ"
		U"タチツテトナニヌネノハヒフヘホマミムメモヤユヨラリルレロワン゛゜";

	if (code >= ' ' && code < '~' && code != '\\')
		return code;
	if (code == 0xA5 || code == 0x2192 || code == 0x2190)
		return code == 0xA5 ? 0x5C : code == 0x2192 ? 0x7E : 0x7F;
	if (code >= 0xFF61 && code <= 0xFF9F)
		return code - 0xFF61 + 0xA1;
	for (int i = 0; kana[i]; i++)
		if (kana[i] == (char32_t)code)
			return 0xA1 + i;
	return UNKNOWN;
}
