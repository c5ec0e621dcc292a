#include "base/chores.h"

#include "base/arith.h"
#include "base/timer.h"

/* A chore may only set work going that the loop then does, which no clock here would see. */
enum { MOST_AT_ONCE = 32 };

static void on_timer(evutil_socket_t fd, short what, void *context)
{
	struct chores *chores = context;
	nsec until = clock_mono() + SLICE;

	chores->spent = 0;
	for (int left = min_int(chores->count, MOST_AT_ONCE); left > 0 && chores->count > 0;
	     left--) {
		struct chore *chore = TAILQ_FIRST(&chores->waiting);

		chore_cancel(chore);
		chore->run(chore);
		if (clock_mono() >= until)
			break;
	}
	chores->spent = 0;
	chores->ended_at = clock_mono();
	timer_set(chores->timer, chores->count > 0 ? chores->ended_at + chores->gap : NEVER);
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

void chores_add(struct chores *chores, struct chore *chore)
{
	if (chore->queue)
		return;
	chore->queue = chores;
	TAILQ_INSERT_TAIL(&chores->waiting, chore, link);
	if (chores->count++ == 0)
		timer_set(chores->timer, chores->ended_at + chores->gap);
}

void chore_cancel(struct chore *chore)
{
	if (!chore->queue)
		return;
	TAILQ_REMOVE(&chore->queue->waiting, chore, link);
	chore->queue->count--;
	chore->queue = NULL;
}
