/* The verifier's parts: what each keeps, and how it is called. */
#ifndef DAEMON_PORT_VERIFY_PARTS_H
#define DAEMON_PORT_VERIFY_PARTS_H

#include "proto/family.h"

struct verifier;

/* How long to wait for a second byte, when the first may have been a key. */
#define SECOND_BYTE_WAIT (40 * MSEC)

/* One kind of proof. Any of the functions may be NULL. */
struct proof_type {
	/* The line starts afresh, so what was under way is void. */
	void (*restart)(struct verifier *v);
	/* Padding has been planned. True to follow it with a question that is not judged. */
	bool (*sync)(struct verifier *v);
	void (*sent)(struct verifier *v, const struct step *step, nsec arrived_at);
	/* A plan that was more than padding has gone out. */
	void (*drawn)(struct verifier *v);

	/* For one that has to ask: whether that is a right answer; and that it has been taken. */
	bool (*is_right)(const struct verifier *v, uint8_t answer);
	void (*accept)(struct verifier *v, uint8_t answer);

	/* Each byte that comes unasked, and when the next is overdue. */
	void (*hear)(struct verifier *v, uint8_t byte, nsec now);
	nsec (*deadline)(const struct verifier *v);

	/* On a wire that has been given up: whether that could be a right answer; and a byte
	 * unasked. */
	bool (*is_likely)(struct verifier *v, uint8_t answer);
	void (*overhear)(struct verifier *v, uint8_t byte, nsec now);

	/* Whether a module that has lost its power, and been drawn on since, would still pass. */
	bool (*misses_power_loss)(const struct verifier *v);
};

extern const struct proof_type checksum_proof, cursor_proof, echo_proof;

/* The sheets do not say whether a checksum counts escapes, or a packet's frame. */
enum { SUM_RAW, SUM_DECODED, SUM_FRAMED, SUMS };

struct checksum {
	uint8_t running[SUMS], asked[SUMS];
	unsigned readings; /* a bit for each sum that has been right so far */
};

struct cursor {
	bool lasting; /* the last answer was the one that only a loss of power changes */
	bool stray;   /* a byte has come unasked */
};

/* More than a K612's line carries within the longest patience. */
enum { ECHOES_MAX = 8192 };

struct echoes {
	/* On a wire that has been given up: the two bytes of a question, and the last two heard. */
	uint16_t asked, heard;
	bool owed;
	size_t head, count;
	struct {
		uint8_t byte;
		nsec by;
		uint64_t proves; /* if it ends a plan, a value of verifier.drawn; or else 0 */
	} awaited[ECHOES_MAX];
};

/* question.c */

struct question {
	bool open, asked; /* planned; on the wire */
	bool for_command, vague, judged;
	bool tagged; /* the next byte is the value after a 'C' */
	size_t wanted, size;
	uint64_t proves; /* verifier.drawn, when it was planned */
	uint8_t bytes[OP_REPLY_MAX];
	nsec deadline;
};

void question_open(struct question *question, size_t wanted, bool judged);

/* False if the byte is no part of an answer. `is_value` tells whether a letter came before it. */
bool question_hear(struct verifier *v, uint8_t byte, bool is_value, nsec now);
void question_conclude(struct verifier *v, nsec now);

/* packets.c */

struct packets {
	bool answered;	 /* one ever has been */
	bool unfinished; /* the last byte that was sent did not end one */
	size_t start;	 /* the step at which the unanswered one starts */
	nsec ack_by;	 /* NEVER unless one is awaited */
	int tries;
	int filler; /* bytes to be sent before it goes again */
	uint64_t resends;
};

void packets_restart(struct packets *packets);
void packets_hear(struct verifier *v, uint8_t byte, nsec now);
void packets_resend(struct verifier *v, bool silence, nsec now);

/* For the line: what it has to send while `filler` is not 0. */
extern const struct step packets_filler;

/* One has been written, and arrives by then. Returns the time before which nothing may follow. */
nsec packets_filler_sent(struct packets *packets, nsec arrived_at);

#endif
