/*
 * The stored screens that cannot be shown for now, as a JSON array in the order of creation. Each
 * has a serial among those of the scene's screens, so that it comes back in its old place. The
 * screens of a state file will do as such a list, with serials of 0.
 */
#ifndef DAEMON_STATE_KEPT_H
#define DAEMON_STATE_KEPT_H

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>

/* As in the state file. NULL past the end. */
json_t *kept_entry(const json_t *kept, size_t index);

/* UINT64_MAX past the end. */
uint64_t kept_serial(const json_t *kept, size_t index);

/* It takes the entry, even NULL. False for want of memory. */
bool kept_add(json_t *kept, json_t *entry, uint64_t serial);

/* For a list that kept_add() has made, and that nothing else refers to yet. */
void kept_raise_serials(json_t *kept, uint64_t by);

#endif
