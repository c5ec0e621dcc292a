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
struct order {
	struct unit *unit;
	struct op_call *calls;
	struct reply *replies; /* one for each call */
	size_t count, at;
	/* `error` is NULL if all went well; otherwise the calls before `at` have been carried out.
	 */
	void (*done)(struct order *order, const struct error *error);
};

struct orders {
	struct order *queue[LIMIT_ORDERS];
	int count;
	bool begun;   /* some of the first has gone out */
	bool running; /* its call `at` has been planned, and is not over */
	bool yielded;
	nsec over_at;
};

/* Checks every call first, by encoding it, so that an order is queued whole or not at all. */
bool orders_add(struct line *line, struct order *order, struct error *error);

/* Those of one unit; or all, if that is NULL. */
void orders_fail(struct line *line, const struct unit *unit, const char *cause);

/* For the line's own files. */
void orders_fail_first(struct line *line, enum error_code code, const char *cause);
bool orders_ready(const struct line *line);
void orders_plan(struct line *line);
void orders_plan_sent(struct line *line, nsec obeyed_at);
void orders_answer(struct line *line, const uint8_t *bytes, size_t size);
nsec orders_run(struct line *line, nsec now);

#endif
