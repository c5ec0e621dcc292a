/*
 * The one question that may be open: the verifier's own, or a command's.
 *
 *   closed    it is planned                                   open
 *   open      the byte that asks has been written             asked
 *   asked     enough bytes that cannot be keys; the deadline  closed, with a verdict or a reply
 */
#include "daemon/port/verify/verify.h"

void question_open(struct question *question, size_t wanted, bool judged)
{
	*question = (struct question){.open = true,
				      .judged = judged,
				      .tagged = question->tagged,
				      .wanted = wanted,
				      .deadline = NEVER};
}

static bool may_be_key(const struct verifier *v)
{
	return v->hooks->has_keys(v->line) && !v->question.vague;
}

/* A key looks like any reply. Of several bytes, all but the likeliest answer are taken as keys. */
static void sort_out_keys(struct verifier *v)
{
	struct question *q = &v->question;
	size_t answer = q->size - 1;

	for (size_t i = 0; i < q->size; i++)
		if (!v->hooks->is_key(v->line, q->bytes[i]))
			answer = i;
	/* A broken command may have swallowed the question, so a lone wrong byte may be a key. */
	bool unanswered = q->size == 1 && q->judged && !v->proof->is_right(v, q->bytes[answer]) &&
			  v->hooks->is_key(v->line, q->bytes[answer]);
	for (size_t i = 0; i < q->size; i++)
		if (i != answer || unanswered)
			v->hooks->heard(v->line, q->bytes[i]);
	q->bytes[0] = q->bytes[answer];
	q->size = 1;
}

void question_conclude(struct verifier *v, nsec now)
{
	struct question *q = &v->question;
	bool answered = q->size >= q->wanted;
	size_t tag = answered && v->quirks & MODEL_WINDOWS;

	q->open = false;
	v->answered |= answered;
	v->holding &= !answered;
	if (answered && may_be_key(v))
		sort_out_keys(v);
	if (q->for_command) {
		v->hooks->replied(v->line, answered || q->vague ? q->bytes + tag : NULL,
				  q->size - tag);
	} else if (verifier_has_given_up(v)) {
		verifier_weigh(v, answered && v->proof->is_likely(v, q->bytes[tag]));
		if (answered)
			verifier_try_again(v, now);
	} else if (!answered) {
		verifier_unanswered(v, now);
	} else if (q->judged && !v->proof->is_right(v, q->bytes[tag])) {
		verifier_fail(v, false, now);
	} else if (q->judged) {
		v->proof->accept(v, q->bytes[tag]);
		verifier_pass(v, q->proves);
	}
}

bool question_hear(struct verifier *v, uint8_t byte, bool is_value, nsec now)
{
	struct question *q = &v->question;

	if (!q->open || !q->asked || (v->quirks & MODEL_WINDOWS && !is_value && !q->tagged))
		return false;
	bool sure = !q->vague && (!may_be_key(v) || (q->judged && v->proof->is_right(v, byte)));
	q->bytes[q->size++] = byte;
	if ((sure && q->size >= q->wanted) || q->size == OP_REPLY_MAX)
		question_conclude(v, now);
	/* After what is a key's code, the answer to a check may still take all of its time. */
	else if (may_be_key(v) &&
		 (q->for_command || (!q->judged && !v->hooks->is_key(v->line, byte))))
		q->deadline = later(now, v->obeyed_at) + SECOND_BYTE_WAIT;
	return true;
}
