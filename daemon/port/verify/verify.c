/*
 * A wrong or missing answer makes the line start afresh. If that keeps happening, or nothing has
 * ever come back, the wire is given up and the modules are drawn on blind. Any byte that is heard
 * after that earns it another try, at growing intervals, so noise cannot keep a sign blinking.
 * Questions do not blink, so they go on meanwhile, and answers that look right cut the wait short.
 *
 * A fresh start waits until no reply to the past can still come. One that did would fail the next
 * check, and one fault would become many. For the same reason, a module that may have taken picture
 * data for a long command is padded until it answers, and only then drawn on.
 */
#include "daemon/port/verify/verify.h"

#include <string.h>

#include "base/arith.h"

/* A question follows this soon after the line falls idle, and this often while it is busy. */
#define ASK_WHEN_IDLE (40 * MSEC)
#define ASK_WHILE_BUSY (250 * MSEC)

/* Beyond the time that an answer should take. A USB adapter alone can hold it for 16 ms. */
#define PATIENCE (200 * MSEC)

/* Longer than between the steps of anything that should move smoothly. */
#define LONG_REST (250 * MSEC)

#define PROBE_EVERY (500 * MSEC)
#define PROBE_FOR (600 * SEC)
#define BACK_OFF_MAX (3600 * SEC)
#define BACK_OFF_LIKELY (30 * SEC)

enum { MISSES_MAX = 3, LIKELY_ENOUGH = 3 };

/* The padding before each question grows to this many times the usual. */
enum { PADDINGS_MAX = 4 };

static const struct proof_type *const proof_types[] = {
	[PROOF_CHECKSUM] = &checksum_proof,
	[PROOF_ECHO] = &echo_proof,
	[PROOF_CURSOR] = &cursor_proof,
};

void verifier_init(struct verifier *v, enum verify setting, const struct verifier_hooks *hooks,
		   void *line)
{
	/* The queue of echoes is large, and costs no memory until it is touched. */
	memset(v, 0, offsetof(struct verifier, echoes.awaited));
	v->setting = setting;
	v->hooks = hooks;
	v->line = line;
	v->back_off = SEC;
	v->unproven_since = v->probe_at = v->packets.ack_by = NEVER;
}

void verifier_attach(struct verifier *v, struct plan *plan, const struct model *model)
{
	v->plan = plan;
	v->family = model->family;
	v->quirks = model->quirks;
	v->proof = proof_types[model->family->proof];
}

static void restart_proof(struct verifier *v)
{
	if (v->proof->restart)
		v->proof->restart(v);
}

/* A module may be switched off for a while to be set up. After that, there is nobody to ask. */
static bool keeps_asking(const struct verifier *v, nsec now)
{
	return v->state == WIRE_SILENT ||
	       (v->state == WIRE_ABSENT && v->heard && now - v->heard_at < PROBE_FOR);
}

void verifier_restart(struct verifier *v, nsec resume_at)
{
	v->deaf = true;
	v->holding = false;
	v->pads_sent = 0;
	v->unproven_since = NEVER;
	v->probe_at = keeps_asking(v, resume_at) ? resume_at : NEVER;
	v->question.open = v->question.tagged = false;
	packets_restart(&v->packets);
	restart_proof(v);
}

static bool has_to_ask(const struct verifier *v)
{
	return v->proof->is_right != NULL;
}

static nsec proof_deadline(const struct verifier *v)
{
	return v->proof->deadline ? v->proof->deadline(v) : NEVER;
}

bool verifier_is_on(const struct verifier *v)
{
	return v->setting != VERIFY_OFF && !v->plan->state.comms.mute;
}

bool verifier_has_given_up(const struct verifier *v)
{
	return v->state == WIRE_ABSENT || v->state == WIRE_SILENT;
}

bool verifier_is_trusted(const struct verifier *v)
{
	return verifier_is_on(v) && !verifier_has_given_up(v);
}

/* An echo also passes through the modules of a chain that have not been configured. */
nsec verifier_patience(const struct verifier *v)
{
	int hops = v->quirks & MODEL_CHAIN ? MODEL_ADDRESS_MAX : 0;

	return PATIENCE + v->delay + hops * comms_byte_time(&v->plan->state.comms);
}

bool verifier_holds(const struct verifier *v)
{
	return v->holding && v->question.open && !v->question.for_command;
}

bool verifier_vouches(const struct verifier *v, uint64_t drawn)
{
	bool needs_proof = verifier_is_on(v) && (v->setting == VERIFY_ON || v->lost);

	return !needs_proof || (v->confirmed >= drawn && !v->lost);
}

bool verifier_sees_power_loss(const struct verifier *v)
{
	return v->state == WIRE_GOOD &&
	       !(v->proof->misses_power_loss && v->proof->misses_power_loss(v));
}

