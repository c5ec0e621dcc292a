#include "daemon/port/line.h"

#include <assert.h>
#include <errno.h>
#include <string.h>

#include "proto/family.h"

/* The longest start-up time of any module; it may share its power with the adapter. */
#define START_UP (30 * MSEC)

/* Nothing signals a change of CTS, so it is polled: often at first, then seldom. */
#define HELD_POLL_FIRST MSEC
#define HELD_POLL_LAST (100 * MSEC)

/* A repair repaint goes in slices this wide, so that a real update never waits long for it. */
enum { REFRESH_COLUMNS = 16 };

enum { READ_CHUNK = 512 };

void line_init(struct line *line, nsec (*clock)(void))
{
	line->link = NULL;
	line->clock = clock;
	line->refresh = line->occupied = 0;
	line->count = line->turn = 0;
	line->serving = NULL;
}

static void restart_unit(struct line *line, struct unit *unit)
{
	shadow_forget(&unit->shadow);
	unit->dirty = true;
	unit->first.at = unit->last.at = NEVER;
	unit->refresh_at = line->clock();
	unit->refresh_x = 0;
}

void line_add(struct line *line, struct unit *unit)
{
	assert(line->count < MODEL_ADDRESS_MAX);
	line->units[line->count++] = unit;
	restart_unit(line, unit);
}

void line_remove(struct line *line, struct unit *unit)
{
	int kept = 0;

	for (int i = 0; i < line->count; i++)
		if (line->units[i] != unit)
			line->units[kept++] = line->units[i];
	line->count = kept;
	/* Its plan still goes out whole: half a command would swallow the next unit's bytes. */
	if (line->serving == unit)
		line->serving = NULL;
}

void line_attach(struct line *line, struct link *link, const struct wire *wire)
{
	line->link = link;
	line->serving = NULL;
	line->sent = 0;
	line->held_since = NEVER;
	line->failure = 0;
	plan_init(&line->plan, wire);
	pacer_init(&line->pacer, wire_byte_time(wire), line->units[0]->shadow.model->buffer,
		   link->jitter);
	pacer_hold(&line->pacer, line->clock() + START_UP + PACER_HIGH_WATER);
	for (int i = 0; i < line->count; i++)
		restart_unit(line, line->units[i]);
}

void unit_touch(struct unit *unit, uint64_t serial)
{

	unit->dirty = true;
	unit->wanted = serial;
}

/* Deliveries. */

static void dispatch(struct line *line, struct unit *unit)
{
	/* In a daisy chain, each unit adds a byte time. */
	nsec at = line->pacer.done + (line->count - 1) * line->pacer.byte_time;

	*(unit->first.at == NEVER ? &unit->first : &unit->last) =
		(struct delivery){unit->planned, at};
}

static nsec deliver(struct line *line, nsec now)
{
	nsec next = NEVER;

	for (int i = 0; i < line->count; i++) {
		struct unit *unit = line->units[i];

		while (unit->first.at <= now) {
			unit->delivered = unit->first.serial;
			unit->first = unit->last;
			unit->last.at = NEVER;
			unit->shown(unit->owner);
		}
		next = earlier(next, unit->first.at);
	}
	return next;
}

/* Choosing what to send. */

static nsec refresh_due(const struct line *line, const struct unit *unit)
{
	return line->refresh > 0 ? unit->refresh_at + line->refresh : NEVER;
}

static void refresh_slice(struct unit *unit, nsec now)
{
	const struct family *family = unit->shadow.model->family;

	if (unit->refresh_x == 0 && family->doubt_settings)
		family->doubt_settings(&unit->shadow);
	shadow_doubt(&unit->shadow, unit->refresh_x, REFRESH_COLUMNS);
	unit->refresh_x += REFRESH_COLUMNS;
	if (unit->refresh_x >= unit->shadow.width) {
		unit->refresh_x = 0;
		unit->refresh_at = now;
	}
}

