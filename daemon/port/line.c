#include "daemon/port/line.h"

#include <assert.h>
#include <errno.h>
#include <limits.h>

#include "proto/family.h"

/* The longest start-up time of any module; it may share its power with the adapter. */
#define START_UP (30 * MSEC)

/* Nothing signals a change of CTS, so it is polled: often at first, then seldom. */
#define HELD_POLL_FIRST MSEC
#define HELD_POLL_LAST (100 * MSEC)

enum { READ_CHUNK = 512 };

static void on_recover(void *line, nsec now)
{
	line_recover(line, now);
}

static void on_resend(void *context, size_t step)
{
	struct line *line = context;

	line->sent = step;
}

static void on_replied(void *line, const uint8_t *bytes, size_t size)
{
	commands_answer(line, bytes, size);
}

/* Only a module that has a line to itself can have keys. */
static struct module *first_module(void *context)
{
	const struct line *line = context;

	return line->modules[0];
}

static bool has_keys(void *line)
{
	return first_module(line)->is_key != NULL;
}

static bool is_key(void *line, uint8_t byte)
{
	return first_module(line)->is_key(first_module(line)->owner, byte);
}

static void on_heard(void *line, uint8_t byte)
{
	first_module(line)->heard(first_module(line)->owner, byte);
}

static const struct verifier_hooks verifier_hooks = {on_recover, on_resend, on_replied,
						     has_keys,	 is_key,    on_heard};

void line_init(struct line *line, nsec (*clock)(void), enum verify verify)
{
	line->link = NULL;
	line->clock = clock;
	line->options = (struct line_options){0};
	line->occupied = 0;
	line->count = line->turn = 0;
	line->serving = 0;
	line->commands = (struct command_queue){0};
	line->gauge = (struct gauge){0};
	verifier_init(&line->verifier, verify, &verifier_hooks, line);
}

static void restart_module(struct line *line, struct module *module)
{
	nsec now = line->clock();

	shadow_forget(&module->shadow);
	module_touch(module, module->wanted, 0, now);
	module->first.at = module->last.at = NEVER;
	module->refresh_at = module->reinit_at = now;
	module->refresh_step = 0;
	module->changes_at = 0;
}

void line_add(struct line *line, struct module *module)
{
	assert(line->count < MODEL_ADDRESS_MAX);
	line->modules[line->count++] = module;
	restart_module(line, module);
}

/* Its plan still goes out whole: half a command would swallow the next module's bytes. */
void line_remove(struct line *line, struct module *module)
{
	uint32_t serving = 0;
	int kept = 0;

	commands_fail(line, module, "the display has been removed");
	for (int i = 0; i < line->count; i++) {
		if (line->modules[i] != module) {
			serving |= (line->serving >> i & 1) << kept;
			line->modules[kept++] = line->modules[i];
		}
	}
	line->count = kept;
	line->serving = serving;
}

static void start_afresh(struct line *line, struct comms comms, nsec resume_at)
{
	plan_init(&line->plan, &comms);
	line->serving = 0;
	line->sent = 0;
	line->open = false;
	line->debt = line->vain_rest = 0;
	line->resume_at = line->busy_since = resume_at;
	verifier_restart(&line->verifier, resume_at);
	for (int i = 0; i < line->count; i++)
		restart_module(line, line->modules[i]);
}

struct pace line_pace(struct line *line, const struct comms *comms)
{
	struct line_traits traits = {*line_model(line), *comms, 0, line_model(line)->buffer,
				     line->count > 1};

	/* An unplugged line is taken to be as it was. */
	if (line->link) {
		traits.jitter = line->pacer.jitter;
		traits.buffer = line->pacer.buffer;
		traits.awaits_acks = verifier_awaits_acks(&line->verifier);
		traits.spells_zeros = verifier_spells_zeros(&line->verifier, 0);
		traits.spells_always = line->verifier.setting == VERIFY_ON;
	}
	if (line->link || !line->gauge.traits.model.name)
		gauge_update(&line->gauge, &traits);
	struct pace pace = line->gauge.pace;
	pace.broadcasts = line->options.broadcast;
	return pace;
}

