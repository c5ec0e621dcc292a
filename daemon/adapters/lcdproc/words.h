/* The words of a command. */
#ifndef DAEMON_ADAPTERS_LCDPROC_WORDS_H
#define DAEMON_ADAPTERS_LCDPROC_WORDS_H

#include "base/str.h"
#include "daemon/adapters/lcdproc/limits.h"

enum { WORDS_MALFORMED = -1, WORDS_TOO_MANY = -2 };

/* Unquotes the line in place, and returns the count. NULL follows the last word. */
int words_split(char *line, char *words[LIMIT_LCD_WORDS + 1]);

/* Its place in a list that ends with NULL, or -1. */
int word_index(const char *word, const char *const *list);

/* The number that it starts with, held within the limit; or 0. Clients do send "12.5". */
int word_number(const char *word);

static inline const char *word_undashed(const char *word)
{
	return word + (word[0] == '-');
}

#endif
