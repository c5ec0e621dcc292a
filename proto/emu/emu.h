/*
 * An emulated line with one module on it, or a chain of them. It is written from the datasheets
 * and shares no table or constant with the encoders. It is stricter than a real module: whatever
 * the sheets do not promise is counted as a fault.
 */
#ifndef PROTO_EMU_EMU_H
#define PROTO_EMU_EMU_H

#include "base/clock.h"
#include "base/error.h"
#include "proto/bitmap.h"
#include "proto/emu/uart.h"

enum { EMU_MODULES_MAX = 31 };

/* Where the sheets allow two readings, a set bit picks the second. See emu_readings[]. */
enum emu_reading {
	READ_LITERAL = 1 << 0,
	READ_SWAPPED_V = 1 << 1,
	READ_KEEPS_GRAPHICS = 1 << 2,
	READ_DECODED_SUM = 1 << 3,
	READ_TEXT_BLANKS_ROW = 1 << 4,
	READ_RESET_RESTORES_HEX = 1 << 5,
	READ_LATE_FIRMWARE = 1 << 6,
	READ_FREE_BYSTANDERS = 1 << 7,
	READ_BOOT_MACRO = 1 << 8,
	READ_GRAPHIC_CURSOR = 1 << 9,
	/* These matter only while the host's speed or parity is not the module's. */
	READ_DROPS_BAD_FRAMES = 1 << 10,
	READ_EAGER_UART = 1 << 11,
	READ_EARLY_UART = 1 << 12,
};

struct emu_reading_name {
	unsigned bit;
	const char *name, *meaning;
};

extern const struct emu_reading_name emu_readings[]; /* ends with a NULL name */

struct emu_options {
	const char *model;
	int baud; /* 0 for the factory's */
	bool even_parity, web, packet;
	bool untimed; /* no busy times, so no overruns */
	unsigned readings;
	int module_count; /* 0 for one module, at address 0 */
	int addresses[EMU_MODULES_MAX];
	int widths[EMU_MODULES_MAX], height; /* of a sibling; 0 for the model's own */
	enum { EMU_ASYNC, EMU_SYNC, EMU_PARALLEL } interface;
};

enum emu_fault { FAULT_OVERRUN, FAULT_BAD_COMMAND, FAULT_UNDEFINED, FAULT_KINDS };

struct emu_report {
	uint64_t bytes;
	uint64_t faults[FAULT_KINDS];
	uint64_t eeprom_writes;
	char last_fault[160];
};

/* The pins of an A4's I/O port, or of a 7806's expansion port. */
struct emu_port {
	uint8_t setting, inputs, outputs;
	size_t sent_count;
	uint8_t sent[256];
};

struct glass {
	const struct bitmap *picture; /* retained while the display is off */
	int address;
	int brightness; /* percent */
	bool power;
};

/* The modules are switched on at `now`, and need their start-up time after it. */
struct emu *emu_create(const struct emu_options *options, nsec now, struct error *error);
void emu_destroy(struct emu *emu);

/* The readings that make a difference to this model. */
unsigned emu_model_readings(const char *model);
struct uart_format emu_format(const struct emu *emu);

/*
 * The host's UART starts with the modules' format. With another, each side gets what its receiver
 * makes of the other's bits. If the host `checks`, it reads a frame with an error as 00H, as Linux
 * does with INPCK; some USB adapters do not.
 */
void emu_set_host(struct emu *emu, struct uart_format format, bool checks, nsec now);

/*
 * A byte that the host handed to its UART some time between `earliest` and `latest`. It is an
 * overrun only if it would have been one at every such time.
 */
void emu_send(struct emu *emu, uint8_t byte, nsec earliest, nsec latest);
void emu_advance(struct emu *emu, nsec now);

/* When the modules will next act by themselves, or a reply will have arrived; or NEVER. */
nsec emu_next_event(const struct emu *emu);

/* The next time at which a reply can have arrived; or NEVER. */
nsec emu_next_reply(const struct emu *emu);

/* When the last byte so far will have crossed the line, and when it will have been obeyed. */
nsec emu_line_free(const struct emu *emu);
nsec emu_busy_until(const struct emu *emu);

/* Takes what has arrived at the host by `now`. */
size_t emu_receive(struct emu *emu, uint8_t *bytes, size_t size, nsec now);

/* The modules' busy output, as a host sees it on CTS. */
bool emu_clear_to_send(struct emu *emu, nsec now);

/* The MB line. */
bool emu_is_busy(struct emu *emu, nsec now);

/* One cycle on the parallel bus. In 4-bit mode, only the top half of the byte counts. */
void emu_strobe(struct emu *emu, bool rs, uint8_t byte, nsec now);
uint8_t emu_fetch(struct emu *emu, bool rs, nsec now);

/* The world outside. A key is pressed by its code; levels on a serial port are a byte received. */
void emu_press_key(struct emu *emu, uint8_t code, nsec now);
void emu_set_inputs(struct emu *emu, uint8_t levels, nsec now);
const struct emu_port *emu_port(const struct emu *emu);

/* Faults. After `skip` more bytes, the next has these bits flipped, or is lost if there are none.
 */
void emu_spoil(struct emu *emu, uint64_t skip, uint8_t bits);
void emu_power_cycle(struct emu *emu, nsec now);
void emu_power_cut(struct emu *emu, nsec now, nsec outage);

/* The end of a stream: a command left unfinished is a fault. */
void emu_finish(struct emu *emu);

int emu_module_count(const struct emu *emu);
struct glass emu_glass(struct emu *emu, int module);
const struct emu_report *emu_report(const struct emu *emu);
uint64_t emu_fault_count(const struct emu *emu);
void emu_fault(struct emu *emu, enum emu_fault kind, const char *format, ...) PRINTF_LIKE(3, 4);

#endif
