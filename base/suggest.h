/* "Did you mean": offer every candidate, then ask for the hint. */
#ifndef BASE_SUGGEST_H
#define BASE_SUGGEST_H

#include <stdbool.h>

struct suggestion {
	const char *word;
	const char *best;
	int distance;
	bool all_listed;
	char list[200];
	char hint[232];
};

void suggest_start(struct suggestion *suggestion, const char *word);
void suggest_offer(struct suggestion *suggestion, const char *candidate);

/* `; did you mean "x"?`, or `; choose from a, b` when none is near. Empty with no candidates. */
const char *suggest_hint(struct suggestion *suggestion);

#endif
