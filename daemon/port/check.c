/*
 * A wrong or missing answer makes the line start afresh. If that keeps happening, or nothing has
 * ever come back, the wire is given up and the modules are drawn on blind. Any byte that is heard
 * after that earns it another try, at growing intervals, so noise cannot keep a sign blinking.
 */
#include <string.h>

#include "daemon/port/line.h"
#include "proto/family.h"

/* A check follows this soon after the line falls idle, and this often while it is busy. */
#define CHECK_IDLE (40 * MSEC)
#define CHECK_BUSY (250 * MSEC)

/* Beyond the time that an answer should take. A USB adapter alone can hold it for 16 ms. */
#define PATIENCE (200 * MSEC)

/* For a second byte, when the first may have been a key. */
#define SECOND_LOOK (40 * MSEC)

#define FLAT_OUT (2 * SEC)
#define PROBE_EVERY (500 * MSEC)
#define BACK_OFF_MAX (3600 * SEC)

enum { MISSES_MAX = 3, PACKET_TRIES = 3, PACKET_LONGEST = 36, ECHO_PROOF = 300, BUSY_FLAG = 0x80 };

void check_init(struct check *check, enum verify verify)
{
	memset(check, 0, offsetof(struct check, echoes));
	check->verify = verify;
	check->back_off = SEC;
	check_restart(check, 0);
}

void check_restart(struct check *c, nsec quiet_at)
{
	c->deaf_until = quiet_at;
	c->unchecked_since = c->ack_by = NEVER;
	c->probe_at = c->state == WIRE_SILENT ? quiet_at : NEVER;
	c->question.open = c->tagged = false;
	c->echo_count = c->echo_run = 0;
	c->flush = 0;
}

static enum proof proof_of(const struct line *line)
{
	return line_model(line)->family->proof;
}

static bool is_on(const struct line *line)
{
	return line->check.verify != VERIFY_OFF && !line->plan.state.comms.mute;
}

static bool is_given_up(const struct check *c)
{
	return c->state == WIRE_ABSENT || c->state == WIRE_SILENT;
}

static bool is_trusted(const struct line *line)
{
	return is_on(line) && !is_given_up(&line->check);
}

static nsec patience(const struct line *line)
{
	return PATIENCE + 2 * line->pacer.jitter + line_hops(line);
}

bool check_is_listening(const struct check *c)
{
	return c->question.open || c->ack_by != NEVER || c->echo_count > 0;
}

bool check_awaits_acks(const struct line *line)
{
	return line->plan.state.comms.mode == MODE_PACKET && is_trusted(line);
}

/* A sum is blind to a lost 00H, but not to its hex digits. A line that is flat out cannot spare
 * them. */
bool check_spells_zeros(const struct line *line, nsec now)
{
	const struct check *c = &line->check;

	return is_trusted(line) && line->plan.state.comms.mode != MODE_PACKET &&
	       !line->modules[0]->direct &&
	       (c->verify == VERIFY_ON || (c->proven && now - line->busy_since < FLAT_OUT));
}

/* Verdicts. */

static void pass(struct check *c)
{
	c->state = WIRE_GOOD;
	c->proven = true;
	c->lost = false;
	c->misses = 0;
	c->back_off = SEC;
	c->retry_at = 0;
}

static void give_up(struct check *c, nsec now)
{
	c->state = c->proven || c->verify == VERIFY_ON ? WIRE_SILENT : WIRE_ABSENT;
	c->lost = c->state == WIRE_SILENT;
	c->probe_at = c->lost ? now + PROBE_EVERY : NEVER;
}

static void fail(struct line *line, bool silence, nsec now)
{
	struct check *c = &line->check;

	c->echo_count = c->echo_run = 0;
	c->misses++;
	if (silence && !c->proven && !c->acked && proof_of(line) == PROOF_ECHO) {
		give_up(c, now);
	} else if (silence && !c->proven && !c->acked) {
		/* Most likely there is no wire. One more question settles it, with no need to
		 * blink. */
		c->probe_at = now;
		if (c->misses > 1)
			give_up(c, now);
	} else {
		c->failures++;
		line_recover(line, now);
		if (c->misses >= MISSES_MAX)
			give_up(c, now);
	}
}

static void try_again(struct line *line, nsec now)
{
	struct check *c = &line->check;

	if (now < c->retry_at)
		return;
	c->state = WIRE_UNTRIED;
	c->misses = MISSES_MAX - 1;
	c->retry_at = now + c->back_off;
	c->back_off = earlier(2 * c->back_off, BACK_OFF_MAX);
	line_recover(line, now);
}

/* Questions. */

static void ask(struct line *line, size_t wanted, bool judged)
{
	line->check.question = (struct question){
		.open = true, .wanted = wanted, .judged = judged, .deadline = NEVER};
}

void check_ask(struct line *line, size_t wanted, bool vague)
{
	ask(line, wanted, false);
	line->check.question.for_command = true;
	line->check.question.vague = vague;
}

