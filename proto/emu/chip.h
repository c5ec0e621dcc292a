/* One emulated module: a receive buffer and a clock here, and its language in the family's folder.
 */
#ifndef PROTO_EMU_CHIP_H
#define PROTO_EMU_CHIP_H

#include "proto/emu/emu.h"

enum { CHIP_BUFFER_MAX = 256 };

struct chip;

/* Times are in microseconds, as the sheets give them. */
struct chip_type {
	const char *model;
	int width, height;
	int bauds[5]; /* the factory's first; ends with 0 */
	int buffer;
	int start_up;
	bool has_parity, has_address, has_web, has_packets;
	bool echoes;
	unsigned readings;
	size_t state_size;

	void (*power_up)(struct chip *chip);
	/* What happens on receipt, busy or not. It calls chip_queue() for what is to wait. */
	void (*arrive)(struct chip *chip, uint8_t byte);
	/* Obeys one queued item, and returns the busy time. */
	int (*obey)(struct chip *chip, unsigned item);
	/* One step of what the module runs by itself while `running` is set. May be NULL. */
	int (*run)(struct chip *chip);
	/* Draws over the copy of RAM what is only on the glass, such as a cursor. May be NULL. */
	void (*overlay)(struct chip *chip, struct bitmap *glass);
	bool (*mid_command)(const struct chip *chip);

	/* The rest are NULL where the model lacks them. */
	int (*strobe)(struct chip *chip, bool rs, uint8_t byte);
	uint8_t (*fetch)(struct chip *chip, bool rs);
	void (*press)(struct chip *chip, uint8_t code);
	void (*input)(struct chip *chip, uint8_t before);
};

struct chip {
	const struct chip_type *type;
	const struct emu_options *options;
	struct emu *emu;
	int address;
	struct bitmap *ram, *glass;
	int brightness;
	bool power;
	bool running;
	bool animated; /* the glass changes with time alone */
	nsec now, ready_at, busy_until;
	struct {
		unsigned item;
		nsec arrived;
	} queue[CHIP_BUFFER_MAX];
	int head, queued;
	struct emu_port port;
	void *state;
};

extern const struct chip_type gu128x32f_chip, gu280x16g_chip, k610a4_chip, k610a7_chip, k612c5_chip;

bool chip_init(struct chip *chip, const struct chip_type *type, int width, int height);
void chip_release(struct chip *chip);
void chip_power_up(struct chip *chip, nsec now);
void chip_advance(struct chip *chip, nsec now);

/* When the chip will take its next item, or NEVER. */
nsec chip_next_step(const struct chip *chip);

/* For the families. */
void chip_queue(struct chip *chip, unsigned item);
void chip_reply(struct chip *chip, uint8_t byte);
void chip_wrote_eeprom(struct chip *chip);

static inline bool chip_reads(const struct chip *chip, enum emu_reading reading)
{
	return chip->options->readings & reading;
}

#define chip_bad(chip, ...) emu_fault((chip)->emu, FAULT_BAD_COMMAND, __VA_ARGS__)
#define chip_undefined(chip, ...) emu_fault((chip)->emu, FAULT_UNDEFINED, __VA_ARGS__)

/* Draws a stand-in for a ROM glyph over all of `area`. Code 0 is one that we cannot identify. */
void chip_draw_glyph(struct bitmap *bitmap, int32_t code, struct rect area, enum blend pen);

/* The 60H prefix of the K610 and K612. Feed it raw bytes; start it zeroed. */
struct hex_decoder {
	int pending, high;
};

/* The decoded byte, or -1 while there is none. */
int chip_decode_hex(struct chip *chip, struct hex_decoder *decoder, uint8_t byte);

#endif
