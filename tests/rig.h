/* The real line, pacer and planner, with an emulator at the far end, on a simulated clock. */
#ifndef TESTS_RIG_H
#define TESTS_RIG_H

#include "daemon/port/line.h"
#include "proto/emu/emu.h"

#define GU128X32F "GU128x32F-7806AC"
#define GU280X16G "GU280x16G-7806A"
#define K610A4 "GU128x32D-K610A4"
#define K610A7 "GU112x16G-K610A7"
#define K612C5 "GU128x8T-K612C5"

enum { RIG_LOG_MAX = 1 << 16 };

struct rig_module {
	struct module module;
	struct bitmap *frame;
	int brightness;
	bool power;
	int urgency;
	struct lettering lettering;
	nsec shown_at;
	char keys[64]; /* heard, as "03 13 " */
};

struct rig_options {
	const char *model;
	struct comms comms; /* a baud of 0 is the model's default */
	int modules; /* 0 for one at address 0; otherwise a chain from `first_address`, or from 1 */
	int first_address;
	unsigned readings;
	bool verify, no_return, keyed; /* the keys have the codes 3 and 5EH */
	int width, height;
	nsec jitter;   /* each write is late by up to this, and the pacer is told so */
	nsec lateness; /* so is each wake-up, and it is not */
};

struct rig {
	struct link link;
	struct rig_options options;
	struct emu *emu;
	nsec next, sent_until;
	uint64_t serial, wakes;
	uint64_t cut_after; /* if not 0, the link passes this many more bytes and fails */
	bool blocked;	    /* CTS is off */
	nsec deepest;	    /* the most that has waited to be sent */
	unsigned paths;
	nsec on_wire, in_module; /* the time that the bytes so far have needed */
	size_t logged;
	uint8_t log[RIG_LOG_MAX];
	int count;
	struct model model;
	struct rig_module modules[MODEL_ADDRESS_MAX];
	struct line line;
};

extern nsec rig_now;

struct rig *rig_create(struct rig_options options);
void rig_destroy(struct rig *rig);

/* As if the daemon had been killed, and started again. */
void rig_restart(struct rig *rig);

/* Draws text in a ROM font on the module's frame. */
void rig_letter(struct rig_module *module, int x, int y, enum rom_font font, const char *text);

/* After a change to a module's frame, brightness or power. */
void rig_touch(struct rig *rig, int module);

/* Gives it a frame of noise. */
void rig_scramble(struct rig *rig, int module);

/* Moves its frame left, with noise coming in. */
void rig_scroll(struct rig *rig, int module, int by);

void rig_run_for(struct rig *rig, nsec time);

/* Until every change has been delivered. */
void rig_settle(struct rig *rig);

/* The same, and until a repair that is under way is on the glass too. */
void rig_drain(struct rig *rig);

/* Whether the module's glass has its frame, brightness and power. */
bool rig_agrees(struct rig *rig, int module);

/* The bytes sent since the last call, as "1A 80". */
const char *rig_take_log(struct rig *rig);

void rig_seed(uint64_t seed);
int rig_random(int below);

#endif