bool verifier_is_listening(const struct verifier *v)
{
	return v->question.open || v->packets.ack_by != NEVER || proof_deadline(v) != NEVER;
}

bool verifier_awaits_acks(const struct verifier *v)
{
	return v->plan->state.comms.mode == MODE_PACKET && verifier_is_trusted(v);
}

/* A sum is blind to a lost 00H, but not to its hex digits. A line that is flat out cannot spare
 * them. */
bool verifier_spells_zeros(const struct verifier *v, nsec busy_for)
{
	return verifier_is_trusted(v) && v->plan->state.comms.mode != MODE_PACKET &&
	       (v->setting == VERIFY_ON || (v->proven && busy_for < FLAT_OUT));
}

/* Verdicts. */

static void recover(struct verifier *v, nsec now)
{
	v->hooks->recover(v->line, later(now, v->quiet_at));
}

void verifier_pass(struct verifier *v, uint64_t drawn)
{
	v->state = WIRE_GOOD;
	v->symptom = SYMPTOM_NONE;
	v->confirmed = drawn;
	v->proven = true;
	v->lost = false;
	v->misses = 0;
	v->back_off = SEC;
	v->retry_at = 0;
}

void verifier_give_up(struct verifier *v, nsec now)
{
	v->state = v->proven || v->setting == VERIFY_ON ? WIRE_SILENT : WIRE_ABSENT;
	v->symptom = v->heard ? SYMPTOM_GARBAGE : SYMPTOM_SILENCE;
	v->lost = v->state == WIRE_SILENT;
	v->probe_at = keeps_asking(v, now) ? now + PROBE_EVERY : NEVER;
}

void verifier_fail(struct verifier *v, bool silence, nsec now)
{
	bool never_heard = silence && !v->answered;

	restart_proof(v);
	/* A cable that is pulled makes noise first, and is then silent. */
	if (v->misses++ == 0 && v->proven)
		v->heard = false;
	if (!never_heard) {
		v->failures++;
		recover(v, now);
		if (v->misses >= MISSES_MAX)
			verifier_give_up(v, now);
		else
			v->holding = v->proven && v->family->most_padding;
	} else if (has_to_ask(v) && v->misses == 1) {
		/* Most likely there is no wire. One more question settles it, with no blink. */
		v->probe_at = now;
	} else {
		verifier_give_up(v, now);
	}
}

void verifier_unanswered(struct verifier *v, nsec now)
{
	if (v->holding && v->pads_owed > 0) {
		v->plan->state.synced = false;
		return;
	}
	/* No command is that long, so another try would only take as long again. */
	if (v->holding)
		v->misses = MISSES_MAX - 1;
	verifier_fail(v, true, now);
}

void verifier_weigh(struct verifier *v, bool likely)
{
	v->likely = likely ? min_int(v->likely + 1, LIKELY_ENOUGH) : 0;
}

void verifier_try_again(struct verifier *v, nsec now)
{
	if (now < v->retry_at &&
	    (v->likely < LIKELY_ENOUGH || now < v->tried_at + BACK_OFF_LIKELY)) {
		v->probe_at = earlier(v->probe_at, now + PROBE_EVERY);
		return;
	}
	v->tried_at = now;
	v->likely = 0;
	v->state = WIRE_UNTRIED;
	v->misses = MISSES_MAX - 1;
	v->heard = false;
	v->retry_at = now + v->back_off;
	v->back_off = earlier(2 * v->back_off, BACK_OFF_MAX);
	recover(v, now);
}

/* Questions. */

void verifier_expect_reply(struct verifier *v, size_t wanted, bool vague)
{
	question_open(&v->question, wanted, false);
	v->question.for_command = true;
	v->question.vague = vague;
}

void verifier_query(struct verifier *v, struct shadow *shadow, nsec now)
{
	size_t first = v->plan->length, reads = 0;

	v->family->query(v->plan, shadow, v->unsettled && !v->holding);
	for (size_t i = first; i < v->plan->length; i++)
		reads += v->plan->steps[i].reads;
	if (reads > 0)
		question_open(&v->question, reads, !v->unsettled);
	v->question.proves = v->drawn;
	v->own_plan = true;
	if (!v->unsettled)
		v->unproven_since = NEVER;
	v->unsettled = false;
	v->probe_at = keeps_asking(v, now) ? now + PROBE_EVERY : NEVER;
}

/* Each round is twice the last, so that a long command costs few waits for an answer. */
static void pad_further(struct verifier *v, const struct model *model)
{
	int usual = v->family->padding(model);
	int more = min_int(v->pads_sent, (PADDINGS_MAX - 1) * usual);

	for (int i = 0; i < more; i++)
		v->family->pad(v->plan, model);
	v->pads_sent += usual + more;
	v->pads_owed = v->family->most_padding(model, &v->plan->state.comms) - v->pads_sent;
}