static void query(struct line *line, bool judged)
{
	struct check *c = &line->check;
	size_t first = line->plan.length, reads = 0;

	line_model(line)->family->query(&line->plan, &line->modules[0]->shadow, !judged);
	for (size_t i = first; i < line->plan.length; i++)
		reads += line->plan.steps[i].reads;
	if (reads > 0)
		ask(line, reads, judged);
	c->own_plan = true;
	c->unchecked_since = NEVER;
	c->probe_at = c->state == WIRE_SILENT ? line->clock() + PROBE_EVERY : NEVER;
}

void check_sync(struct line *line)
{
	family_sync(&line->plan, line_model(line));
	line->check.baseline = UNKNOWN;
	/* What has been learnt of its sums holds until it looks like another module. */
	if (!line->check.proven || line->check.misses > 1)
		line->check.readings = (1U << SUMS) - 1;
	line->check.own_plan = true;
	line->check.question.open &= line->check.question.for_command;
	/* Its answer means nothing, but the module's sum is known from then on. */
	if (is_trusted(line) && proof_of(line) == PROOF_CHECKSUM && !line->check.question.open)
		query(line, false);
}

void check_query(struct line *line)
{
	query(line, true);
}

nsec check_query_due(const struct line *line, bool idle)
{
	const struct check *c = &line->check;
	nsec due = c->probe_at;

	/* In direct mode the checksum is the admin's, and a question would end a test picture. */
	if (!is_on(line) || c->question.open || line->commands.running ||
	    (line->modules[0]->direct && proof_of(line) != PROOF_ECHO))
		return NEVER;
	if (c->unchecked_since == NEVER)
		return due;
	due = earlier(due, c->unchecked_since + CHECK_BUSY);
	return idle ? earlier(due, line->pacer.done + CHECK_IDLE) : due;
}

void check_probe(struct line *line, nsec now)
{
	if (line->check.state == WIRE_ABSENT && proof_of(line) != PROOF_ECHO)
		line->check.probe_at = now;
}

/* Those still possible, under which this is the right sum. */
static unsigned readings_of(const struct check *c, uint8_t byte)
{
	unsigned readings = 0;

	for (int i = 0; i < SUMS; i++)
		readings |= (unsigned)(c->question.sums[i] == byte) << i;
	return readings & c->readings;
}

static bool is_expected(const struct line *line, uint8_t byte)
{
	const struct check *c = &line->check;

	if (proof_of(line) == PROOF_CURSOR)
		return c->baseline == UNKNOWN || c->baseline == (byte & ~BUSY_FLAG);
	return readings_of(c, byte) != 0;
}

static bool may_be_key(const struct line *line)
{
	return line->modules[0]->is_key && !line->check.question.vague;
}

/* A key looks like any reply. Of several bytes, all but the likeliest answer are taken as keys. */
static void sort_out_keys(struct line *line)
{
	struct question *q = &line->check.question;
	struct module *module = line->modules[0];
	size_t answer = q->size - 1;

	for (size_t i = 0; i < q->size; i++)
		if (!module->is_key(module->owner, q->bytes[i]))
			answer = i;
	/* A broken command may have swallowed the question, so a lone wrong byte may be a key. */
	bool unanswered = q->size == 1 && q->judged && !is_expected(line, q->bytes[answer]) &&
			  module->is_key(module->owner, q->bytes[answer]);
	for (size_t i = 0; i < q->size; i++)
		if (i != answer || unanswered)
			module->heard(module->owner, q->bytes[i]);
	q->bytes[0] = q->bytes[answer];
	q->size = 1;
}

static void conclude(struct line *line, nsec now)
{
	struct check *c = &line->check;
	struct question *q = &c->question;
	bool answered = q->size >= q->wanted;
	size_t tag = answered && line_model(line)->quirks & MODEL_WINDOWS;

	q->open = false;
	if (answered && may_be_key(line))
		sort_out_keys(line);
	if (q->for_command) {
		commands_answer(line, answered || q->vague ? q->bytes + tag : NULL, q->size - tag);
	} else if (is_given_up(c)) {
		if (answered)
			try_again(line, now);
	} else if (!answered || (q->judged && !is_expected(line, q->bytes[tag]))) {
		fail(line, !answered, now);
	} else if (q->judged) {
		c->baseline = q->bytes[tag] & ~BUSY_FLAG;
		c->readings = readings_of(c, q->bytes[tag]);
		pass(c);
	}
}

static void hear_answer(struct line *line, uint8_t byte, nsec now)
{
	struct question *q = &line->check.question;
	bool sure = !q->vague && (!may_be_key(line) || (q->judged && is_expected(line, byte)));

	q->bytes[q->size++] = byte;
	if ((sure && q->size >= q->wanted) || q->size == OP_REPLY_MAX)
		conclude(line, now);
	else if (may_be_key(line))
		q->deadline = later(now, line->pacer.done) + SECOND_LOOK;
}

/* Packets. */

