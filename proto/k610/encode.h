/* K610 commands as wire bytes, for a module in hex mode. */
#ifndef PROTO_K610_ENCODE_H
#define PROTO_K610_ENCODE_H

#include "proto/bitmap.h"
#include "proto/plan.h"

enum { K610_VERTICAL_BYTES = 0x80, K610_GRAPHIC_MAX = 255 };

void k610_reset(struct plan *plan);
void k610_hex_mode(struct plan *plan);
void k610_write_mode(struct plan *plan, uint8_t mode);
void k610_brightness(struct plan *plan, int level);
void k610_power(struct plan *plan, bool on);
void k610_cursor(struct plan *plan, int x, int y);
void k610_clear_area(struct plan *plan, struct rect area);
void k610_graphic(struct plan *plan, const uint8_t *bytes, int count);

/* Rewrites the whole plan as packets. */
void k610_packetise(struct plan *plan);

#endif
