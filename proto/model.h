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
	MODEL_EEPROM = 1 << 7,		 /* a K610 with macros, stored settings and an I/O port */
	MODEL_WINDOWS = 1 << 8,	   /* a K610 with windows, and replies that start with a letter */
	MODEL_MORE_FONTS = 1 << 9, /* a 7806 with more fonts, line modes and a flickerless mode */
	MODEL_SPI = 1 << 10,
	MODEL_SPI_JUMPERS = 1 << 11, /* the clock edge and the bit order can be chosen */
	MODEL_I2C = 1 << 12,
	MODEL_PARALLEL = 1 << 13,
	MODEL_SHIFTS = 1 << 14, /* it can move the whole glass sideways */
};

struct model {
	const char *name;
	const struct family *family;
	int width, height;
	int most_width, most_height;	/* of a sibling that speaks the same language */
	int bauds[MODEL_BAUDS_MAX + 1]; /* ends with 0 */
	int default_baud;
	int buffer;	  /* bytes that can wait while the module is busy */
	int levels;	  /* steps of brightness above dark */
	int character_us; /* busy time */
	unsigned fonts;	  /* a bit for each enum rom_font that it has */
	unsigned quirks;
};

enum comms_mode { MODE_STD, MODE_WEB, MODE_PACKET };
enum carrier { CARRIER_SERIAL, CARRIER_SPI, CARRIER_I2C, CARRIER_BUS8, CARRIER_BUS4 };

/* What an owner has found out about a module, where the sheets leave it open. */
enum assumption {
	ASSUME_LITERAL = 1 << 0,
	ASSUME_KEEPS_GRAPHICS = 1 << 1,
	ASSUME_TEXT_KEEPS_ROW = 1 << 2,
	ASSUME_NO_ROM = 1 << 3,
	ASSUME_NO_SCROLL = 1 << 4,
};

extern const char *const assumption_names[]; /* in the order of the bits; ends with NULL */

/* How the modules on one line have been set up. */
struct comms {
	int baud; /* or the clock, in hertz */
	bool even_parity;
	bool rtscts; /* or, on another carrier, a busy line */
	enum comms_mode mode;
	enum carrier carrier;
	bool mute; /* nothing can come back */

	unsigned assumed;
};

extern const struct model models[]; /* ends with a NULL name */

/* In any letter case; NULL if there is none. */
const struct model *model_find(const char *name);
bool model_has_baud(const struct model *model, int baud);

/* The step, from 0 for dark to `levels`, for a brightness of 0 to 100. Only 0 is dark. */
int model_level(const struct model *model, int percent);

bool comms_equal(const struct comms *a, const struct comms *b);
nsec comms_byte_time(const struct comms *comms);

static inline bool comms_is_parallel(const struct comms *comms)
{
	return comms->carrier == CARRIER_BUS8 || comms->carrier == CARRIER_BUS4;
}

#endif
