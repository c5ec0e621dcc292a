/* A value as people and programs send it: JSON, or else plain text. */
#ifndef BASE_VALUE_H
#define BASE_VALUE_H

#include <jansson.h>

#include "base/error.h"

/* JSON that has gone wrong, such as half a file, is an error. It takes what decode_text() gave. */
json_t *value_parse(char *text, int most_depth, struct error *error);

/* About how many bytes of memory it takes. */
size_t value_weigh(json_t *value);

#endif
