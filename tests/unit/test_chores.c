/* The order in which queued work is done. */
#include <string.h>

#include "base/chores.h"
#include "tests/unit/suites.h"

static struct chores queue;
static struct chore chores[16];
static char done[16];
static size_t added;

static void add(const char *kinds);

/* Its kind is a letter. When an x runs, a crowd comes; when a y does, one more y. */
static void run(struct chore *chore)
{
	done[strlen(done)] = (char)chore->kind;
	add(chore->kind == 'x' ? "bbbc" : chore->kind == 'y' && added < 7 ? "y" : "");
}

static void add(const char *kinds)
{
	for (; *kinds; kinds++) {
		chores[added] = (struct chore){run, (unsigned)*kinds};
		chores_add(&queue, &chores[added++]);
	}
}

static const char *const orders[][2] = {
	{"aaaab", "abaaa"},
	{"aaabbbc", "abcabab"},
	{"xaaaa", "xaabcabab"},
	{"yaaaa", "yaayaya"},
};

START_TEST(kinds_take_turns)
{
	struct event_base *loop = event_base_new();

	ck_assert(chores_init(&queue, loop, 0));
	add(orders[_i][0]);
	ck_assert(chores_have_kind(&queue, 'a') && !chores_have_kind(&queue, 'z'));
	while (queue.count > 0)
		ck_assert_int_eq(event_base_loop(loop, EVLOOP_ONCE), 0);
	ck_assert_str_eq(done, orders[_i][1]);
	chores_release(&queue);
	event_base_free(loop);
}
END_TEST

START_TEST(one_that_goes_on_passes_only_its_own_kind)
{
	struct event_base *loop = event_base_new();
	struct chore begun = {run, 'a'};

	ck_assert(chores_init(&queue, loop, 0));
	add("aab");
	chores_add_first(&queue, &begun);
	const struct chore *order[] = {&chores[2], &begun, &chores[0], &chores[1]};
	for (size_t i = 0; i < COUNT(order); i++) {
		ck_assert_ptr_eq(TAILQ_FIRST(&queue.waiting), order[i]);
		chore_cancel(TAILQ_FIRST(&queue.waiting));
	}
	chores_release(&queue);
	event_base_free(loop);
}
END_TEST

static void use_up_slice(struct chore *chore)
{
	for (nsec until = clock_mono() + SLICE; clock_mono() < until;)
		continue;
}

/* Or else a batch's next call would start at once, and nobody would get the gap. */
START_TEST(a_kind_that_used_up_the_slice_counts_until_the_gap_is_over)
{
	struct event_base *loop = event_base_new();
	struct chore dear = {use_up_slice, 'a'};

	ck_assert(chores_init(&queue, loop, BREATHER));
	chores_add(&queue, &dear);
	ck_assert_int_eq(event_base_loop(loop, EVLOOP_ONCE), 0);
	ck_assert_int_eq(queue.count, 0);
	ck_assert(chores_have_kind(&queue, 'a') && !chores_have_kind(&queue, 'b'));
	ck_assert_int_eq(event_base_loop(loop, EVLOOP_ONCE), 0);
	ck_assert(!chores_have_kind(&queue, 'a'));
	chores_release(&queue);
	event_base_free(loop);
}
END_TEST

void add_chores_tests(TCase *tests)
{
	tcase_add_test(tests, a_kind_that_used_up_the_slice_counts_until_the_gap_is_over);
	tcase_add_test(tests, one_that_goes_on_passes_only_its_own_kind);
	add_table_test(tests, kinds_take_turns, orders);
}
