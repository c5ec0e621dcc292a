/* Text that is recognised in a picture, and sent as a byte for each letter instead of six. */
#ifndef PROTO_K612_SIGHT_H
#define PROTO_K612_SIGHT_H

#include "proto/shadow.h"

/* Draws all of the goal, for a module that has just been reset. */
void k612_draw_by_sight(struct plan *plan, struct shadow *shadow, const struct goal *goal);

#endif
