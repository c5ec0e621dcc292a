/* The return wire: proof that the modules got what was sent, replies to commands, and keys. */
#ifndef DAEMON_PORT_CHECK_H
#define DAEMON_PORT_CHECK_H

#include "proto/op.h"

struct line;

enum verify { VERIFY_AUTO, VERIFY_ON, VERIFY_OFF };

enum wire_state {
	WIRE_UNTRIED,
	WIRE_GOOD,
	WIRE_ABSENT, /* it has never answered, and need not */
	WIRE_SILENT, /* it ought to answer, and does not */
};

/* The sheets do not say whether a checksum counts escapes, or a packet's frame. */
enum { SUM_RAW, SUM_DECODED, SUM_FRAMED, SUMS };
enum { ECHO_MAX = 1024 };

struct check {
	enum verify verify;
	enum wire_state state;
	bool proven, acked; /* a check has ever been right; a packet has ever been answered */
	bool lost;	    /* it has gone silent, and no check has been right since */
	int misses;	    /* in a row */
	uint64_t failures, resends;
	nsec retry_at, back_off; /* for giving a wire that is heard again another try */
	nsec deaf_until;

	nsec unchecked_since, probe_at; /* or NEVER */
	bool own_plan;			/* the plan in flight is only a check */
	uint8_t sums[SUMS];
	unsigned readings; /* a bit for each sum that has been right so far */
	int baseline;	   /* PROOF_CURSOR's first answer */

	struct question {
		bool open, asked; /* planned; on the wire */
		bool for_command, vague, judged;
		size_t wanted, size;
		uint8_t sums[SUMS], bytes[OP_REPLY_MAX];
		nsec deadline;
	} question;
	bool tagged; /* the next byte is the value after a 'C' */

	/* Packets. */
	size_t counted,
		packet; /* steps that have been summed; where the unanswered packet starts */
	nsec ack_by;
	int tries, flush;

	size_t echo_head, echo_count, echo_run;
	struct {
		uint8_t byte;
		nsec by;
	} echoes[ECHO_MAX];
};

void check_init(struct check *check, enum verify verify);

/* For the line's own files. */

/* What comes in before `quiet_at` belongs to the past. */
void check_restart(struct check *check, nsec quiet_at);
void check_new_plan(struct check *check);

/* The steps up to line->sent have been written. */
void check_sent(struct line *line);
void check_plan_sent(struct line *line);
void check_flushed(struct line *line);
void check_hear(struct line *line, uint8_t byte, nsec now);

/* Deals with what is overdue, and returns the next deadline. */
nsec check_run(struct line *line, nsec now);

bool check_is_listening(const struct check *check);
bool check_awaits_acks(const struct line *line);
bool check_spells_zeros(const struct line *line, nsec now);

/* These fill an empty plan: with padding and a first question; with a question. */
void check_sync(struct line *line);
void check_query(struct line *line);
nsec check_query_due(const struct line *line, bool idle);

/* Asks soon, even of a wire that has been found absent. */
void check_probe(struct line *line, nsec now);

/* The plan is a batch of commands's, and this many bytes will come back. */
void check_ask(struct line *line, size_t wanted, bool vague);

#endif
