/*
 * Probes that write on the glass, for what only a person can tell. Each clears the glass first,
 * and keeps to the rules in probe.h.
 */
#ifndef PROTO_LABEL_H
#define PROTO_LABEL_H

#include "proto/probe.h"

enum { LABEL_TEXT_MAX = 24 };

#define LABEL_PAIRS "ABCDEFGH"

/* Such as "14 K612 9600N". It can be read only on a module of that family and with that setting. */
void label_candidate(struct probe *probe, const struct candidate *candidate, int number);

/*
 * Each module of the family writes its own name, or a K612 its address and mode: "UNIT 03 WEB".
 * The speed and the family should be known.
 */
void label_module(struct probe *probe, const struct candidate *candidate);

/* The name that the model writes there, such as A4 or 280x16. */
void label_name(const struct model *model, char name[LABEL_TEXT_MAX]);

/* LABEL_PAIRS in joined pairs, which a module with another parity misreads. Not for a 7806. */
void label_pairs(struct probe *probe, const struct candidate *candidate);

#endif
