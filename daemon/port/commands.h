/* An admin's commands for a module: the only thing on a line that forms a queue. */
#ifndef DAEMON_PORT_COMMANDS_H
#define DAEMON_PORT_COMMANDS_H

#include "daemon/limits.h"
#include "proto/op.h"

struct line;

struct reply {
	size_t size;
	uint8_t bytes[OP_REPLY_MAX];
};

/* Its owner keeps it until `done` has been called. */
struct command_batch {
	struct module *module;
	struct op_call *calls;
	struct reply *replies; /* one for each call */
	size_t count, at;
	/* `error` is NULL if all went well; otherwise the calls before `at` have been carried out.
	 */
	void (*done)(struct command_batch *batch, const struct error *error);
};

struct command_queue {
	struct command_batch *queue[LIMIT_COMMAND_BATCHES];
	int count;
	bool begun;   /* some of the first has gone out */
	bool running; /* its call `at` has been planned, and is not over */
	bool yielded;
	nsec over_at;
};

/* Checks every call first, by encoding it, so that a batch of commands is queued whole or not at
 * all. */
bool commands_add(struct line *line, struct command_batch *batch, struct error *error);

/* Those of one module; or all, if that is NULL. */
void commands_fail(struct line *line, const struct module *module, const char *cause);

/* For the line's own files. */
void commands_fail_first(struct line *line, enum error_code code, const char *cause);
bool commands_ready(const struct line *line);
void commands_plan(struct line *line);
void commands_plan_sent(struct line *line, nsec obeyed_at);
void commands_answer(struct line *line, const uint8_t *bytes, size_t size);
nsec commands_run(struct line *line, nsec now);

#endif
