/* 7806 commands as serial bytes. */
#ifndef PROTO_GU7806_ENCODE_H
#define PROTO_GU7806_ENCODE_H

#include "proto/plan.h"
#include "proto/shadow.h"

/* 0FH, FEH and FFH are commands on a serial line, and the sheets give no way to escape them. */
bool gu7806_can_send(int byte);
bool gu7806_can_send_x(int x);

/* These three are LCD commands, which end graphic mode. */
void gu7806_clear_display(struct plan *plan);
void gu7806_display(struct plan *plan, bool on);
void gu7806_luminance(struct plan *plan, int quarters);

/* Corners and data must be sendable. */
void gu7806_clear_area(struct plan *plan, const struct model *model, struct rect area);
void gu7806_image(struct plan *plan, const struct model *model, const struct run *run);

#endif
