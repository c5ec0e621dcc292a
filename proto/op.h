/* A datasheet command, as one record: its checks, its bytes, its listing and its docs come from it.
 */
#ifndef PROTO_OP_H
#define PROTO_OP_H

#include "base/error.h"
#include "proto/shadow.h"

enum { OP_ARGS_MAX = 8, OP_BYTES_MAX = 6, OP_DATA_MAX = 4096, OP_REPLY_MAX = 128, REQUIRED = -1 };

enum arg_kind {
	ARG_NUMBER,
	ARG_X, /* a number that lies on the glass */
	ARG_Y, /* or up to its max, if that is more */
	ARG_FLAG,
	ARG_CHOICE, /* its value is the index */
	/* An op has at most one of these. */
	ARG_BYTES, /* min to max of them */
	ARG_TEXT,  /* min to max characters */
	ARG_OPS,
	ARG_SCREEN,
};

struct arg {
	const char *name;
	enum arg_kind kind;
	int min, max;
	int fallback;  /* or REQUIRED */
	int at, shift; /* for op_fill(): the byte to which the value is added, and how far left */
	const char *const *choices;
};

enum op_flag {
	OP_DRAWS = 1 << 0, /* it changes the picture, or a mode that the planner relies on */
	OP_EEPROM = 1 << 1,
	OP_REPLIES = 1 << 2,
	OP_PARALLEL = 1 << 3, /* only on the parallel bus */
	OP_NO_MACRO = 1 << 4,
	OP_VAGUE_REPLY = 1 << 5, /* its length is not known */
	OP_NEEDS_BUSY = 1 << 6,	 /* it makes busy times unknown */
};

struct op_call {
	const struct op *op;
	int values[OP_ARGS_MAX];
	bool broadcast;
	size_t size; /* of whichever of the next three it has */
	uint8_t *bytes;
	int32_t *text;
	struct op_call *calls;
	struct goal *goal;
	bool cut; /* some of the screen's text is not in the goal */
};

/* What an encoder works with. It may fail only in ways that a trial on copies would have found. */
struct op_job {
	struct plan *plan;
	struct shadow *shadow;
	const struct op_call *call;
	struct error *error;
};

struct op {
	const char *name, *help;
	unsigned flags;
	unsigned needs; /* quirks of the model */
	bool (*encode)(const struct op_job *job);
	int length;
	uint8_t bytes[OP_BYTES_MAX];
	unsigned busy_us;	      /* of the last byte; 0 for the family's usual */
	struct arg args[OP_ARGS_MAX]; /* ends with a NULL name, unless it is full */
};

/* For an argument that op_fill() is to leave out. */
enum { NOWHERE = OP_BYTES_MAX };

/* Whether the model has it at all; the link is op_check()'s concern. */
static inline bool op_suits(const struct op *op, const struct model *model)
{
	return (op->needs & model->quirks) == op->needs;
}

/* The model's ops in turn: start with NULL. */
const struct op *op_next(const struct model *model, const struct op *op);
const struct op *op_find(const struct model *model, const char *name, struct error *error);

/* Whether the link can carry it. */
bool op_check(const struct op *op, const struct comms *comms, struct error *error);

/* Fills an empty plan with it. */
bool op_encode(const struct op_job *job);

void op_release(struct op_call *call);

/* For the families. */

/* The op's bytes with its arguments added in. */
void op_fill(const struct op_call *call, uint8_t bytes[OP_BYTES_MAX + 1]);

/* The first four values as corners. */
bool op_area(const struct op_job *job, struct rect *area);

/* Encodes the call's commands, or its screen, as the bytes of a macro. */
bool op_macro_body(const struct op_job *job, uint8_t body[255], int *length);

/* Notes a macro's size, unless those that we know of would no longer fit. */
bool op_macro_fits(const struct op_job *job, int number, int length, int space);

/* Always false. */
bool op_lacks_character(const struct op_job *job, size_t index);

#endif
