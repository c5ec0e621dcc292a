/* Whole commands as wire bytes, each with the time for which it keeps the module busy. */
#ifndef PROTO_PLAN_H
#define PROTO_PLAN_H

#include <stddef.h>

#include "proto/model.h"

/* Several times the largest frame, since a planner writes out its trials too. */
enum { PLAN_MAX = 8 * MODEL_WIDTH_MAX * MODEL_HEIGHT_MAX / 8 };

enum { UNKNOWN = -1 };

enum step_flag {
	STEP_ESCAPE = 1 << 0,  /* a prefix, which decoding drops */
	STEP_FRAME = 1 << 1,   /* part of a packet's frame */
	STEP_ACKED = 1 << 2,   /* the end of a packet */
	STEP_SUM = 1 << 3,     /* makes the module report its checksum, and clear it */
	STEP_BREAK = 1 << 4,   /* the plan may be given up after this */
	STEP_COMMAND = 1 << 5, /* parallel bus: RS is low */
	STEP_FETCH = 1 << 6,   /* parallel bus: a read cycle */
};

struct step {
	uint8_t byte;
	uint8_t flags;
	uint8_t reads; /* bytes that the module has for us after this one */
	uint8_t spelt; /* with STEP_ESCAPE: the byte that this last hex digit completes */
	uint32_t busy_us;
};

/* The planners' short cuts, noted so that tests can show that they have reached each. */
enum path {
	PATH_FILL = 1 << 0, /* these three are in the order of enum area_kind */
	PATH_CLEAR = 1 << 1,
	PATH_INVERT = 1 << 2,
	PATH_BRIDGE = 1 << 3,
	PATH_ANY_ROW = 1 << 4,
	PATH_ADVANCE = 1 << 5,
	PATH_LETTER = 1 << 6,
	PATH_SCROLL = 1 << 7,
	PATH_MARQUEE = 1 << 8,
	PATH_BROADCAST = 1 << 9,
};

/*
 * What is spaced out with longer forms of its bytes, on a line that is quicker than its module.
 * Unlike a pause in the writing, that is one which no jitter can shorten.
 */
enum spacing { SPACE_GRAPHICS = 1 << 0, SPACE_LETTERS = 1 << 1 };

/* What the bytes so far have done to the line as a whole. It outlives each plan. */
struct line_state {
	struct comms comms;
	bool synced;	   /* no module can be in the middle of a command */
	bool binary;	   /* 60H is not a prefix: hex mode is off, or the bytes are for a macro */
	bool spells_zeros; /* K610: 00H goes as hex digits */
	int selected;	   /* the address that is listening, or UNKNOWN */
	int marks;	   /* 1EH bytes in a row, just now */
	unsigned spacing;
	nsec backlog;	/* how long a byte that follows at once would wait in the module */
	nsec pause;	/* what is lost whenever the writing has to stop for the module */
	unsigned paths; /* here, so that a trial takes them back */
};

struct plan {
	struct line_state state;
	int chunk;   /* if not 0, commands carry at most this many columns, so as to break often */
	int refused; /* a byte that an encoder was given and cannot send safely, or UNKNOWN */
	size_t length;
	struct step steps[PLAN_MAX];
};

/* A place to go back to. */
struct plan_mark {
	struct line_state state;
	size_t length;
};

/* An empty plan, on a line of which nothing is known. */
void plan_init(struct plan *plan, const struct comms *comms);

/* Returns the step, for its flags to be set. */
struct step *plan_put(struct plan *plan, uint8_t byte, unsigned busy_us);

static inline struct step *plan_last(struct plan *plan)
{
	return &plan->steps[plan->length - 1];
}

static inline struct plan_mark plan_mark(const struct plan *plan)
{
	return (struct plan_mark){plan->state, plan->length};
}

/* How long the steps from `first` on will take. */
nsec plan_cost(const struct plan *plan, size_t first);

/* Takes back everything since the mark, and returns what it would have cost. */
nsec plan_rewind(struct plan *plan, struct plan_mark mark);

#endif
