/* A scan on the simulated clock, with an emulated sign on the cable and perhaps a watcher. */
#ifndef TESTS_UNIT_CABLE_H
#define TESTS_UNIT_CABLE_H

#include "daemon/service/scan.h"
#include "proto/emu/emu.h"

enum { CABLE_SENT_MAX = 1 << 14, CABLE_SAID_MAX = 8192 };

struct cable_options {
	struct emu_options sign; /* with no model, nothing is connected */
	bool no_return, looped;
	bool unchecked;	   /* the adapter does not report parity and framing errors */
	bool watched;	   /* somebody reads the glass, and answers truly */
	const char *typed; /* or somebody types these lines, whatever it shows */
	bool slow_76800;   /* as on a 16550, which gives 57600 baud for it */
};

struct sent {
	struct uart_format format;
	uint8_t byte;
	nsec at;
};

extern struct cable {
	struct cable_options options;
	struct emu *emu;
	nsec now;
	struct scan scan;
	struct error error;
	char said[CABLE_SAID_MAX];
	size_t sent_count, sent_unasked; /* the second is the count at the first question */
	struct sent sent[CABLE_SENT_MAX];
} cable;

/* The sign was switched on long ago. */
void cable_open(struct cable_options options);
void cable_close(void);

/* Hands the sign a stream at its own setting, as another program might have. */
void cable_feed(const void *bytes, size_t size);

/* Whether the text can be read on a module's top line. */
bool cable_shows(int module, const char *text);

#endif