void line_attach(struct line *line, struct link *link, const struct comms *comms)
{
	line->link = link;
	line->held_since = NEVER;
	line->failure = 0;
	pacer_init(&line->pacer, comms_byte_time(comms),
		   link->paces ? MODEL_BUFFER_MAX : line_model(line)->buffer, link->jitter);
	/* A module's long command is no reason to leave the others waiting. */
	if (line_model(line)->quirks & MODEL_CHAIN)
		line->pacer.module_lead = NEVER / 2;
	verifier_attach(&line->verifier, &line->plan, line_model(line));
	start_afresh(line, *comms, line->clock() + START_UP);
	line_pace(line, comms);
}

void line_recover(struct line *line, nsec now)
{
	if (line->commands.begun)
		commands_fail_first(line, ERR_OFFLINE, "a fault on the line cut it short");
	start_afresh(line, line->plan.state.comms,
		     later(now, line->pacer.line_late) + line_hops(line) + START_UP);
}

void module_touch(struct module *module, uint64_t serial, int urgency, nsec now)
{
	if (!module->dirty) {
		module->dirty_since = now;
		module->urgency = urgency;
	}
	module->dirty = true;
	module->urgency = urgency > module->urgency ? urgency : module->urgency;
	module->wanted = serial;
}

void module_set_direct(struct line *line, struct module *module, bool direct)
{
	if (module->direct && !direct) {
		restart_module(line, module);
		line->plan.state.synced = false;
	}
	module->direct = direct;
}

/* Deliveries. */

static void close_plan(struct line *line)
{
	nsec at = line->pacer.done + line_hops(line);

	for (int i = 0; i < line->count; i++) {
		struct module *module = line->modules[i];

		if (line->serving >> i & 1)
			*(module->first.at == NEVER ? &module->first : &module->last) =
				(struct delivery){module->planned, at, module->planned_since,
						  line->verifier.drawn};
	}
	line->open = false;
	line->serving = 0;
	verifier_plan_sent(&line->verifier);
	commands_plan_sent(line, at);
}

/* If a check has to pass first, the reply will wake the line. */
static nsec delivery_due(const struct line *line, const struct delivery *delivery)
{
	return verifier_vouches(&line->verifier, delivery->drawn) ? delivery->at : NEVER;
}

static nsec deliver(struct line *line, nsec now)
{
	nsec next = NEVER;

	for (int i = 0; i < line->count; i++) {
		struct module *module = line->modules[i];

		while (delivery_due(line, &module->first) <= now) {
			struct delivery done = module->first;

			module->delivered = done.serial;
			module->first = module->last;
			module->last.at = NEVER;
			module->shown(module->owner, later(0, done.at - done.asked_at));
		}
		next = earlier(next, delivery_due(line, &module->first));
	}
	return next;
}

/* Sending. */

/* The shadow has been told of the whole plan, so now none of its pixels can be trusted. */
static void cut_short(struct line *line)
{
	line->plan.length = line->sent;
	if (line_model(line)->family->cut)
		line_model(line)->family->cut(&line->plan);
	for (int i = 0; i < line->count; i++) {
		struct module *module = line->modules[i];

		if (!(line->serving >> i & 1))
			continue;
		shadow_doubt(&module->shadow, shadow_bounds(&module->shadow));
		module_touch(module, module->wanted, line->urgency, module->planned_since);
	}
	line->serving = 0;
}

/* How many steps can go before the line has to stop and look. */
static size_t stretch(const struct line *line)
{
	unsigned stops = (schedule_interrupts(line) ? STEP_BREAK : 0) |
			 (verifier_awaits_acks(&line->verifier) ? STEP_ACKED : 0);
	size_t end = line->sent;

	while (end < line->plan.length && end - line->sent < LINK_WRITE_MAX &&
	       !(line->plan.steps[end++].flags & stops))
		continue;
	return end - line->sent;
}

static bool may_send(struct line *line, nsec now)
{
	struct link *link = line->link;

	if (!line->plan.state.comms.rtscts && !link->paces)
		return true;
	int clear = link->ops->clear_to_send ? link->ops->clear_to_send(link, now) : 1;
	nsec backlog = clear > 0 && link->ops->backlog ? link->ops->backlog(link) : 0;
	if (clear < 0 || backlog < 0) {
		line->failure = errno;
		return false;
	}
	/* The handshake may have held back bytes that the model believes to be long gone. */
	if (backlog > 0)
		pacer_hold(&line->pacer, now + backlog);
	return clear;
}

