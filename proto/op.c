#include "proto/op.h"

#include <stdlib.h>
#include <string.h>

#include "base/suggest.h"
#include "proto/family.h"
#include "proto/op_table.h"

/* As they are, so each is given the time of the slowest common command. */
enum { RAW_BUSY_US = 3000 };

/* What a K610 needs more for each byte while it shows its cursor. */
enum { CURSOR_ON_US = 50 };

static bool encode_raw(const struct op_job *job)
{
	for (size_t i = 0; i < job->call->size; i++)
		plan_put(job->plan, job->call->bytes[i], RAW_BUSY_US);
	job->plan->state.synced = false;
	job->plan->state.selected = UNKNOWN;
	job->plan->state.marks = 1;
	return true;
}

static bool encode_initialise(const struct op_job *job)
{
	struct goal blank = {.level = job->shadow->model->levels, .power = true};

	shadow_forget(job->shadow);
	job->plan->state.synced = false;
	job->shadow->model->family->plan(job->plan, job->shadow, &blank);
	return true;
}

static const struct op common_ops[] = {
	{"initialise", "Blanks the module, and gives it the settings that vfdd starts it with.",
	 OP_DRAWS | OP_NO_MACRO, .encode = encode_initialise},
	{"raw",
	 "Sends bytes 3 ms apart, with no check and no escaping. Take care: they could write to "
	 "the EEPROM.",
	 OP_DRAWS | OP_EEPROM | OP_NO_MACRO, .encode = encode_raw, .args = {DATA(1, OP_DATA_MAX)}},
	{0},
};

const struct op *op_next(const struct model *model, const struct op *op)
{
	do {
		bool common = op == &common_ops[0] || op == &common_ops[1];

		op = op ? op + 1 : model->family->ops;
		if (!op->name)
			op = common ? NULL : common_ops;
	} while (op && !op_suits(op, model));
	return op;
}

static const struct op *find_in(const struct model *model, const char *name)
{
	const struct op *op = op_next(model, NULL);

	while (op && strcmp(op->name, name) != 0)
		op = op_next(model, op);
	return op;
}

const struct op *op_find(const struct model *model, const char *name, struct error *error)
{
	const struct op *op = find_in(model, name);
	struct suggestion near;

	if (op)
		return op;
	for (const struct model *other = models; other->name; other++) {
		if (find_in(other, name)) {
			error_set(error, ERR_UNSUPPORTED, "the %s has no op %s; the %s has",
				  model->name, name, other->name);
			return NULL;
		}
	}
	suggest_start(&near, name);
	while ((op = op_next(model, op)))
		suggest_offer(&near, op->name);
	error_set(error, ERR_BAD_VALUE, "unknown op \"%.64s\"%s", name, suggest_hint(&near));
	return NULL;
}

bool op_check(const struct op *op, const struct comms *comms, struct error *error)
{
	static const char *const mutes[] = {
		[CARRIER_SERIAL] = "this line", [CARRIER_SPI] = "SPI",
		[CARRIER_I2C] = "I2C",		[CARRIER_BUS8] = "a bus with no read line",
		[CARRIER_BUS4] = "a 4-bit bus",
	};

	if (op->flags & OP_PARALLEL && !comms_is_parallel(comms))
		return failure(error, ERR_UNSUPPORTED, "%s needs the parallel bus", op->name);
	if (op->flags & OP_NEEDS_BUSY && !comms->rtscts)
		return failure(error, ERR_UNSUPPORTED,
			       "%s needs the module's busy line, or flow = rtscts", op->name);
	if (op->flags & OP_REPLIES && comms->mute)
		return failure(error, ERR_UNSUPPORTED,
			       "%s needs a reply, which cannot be read over %s", op->name,
			       mutes[comms->carrier]);
	return true;
}

static bool encode(const struct op_job *job)
{
	job->plan->refused = UNKNOWN;
	if (!job->call->op->encode(job))
		return false;
	return job->plan->refused == UNKNOWN ||
	       failure(job->error, ERR_UNSUPPORTED, "%s would send %02XH %s", job->call->op->name,
		       job->plan->refused, job->shadow->model->family->refusal);
}

