/*
 * A chain of K612s that is wired back to the host returns every byte.
 *
 * Each byte that is sent joins a queue, and has to be the next one heard, in time. It is a pass
 * when the queue runs empty or, on a line that is never idle, after a long run.
 */
#include "daemon/port/verify/verify.h"

enum { RUN_THAT_PASSES = 300 };

static void restart(struct verifier *v)
{
	v->echoes.count = v->echoes.run = 0;
}

static void sent(struct verifier *v, const struct step *step, nsec arrived_at)
{
	struct echoes *e = &v->echoes;

	/* The oldest times out long before this is full. */
	if (!verifier_is_trusted(v) || e->count == ECHOES_MAX)
		return;
	size_t tail = (e->head + e->count++) % ECHOES_MAX;
	e->awaited[tail].byte = step->byte;
	e->awaited[tail].by = arrived_at + verifier_patience(v);
}

static void hear(struct verifier *v, uint8_t byte, nsec now)
{
	struct echoes *e = &v->echoes;

	if (e->count == 0 || e->awaited[e->head].byte != byte) {
		verifier_fail(v, false, now);
		return;
	}
	e->head = (e->head + 1) % ECHOES_MAX;
	if (--e->count == 0 || ++e->run >= RUN_THAT_PASSES)
		verifier_pass(v);
}

static nsec deadline(const struct verifier *v)
{
	return v->echoes.count > 0 ? v->echoes.awaited[v->echoes.head].by : NEVER;
}

const struct proof_type echo_proof = {
	.restart = restart,
	.sent = sent,
	.hear = hear,
	.deadline = deadline,
};
