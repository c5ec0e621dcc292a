/* Inside the K610 emulator: k610.c parses, and the commands are in the k610_*.c files beside it. */
#ifndef PROTO_EMU_K610_H
#define PROTO_EMU_K610_H

#include "proto/emu/chip.h"

enum { K610_MACROS = 8, K610_MACRO_SPACE = 480, K610_SCROLL_MAX = 256 };

/* Takes one byte of the data after a command, and returns its busy time. */
typedef int k610_data_fn(struct chip *chip, uint8_t byte);

struct k610_command {
	uint8_t first, last; /* the codes that it covers */
	int arguments;
	/* args[0] is the code. Returns the busy time of the last byte, in microseconds. */
	int (*obey)(struct chip *chip, const uint8_t *args);
};

struct k610_font {
	int width, height, spacing;
	bool proportional, cyrillic;
};

struct k610_window {
	struct rect area;
	bool shown;
	uint8_t mode, pattern_option, flash_speed, wipe_speed;
	uint8_t pattern[32];
	int flashes; /* 0xFF for ever */
	nsec flash_start;
	int wipe; /* -1 for none */
	nsec wipe_start;
};

struct k610_scroll {
	bool active;
	uint8_t mode, repeats, speed;
	uint8_t text[K610_SCROLL_MAX];
	int length;
	struct k610_font font;
	int moved; /* pixels, up to `since` */
	nsec since;
};

struct k610 {
	struct {
		uint8_t macros[K610_MACROS][255];
		uint8_t macro_lengths[K610_MACROS];
		bool locked, keys;
		uint8_t comms; /* the port's direction is chip->port.setting */
	} eeprom;

	struct {
		struct {
			int at, length;
			uint8_t bytes[32 + 2];
		} packet;
		struct hex_decoder hex;
		bool binary;
		uint8_t sum;
		bool escaped;
		const struct k610_command *command;
		uint8_t args[8];
		int have;
		k610_data_fn *data; /* takes the bytes after the arguments, while it is set */
		int data_at, data_length;
		int macro, macro_at;
		int x, y;
		bool cursor_lost, testing;
		uint8_t mode;
		struct k610_font font;

		bool reports_port;
		int window;
		struct k610_window windows[2];
		struct k610_scroll scroll;
	} v;
};

/* Each ends with a NULL handler. */
extern const struct k610_command k610_plain_commands[], k610_escapes[];
extern const struct k610_command k610_a4_commands[], k610_a4_escapes[], k610_a7_escapes[];

static inline bool k610_is_a4(const struct chip *chip)
{
	return chip->type == &k610a4_chip;
}

/* k610_draw.c */
void k610_emu_reset(struct chip *chip);
bool k610_emu_area(struct chip *chip, const uint8_t *corners, struct rect *area);
bool k610_emu_cursor_known(struct chip *chip);
void k610_emu_glyph(struct bitmap *bitmap, const struct k610_font *font, uint8_t byte, int x, int y,
		    enum blend with);

/* k610_a4.c */
int k610_emu_run_macro(struct chip *chip, const uint8_t *args);
void k610_emu_press(struct chip *chip, uint8_t code);
void k610_emu_input(struct chip *chip, uint8_t before);

/* k610_a7.c */
void k610_emu_reset_windows(struct chip *chip);
void k610_emu_draw_windows(struct chip *chip, struct bitmap *glass);

#endif
