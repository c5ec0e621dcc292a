#ifndef BASE_JSON_H
#define BASE_JSON_H

#include <jansson.h>

#include "base/error.h"

/* Any JSON value, from text in any form that decode_text() takes. A repeated key is an error. */
json_t *json_parse(const void *data, size_t size, int most_depth, struct error *error);

/* The same, of what decode_text() gave. It takes the text. */
json_t *json_parse_text(char *text, int most_depth, struct error *error);

/* Sets a key, taking the value. On failure it releases the object too, and makes it NULL. */
void json_put(json_t **object, const char *key, json_t *value);
void json_push(json_t **array, json_t *value);

#endif
