#include <string.h>

#include "daemon/port/line.h"

static bool check_mode(const struct line *line, const struct order *order,
		       const struct op_call *call, struct error *error)
{
	for (int i = 0; call->op->flags & OP_DRAWS && i < line->count; i++)
		if ((call->broadcast || line->units[i] == order->unit) && !line->units[i]->direct)
			return failure(error, ERR_UNSUPPORTED,
				       "%s draws, so it needs the mode \"direct\"%s",
				       call->op->name,
				       call->broadcast ? " on every display of the port" : "");
	return true;
}

static bool rehearse(const struct line *line, const struct order *order, struct error *error)
{
	static struct plan plan;
	struct shadow shadow;

	shadow_copy(&shadow, &order->unit->shadow);
	plan.bus = line->plan.bus;
	for (size_t i = 0; i < order->count; i++) {
		const struct op_call *call = &order->calls[i];

		plan.length = 0;
		if (!op_check(call->op, &plan.bus.wire, error) ||
		    !check_mode(line, order, call, error) ||
		    !op_encode(&(struct op_job){&plan, &shadow, call, error})) {
			error_under_index(error, i);
			return false;
		}
	}
	return true;
}

bool orders_add(struct line *line, struct order *order, struct error *error)
{
	if (!rehearse(line, order, error))
		return false;
	if (line->orders.count == LIMIT_ORDERS)
		return failure(error, ERR_TOO_MANY,
			       "the port already has %d requests for commands waiting",
			       LIMIT_ORDERS);
	order->at = 0;
	line->orders.queue[line->orders.count++] = order;
	return true;
}

static void finish(struct orders *orders, int index, const struct error *error)
{
	struct order *order = orders->queue[index];

	if (index == 0)
		orders->begun = orders->running = false;
	orders->count--;
	memmove(orders->queue + index, orders->queue + index + 1,
		(size_t)(orders->count - index) * sizeof(order));
	order->done(order, error);
}

static void fail(struct orders *orders, int index, enum error_code code, const char *cause)
{
	const struct order *order = orders->queue[index];
	struct error error;

	error_set(&error, code, "%s (op %zu of %zu): %s", order->calls[order->at].op->name,
		  order->at + 1, order->count, cause);
	error_under_index(&error, order->at);
	finish(orders, index, &error);
}

void orders_fail_first(struct line *line, enum error_code code, const char *cause)
{
	fail(&line->orders, 0, code, cause);
}

void orders_fail(struct line *line, const struct unit *unit, const char *cause)
{
	for (int i = line->orders.count - 1; i >= 0; i--)
		if (!unit || line->orders.queue[i]->unit == unit)
			fail(&line->orders, i, ERR_OFFLINE, cause);
}

/* A reply could not be told from that to a check, so there is one question at a time. */
bool orders_ready(const struct line *line)
{
	const struct orders *orders = &line->orders;

	return orders->count > 0 && !orders->running && !line->check.question.open &&
	       orders->queue[0]->unit->shadow.initialised;
}

/* A broadcast changes what is noted of every unit, and has to allow for the slowest. */
static void tell_others(struct line *line, const struct order *order, struct error *error)
{
	struct notes *own = &order->unit->shadow.notes;

	for (int i = 0; i < line->count; i++) {
		struct plan_mark mark = plan_mark(&line->plan);
		struct shadow *other = &line->units[i]->shadow;

		if (line->units[i] == order->unit)
			continue;
		if (other->notes.character_delay_us > own->character_delay_us)
			own->character_delay_us = other->notes.character_delay_us;
		/* If it does not suit this unit, there is nothing to note. */
		(void)op_encode(
			&(struct op_job){&line->plan, other, &order->calls[order->at], error});
		plan_rewind(&line->plan, mark);
	}
}

void orders_plan(struct line *line)
{
	struct order *order = line->orders.queue[0];
	const struct op_call *call = &order->calls[order->at];
	struct plan_mark mark = plan_mark(&line->plan);
	struct error error;
	size_t reads = 0;

	if (call->broadcast)
		tell_others(line, order, &error);
	/* The mode, or the room for macros, may have changed while it waited. */
	if (!check_mode(line, order, call, &error) ||
	    !op_encode(&(struct op_job){&line->plan, &order->unit->shadow, call, &error})) {
		plan_rewind(&line->plan, mark);
		fail(&line->orders, 0, error.code, error.message);
		return;
	}
	for (size_t i = 0; i < line->plan.length; i++)
		reads += line->plan.steps[i].reads;
	line->orders.begun = line->orders.running = true;
	line->orders.over_at = NEVER;
	if (reads > 0)
		check_ask(line, reads, call->op->flags & OP_VAGUE_REPLY);
}

void orders_plan_sent(struct line *line, nsec obeyed_at)
{
	if (line->orders.running && line->orders.over_at == NEVER)
		line->orders.over_at = obeyed_at;
}

/* NULL for none. */
void orders_answer(struct line *line, const uint8_t *bytes, size_t size)
{
	if (!line->orders.running)
		return;
	struct order *order = line->orders.queue[0];
	if (!bytes) {
		fail(&line->orders, 0, ERR_TIMEOUT,
		     "the module did not answer; is its return wire connected?");
		return;
	}
	order->replies[order->at].size = size;
	memcpy(order->replies[order->at].bytes, bytes, size);
}

nsec orders_run(struct line *line, nsec now)
{
	struct orders *orders = &line->orders;

	if (!orders->running || line->check.question.open)
		return NEVER;
	if (now < orders->over_at)
		return orders->over_at;
	orders->running = false;
	if (++orders->queue[0]->at == orders->queue[0]->count)
		finish(orders, 0, NULL);
	return NEVER;
}
