/* Whatever people send for a screen: an image, JSON or plain text. A worker may call these. */
#ifndef DAEMON_ADAPTERS_BODY_H
#define DAEMON_ADAPTERS_BODY_H

#include <jansson.h>

#include "base/error.h"

/* They take `data`, so that a long message is not held in all its forms at once. */

/* `type` is a media type, or empty to go by the content alone. `size` is not 0. */
json_t *body_read_screen(const char *type, void *data, size_t size, struct error *error);
json_t *body_read_value(const char *type, void *data, size_t size, struct error *error);
json_t *body_read_json(void *data, size_t size, struct error *error);

/* Sets the error, and returns false. */
bool body_too_large(struct error *error);

#endif
