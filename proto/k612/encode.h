/* K612 commands as wire bytes. No data can come out as an address select. */
#ifndef PROTO_K612_ENCODE_H
#define PROTO_K612_ENCODE_H

#include "proto/plan.h"

void k612_select(struct plan *plan, int address);
void k612_stop(struct plan *plan);
void k612_reset(struct plan *plan);
void k612_toggle_display(struct plan *plan);
void k612_column(struct plan *plan, int x);
void k612_graphic(struct plan *plan, const uint8_t *bytes, int count);

#endif
