#include "daemon/config/line.h"

#include <string.h>

#include "base/arith.h"
#include "base/loose.h"

static char *skip_spaces(char *text)
{
	return text + strspn(text, " ");
}

static char *back_over_spaces(const char *start, char *end)
{
	while (end > start && end[-1] == ' ')
		end--;
	return end;
}

static bool ends_line(char *text)
{
	return strchr(";#", *skip_spaces(text)) != NULL;
}

bool config_line_split(struct config_line *line, const char *text, size_t length,
		       struct error *error)
{
	if (length > LIMIT_CONFIG_LINE)
		return failure(error, ERR_TOO_LARGE, "the line is longer than %d bytes",
			       LIMIT_CONFIG_LINE);
	memcpy(line->typed, text, length);
	line->typed[length] = line->doubt[0] = '\0';
	memcpy(line->plain, line->typed, length + 1);
	for (char *at = line->plain; *at; at++)
		memset(at, ' ', loose_space(at));
	char *start = skip_spaces(line->plain), *sign = start + strcspn(start, "=:;#");
	line->section = *start == '[' ? start + 1 : NULL;
	line->key = line->rest = NULL;
	if (line->section || ends_line(start))
		return true;
	if (sign == start || (*sign != '=' && *sign != ':'))
		return failure(error, ERR_BAD_VALUE, "expected key = value, or a [section]");
	*back_over_spaces(start, sign) = '\0';
	line->key = start;
	line->rest = sign + 1;
	return true;
}

/* The quote that only a comment follows. One that closes an inner pair is a last resort. */
static char *find_closing(char *text, const char *quote)
{
	char *first = NULL;
	bool inner = false;

	for (char *at = text; (at = strstr(at, quote)); at++, inner = !inner) {
		if (!ends_line(at + strlen(quote)))
			continue;
		if (!inner)
			return at;
		first = first ? first : at;
	}
	return first;
}

/* Moves *start past the opening quote, and returns the closing one; NULL if it is not quoted. */
static char *unquote(struct config_line *line, char **start, enum key_form form)
{
	static const char *const pairs[][2] = {
		{"\"", "\""}, {"'", "'"}, {"“", "”"}, {"‘", "’"}, {"„", "“"}};

	for (size_t i = 0; i < (form == KEY_PROSE ? 2 : COUNT(pairs)); i++) {
		size_t size = strlen(pairs[i][0]);

		if (strncmp(*start, pairs[i][0], size) != 0)
			continue;
		char *end = find_closing(*start + size, pairs[i][1]);
		if (end) {
			*start += size;
			return end;
		}
		if (form != KEY_PROSE || (i == 0 && !strchr(*start + 1, '"')))
			str_format(line->doubt, sizeof(line->doubt),
				   "no quote ends the value, so the first is part of it");
	}
	return NULL;
}

/* A comment starts at a ; or # after a space. A value may itself start with #. */
static char *find_end(struct config_line *line, char *start, enum key_form form)
{
	char *at = start;

	while (*at && !(at[-1] == ' ' && (*at == ';' || (*at == '#' && at > start))))
		at++;
	char *end = back_over_spaces(start, at), *mark = start + strcspn(start, ";#");
	if (*at && (form == KEY_PROSE || (form == KEY_VERBATIM && !strchr(" ;#", at[1]))))
		str_format(line->doubt, sizeof(line->doubt),
			   "\"%.40s\" is taken as a comment; put quotes round the value", at);
	else if (mark < end && (form == KEY_VERBATIM || (mark == start && mark[1] == ' ')))
		str_format(line->doubt, sizeof(line->doubt),
			   "\"%.40s\" is taken as part of the value; put quotes round the value",
			   mark);
	return end;
}

const char *config_line_value(struct config_line *line, enum key_form form)
{
	char *start = skip_spaces(line->rest), *end = unquote(line, &start, form);

	if (!end)
		end = find_end(line, start, form);
	if (form == KEY_WORDS) {
		*back_over_spaces(start, end) = '\0';
		return skip_spaces(start);
	}
	line->typed[end - line->plain] = '\0';
	return line->typed + (start - line->plain);
}