/* Returns how many went; -1 if the link takes nothing now. */
static ssize_t transmit(struct line *line, const struct step *steps, size_t count)
{
	nsec now = line->clock();

	if (!may_send(line, now))
		return -1;
	count = pacer_allow(&line->pacer, steps, count, now, line->plan.chunk > 0);
	if (count == 0)
		return 0;
	ssize_t wrote = line->link->ops->write(line->link, steps, count, now);
	if (wrote <= 0) {
		line->failure = wrote < 0 ? errno : 0;
		return -1;
	}
	pacer_commit(&line->pacer, steps, (size_t)wrote, now, line->clock());
	line->held_since = NEVER;
	for (ssize_t i = 0; i < wrote; i++)
		line->occupied += later(line->pacer.byte_time, steps[i].busy_us * USEC);
	return wrote;
}

static bool send_some(struct line *line)
{
	struct packets *packets = &line->verifier.packets;

	if (packets->filler > 0) {
		ssize_t wrote = transmit(line, &packets_filler, 1);

		if (wrote > 0)
			line->resume_at = packets_filler_sent(packets, line->pacer.line_late);
		return wrote >= 0;
	}
	if (line->sent > 0 && line->plan.steps[line->sent - 1].flags & STEP_BREAK &&
	    schedule_interrupts(line)) {
		cut_short(line);
		return true;
	}
	ssize_t wrote = transmit(line, line->plan.steps + line->sent, stretch(line));
	if (wrote <= 0)
		return wrote == 0;
	line->sent += (size_t)wrote;
	verifier_sent(&line->verifier, line->sent, line->clock(), line->pacer.line_late,
		      line->pacer.done);
	if (line->serving)
		line->modules[__builtin_ctz(line->serving)]->bytes += (uint64_t)wrote;
	return true;
}

static void begin_plan(struct line *line, nsec now)
{
	const struct family *family = line_model(line)->family;

	line->plan.length = line->sent = 0;
	line->plan.chunk = 0;
	line->plan.state.spacing = line->gauge.spacing;
	line->plan.state.pause = line->gauge.pause;
	line->urgency = INT_MAX;
	line->open = true;
	if (line->pacer.done < now)
		line->busy_since = now;
	line->plan.state.spells_zeros =
		!line->modules[0]->direct &&
		verifier_spells_zeros(&line->verifier, now - line->busy_since);
	line->verifier.delay = 2 * line->pacer.jitter + line_hops(line);
	verifier_new_plan(&line->verifier);
	schedule_next(line, now);
	if (family->seal)
		family->seal(&line->plan);
}

static nsec poll_while_held(struct line *line, nsec now)
{
	line->held_since = earlier(line->held_since, now);
	return now + earlier(HELD_POLL_FIRST + (now - line->held_since) / 4, HELD_POLL_LAST);
}

static nsec work(struct line *line)
{
	for (;;) {
		nsec now = line->clock(), other = verifier_run(&line->verifier, now);
		bool waiting = line->verifier.packets.ack_by != NEVER;

		if (line->open && !waiting && line->sent == line->plan.length) {
			close_plan(line);
			continue;
		}
		other = earlier(other, commands_run(line, now));
		nsec due = later(waiting      ? NEVER
				 : line->open ? 0
					      : schedule_due(line, now),
				 later(line->resume_at, pacer_ready_at(&line->pacer)));
		if (due > now)
			return earlier(due, other);
		if (!line->open)
			begin_plan(line, now);
		else if (!send_some(line))
			return earlier(poll_while_held(line, now), other);
	}
}

void line_read(struct line *line)
{
	uint8_t bytes[READ_CHUNK];
	ssize_t count = line->link->ops->read(line->link, bytes, sizeof(bytes), line->clock());

	if (count < 0)
		line->failure = errno;
	for (ssize_t i = 0; i < count; i++)
		verifier_hear(&line->verifier, bytes[i], line->clock());
}

nsec line_run(struct line *line)
{
	struct link *link = line->link;

	if (link->fd < 0)
		line_read(line);
	nsec next = line->failure ? NEVER : work(line);
	if (link->ops->next_input &&
	    (verifier_is_listening(&line->verifier) || line->modules[0]->is_key))
		next = earlier(next, link->ops->next_input(link));
	return earlier(next, deliver(line, line->clock()));
}
