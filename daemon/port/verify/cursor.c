/*
 * A 7806 can only be asked where its cursor is. That proves no pixel, but a change of the answer
 * shows that it has lost its power.
 *
 * After padding any answer is right, and becomes the baseline. From then on only that one is.
 */
#include "daemon/port/verify/verify.h"

enum { BUSY_FLAG = 0x80 };

static bool sync(struct verifier *v)
{
	v->cursor.baseline = UNKNOWN;
	return false;
}

static bool is_right(const struct verifier *v, uint8_t answer)
{
	return v->cursor.baseline == UNKNOWN || v->cursor.baseline == (answer & ~BUSY_FLAG);
}

static void accept(struct verifier *v, uint8_t answer)
{
	v->cursor.baseline = answer & ~BUSY_FLAG;
}

const struct proof_type cursor_proof = {.sync = sync, .is_right = is_right, .accept = accept};
