/*
 * A K610 sums the bytes that it receives, and reports and clears the sum when it is asked.
 *
 * After padding its sum is unknown, so the first answer is not judged. Each right answer then
 * narrows down the readings of the sheet under which a sum can be right.
 */
#include <string.h>

#include "daemon/port/verify/verify.h"

static bool sync(struct verifier *v)
{
	/* What has been learnt of its sums holds until it looks like another module. */
	if (!v->proven || v->misses > 1)
		v->checksum.readings = (1U << SUMS) - 1;
	return true;
}

static void sent(struct verifier *v, const struct step *step, nsec arrived_at)
{
	struct checksum *c = &v->checksum;

	c->running[SUM_FRAMED] += step->byte;
	c->running[SUM_RAW] += step->flags & STEP_FRAME ? 0 : step->byte;
	c->running[SUM_DECODED] +=
		step->flags & (STEP_FRAME | STEP_ESCAPE) ? step->spelt : step->byte;
	if (step->flags & STEP_SUM) {
		memcpy(c->asked, c->running, SUMS);
		memset(c->running, 0, SUMS);
	}
}

/* Those still possible, under which this is the right sum. */
static unsigned readings_of(const struct checksum *c, uint8_t answer)
{
	unsigned readings = 0;

	for (int i = 0; i < SUMS; i++)
		readings |= (unsigned)(c->asked[i] == answer) << i;
	return readings & c->readings;
}

static bool is_right(const struct verifier *v, uint8_t answer)
{
	return readings_of(&v->checksum, answer) != 0;
}

static bool is_likely(struct verifier *v, uint8_t answer)
{
	return is_right(v, answer);
}

static void accept(struct verifier *v, uint8_t answer)
{
	v->checksum.readings = readings_of(&v->checksum, answer);
}

const struct proof_type checksum_proof = {
	.sync = sync,
	.sent = sent,
	.is_right = is_right,
	.accept = accept,
	.is_likely = is_likely,
};
