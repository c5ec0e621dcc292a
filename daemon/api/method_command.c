#include <stdlib.h>

#include "base/json.h"
#include "daemon/api/call.h"
#include "daemon/api/command_json.h"

/* It goes on if its caller does not: what has been accepted is carried out. */
struct errand {
	struct command_batch batch;
	struct call *call; /* or NULL */
};

static struct sign *single_sign(struct call *call)
{
	if (!call->target->display)
		error_set(&call->error, ERR_UNSUPPORTED,
			  "commands go to one display, and %s is a group", call->target->name);
	return call->target->display ? call->target->display->owner : NULL;
}

static json_t *arg_json(const struct arg *arg, const struct model *model)
{
	static const char *const types[] = {"integer", "integer", "integer",  "boolean", "choice",
					    "bytes",   "text",	  "commands", "screen"};
	struct field field = command_field(arg, model);
	json_t *json = json_pack("{ss ss sb}", "name", arg->name, "type", types[arg->kind],
				 "required", field.required);

	if (arg->kind == ARG_CHOICE) {
		json_t *choices = json_array();

		for (const char *const *choice = arg->choices; *choice; choice++)
			json_push(&choices, json_string(*choice));
		json_put(&json, "choices", choices);
	} else if (arg->kind != ARG_FLAG && arg->kind != ARG_SCREEN) {
		json_put(&json, "min", json_integer((json_int_t)field.min));
		json_put(&json, "max", json_integer((json_int_t)field.max));
	}
	if (!field.required)
		json_put(&json, "default",
			 arg->kind == ARG_CHOICE ? json_string(arg->choices[arg->fallback])
			 : arg->kind == ARG_FLAG ? json_boolean(arg->fallback)
						 : json_integer(arg->fallback));
	return json;
}

static json_t *op_json(const struct op *op, const struct sign *sign)
{
	json_t *args = json_array();
	struct error lack;
	bool available = op_check(op, &sign->port->settings.comms, &lack);

	for (int i = 0; i < OP_ARGS_MAX && op->args[i].name; i++)
		json_push(&args, arg_json(&op->args[i], &sign->model));
	return json_pack("{ss ss so sb sb sb ss*}", "op", op->name, "help", op->help, "args", args,
			 "direct", op->flags & OP_DRAWS, "eeprom", op->flags & OP_EEPROM, "reply",
			 op->flags & OP_REPLIES, "unavailable", available ? NULL : lack.message);
}

json_t *method_command_list(struct call *call)
{
	const struct sign *sign = single_sign(call);

	if (!sign)
		return NULL;
	json_t *list = json_array();
	for (const struct op *op = NULL; (op = op_next(&sign->model, op));)
		json_push(&list, op_json(op, sign));
	return call_result(call, json_pack("{so}", "commands", list));
}

static void destroy(struct errand *errand)
{
	for (size_t i = 0; errand->batch.calls && i < errand->batch.count; i++)
		op_release(&errand->batch.calls[i]);
	free(errand->batch.calls);
	free(errand->batch.replies);
	free(errand);
}

/* No model can read its EEPROM back, so even a checked line shows only that the bytes arrived. */
static void put_doubts(json_t **result, const struct op_call *call)
{
	json_t *warnings = json_array();

	if (call->cut)
		json_push(&warnings, json_string("the text does not fit, and the rest is cut off"));
	json_push(&warnings,
		  json_string("sent, but not known to be stored: the EEPROM cannot be read "
			      "back, and may be locked; switch the module off and on to check"));
	if (call->goal)
		json_put(result, "cut", json_boolean(call->cut));
	json_put(result, "confirmed", json_false());
	json_put(result, "warnings", warnings);
}

static json_t *results_json(const struct command_batch *batch)
{
	json_t *results = json_array();

	for (size_t i = 0; i < batch->count; i++) {
		const struct op *op = batch->calls[i].op;
		json_t *result = json_pack("{ss}", "op", op->name);

		if (op->flags & OP_REPLIES) {
			json_t *bytes = json_array();

			for (size_t k = 0; k < batch->replies[i].size; k++)
				json_push(&bytes, json_integer(batch->replies[i].bytes[k]));
			json_put(&result, "reply", bytes);
		}
		/* Raw bytes only might be a write. */
		if (op->flags & OP_EEPROM && !(op->flags & OP_DRAWS))
			put_doubts(&result, &batch->calls[i]);
		json_push(&results, result);
	}
	return json_pack("{so}", "results", results);
}

static void on_done(struct command_batch *batch, const struct error *error)
{
	struct errand *errand = (struct errand *)batch;
	struct call *call = errand->call;

	if (call) {
		call_cancel(call);
		if (error)
			call->error = *error;
		call->answer(call, error ? NULL : call_result(call, results_json(batch)));
	}
	destroy(errand);
}

static bool prepare(struct command_batch *batch, struct sign *sign, json_t *commands,
		    struct error *error)
{
	batch->count = json_array_size(commands);
	if (batch->count == 0)
		return failure(error, ERR_BAD_VALUE, "there are no commands");
	batch->calls = calloc(batch->count, sizeof(*batch->calls));
	batch->replies = calloc(batch->count, sizeof(*batch->replies));
	if (!batch->calls || !batch->replies)
		return failure_memory(error);
	for (size_t i = 0, screens = 0; i < batch->count; i++) {
		if (!command_parse(sign, json_array_get(commands, i), &batch->calls[i], error) ||
		    ((screens += batch->calls[i].goal != NULL) > 1 &&
		     !failure(error, ERR_TOO_LARGE, "a request stores one screen at most"))) {
			error_under_index(error, i);
			return false;
		}
	}
	if (!sign->port->online)
		return failure(error, ERR_OFFLINE, "%s is offline: %s", sign_name(sign),
			       sign->port->last_error);
	return commands_add(&sign->port->line, batch, error);
}

json_t *method_command_run(struct call *call)
{
	struct sign *sign = single_sign(call);
	struct errand *errand = sign ? malloc(sizeof(*errand)) : NULL;

	if (!errand) {
		if (sign)
			error_memory(&call->error);
		return NULL;
	}
	*errand = (struct errand){{.module = &sign->module, .done = on_done}, call};
	if (!prepare(&errand->batch, sign, call->params.commands, &call->error)) {
		destroy(errand);
		return NULL;
	}
	call->deferred = &errand->call;
	port_kick(sign->port);
	return NULL;
}
