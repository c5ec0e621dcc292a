/* What each byte on the return wire is. Whether an answer is right is for the daemon to say. */
#include <string.h>

#include "proto/family.h"
#include "proto/trace/decoder.h"

/* An echo that has not come by then is no longer looked for. */
#define ECHO_OVERDUE (3 * SEC)

static void drop_echoes(struct decoder *d, size_t count)
{
	d->echo_head = (d->echo_head + count) % DECODER_ECHOES_MAX;
	d->echo_count -= count;
}

void replies_sent(struct decoder *d, uint8_t byte, nsec at)
{
	if (d->echo_count == DECODER_ECHOES_MAX)
		drop_echoes(d, 1);
	size_t tail = (d->echo_head + d->echo_count++) % DECODER_ECHOES_MAX;
	d->echoes[tail].byte = byte;
	d->echoes[tail].at = at;
}

/* Only a 7806 is asked for several bytes before it has answered. */
void replies_asked(struct decoder *d, const char *name)
{
	d->owed = strcmp(name, "read") == 0 && strcmp(d->asked, name) == 0 ? d->owed + 1 : 1;
	str_format(d->asked, sizeof(d->asked), "%s", name);
}

static bool is_due(const struct decoder *d, size_t index, uint8_t byte)
{
	return index < d->echo_count &&
	       d->echoes[(d->echo_head + index) % DECODER_ECHOES_MAX].byte == byte;
}

static void hear_echo(struct decoder *d, uint8_t byte, nsec at)
{
	while (d->echo_count > 0 && at - d->echoes[d->echo_head].at > ECHO_OVERDUE)
		drop_echoes(d, 1);
	size_t taken = is_due(d, 0, byte) ? 1 : is_due(d, 1, byte) ? 2 : 0;
	if (taken == 0)
		decoder_list(d, at, TRACE_HEARD, byte, JOIN_RUN, "not what was sent");
	else if (taken == 2 && !d->astray)
		decoder_list(d, at, TRACE_HEARD, byte, JOIN_NEVER,
			     "echo, after a byte that is missing");
	else
		decoder_list(d, at, TRACE_HEARD, byte, JOIN_BRIEFLY, "echo");
	drop_echoes(d, taken);
	d->astray = taken == 0;
}

void replies_heard(struct decoder *d, uint8_t byte, nsec at)
{
	const struct model *model = d->setup.model;
	bool lettered = model->quirks & MODEL_WINDOWS, is_value = d->tagged;
	char text[ENTRY_TEXT_MAX];

	d->tagged = lettered && !is_value && byte == 'C' && d->owed > 0;
	if (model->family->proof == PROOF_ECHO) {
		hear_echo(d, byte, at);
	} else if (d->owed > 0 && (!lettered || d->tagged || is_value)) {
		d->owed -= !d->tagged;
		str_format(text, sizeof(text), "answer to %s", d->asked);
		decoder_list(d, at, TRACE_HEARD, byte, JOIN_RUN, text);
	} else if (lettered && (byte == 'P' || byte == 'E')) {
		decoder_list(d, at, TRACE_HEARD, byte, JOIN_NEVER,
			     byte == 'P' ? "packet accepted" : "packet refused");
	} else {
		decoder_list(d, at, TRACE_HEARD, byte, JOIN_RUN,
			     model->quirks & MODEL_EEPROM
				     ? "not asked for: a key, an input or garbage"
				     : "not asked for");
	}
}
