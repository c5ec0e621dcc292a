/*
 * A chain of K612s that is wired back to the host returns every byte.
 *
 * Each byte that is sent joins a queue, and has to be the next one heard, in time. It is a pass
 * when the last byte of a plan has come back. Padding is no proof: its bytes are all alike, so an
 * old echo, or one that a wrong speed has made, does as well as the right one.
 */
#include "daemon/port/verify/verify.h"

static void restart(struct verifier *v)
{
	v->echoes.count = 0;
}

static void note_question(struct verifier *v, uint8_t byte)
{
	struct echoes *e = &v->echoes;

	if (v->counted == 0 && e->owed)
		verifier_weigh(v, false);
	e->asked = (uint16_t)(e->asked << 8 | byte);
	e->owed = true;
}

static void overhear(struct verifier *v, uint8_t byte, nsec now)
{
	struct echoes *e = &v->echoes;

	e->heard = (uint16_t)(e->heard << 8 | byte);
	if (e->owed && e->heard == e->asked) {
		e->owed = false;
		verifier_weigh(v, true);
	}
}

static void sent(struct verifier *v, const struct step *step, nsec arrived_at)
{
	struct echoes *e = &v->echoes;

	if (verifier_has_given_up(v) && v->own_plan)
		note_question(v, step->byte);
	/* The oldest times out before this is full. */
	if (!verifier_is_trusted(v) || e->count == ECHOES_MAX)
		return;
	/* Most of the queue is then never touched. */
	if (e->count == 0)
		e->head = 0;
	size_t tail = (e->head + e->count++) % ECHOES_MAX;
	e->awaited[tail].byte = step->byte;
	e->awaited[tail].by = arrived_at + verifier_patience(v);
	e->awaited[tail].proves = 0;
}

static void drawn(struct verifier *v)
{
	struct echoes *e = &v->echoes;

	if (e->count > 0)
		e->awaited[(e->head + e->count - 1) % ECHOES_MAX].proves = v->drawn;
	else
		verifier_pass(v, v->drawn);
}

static void hear(struct verifier *v, uint8_t byte, nsec now)
{
	struct echoes *e = &v->echoes;

	if (e->count == 0 || e->awaited[e->head].byte != byte) {
		verifier_fail(v, false, now);
		return;
	}
	v->answered = true;
	if (e->awaited[e->head].proves > 0)
		verifier_pass(v, e->awaited[e->head].proves);
	e->head = (e->head + 1) % ECHOES_MAX;
	e->count--;
}

static nsec deadline(const struct verifier *v)
{
	return v->echoes.count > 0 ? v->echoes.awaited[v->echoes.head].by : NEVER;
}

static bool misses_power_loss(const struct verifier *v)
{
	return true;
}

const struct proof_type echo_proof = {
	.restart = restart,
	.sent = sent,
	.drawn = drawn,
	.hear = hear,
	.deadline = deadline,
	.overhear = overhear,
	.misses_power_loss = misses_power_loss,
};