bool op_encode(const struct op_job *job)
{
	const struct family *family = job->shadow->model->family;
	bool slower = job->shadow->notes.cursor_on;

	if (family->select)
		family->select(job->plan, job->call->broadcast ? 0 : job->shadow->address);
	if (!encode(job))
		return false;
	for (size_t i = 0; slower && i < job->plan->length; i++)
		job->plan->steps[i].busy_us += CURSOR_ON_US;
	return true;
}

void op_release(struct op_call *call)
{
	/* A macro's commands have no commands of their own. */
	for (size_t i = 0; call->calls && i < call->size; i++) {
		free(call->calls[i].bytes);
		free(call->calls[i].text);
	}
	free(call->calls);
	free(call->bytes);
	free(call->text);
	free(call->goal);
}

void op_fill(const struct op_call *call, uint8_t bytes[OP_BYTES_MAX + 1])
{
	const struct op *op = call->op;

	memcpy(bytes, op->bytes, OP_BYTES_MAX);
	bytes[NOWHERE] = 0;
	for (int i = 0; i < OP_ARGS_MAX && op->args[i].name; i++)
		bytes[op->args[i].at] += (uint8_t)(call->values[i] << op->args[i].shift);
}

bool op_area(const struct op_job *job, struct rect *area)
{
	const int *v = job->call->values;

	*area = (struct rect){v[0], v[1], v[2] - v[0] + 1, v[3] - v[1] + 1};
	return !rect_is_empty(*area) ||
	       failure_at(job->error, area->w > 0 ? "y2" : "x2", ERR_BAD_VALUE,
			  "the second corner lies before the first");
}

static bool encode_body(const struct op_job *job, struct shadow *scratch)
{
	const struct op_call *call = job->call;

	if (call->goal) {
		/* A macro at power-up finds no command under way, and needs no address. */
		shadow_forget(scratch);
		job->plan->state.synced = true;
		scratch->model->family->boot(job->plan, scratch, call->goal);
	}
	/* Past this length it is refused anyway, and the plan must not overflow first. */
	for (size_t i = 0; call->calls && i < call->size && job->plan->length < OP_DATA_MAX; i++) {
		if (!encode(&(struct op_job){job->plan, scratch, &call->calls[i], job->error})) {
			error_under_index(job->error, i);
			return failure_under(job->error, "commands");
		}
	}
	return true;
}

bool op_macro_body(const struct op_job *job, uint8_t body[255], int *length)
{
	struct plan *plan = job->plan;
	struct plan_mark mark = plan_mark(plan);
	struct shadow scratch;

	shadow_copy(&scratch, job->shadow);
	plan->state.binary = true;
	plan->state.marks = 0;
	plan->state.selected = scratch.address;
	bool ok = encode_body(job, &scratch);
	*length = (int)(plan->length - mark.length);
	for (int i = 0; i < *length && i < 255; i++)
		body[i] = plan->steps[mark.length + (size_t)i].byte;
	plan_rewind(plan, mark);
	return ok && (*length <= 255 ||
		      failure(job->error, ERR_TOO_LARGE,
			      "a macro holds 255 bytes, and this needs %d%s", *length,
			      job->call->goal ? "; text in a ROM font takes one for each character"
					      : ""));
}

bool op_macro_fits(const struct op_job *job, int number, int length, int space)
{
	uint8_t *sizes = job->shadow->notes.macro_sizes;
	int used = length - sizes[number];

	for (size_t i = 0; i < sizeof(job->shadow->notes.macro_sizes); i++)
		used += sizes[i];
	if (used > space)
		return failure(job->error, ERR_TOO_LARGE,
			       "the macros would take %d bytes, and there are %d", used, space);
	sizes[number] = (uint8_t)length;
	return true;
}

bool op_lacks_character(const struct op_job *job, size_t index)
{
	return failure_at(job->error, "text", ERR_BAD_VALUE,
			  "character %zu, U+%04X, is not known to be in the %s's font", index + 1,
			  (unsigned)job->call->text[index], job->shadow->model->name);
}
