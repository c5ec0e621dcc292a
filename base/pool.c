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
	TAILQ_INIT(&pool->waiting);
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

static void on_done(void *context)
{
	struct task *task = context, *next;
	struct pool *pool = task->pool;

	TAILQ_REMOVE(&pool->running, task, link);
	pool->count--;
	task->done(task);
	while (pool->count < pool->threads && (next = TAILQ_FIRST(&pool->waiting))) {
		TAILQ_REMOVE(&pool->waiting, next, link);
		if (start(next))
			continue;
		/* It has been promised, and there may be no thread left to try again after. */
		next->work(next);
		next->done(next);
	}
}

bool pool_add(struct pool *pool, struct task *task)
{
	task->pool = pool;
	task->cancelled = false;
	task->job = (struct job){work, on_done, task};
	if (pool->count < pool->threads)
		return start(task);
	TAILQ_INSERT_TAIL(&pool->waiting, task, link);
	return true;
}

bool pool_add_first(struct pool *pool, struct task *task)
{
	if (!pool_add(pool, task))
		return false;
	if (!job_running(&task->job)) {
		TAILQ_REMOVE(&pool->waiting, task, link);
		TAILQ_INSERT_HEAD(&pool->waiting, task, link);
	}
	return true;
}

void task_cancel(struct task *task)
{
	task->cancelled = true;
	if (job_running(&task->job))
		return;
	TAILQ_REMOVE(&task->pool->waiting, task, link);
	task->done(task);
}

void pool_finish(struct pool *pool)
{
	while (!TAILQ_EMPTY(&pool->running))
		job_finish(&TAILQ_FIRST(&pool->running)->job);
}
