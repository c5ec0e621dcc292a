/* 7806 commands, for a serial line or the parallel bus. Busy times are in microseconds. */
#ifndef PROTO_GU7806_ENCODE_H
#define PROTO_GU7806_ENCODE_H

#include "proto/op.h"

enum {
	GU7806_CLEAR_DISPLAY = 0x01,
	GU7806_DISPLAY_OFF = 0x08,
	GU7806_DISPLAY_ON = 0x0C, /* and the cursor off */
	GU7806_DD_ADDRESS = 0x80,
	GU7806_CURSOR = 0xF0,
	GU7806_AREA = 0xF1,
	GU7806_FONT = 0xF2,
};

enum {
	GU7806_BUSY = 40,
	GU7806_BUSY_CONTROL = 50,
	GU7806_BUSY_CLEAR = 150,
	GU7806_BUSY_GRAPHIC = 250,
	GU7806_BUSY_AREA = 500, /* more, for its last byte */
};

extern const struct op gu7806_ops[];

/* 0FH, FEH and FFH are commands on a serial line, and the sheets give no way to escape them. */
bool gu7806_is_safe(const struct comms *comms, int byte);

static inline bool gu7806_can_send(const struct plan *plan, int byte)
{
	return gu7806_is_safe(&plan->state.comms, byte);
}

/* Of a coordinate, only the low byte can be one of those. */
static inline bool gu7806_can_place(const struct comms *comms, int x, int y)
{
	return gu7806_is_safe(comms, x & 0xFF) && gu7806_is_safe(comms, y);
}

/* Data that cannot be sent sets plan->refused. */
void gu7806_command(struct plan *plan, int command, unsigned busy);
void gu7806_data(struct plan *plan, int byte, unsigned busy);
void gu7806_read(struct plan *plan, bool cursor);

void gu7806_luminance(struct plan *plan, int quarters);
void gu7806_font(struct plan *plan, int letter);
void gu7806_cursor(struct plan *plan, const struct model *model, int x, int y);
void gu7806_area(struct plan *plan, const struct model *model, struct rect area, int letter);

/* The byte for a character that is surely in the katakana fonts; or else UNKNOWN. */
int gu7806_character(int32_t code);

#endif
