/* Whole commands as wire bytes, each with the time for which it keeps the module busy. */
#ifndef PROTO_PLAN_H
#define PROTO_PLAN_H

#include <stddef.h>

#include "proto/model.h"

/* The largest frame with every byte escaped, and room for the commands around it. */
enum { PLAN_MAX = 3 * MODEL_WIDTH_MAX * MODEL_HEIGHT_MAX / 8 };

enum { ADDRESS_UNKNOWN = -1 };

struct step {
	unsigned byte : 8;
	unsigned busy_us : 24;
};

/* What the bytes so far have done to the line as a whole. It outlives each plan. */
struct bus {
	struct wire wire;
	int selected;  /* the address that is listening */
	bool after_1e; /* the last decoded byte was 1EH */
};

struct plan {
	struct bus bus;
	size_t length;
	struct step steps[PLAN_MAX];
};

/* An empty plan, on a line of which nothing is known. */
void plan_init(struct plan *plan, const struct wire *wire);
void plan_put(struct plan *plan, uint8_t byte, unsigned busy_us);

/* How long the steps from `first` on will take. */
nsec plan_cost(const struct plan *plan, size_t first);

#endif
