/* K610 commands as wire bytes. Busy times are the sheets', in microseconds. */
#ifndef PROTO_K610_ENCODE_H
#define PROTO_K610_ENCODE_H

#include "proto/op.h"

enum {
	K610_CURSOR = 0x10,
	K610_FILL = 0x11,
	K610_CLEAR = 0x12,
	K610_INVERT = 0x13,
	K610_SET_PIXEL = 0x16,
	K610_CLEAR_PIXEL = 0x17,
	K610_GRAPHIC = 0x18,
	K610_RESET = 0x19,
	K610_WRITE_MODE = 0x1A,
	K610_ESCAPE = 0x1B,
	K610_FONT_5X7 = 0x1D,
};

/* After K610_ESCAPE. */
enum {
	K610_WINDOW_1 = 0x80,
	K610_WINDOW_DEFINE = 0x82,
	K610_WINDOW_KILL = 0x85,
	K610_SCROLL_TEXT = 0x90,
	K610_SCROLL_SPEED = 0x91,
	K610_EXTENDED_FONT = 0x98,
	K610_DARKEST = 0xF8,
};

enum { K610_BUSY = 50, K610_BUSY_GRAPHIC = 250, K610_BUSY_RESET = 500, K610_BUSY_AREA = 1050 };
enum { K610_BUSY_CURSOR_ON = 50, K610_SCROLL_HERTZ = 35 };

extern const struct op k610_ops[];

void k610_note_reset(struct notes *notes);

void k610_put(struct plan *plan, int byte, unsigned busy);

/* The last byte takes `busy`, and the others the usual time. */
void k610_put_all(struct plan *plan, const uint8_t *bytes, size_t count, unsigned busy);

#define K610_SEND(plan, busy, ...)                                                                 \
	k610_put_all(plan, (const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__}), \
		     busy)

/* `font_command` selects the font that is in use already, and serves to let time pass. */
void k610_letter(struct plan *plan, int byte, unsigned busy, int font_command);

void k610_graphic(struct plan *plan, const uint8_t *bytes, size_t count);
void k610_checksum(struct plan *plan, const struct model *model);

/* The text of a scroll, and its end. */
void k610_scroll_text(struct plan *plan, const uint8_t *bytes, size_t count);

/* Rewrites the whole plan as packets, in packet mode. */
void k610_seal(struct plan *plan);

/* The byte for a character that is surely there; or else UNKNOWN. */
int k610_character(int32_t code);
int k610_cyrillic(int32_t code);

#endif
