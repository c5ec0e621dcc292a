/* Displays and groups, as clients see them. Both return NULL for want of memory. */
#ifndef DAEMON_API_DISPLAY_JSON_H
#define DAEMON_API_DISPLAY_JSON_H

#include "daemon/api/call.h"

/* `made` is NULL, or an object in which the stacks of one scene share entries. */
json_t *display_json(struct call *call, const struct sign *sign, bool with_stack, json_t *made);
json_t *group_json(const struct target *group);

#endif
