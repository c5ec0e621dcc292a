/*
 * Bytes for a module of which nothing is known. None may write EEPROM, on any model at any setting.
 *
 * An A4 writes it only after 1BH, and a K612 only after 1CH or three 1EH and FEH. At the wrong
 * speed, bytes that follow each other closely can become any of those. A byte with an idle line
 * on both sides cannot: a slower receiver finds the line idle for its top bits, and a faster one
 * sees every bit at least twice; with clocks that are right to 2%, that is. So a probe goes a byte
 * at a time, with PROBE_QUIET after each, and has none of those codes except in the K610's request
 * for its checksum.
 */
#ifndef PROTO_PROBE_H
#define PROTO_PROBE_H

#include <stddef.h>

#include "proto/model.h"

/* A byte with parity at the lowest speed that any model has. */
#define PROBE_QUIET (11 * SEC / 4800)

enum { PROBE_MAX = 512, CANDIDATES_MAX = 32 };

/* A family, and a way in which one of its models can be set up. WEB mode is found out later. */
struct candidate {
	const struct family *family;
	struct comms comms;
};

/*
 * A module may ignore parity errors, and then only a byte right behind another shows that the
 * parity is wrong. Those are `joined`, and are sent only once the speed is known.
 */
struct probe {
	size_t size;
	struct {
		uint8_t byte;
		bool joined; /* to the one before */
	} items[PROBE_MAX];
};

/*
 * Returns their number. They are in the order for asking. The fastest are first, so a module is
 * asked at its own speed before it has heard slower bytes, which it can take for commands. Packets
 * are last: their frames run an A4's macros, and a busy A4 could lose the byte after a 1BH.
 */
int candidates_list(struct candidate list[CANDIDATES_MAX]);
bool candidate_suits(const struct candidate *candidate, const struct model *model);

/* Sees out the longest command that a module of the candidate's kind may have been left in. */
void probe_padding(struct probe *probe, const struct candidate *candidate);

void probe_question(struct probe *probe, const struct candidate *candidate, bool joined);

/* Whether what has been heard ends with the model's answer to that question. */
bool probe_is_answered(const struct candidate *candidate, const struct model *model,
		       const uint8_t *heard, size_t size);

/* For label.c. */

/* Starts a probe with enough spaces to see out a command's arguments. */
void probe_begin(struct probe *probe);
void probe_put(struct probe *probe, int byte);
void probe_put_all(struct probe *probe, const char *bytes);

#endif
