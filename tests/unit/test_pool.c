/* The order in which tasks get a thread. */
#include <ctype.h>
#include <string.h>

#include "base/pool.h"
#include "tests/unit/suites.h"

static struct task tasks[16];
static const char *names;
static char done[16];

static void work(struct task *task)
{
}

static void on_done(struct task *task)
{
	done[strlen(done)] = names[task - tasks];
}

/* A capital is urgent. The first task finds the thread free. */
static const char *const orders[][2] = {
	{"abcD", "aDbc"},
	{"aBCD", "aBCD"},
	{"abcDEFG", "aDbEcFG"},
};

START_TEST(urgent_tasks_keep_their_order_and_take_turns_with_the_rest)
{
	struct event_base *loop = event_base_new();
	struct pool pool;

	pool_init(&pool, loop);
	pool.threads = 1;
	names = orders[_i][0];
	for (size_t i = 0; names[i]; i++) {
		tasks[i] = (struct task){work, on_done};
		ck_assert((isupper(names[i]) ? pool_add_urgent : pool_add)(&pool, &tasks[i]));
	}
	pool_finish(&pool);
	ck_assert_str_eq(done, orders[_i][1]);
	event_base_free(loop);
}
END_TEST

void add_pool_tests(TCase *tests)
{
	add_table_test(tests, urgent_tasks_keep_their_order_and_take_turns_with_the_rest, orders);
}
