/* A whole daemon in this process, with emulated displays and no listener of its own. */
#ifndef TESTS_INSIDE_H
#define TESTS_INSIDE_H

#include "daemon/adapters/rpc.h"

/* It has the K612s `door` and `hall` in the wall `banner`, the A4 `panel`, `a7` and `lcd`. */
void inside_start(struct daemon *daemon);

/* One message from an admin. NULL if there is no reply yet; the text lasts until the next call. */
const char *inside_ask(struct daemon *daemon, const void *text, size_t size);

/* Composes every display. */
void inside_draw(struct daemon *daemon);

#endif
