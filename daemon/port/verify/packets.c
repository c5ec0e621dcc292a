/*
 * An A7 in packet mode answers each packet, and the line waits for that.
 *
 *   sending   the packet's last byte goes      awaiting
 *   awaiting  'P'                              sending the next
 *             'E', or silence                  filling; after TRIES_MAX, a failure
 *   filling   the last filler byte goes        sending the same again
 */
#include "base/arith.h"
#include "daemon/port/verify/verify.h"

enum { TRIES_MAX = 3, PACKET_LONGEST = 36 };

/* A lost byte leaves the module inside a packet, which these finish; it ignores the rest. */
const struct step packets_filler = {.byte = 0xFF};

void packets_restart(struct packets *packets)
{
	packets->ack_by = NEVER;
	packets->filler = packets->answered && packets->unfinished ? PACKET_LONGEST : 0;
}

void packets_resend(struct verifier *v, bool silence, nsec now)
{
	struct packets *p = &v->packets;

	p->ack_by = NEVER;
	if (++p->tries < TRIES_MAX) {
		p->resends++;
		p->filler = p->answered ? PACKET_LONGEST : 0;
		v->hooks->resend(v->line, p->start);
	} else if (silence && !p->answered) {
		verifier_give_up(v, now);
	} else {
		verifier_fail(v, silence, now);
	}
}

nsec packets_filler_sent(struct packets *packets, nsec arrived_at)
{
	/* Whatever the module says to the filler is not about the packet that follows. */
	return --packets->filler == 0
		       ? arrived_at +
				 verifier_patience(CONTAINER_OF(packets, struct verifier, packets))
		       : 0;
}

void packets_hear(struct verifier *v, uint8_t byte, nsec now)
{
	struct packets *p = &v->packets;

	if (byte != 'P' && byte != 'E')
		return;
	p->answered = v->answered = true;
	if (p->ack_by == NEVER)
		return;
	if (byte == 'E') {
		packets_resend(v, false, now);
		return;
	}
	p->ack_by = NEVER;
	p->start = v->counted;
	p->tries = 0;
}