static void resend(struct line *line, bool silence, nsec now)
{
	struct check *c = &line->check;

	c->ack_by = NEVER;
	if (++c->tries == PACKET_TRIES) {
		if (silence && !c->acked)
			give_up(c, now);
		else
			fail(line, silence, now);
		return;
	}
	c->resends++;
	line->sent = c->packet;
	/* A lost byte leaves the module inside a packet, which these finish; it ignores the rest.
	 */
	c->flush = c->acked ? PACKET_LONGEST : 0;
}

void check_flushed(struct line *line)
{
	/* Whatever the module says to that is not about the packet that follows. */
	if (--line->check.flush == 0)
		line->resume_at = line->pacer.line_late + SECOND_LOOK;
}

static void hear_ack(struct line *line, uint8_t byte, nsec now)
{
	struct check *c = &line->check;

	c->acked = true;
	if (c->ack_by == NEVER)
		return;
	if (byte == 'E') {
		resend(line, false, now);
		return;
	}
	c->ack_by = NEVER;
	c->packet = line->sent;
	c->tries = 0;
}

/* Echoes. */

static void hear_echo(struct line *line, uint8_t byte, nsec now)
{
	struct check *c = &line->check;

	if (c->echo_count == 0 || c->echoes[c->echo_head].byte != byte) {
		fail(line, false, now);
		return;
	}
	c->echo_head = (c->echo_head + 1) % ECHO_MAX;
	if (--c->echo_count == 0 || ++c->echo_run >= ECHO_PROOF)
		pass(c);
}

/* What goes out, and what comes in. */

void check_new_plan(struct check *c)
{
	c->counted = c->packet = 0;
	c->tries = 0;
	c->own_plan = false;
}

static void count_step(struct line *line, const struct step *step)
{
	struct check *c = &line->check;

	c->sums[SUM_FRAMED] += step->byte;
	c->sums[SUM_RAW] += step->flags & STEP_FRAME ? 0 : step->byte;
	c->sums[SUM_DECODED] += step->flags & (STEP_FRAME | STEP_ESCAPE) ? 0 : step->byte;
	c->question.asked |= step->reads > 0 || step->flags & STEP_SUM;
	if (step->flags & STEP_SUM) {
		memcpy(c->question.sums, c->sums, SUMS);
		memset(c->sums, 0, SUMS);
	}
	/* The oldest times out long before this is full. */
	if (proof_of(line) == PROOF_ECHO && is_trusted(line) && c->echo_count < ECHO_MAX) {
		size_t tail = (c->echo_head + c->echo_count++) % ECHO_MAX;

		c->echoes[tail].byte = step->byte;
		c->echoes[tail].by = line->pacer.line_late + patience(line);
	}
}

void check_sent(struct line *line)
{
	struct check *c = &line->check;

	for (; c->counted < line->sent; c->counted++)
		count_step(line, &line->plan.steps[c->counted]);
	if (!c->own_plan && is_trusted(line) && proof_of(line) != PROOF_ECHO)
		c->unchecked_since = earlier(c->unchecked_since, line->clock());
	if (line->plan.steps[line->sent - 1].flags & STEP_ACKED && check_awaits_acks(line))
		c->ack_by = line->pacer.line_late + patience(line);
}

void check_plan_sent(struct line *line)
{
	struct question *q = &line->check.question;

	if (q->open && q->deadline == NEVER)
		q->deadline =
			line->pacer.done + (nsec)q->wanted * line->pacer.byte_time + patience(line);
}

void check_hear(struct line *line, uint8_t byte, nsec now)
{
	struct check *c = &line->check;
	bool lettered = line_model(line)->quirks & MODEL_WINDOWS, value = c->tagged;

	c->tagged = lettered && !value && byte == 'C';
	if (now < c->deaf_until && !line->modules[0]->is_key)
		return;
	if (c->question.open && c->question.asked && (!lettered || value || c->tagged)) {
		hear_answer(line, byte, now);
		return;
	}
	if (line_model(line)->quirks & MODEL_EEPROM &&
	    (now >= c->deaf_until || line->modules[0]->is_key(line->modules[0]->owner, byte)))
		line->modules[0]->heard(line->modules[0]->owner, byte);
	if (is_on(line) && is_given_up(c))
		try_again(line, now);
	else if (is_on(line) && proof_of(line) == PROOF_ECHO)
		hear_echo(line, byte, now);
	else if (lettered && !value && (byte == 'P' || byte == 'E'))
		hear_ack(line, byte, now);
}

nsec check_run(struct line *line, nsec now)
{
	struct check *c = &line->check;

	if (c->ack_by <= now)
		resend(line, true, now);
	if (c->question.open && c->question.deadline <= now)
		conclude(line, now);
	if (c->echo_count > 0 && c->echoes[c->echo_head].by <= now)
		fail(line, true, now);
	return earlier(earlier(c->ack_by, c->question.open ? c->question.deadline : NEVER),
		       c->echo_count > 0 ? c->echoes[c->echo_head].by : NEVER);
}
