/* One line of the file, taken apart. Quotes come before comments. */
#ifndef DAEMON_CONFIG_LINE_H
#define DAEMON_CONFIG_LINE_H

#include "daemon/config/keys.h"

struct config_line {
	char typed[LIMIT_CONFIG_LINE + 1];
	char plain[LIMIT_CONFIG_LINE + 1]; /* the same, with every kind of space made into spaces */
	char *section;			   /* what follows a [, or NULL */
	char *key, *rest;		   /* NULL unless it is key = value */
	char doubt[160];		   /* about the value, or empty */
};

/* A comment or a blank line has neither a section nor a key. */
bool config_line_split(struct config_line *line, const char *text, size_t length,
		       struct error *error);

/* Without its quotes and its comment. */
const char *config_line_value(struct config_line *line, enum key_form form);

#endif
