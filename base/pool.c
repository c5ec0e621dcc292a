#include "base/pool.h"

#include <unistd.h>

#include "base/arith.h"

/* More than one, so that a client's long task does not make the others wait. */
enum { LEAST_THREADS = 2, MOST_THREADS = 4 };

void pool_init(struct pool *pool, struct event_base *loop)
{
	/* The loop should have a core to itself. */
	int spare = (int)sysconf(_SC_NPROCESSORS_ONLN) - 1;

	*pool = (struct pool){loop, .threads = clamp_int(spare, LEAST_THREADS, MOST_THREADS)};
	TAILQ_INIT(&pool->running);
	TAILQ_INIT(&pool->waiting[false]);
	TAILQ_INIT(&pool->waiting[true]);
}

static void work(void *context)
{
	struct task *task = context;

	task->work(task);
}

static bool start(struct task *task)
{
	if (!job_start(&task->job, task->pool->loop))
		return false;
	TAILQ_INSERT_TAIL(&task->pool->running, task, link);
	task->pool->count++;
	return true;
}

static struct task *take_next(struct pool *pool)
{
	struct task *next = TAILQ_FIRST(&pool->waiting[!pool->was_urgent]);

	if (!next && !(next = TAILQ_FIRST(&pool->waiting[pool->was_urgent])))
		return NULL;
	TAILQ_REMOVE(&pool->waiting[next->urgent], next, link);
	pool->was_urgent = next->urgent;
	return next;
}

static void on_done(void *context)
{
	struct task *task = context, *next;
	struct pool *pool = task->pool;

	TAILQ_REMOVE(&pool->running, task, link);
	pool->count--;
	task->done(task);
	while (pool->count < pool->threads && (next = take_next(pool))) {
		if (start(next))
			continue;
		/* It has been promised, and there may be no thread left to try again after. */
		next->work(next);
		next->done(next);
	}
}

static bool add(struct pool *pool, struct task *task, bool urgent)
{
	task->urgent = urgent;
	task->pool = pool;
	task->cancelled = false;
	task->job = (struct job){work, on_done, task};
	if (pool->count < pool->threads)
		return start(task);
	TAILQ_INSERT_TAIL(&pool->waiting[urgent], task, link);
	return true;
}

bool pool_add(struct pool *pool, struct task *task)
{
	return add(pool, task, false);
}

bool pool_add_urgent(struct pool *pool, struct task *task)
{
	return add(pool, task, true);
}

void task_cancel(struct task *task)
{
	task->cancelled = true;
	if (job_running(&task->job))
		return;
	TAILQ_REMOVE(&task->pool->waiting[task->urgent], task, link);
	task->done(task);
}

void pool_finish(struct pool *pool)
{
	while (!TAILQ_EMPTY(&pool->running))
		job_finish(&TAILQ_FIRST(&pool->running)->job);
}
