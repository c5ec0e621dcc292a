/* To free a long message takes about as long as to parse it. */
#ifndef BASE_DISCARD_H
#define BASE_DISCARD_H

#include <jansson.h>

#include "base/pool.h"

/* json_decref(), on a worker if one can be had. */
void json_discard(struct pool *pool, json_t *json);

#endif
