#include "daemon/adapters/lcdproc/words.h"

#include <stdlib.h>
#include <string.h>

static char unescape(char letter)
{
	return (char)(letter == 'n' ? '\n' : letter == 'r' ? '\r' : letter == 't' ? '\t' : letter);
}

/* Returns where the next word may start, or NULL if this one is not finished. */
static char *unquote(char *in)
{
	char *out = in, closer = '\0';

	for (; *in; in++) {
		if (closer ? *in == closer : *in == ' ' || *in == '\t') {
			*out = '\0';
			return in + 1;
		}
		if (!closer && (*in == '"' || *in == '{'))
			closer = *in == '{' ? '}' : '"';
		else if (*in != '\\')
			*out++ = *in;
		else if (*++in)
			*out++ = unescape(*in);
		else
			return NULL;
	}
	*out = '\0';
	return closer ? NULL : in;
}

int words_split(char *line, char *words[LIMIT_LCD_WORDS + 1])
{
	int count = 0;

	while (*(line += strspn(line, " \t"))) {
		if (count == LIMIT_LCD_WORDS)
			return WORDS_TOO_MANY;
		words[count++] = line;
		if (!(line = unquote(line)))
			return WORDS_MALFORMED;
	}
	words[count] = NULL;
	return count;
}

int word_index(const char *word, const char *const *list)
{
	for (int i = 0; list[i]; i++)
		if (strcmp(word, list[i]) == 0)
			return i;
	return -1;
}

int word_number(const char *word)
{
	long number = strtol(word, NULL, 10);

	if (number > LIMIT_LCD_NUMBER)
		return LIMIT_LCD_NUMBER;
	return number < -LIMIT_LCD_NUMBER ? -LIMIT_LCD_NUMBER : (int)number;
}
