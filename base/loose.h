/* Values as templates, scripts and people write them. Whatever has one meaning is taken. */
#ifndef BASE_LOOSE_H
#define BASE_LOOSE_H

#include "base/field.h"

/* The size of the character at `text` if it is a space or invisible, or else 0. */
size_t loose_space(const char *text);

/* Decimal, with a point or a comma, and perhaps `unit` after it. 1,000 has two meanings. */
bool loose_number(const char *text, const char *unit, double *out);

/* Seconds, perhaps with a unit, as in 5 min, or as 0:05:00. 5:00 has two meanings. */
bool loose_seconds(const char *text, double *out);

/* The whole percentage nearest to `number`. Only 0 gives 0, which is dark. */
double loose_percent(double number);

/* The index of the choice that `word` means, or -1. */
int loose_choice(const char *const *choices, const char *word);

/* About how many of a list's items would have to be read from text. It takes NULL. */
size_t loose_count_items(const json_t *list);

/*
 * A new reference to the value in the form that the field's schema has, or to `value` itself if it
 * has that form already or cannot be given it. NULL for want of memory.
 */
json_t *loose_value(const struct field *field, json_t *value);

#endif
