#include "base/suggest.h"

#include <ctype.h>
#include <string.h>

#include "base/arith.h"
#include "base/str.h"

enum { COMPARED_MAX = 40, PART_MIN = 3 };

static bool same_letter(char a, char b)
{
	return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Edit distance, in which swapping two neighbours is one edit. */
static int distance(const char *a, const char *b)
{
	int rows = (int)strnlen(a, COMPARED_MAX), columns = (int)strnlen(b, COMPARED_MAX);
	int cost[COMPARED_MAX + 1][COMPARED_MAX + 1] = {{0}};

	for (int i = 0; i <= rows; i++) {
		for (int j = 0; j <= columns; j++) {
			if (i == 0 || j == 0) {
				cost[i][j] = i + j;
				continue;
			}
			int best = min_int(min_int(cost[i - 1][j], cost[i][j - 1]) + 1,
					   cost[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]));
			if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
			    same_letter(a[i - 2], b[j - 1]))
				best = min_int(best, cost[i - 2][j - 2] + 1);
			cost[i][j] = best;
		}
	}
	return cost[rows][columns];
}

static bool is_part_of(const char *part, const char *whole)
{
	return strlen(part) >= PART_MIN && strcasestr(whole, part);
}

void suggest_start(struct suggestion *suggestion, const char *word)
{
	*suggestion = (struct suggestion){.word = word, .all_listed = true};
}

void suggest_offer(struct suggestion *s, const char *candidate)
{
	int edits = distance(s->word, candidate);
	bool near = edits <= ((int)strlen(candidate) + 1) / 3 || is_part_of(s->word, candidate) ||
		    is_part_of(candidate, s->word);

	if (near && (!s->best || edits < s->distance)) {
		s->best = candidate;
		s->distance = edits;
	}
	size_t used = strlen(s->list);
	if (s->all_listed &&
	    !str_append(s->list, sizeof(s->list), "%s%s", used ? ", " : "", candidate)) {
		s->list[used] = '\0';
		s->all_listed = false;
	}
}

const char *suggest_hint(struct suggestion *s)
{
	if (s->best)
		str_format(s->hint, sizeof(s->hint), "; did you mean \"%s\"?", s->best);
	else if (s->list[0])
		str_format(s->hint, sizeof(s->hint), "; choose from %s%s", s->list,
			   s->all_listed ? "" : ", ...");
	return s->hint;
}
