/* ioctl() as spidev, i2c-dev and a GPIO chip would answer it, with an emulated module behind them.
 */
#ifndef TESTS_KERNEL_H
#define TESTS_KERNEL_H

#include "proto/emu/emu.h"

/* How the module is wired to the chip. Its D0 to D7 are lines 0 to 7. */
enum { PIN_RS = 10, PIN_STROBE, PIN_READ, PIN_BUSY, PIN_RESET, PINS };

extern struct kernel {
	struct emu *emu;
	bool falling_edge, lsb_first, i80; /* the module's jumpers */
	bool fast_spi;			   /* it can keep up with more than 100 kHz */
	bool stuck_busy;
	int refusals; /* I2C bytes that will not be acknowledged */
	int resets, busy_reads;
	unsigned speed;
} kernel;

/* Hold it to touch the emulator while a link is open. */
void kernel_lock(void);
void kernel_unlock(void);

#endif
