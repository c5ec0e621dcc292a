/* Whatever people send for a screen: an image, JSON or plain text. */
#ifndef DAEMON_ADAPTERS_BODY_H
#define DAEMON_ADAPTERS_BODY_H

#include <jansson.h>

#include "base/error.h"

/* `type` is a media type, or NULL to go by the content alone. `size` is not 0. */
json_t *body_read_screen(const char *type, const void *data, size_t size, struct error *error);

#endif
