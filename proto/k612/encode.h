/* K612 commands as wire bytes. No data can come out as an address select. */
#ifndef PROTO_K612_ENCODE_H
#define PROTO_K612_ENCODE_H

#include "proto/op.h"

enum {
	K612_RESET = 0x10,
	K612_TOGGLE_SCROLL = 0x11,
	K612_TOGGLE_DIRECTION = 0x12,
	K612_TOGGLE_DISPLAY = 0x13,
	K612_TOGGLE_INVERT = 0x14,
	K612_COLUMN = 0x15,
	K612_CLEAR_BUFFER = 0x18,
	K612_EFFECT = 0x1A,
	K612_DELAY = 0x1D,
	K612_ATTENTION = 0x1E, /* three of these reach every module, even from inside data */
	K612_NO_CHARACTER_DELAY = 0x10, /* an effect */
	K612_CLEAR_MACROS = 0xFE,	/* these two follow the three */
	K612_STOP = 0xFF,
};

enum { K612_BUSY = 300, K612_BUSY_RESET = 500 }; /* microseconds */

extern const struct op k612_ops[];

/* A third 1EH in a row sets plan->refused. */
void k612_put(struct plan *plan, int byte, unsigned busy);
void k612_attention(struct plan *plan, int what, unsigned busy);
void k612_select(struct plan *plan, int address);
void k612_cut(struct plan *plan);
void k612_graphic(struct plan *plan, const uint8_t *bytes, int count);

/* Wire bytes for it. */
int k612_size(const struct plan *plan, uint8_t byte);

/* The byte for a character that is surely there; or else UNKNOWN. */
int k612_character(int32_t code);

#endif
