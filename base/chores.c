#include "base/chores.h"

#include "base/arith.h"
#include "base/timer.h"

/* A chore may only set work going that the loop then does, which no clock here would see. */
enum { MOST_AT_ONCE = 32 };

static void on_timer(evutil_socket_t fd, short what, void *context)
{
	struct chores *chores = context;
	nsec until = clock_mono() + SLICE;
	unsigned kind = 0;

	chores->spent = 0;
	chores->resting = 0;
	for (int left = min_int(chores->count, MOST_AT_ONCE); left > 0 && chores->count > 0;
	     left--) {
		struct chore *chore = TAILQ_FIRST(&chores->waiting);

		chores->round = chore->round;
		kind = chore->kind;
		chore_cancel(chore);
		chore->run(chore);
		if (clock_mono() >= until)
			break;
	}
	chores->spent = 0;
	nsec now = clock_mono();
	chores->rests_until = now >= until ? now + chores->gap : 0;
	chores->resting = now >= until ? kind : 0;
	timer_set(chores->timer,
		  chores->count > 0 || chores->resting ? chores->rests_until : NEVER);
}

bool chores_init(struct chores *chores, struct event_base *loop, nsec gap)
{
	*chores = (struct chores){.timer = evtimer_new(loop, on_timer, chores), .gap = gap};
	TAILQ_INIT(&chores->waiting);
	return chores->timer != NULL;
}

void chores_release(struct chores *chores)
{
	timer_free(chores->timer);
}

static struct chore *last_of_kind(const struct chores *chores, unsigned kind)
{
	struct chore *chore;

	TAILQ_FOREACH_REVERSE (chore, &chores->waiting, chore_list, link)
		if (chore->kind == kind)
			break;
	return chore;
}

bool chores_have_kind(const struct chores *chores, unsigned kind)
{
	return kind == chores->resting || last_of_kind(chores, kind);
}

void chores_add(struct chores *chores, struct chore *chore)
{
	if (chore->queue)
		return;
	const struct chore *last = last_of_kind(chores, chore->kind);
	struct chore *before;

	chore->queue = chores;
	chore->round = (last ? last->round : chores->round) + 1;
	TAILQ_FOREACH_REVERSE (before, &chores->waiting, chore_list, link)
		if (before->round <= chore->round)
			break;
	if (before)
		TAILQ_INSERT_AFTER(&chores->waiting, before, chore, link);
	else
		TAILQ_INSERT_HEAD(&chores->waiting, chore, link);
	if (chores->count++ == 0)
		timer_set(chores->timer, chores->rests_until);
}

void chores_add_first(struct chores *chores, struct chore *chore)
{
	struct chore_list others = TAILQ_HEAD_INITIALIZER(others);
	struct chore *other;

	while ((other = last_of_kind(chores, chore->kind))) {
		chore_cancel(other);
		TAILQ_INSERT_HEAD(&others, other, link);
	}
	chores_add(chores, chore);
	while ((other = TAILQ_FIRST(&others))) {
		TAILQ_REMOVE(&others, other, link);
		chores_add(chores, other);
	}
}

void chore_cancel(struct chore *chore)
{
	if (!chore->queue)
		return;
	TAILQ_REMOVE(&chore->queue->waiting, chore, link);
	chore->queue->count--;
	chore->queue = NULL;
}
