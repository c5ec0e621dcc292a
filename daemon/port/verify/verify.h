/*
 * The return wire: proof that the modules got what was sent, replies to commands, and keys.
 *
 * verify.c decides how far the wire is trusted. It gets its verdicts from the family's kind of
 * proof (checksum.c, cursor.c or echo.c) and from packets.c; question.c matches replies to what was
 * asked, and tells them from keys.
 *
 *   state     a pass   MISSES_MAX failures in a row, or silence from the start   any byte
 *   UNTRIED   GOOD     SILENT if it has ever passed or is required, else ABSENT
 *   GOOD      GOOD     SILENT
 *   ABSENT                                                                       UNTRIED
 *   SILENT                                                                       UNTRIED
 */
#ifndef DAEMON_PORT_VERIFY_VERIFY_H
#define DAEMON_PORT_VERIFY_VERIFY_H

#include "daemon/port/verify/parts.h"

/* A line that has been busy for this long has no time to spare, and no steady beat to disturb. */
#define FLAT_OUT (2 * SEC)

enum verify { VERIFY_AUTO, VERIFY_ON, VERIFY_OFF };

enum wire_state {
	WIRE_UNTRIED,
	WIRE_GOOD,
	WIRE_ABSENT, /* it has never answered, and need not */
	WIRE_SILENT, /* it ought to answer, and does not */
};

/* Why a wire has been given up. */
enum symptom { SYMPTOM_NONE, SYMPTOM_SILENCE, SYMPTOM_GARBAGE };

/* What the verifier asks of its line. */
struct verifier_hooks {
	/* Gives up the plan and all that is known, to start again no sooner than `from`. It calls
	 * verifier_restart(). */
	void (*recover)(void *line, nsec from);
	/* The plan has to go out again from that step. */
	void (*resend)(void *line, size_t step);
	/* The reply to a command; `bytes` is NULL if none came. */
	void (*replied)(void *line, const uint8_t *bytes, size_t size);
	bool (*has_keys)(void *line);
	bool (*is_key)(void *line, uint8_t byte);
	/* A byte that was not asked for. */
	void (*heard)(void *line, uint8_t byte);
};

struct verifier {
	enum verify setting;
	const struct verifier_hooks *hooks;
	void *line;

	/* From verifier_attach(). */
	struct plan *plan;
	const struct family *family;
	unsigned quirks;
	const struct proof_type *proof;
	nsec delay; /* that the link and the known modules add to a reply; the line sets it */

	enum wire_state state;
	enum symptom symptom; /* it stays until the next pass */
	bool heard; /* anything but a key, since the wire was last known to be good or bad */
	nsec heard_at;
	bool answered; /* something with the form of an answer has ever come */
	bool proven;   /* it has ever passed */
	bool lost;     /* it has gone silent, and has not passed since */
	int misses;    /* in a row */
	uint64_t failures;
	nsec tried_at, retry_at, back_off; /* for giving a wire that is heard again another try */
	int likely; /* answers in a row that look right, since the last try */
	bool deaf;  /* nothing has been sent since the restart, so what comes in is of the past */
	nsec quiet_at; /* by then, all that has been sent has had its reply */

	uint64_t drawn;	    /* counts writes, other than padding and questions */
	uint64_t confirmed; /* its value at the end of what the last pass has covered */
	bool unsettled; /* padding has not yet been followed by the question that is not judged */
	bool holding;	/* after a fault, nothing is drawn until the module has spoken */
	int pads_sent, pads_owed; /* meanwhile */

	nsec unproven_since, probe_at; /* or NEVER */
	bool own_plan;		       /* the plan in flight is only a question */
	size_t counted;		       /* its steps that the proof has been shown */
	nsec obeyed_at;		       /* when the modules will have done all that has been sent */

	struct question question;
	struct packets packets;
	struct checksum checksum;
	struct cursor cursor;
	struct echoes echoes;
};

void verifier_init(struct verifier *v, enum verify setting, const struct verifier_hooks *hooks,
		   void *line);
void verifier_attach(struct verifier *v, struct plan *plan, const struct model *model);

/* The line will start afresh at that time. */
void verifier_restart(struct verifier *v, nsec resume_at);

/* What goes out, and what comes in. */

void verifier_new_plan(struct verifier *v);

/* The first `sent` steps have been written, and will have arrived and been obeyed by those times.
 */
void verifier_sent(struct verifier *v, size_t sent, nsec now, nsec arrived_at, nsec obeyed_at);
void verifier_plan_sent(struct verifier *v);
void verifier_hear(struct verifier *v, uint8_t byte, nsec now);

/* Deals with what is overdue, and returns the next deadline. */
nsec verifier_run(struct verifier *v, nsec now);

bool verifier_is_on(const struct verifier *v);
bool verifier_is_listening(const struct verifier *v);
bool verifier_awaits_acks(const struct verifier *v);

/* Whether nothing may be sent until the question after the padding has had its time. */
bool verifier_holds(const struct verifier *v);

/* Whether a picture may count as shown, if `drawn` had this value when it had gone out. */
bool verifier_vouches(const struct verifier *v, uint64_t drawn);

/* Whether a module that loses its settings is sure to fail a check. */
bool verifier_sees_power_loss(const struct verifier *v);

/* Whether zeros should go as hex digits, on a line that has been busy for that long. */
bool verifier_spells_zeros(const struct verifier *v, nsec busy_for);

/* Questions. */

/* These fill an empty plan: with padding and a first question; with a question. */
void verifier_sync(struct verifier *v, struct shadow *shadow, nsec now);
void verifier_query(struct verifier *v, struct shadow *shadow, nsec now);

/* `direct` if an admin has taken the first module over. */
nsec verifier_query_due(const struct verifier *v, bool idle, bool direct);

/* Whether the line has been at rest, and drawing now would hide a loss of power meanwhile. */
bool verifier_asks_first(const struct verifier *v, bool direct, nsec now);

/* Asks soon, even of a wire that has been found absent. */
void verifier_probe(struct verifier *v, nsec now);

/* The plan is a command's, and this many bytes will come back. */
void verifier_expect_reply(struct verifier *v, size_t wanted, bool vague);

/* For the verifier's parts. */

bool verifier_is_trusted(const struct verifier *v);
bool verifier_has_given_up(const struct verifier *v);

/* How long a reply may take, beyond its own bytes. */
nsec verifier_patience(const struct verifier *v);

void verifier_pass(struct verifier *v, uint64_t drawn);
void verifier_fail(struct verifier *v, bool silence, nsec now);
void verifier_unanswered(struct verifier *v, nsec now);
void verifier_give_up(struct verifier *v, nsec now);

/* An answer, or the lack of one, on a wire that has been given up. */
void verifier_weigh(struct verifier *v, bool likely);
void verifier_try_again(struct verifier *v, nsec now);

#endif
