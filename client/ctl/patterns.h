/* The self-test's patterns. Bytes are in hex, with 'text' in quotes. */
#ifndef CLIENT_CTL_PATTERNS_H
#define CLIENT_CTL_PATTERNS_H

enum { OUTCOMES = 2 };

struct outcome {
	const char *finding;
	const char *picture; /* bytes that draw it under every reading */
	const char *option;  /* for the port's `assume`, or NULL */
};

struct pattern {
	const char *models; /* a part of the names of those that it is for */
	const char *topic;
	const char *probe; /* what the module is sent */
	struct outcome outcomes[OUTCOMES];
	const char *otherwise; /* the option for any other picture; NULL if none helps */
};

extern const struct pattern patterns[]; /* ends with NULL models */

#endif
