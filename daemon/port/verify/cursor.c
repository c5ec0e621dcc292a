/*
 * A 7806 can only be asked where its cursor is, which proves no pixel. The sheets do not say which
 * cursor that is, so the two are kept in different places, and the answer tells.
 *
 * Its LCD cursor stays put until the power is lost. Its graphic cursor has to be placed again after
 * any drawing, so that shows only a loss since the last question, if it is asked before drawing.
 */
#include "daemon/port/verify/verify.h"

enum { BUSY_FLAG = 0x80 };

static bool sync(struct verifier *v)
{
	v->cursor.stray = false;
	return false;
}

static bool is_right(const struct verifier *v, uint8_t answer)
{
	int place = answer & ~BUSY_FLAG;

	return !v->cursor.stray &&
	       (place == v->family->lasting_mark || place == v->family->passing_mark);
}

static void accept(struct verifier *v, uint8_t answer)
{
	v->cursor.lasting = (answer & ~BUSY_FLAG) == v->family->lasting_mark;
}

/* It speaks only when it is asked, so it has misread something, or is no 7806. */
static void hear(struct verifier *v, uint8_t byte, nsec now)
{
	v->cursor.stray = true;
}

/* Its LCD cursor cannot be placed without a blink, so one byte for one question has to do. */
static bool is_likely(struct verifier *v, uint8_t answer)
{
	bool alone = !v->cursor.stray;

	v->cursor.stray = false;
	return alone;
}

static bool misses_power_loss(const struct verifier *v)
{
	return !v->cursor.lasting;
}

const struct proof_type cursor_proof = {
	.sync = sync,
	.is_right = is_right,
	.accept = accept,
	.hear = hear,
	.is_likely = is_likely,
	.overhear = hear,
	.misses_power_loss = misses_power_loss,
};
