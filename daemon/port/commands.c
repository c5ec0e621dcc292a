#include <string.h>

#include "daemon/port/line.h"

static bool check_mode(const struct line *line, const struct command_batch *batch,
		       const struct op_call *call, struct error *error)
{
	for (int i = 0; call->op->flags & OP_DRAWS && i < line->count; i++)
		if ((call->broadcast || line->modules[i] == batch->module) &&
		    !line->modules[i]->direct)
			return failure(error, ERR_UNSUPPORTED,
				       "%s draws, so it needs the mode \"direct\"%s",
				       call->op->name,
				       call->broadcast ? " on every display of the port" : "");
	return true;
}

static bool rehearse(const struct line *line, const struct command_batch *batch,
		     struct error *error)
{
	static struct plan plan;
	struct shadow shadow;

	shadow_copy(&shadow, &batch->module->shadow);
	plan.state = line->plan.state;
	for (size_t i = 0; i < batch->count; i++) {
		const struct op_call *call = &batch->calls[i];

		plan.length = 0;
		if (!op_check(call->op, &plan.state.comms, error) ||
		    !check_mode(line, batch, call, error) ||
		    !op_encode(&(struct op_job){&plan, &shadow, call, error})) {
			error_under_index(error, i);
			return false;
		}
	}
	return true;
}

bool commands_add(struct line *line, struct command_batch *batch, struct error *error)
{
	if (!rehearse(line, batch, error))
		return false;
	if (line->commands.count == LIMIT_COMMAND_BATCHES)
		return failure(error, ERR_TOO_MANY,
			       "the port already has %d requests for commands waiting",
			       LIMIT_COMMAND_BATCHES);
	batch->at = 0;
	line->commands.queue[line->commands.count++] = batch;
	return true;
}

static void finish(struct command_queue *commands, int index, const struct error *error)
{
	struct command_batch *batch = commands->queue[index];

	if (index == 0)
		commands->begun = commands->running = false;
	commands->count--;
	memmove(commands->queue + index, commands->queue + index + 1,
		(size_t)(commands->count - index) * sizeof(batch));
	batch->done(batch, error);
}

static void fail(struct command_queue *commands, int index, enum error_code code, const char *cause)
{
	const struct command_batch *batch = commands->queue[index];
	struct error error;

	error_set(&error, code, "%s (op %zu of %zu): %s", batch->calls[batch->at].op->name,
		  batch->at + 1, batch->count, cause);
	error_under_index(&error, batch->at);
	finish(commands, index, &error);
}

void commands_fail_first(struct line *line, enum error_code code, const char *cause)
{
	fail(&line->commands, 0, code, cause);
}

void commands_fail(struct line *line, const struct module *module, const char *cause)
{
	for (int i = line->commands.count - 1; i >= 0; i--)
		if (!module || line->commands.queue[i]->module == module)
			fail(&line->commands, i, ERR_OFFLINE, cause);
}

/* A reply could not be told from that to a check, so there is one question at a time. */
bool commands_ready(const struct line *line)
{
	const struct command_queue *commands = &line->commands;

	return commands->count > 0 && !commands->running && !line->verifier.question.open &&
	       commands->queue[0]->module->shadow.initialised;
}

/* A broadcast changes what is noted of every module, and has to allow for the slowest. */
static void tell_others(struct line *line, const struct command_batch *batch, struct error *error)
{
	struct notes *own = &batch->module->shadow.notes;

	for (int i = 0; i < line->count; i++) {
		struct plan_mark mark = plan_mark(&line->plan);
		struct shadow *other = &line->modules[i]->shadow;

		if (line->modules[i] == batch->module)
			continue;
		if (other->notes.character_delay_us > own->character_delay_us)
			own->character_delay_us = other->notes.character_delay_us;
		/* If it does not suit this module, there is nothing to note. */
		(void)op_encode(
			&(struct op_job){&line->plan, other, &batch->calls[batch->at], error});
		plan_rewind(&line->plan, mark);
	}
}

void commands_plan(struct line *line)
{
	struct command_batch *batch = line->commands.queue[0];
	const struct op_call *call = &batch->calls[batch->at];
	struct plan_mark mark = plan_mark(&line->plan);
	struct error error;
	size_t reads = 0;

	if (call->broadcast)
		tell_others(line, batch, &error);
	/* The mode, or the room for macros, may have changed while it waited. */
	if (!check_mode(line, batch, call, &error) ||
	    !op_encode(&(struct op_job){&line->plan, &batch->module->shadow, call, &error})) {
		plan_rewind(&line->plan, mark);
		fail(&line->commands, 0, error.code, error.message);
		return;
	}
	for (size_t i = 0; i < line->plan.length; i++)
		reads += line->plan.steps[i].reads;
	line->commands.begun = line->commands.running = true;
	line->commands.over_at = NEVER;
	if (reads > 0)
		verifier_expect_reply(&line->verifier, reads, call->op->flags & OP_VAGUE_REPLY);
}

void commands_plan_sent(struct line *line, nsec obeyed_at)
{
	if (line->commands.running && line->commands.over_at == NEVER)
		line->commands.over_at = obeyed_at;
}

/* NULL for none. */
void commands_answer(struct line *line, const uint8_t *bytes, size_t size)
{
	if (!line->commands.running)
		return;
	struct command_batch *batch = line->commands.queue[0];
	if (!bytes) {
		fail(&line->commands, 0, ERR_TIMEOUT,
		     "the module did not answer; is its return wire connected?");
		return;
	}
	batch->replies[batch->at].size = size;
	memcpy(batch->replies[batch->at].bytes, bytes, size);
}

nsec commands_run(struct line *line, nsec now)
{
	struct command_queue *commands = &line->commands;

	if (!commands->running || line->verifier.question.open)
		return NEVER;
	if (now < commands->over_at)
		return commands->over_at;
	commands->running = false;
	if (++commands->queue[0]->at == commands->queue[0]->count)
		finish(commands, 0, NULL);
	return NEVER;
}
