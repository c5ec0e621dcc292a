/* Variables and feeds, as a caller may see them. */
#ifndef DAEMON_API_VARS_H
#define DAEMON_API_VARS_H

#include "daemon/api/call.h"

/* method_var.c */
json_t *method_var_list(struct call *call);
json_t *method_var_get(struct call *call);
json_t *method_var_put(struct call *call);
json_t *method_var_add(struct call *call);
json_t *method_var_delete(struct call *call);

/* Adds to a screen's entry in a stack what keeps it hidden, if its variables do. */
void explain_hindrance(json_t **entry, struct call *call, const struct screen *screen);

/* feed_json.c. NULL if no feed keeps that variable. */
const struct feed_status *feed_find(const struct daemon *daemon, const char *name);

/* Why it is not well, or NULL. */
const char *feed_trouble(const struct daemon *daemon, const struct feed_status *feed);
json_t *feed_json(const struct daemon *daemon, const struct feed_status *feed);

/* By name: those whose variables the caller may use. */
json_t *feeds_json(struct call *call);

#endif
