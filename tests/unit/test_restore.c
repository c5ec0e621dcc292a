/* A restore, taken one screen at a time, with clients writing in between. */
#include <string.h>

#include "daemon/scene/exchange.h"
#include "daemon/state/backup.h"
#include "daemon/state/format.h"
#include "tests/unit/world.h"

#define ENTRY(display, name, screen) \
	"{'display': '" display "', 'client': 'me', 'name': '" name "', 'screen': " screen "}"

static struct store store;
static struct restore *restore;

static void begin(const char *screens, const char *vars)
{
	char text[1024];

	str_format(text, sizeof(text),
		   "{'format': 2, 'displays': {}, 'screens': [%s], 'vars': {%s}}", screens, vars);
	json_t *backup = json(text);
	store = (struct store){.owner.scene = &world.scene, .parked = state_empty()};
	restore = restore_create(backup);
	json_decref(backup);
	restore_work(restore);
}

static enum progress step(void)
{
	return restore_advance(restore, &store, 0, &world.error);
}

static enum progress finish(void)
{
	enum progress progress;

	while ((progress = step()) == PROGRESS_PAUSED)
		continue;
	exchange_abandon(world.scene);
	restore_destroy(restore);
	json_decref(store.parked);
	return progress;
}

static const char *stack_of(const char *name)
{
	static char names[64];
	const struct rung *rung;

	names[0] = '\0';
	TAILQ_FOREACH (rung, display_stack(display(name)), link)
		str_append(names, sizeof(names), "%s", rung->view->screen->name);
	return names;
}

static void set(const char *name, const char *text, enum var_origin origin)
{
	struct var_entry entry = {json_string(text), origin, world.now.mono, NEVER, NEVER};

	ck_assert(scene_set_var(world.scene, name, entry, &world.error));
	json_decref(entry.value);
	settle();
}

START_TEST(nothing_shows_until_all_does)
{
	world.client = "me";
	put("a", "O", "{'layer': 2}");
	put("a", "P", "{'layer': 2, 'persist': false}");
	begin(ENTRY("all", "A", "{'layer': 3}") "," ENTRY("a", "B", "{'layer': 1}") "," ENTRY(
		      "wall", "C", "{'layer': 2}") "," ENTRY("a", "B", "{'layer': 4}"),
	      "");
	events();
	for (int i = 0; i < 3; i++) {
		ck_assert_int_eq(step(), PROGRESS_PAUSED);
		settle();
		ck_assert_str_eq(stack_of("a"), "OP");
		ck_assert_str_eq(events(), "");
		ck_assert(!scene_find(world.scene, key("all", "A")));
		ck_assert_int_eq(world.scene->screen_count, 2);
	}
	put("all", "A", "{'persist': false}");
	put("a", "N", "{}");
	put("a", "Q", "{'layer': 3, 'persist': false}");
	ck_assert_int_eq(finish(), PROGRESS_DONE);
	settle();
	ck_assert_str_eq(stack_of("a"), "PCQAB");
	ck_assert_str_eq(showing("a"), "B");
	ck_assert_str_eq(showing("b"), "A");
	ck_assert_int_eq(world.scene->screen_count, 5);
}
END_TEST

START_TEST(it_fails_whole_if_its_room_has_been_taken)
{
	char name[8];

	world.client = "me";
	put("a", "O", "{}");
	begin(ENTRY("a", "A", "{}") "," ENTRY("a", "B", "{}"), "'v': {'value': 1}");
	ck_assert_int_eq(step(), PROGRESS_PAUSED);
	ck_assert_int_eq(step(), PROGRESS_PAUSED);
	for (int i = 1; i < LIMIT_CLIENT_SCREENS; i++) {
		str_format(name, sizeof(name), "%d", i);
		put("b", name, "{'persist': false}");
	}
	ck_assert_int_eq(finish(), PROGRESS_FAILED);
	assert_contains(world.error.message, "screens for each client");
	ck_assert_str_eq(stack_of("a"), "O");
	ck_assert(!vars_find(&world.scene->vars, "v"));
	ck_assert_int_eq(world.scene->screen_count, LIMIT_CLIENT_SCREENS);
}
END_TEST

/* Before the scene has run, which with many screens takes several rounds to catch up. */
START_TEST(its_screens_come_with_its_values)
{
	set("v", "old", VAR_STORED);
	set("gone", "old", VAR_STORED);
	set("live", "1", VAR_PASSING);
	begin(ENTRY("a", "A", "{'template': '{v} {gone|none} {live}'}"), "'v': {'value': 'new'}");
	ck_assert_int_eq(step(), PROGRESS_PAUSED);
	set("live", "2", VAR_PASSING);
	ck_assert_int_eq(finish(), PROGRESS_DONE);
	ck_assert_str_eq(TAILQ_FIRST(&world.scene->screens)->content->raw.text, "new none 1");
	settle();
	ck_assert_str_eq(TAILQ_FIRST(&world.scene->screens)->content->raw.text, "new none 2");
}
END_TEST

START_TEST(what_it_replaces_takes_no_room_from_its_screens)
{
	char name[8];

	set("v", "x", VAR_PASSING);
	put("a", "A", "{}");
	for (int i = 1; i < LIMIT_CLIENT_SCREENS; i++) {
		str_format(name, sizeof(name), "%d", i);
		put("b", name, "{'persist': false}");
	}
	begin(ENTRY("a", "A", "{'template': '{v}'}"), "");
	ck_assert_int_eq(finish(), PROGRESS_DONE);
	settle();
	assert_shows("a", "{'text': 'x'}");
}
END_TEST

void add_restore_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, world_setup, world_teardown);
	tcase_add_test(tests, nothing_shows_until_all_does);
	tcase_add_test(tests, it_fails_whole_if_its_room_has_been_taken);
	tcase_add_test(tests, its_screens_come_with_its_values);
	tcase_add_test(tests, what_it_replaces_takes_no_room_from_its_screens);
}