static struct unit *next_unit(struct line *line, nsec now)
{
	for (int i = 1; i <= line->count; i++) {
		struct unit *unit = line->units[(line->turn + i) % line->count];

		if (unit->dirty) {
			line->turn = (line->turn + i) % line->count;
			/* On a line that is never idle, repairs go along with the updates. */
			if (refresh_due(line, unit) <= now - line->refresh)
				refresh_slice(unit, now);
			return unit;
		}
	}
	for (int i = 0; i < line->count; i++) {
		if (refresh_due(line, line->units[i]) <= now) {
			refresh_slice(line->units[i], now);
			return line->units[i];
		}
	}
	return NULL;
}

static nsec next_work(const struct line *line)
{
	nsec next = line->sent < line->plan.length ? 0 : NEVER;

	for (int i = 0; i < line->count; i++)
		next = earlier(next, line->units[i]->dirty ? 0 : refresh_due(line, line->units[i]));
	return next;
}

static void plan_unit(struct line *line, struct unit *unit, nsec now)
{
	bool update = unit->dirty;
	struct look look;

	unit->dirty = false;
	unit->planned = unit->wanted;
	unit->look(unit->owner, &look, now);
	line->plan.length = line->sent = 0;
	line->serving = unit;
	unit->shadow.model->family->plan(&line->plan, &unit->shadow, &look);
	unit->frames += update && line->plan.length > 0;
	if (line->plan.length == 0)
		dispatch(line, unit);
}

/* Sending it. */

static bool may_send(struct line *line, nsec now)
{
	struct link *link = line->link;

	if (!line->plan.bus.wire.rtscts)
		return true;
	int clear = link->ops->clear_to_send ? link->ops->clear_to_send(link, now) : 1;
	ssize_t queued = clear > 0 && link->ops->queued ? link->ops->queued(link) : 0;
	if (clear < 0 || queued < 0) {
		line->failure = errno;
		return false;
	}
	/* The handshake may have held back bytes that the model believes to be long gone. */
	if (queued > 0)
		pacer_hold(&line->pacer, now + queued * line->pacer.byte_time);
	return clear;
}

/* False if the link takes nothing now. */
static bool send_some(struct line *line, nsec now)
{
	const struct step *steps = line->plan.steps + line->sent;

	if (!may_send(line, now))
		return false;
	size_t count = pacer_allow(&line->pacer, steps, line->plan.length - line->sent, now);
	if (count == 0)
		return true;
	ssize_t wrote = line->link->ops->write(line->link, steps, count, now);
	if (wrote <= 0) {
		line->failure = wrote < 0 ? errno : 0;
		return false;
	}
	pacer_commit(&line->pacer, steps, (size_t)wrote, now, line->clock());
	line->sent += (size_t)wrote;
	line->held_since = NEVER;
	for (ssize_t i = 0; i < wrote; i++)
		line->occupied += later(line->pacer.byte_time, steps[i].busy_us * USEC);
	if (line->serving) {
		line->serving->bytes += (uint64_t)wrote;
		if (line->sent == line->plan.length)
			dispatch(line, line->serving);
	}
	return true;
}

static nsec poll_while_held(struct line *line, nsec now)
{
	line->held_since = earlier(line->held_since, now);
	return now + earlier(HELD_POLL_FIRST + (now - line->held_since) / 4, HELD_POLL_LAST);
}

static nsec work(struct line *line)
{
	for (;;) {
		nsec now = line->clock();
		nsec due = later(next_work(line), pacer_ready_at(&line->pacer));

		if (due > now)
			return due;
		if (line->sent == line->plan.length)
			plan_unit(line, next_unit(line, now), now);
		if (line->sent < line->plan.length && !send_some(line, line->clock()))
			return poll_while_held(line, now);
	}
}

void line_read(struct line *line)
{
	uint8_t bytes[READ_CHUNK];

	/* A chain's echo and a module's replies are not used, but must not pile up. */
	if (line->link->ops->read(line->link, bytes, sizeof(bytes), line->clock()) < 0)
		line->failure = errno;
}

nsec line_run(struct line *line)
{
	if (line->link->fd < 0)
		line_read(line);
	nsec next = line->failure ? NEVER : work(line);
	return earlier(next, deliver(line, line->clock()));
}
