#include "base/discard.h"

#include <stdlib.h>

#ifdef JANSSON_THREAD_SAFE_REFCOUNT
enum { WORKERS_MAY_FREE = true };
#else
enum { WORKERS_MAY_FREE = false };
#endif

struct discarding {
	struct task task;
	json_t *json;
};

static void work(struct task *task)
{
	json_decref(((struct discarding *)task)->json);
}

static void on_done(struct task *task)
{
	free(task);
}

void json_discard(struct pool *pool, json_t *json)
{
	struct discarding *d = json && WORKERS_MAY_FREE ? malloc(sizeof(*d)) : NULL;

	if (d)
		*d = (struct discarding){{work, on_done}, json};
	if (d && pool_add(pool, &d->task))
		return;
	free(d);
	json_decref(json);
}
