/* The model table. What differs between models is a field or a quirk bit here, and nowhere else. */
#ifndef PROTO_MODEL_H
#define PROTO_MODEL_H

#include <stdbool.h>

#include "base/clock.h"

enum {
	MODEL_WIDTH_MAX = 512,
	MODEL_HEIGHT_MAX = 64,
	MODEL_BUFFER_MAX = 256,
	MODEL_BAUDS_MAX = 4,
	MODEL_ADDRESS_MAX = 31,
};

enum model_quirk {
	MODEL_PARITY = 1 << 0,		 /* offers even parity */
	MODEL_CHAIN = 1 << 1,		 /* has an address, and shares a line */
	MODEL_WEB = 1 << 2,		 /* can be set to WEB mode */
	MODEL_PACKETS = 1 << 3,		 /* can be set to packet mode */
	MODEL_HORIZONTAL_BYTES = 1 << 4, /* resets to horizontal graphic bytes */
	MODEL_BINARY_MODE = 1 << 5,	 /* hex mode can be off, and a reset may leave it so */
	MODEL_WIDE_X = 1 << 6,		 /* x takes two bytes */
};

struct model {
	const char *name;
	const struct family *family;
	int width, height;
	int bauds[MODEL_BAUDS_MAX + 1]; /* ends with 0 */
	int default_baud;
	int buffer; /* bytes that can wait while the module is busy */
	int levels; /* steps of brightness above dark */
	unsigned quirks;
};

enum wire_mode { MODE_STD, MODE_WEB, MODE_PACKET };

/* How the modules on one line have been set up. */
struct wire {
	int baud;
	bool even_parity;
	bool rtscts;
	enum wire_mode mode;
};

extern const struct model models[]; /* ends with a NULL name */

/* In any letter case; NULL if there is none. */
const struct model *model_find(const char *name);
bool model_has_baud(const struct model *model, int baud);

/* The step, from 0 for dark to `levels`, for a brightness of 0 to 100. Only 0 is dark. */
int model_level(const struct model *model, int percent);

nsec wire_byte_time(const struct wire *wire);

#endif
