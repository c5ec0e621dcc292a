/* Between a model's op records and JSON. */
#ifndef DAEMON_API_COMMAND_JSON_H
#define DAEMON_API_COMMAND_JSON_H

#include "daemon/core/daemon.h"

/* Release the call with op_release(), even after a failure. */
bool command_parse(const struct sign *sign, json_t *json, struct op_call *call,
		   struct error *error);

/* An argument as a field, with the model's size in its range. */
struct field command_field(const struct arg *arg, const struct model *model);

#endif