void verifier_sync(struct verifier *v, struct shadow *shadow, nsec now)
{
	v->unsettled = v->proof->sync && v->proof->sync(v) && verifier_is_trusted(v);
	if (v->holding)
		pad_further(v, shadow->model);
	family_sync(v->plan, shadow->model);
	v->own_plan = true;
	v->unproven_since = NEVER;
	/* One that is open is left to end, or its answer would be taken for the next one's. */
	if (v->unsettled && !v->question.open)
		verifier_query(v, shadow, now);
}

static bool may_ask(const struct verifier *v, bool direct)
{
	/* In direct mode the checksum is the admin's, and a question would end a test picture. */
	return verifier_is_on(v) && !v->question.open && !(direct && has_to_ask(v));
}

nsec verifier_query_due(const struct verifier *v, bool idle, bool direct)
{
	nsec due = v->probe_at;

	if (!may_ask(v, direct) || (direct && v->state == WIRE_ABSENT))
		return NEVER;
	if (v->unproven_since == NEVER)
		return due;
	due = earlier(due, v->unproven_since + ASK_WHILE_BUSY);
	return idle ? earlier(due, v->obeyed_at + ASK_WHEN_IDLE) : due;
}

bool verifier_asks_first(const struct verifier *v, bool direct, nsec now)
{
	return has_to_ask(v) && v->state == WIRE_GOOD && !verifier_sees_power_loss(v) &&
	       may_ask(v, direct) && now - v->obeyed_at >= LONG_REST;
}

void verifier_probe(struct verifier *v, nsec now)
{
	if (v->state == WIRE_ABSENT && has_to_ask(v))
		v->probe_at = now;
}

/* What goes out, and what comes in. */

void verifier_new_plan(struct verifier *v)
{
	v->counted = v->packets.start = 0;
	v->packets.tries = 0;
	v->own_plan = false;
}

void verifier_sent(struct verifier *v, size_t sent, nsec now, nsec arrived_at, nsec obeyed_at)
{
	v->deaf = false;
	v->obeyed_at = obeyed_at;
	v->quiet_at = (has_to_ask(v) ? obeyed_at : arrived_at) + verifier_patience(v);
	v->drawn += !v->own_plan;
	for (; v->counted < sent; v->counted++) {
		const struct step *step = &v->plan->steps[v->counted];

		v->question.asked |= step->reads > 0 || step->flags & STEP_SUM;
		if (v->proof->sent)
			v->proof->sent(v, step, arrived_at);
	}
	if (!v->own_plan && verifier_is_trusted(v) && has_to_ask(v))
		v->unproven_since = earlier(v->unproven_since, now);
	v->packets.unfinished = v->plan->state.comms.mode == MODE_PACKET &&
				!(v->plan->steps[sent - 1].flags & STEP_ACKED);
	if (!v->packets.unfinished && verifier_awaits_acks(v))
		v->packets.ack_by = arrived_at + verifier_patience(v);
}

void verifier_plan_sent(struct verifier *v)
{
	struct question *q = &v->question;

	if (v->proof->drawn && !v->own_plan && v->counted > 0 && verifier_is_trusted(v))
		v->proof->drawn(v);
	if (q->open && q->deadline == NEVER)
		q->deadline = v->obeyed_at +
			      (nsec)q->wanted * comms_byte_time(&v->plan->state.comms) +
			      verifier_patience(v);
}

void verifier_hear(struct verifier *v, uint8_t byte, nsec now)
{
	bool lettered = v->quirks & MODEL_WINDOWS, is_value = v->question.tagged;
	bool is_key = v->hooks->has_keys(v->line) && v->hooks->is_key(v->line, byte);

	if (v->deaf && !is_key)
		return;
	v->heard |= !is_key;
	v->heard_at = is_key ? v->heard_at : now;
	v->holding &= is_key;
	v->question.tagged = lettered && !is_value && byte == 'C';
	if (question_hear(v, byte, is_value, now))
		return;
	if (v->quirks & MODEL_EEPROM)
		v->hooks->heard(v->line, byte);
	if (verifier_is_on(v) && verifier_has_given_up(v)) {
		if (v->proof->overhear)
			v->proof->overhear(v, byte, now);
		verifier_try_again(v, now);
	} else if (verifier_is_on(v) && v->proof->hear) {
		v->proof->hear(v, byte, now);
	} else if (lettered && !is_value) {
		packets_hear(v, byte, now);
	}
}

nsec verifier_run(struct verifier *v, nsec now)
{
	if (v->packets.ack_by <= now)
		packets_resend(v, true, now);
	if (v->question.open && v->question.deadline <= now)
		question_conclude(v, now);
	if (proof_deadline(v) <= now)
		verifier_fail(v, true, now);
	return earlier(earlier(v->packets.ack_by, proof_deadline(v)),
		       v->question.open ? v->question.deadline : NEVER);
}
