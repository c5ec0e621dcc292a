/* Screens that show variables, on the simulated clock. */
#include "tests/unit/world.h"

static bool try_set(const char *name, const char *value, enum var_origin origin, double ttl)
{
	char wrapped[1024];

	str_format(wrapped, sizeof(wrapped), "[%s]", value);
	json_t *list = json(wrapped);
	nsec end = ttl > 0 ? world.now.mono + nsec_from_seconds(ttl) : NEVER;
	struct var_entry entry = {json_array_get(list, 0), origin, world.now.mono, end, NEVER};
	bool ok = scene_set_var(world.scene, name, entry, &world.error);

	json_decref(list);
	return ok;
}

static void set(const char *name, const char *value)
{
	ck_assert(try_set(name, value, VAR_PASSING, 0));
	settle();
}

static const struct screen *screen(const char *name)
{
	return scene_find(world.scene, key("a", name));
}

/* The two displays are of one size, and b has the screen with its values written out. */
static void assert_twins(void)
{
	const struct bitmap *a = frame("a");

	ck_assert_mem_eq(a->pixels, frame("b")->pixels, bitmap_size(a));
	ck_assert_ptr_nonnull(memchr(a->pixels, 1, bitmap_size(a)));
}

static void assert_same_as(const char *plain)
{
	put("b", "plain", plain);
	assert_twins();
}

static const char *const fillings[][3] = {
	{"{'template': '{v.t:.1f}C', 'align': 'right'}", "{'t': 21.46}",
	 "{'text': '21.5C', 'align': 'right'}"},
	{"{'template': '{v}'}", "'{v} %n {{'", "{'text': '{v} %n {{'}"},
	{"{'widgets': [{'type': 'bar', 'value': {'var': 'v.1'}}]}", "[0, '63%']",
	 "{'widgets': [{'type': 'bar', 'value': 63}]}"},
	{"{'widgets': [{'type': 'graph', 'values': {'var': 'v'}}]}", "[1, '5', 2]",
	 "{'widgets': [{'type': 'graph', 'values': [1, 5, 2]}]}"},
	{"{'widgets': [{'type': 'icon', 'name': {'var': 'v'}}]}", "'PLAY'",
	 "{'widgets': [{'type': 'icon', 'name': 'play'}]}"},
	{"{'widgets': [{'type': 'countdown', 'to': {'var': 'v'}}]}", "'2030-01-07 12:30'",
	 "{'widgets': [{'type': 'countdown', 'seconds': 1800}]}"},
};

START_TEST(a_value_gives_the_picture_that_writing_it_would)
{
	json_t *source = json(fillings[_i][0]);

	put("a", "s", fillings[_i][0]);
	ck_assert_str_eq(showing("a"), "");
	ck_assert_str_eq(screen("s")->binding->hindrance.var, "v");
	set("v", fillings[_i][1]);
	ck_assert_str_eq(showing("a"), "s");
	assert_same_as(fillings[_i][2]);
	ck_assert(json_equal(screen("s")->content->source, source));
	json_decref(source);
}

static const char *const misfits[][4] = {
	{"{'widgets': [{'type': 'bar', 'value': {'var': 'v'}}]}", "5", "'unavailable'",
	 "v does not suit /widgets/0/value: value must be a number"},
	{"{'widgets': [{'type': 'graph', 'values': {'var': 'v'}}]}", "[1]", "[1, {}]",
	 "v does not suit /widgets/0/values/1"},
	{"{'widgets': [{'type': 'icon', 'name': {'var': 'v'}}]}", "'bell'", "'unicorn'",
	 "name cannot be"},
	{"{'widgets': [{'type': 'bar', 'value': {'var': 'v'}}]}", "5", "{'var': 'v'}", "an object"},
	{"{'template': '{v.a}'}", "{'a': 1}", "{'a': null}", "v.a has no value"},
	{"{'template': '{v}'}", "1", "[1]", "v is an array"},
};

START_TEST(a_value_that_does_not_suit_uncovers_the_layer_below)
{
	put("a", "below", "{'text': 'No data'}");
	set("v", misfits[_i][1]);
	put("a", "s", misfits[_i][0]);
	ck_assert_str_eq(showing("a"), "s");
	set("v", misfits[_i][2]);
	assert_same_as("{'text': 'No data'}");
	ck_assert_str_eq(screen("s")->binding->hindrance.var, "v");
	assert_contains(screen("s")->binding->hindrance.reason, misfits[_i][3]);
	patch("a", "s", "{'layer': 2}");
	ck_assert_str_eq(showing("a"), "below");
	set("v", misfits[_i][1]);
	ck_assert_str_eq(showing("a"), "s");
}

static const char *const mistakes[][3] = {
	{"{'template': 'a {b'}", "/template", "character 3"},
	{"{'widgets': [{}, {'type': 'text', 'template': 'é{a b}'}]}", "/widgets/1/template",
	 "character 3: a variable's name"},
	{"{'template': '{a}', 'text': 'b'}", "/template", "not both"},
	{"{'template': '{a}', 'widgets': []}", "/template", "only one of"},
	{"{'template': '{a}', 'algin': 'left'}", "/algin", "did you mean"},
	{"{'widgets': [{'type': 'clock', 'template': '{a}'}]}", "/widgets/0/template",
	 "only a text"},
	{"{'text': {'var': 'a'}}", "/text", "write \"template\""},
	{"{'layer': {'var': 'a'}}", "/layer", "can fill only"},
	{"{'widgets': [{'type': 'bar', 'value': {'var': 'a.'}}]}", "/widgets/0/value/var", "a dot"},
	{"{'widgets': [{'type': 'bar', 'value': {'var': 'a', 'b': 1}}]}", "/widgets/0/value/b",
	 "unknown field"},
	{"{'widgets': [{'type': 'bar', 'value': {'var': 'a'}, 'max': 0}]}", "/widgets/0/max",
	 "max"},
	{"{'widgets': [{'type': 'graph', 'values': {'var': 'a'}, 'append': 1}]}",
	 "/widgets/0/values", "append cannot"},
};

START_TEST(a_mistake_is_refused_although_the_variable_is_missing)
{
	ck_assert(!try_put("a", "s", mistakes[_i][0]));
	ck_assert_str_eq(world.error.path, mistakes[_i][1]);
	assert_contains(world.error.message, mistakes[_i][2]);
	ck_assert_ptr_null(world.scene->vars.tree);
}

START_TEST(a_change_is_not_a_write)
{
	set("n", "1");
	put("a", "s", "{'template': '{n}', 'ttl': 10, 'transition': 'wipe'}");
	put("big", "other", "{'template': '{m|}'}");
	pass(6);
	const struct screen *other = scene_find(world.scene, key("big", "other"));
	const struct content *untouched = other->content;
	int stores = world.stores;
	events();
	set("n", "2");
	assert_same_as("{'text': '2', 'persist': false}");
	ck_assert_str_eq(events(), "shown plain on b");
	ck_assert_int_eq(world.stores, stores);
	ck_assert_ptr_eq(scene_find(world.scene, key("big", "other"))->content, untouched);
	pass(4.1);
	ck_assert_ptr_null(screen("s"));
}

START_TEST(what_moves_beside_a_value_goes_on)
{
#define BESIDE(field)                                                                              \
	"{'widgets': [{'type': 'text', 'x': 12, 'w': 18, 'scroll': 'loop', " field " on and on'}," \
	"{'type': 'countdown', 'x': 30, 'seconds': 50, 'format': '%S'}, {'id': 'n', 'type': "      \
	"'text', "
	set("v", "{'news': 'It goes', 'n': 1}");
	put("a", "s", BESIDE("'template': '{v.news}") "'template': '{v.n}'}]}");
	put("b", "plain", BESIDE("'text': 'It goes") "'text': '2'}]}");
	pass(3.3);
	set("v", "{'news': 'It goes', 'n': 2}");
	assert_twins();
	pass(1);
	assert_twins();
}

START_TEST(a_patch_goes_between_text_and_template)
{
	set("n", "7");
	put("a", "s", "{'text': 'x'}");
	patch("a", "s", "{'text': null, 'template': 'No. {n}'}");
	assert_same_as("{'text': 'No. 7'}");
	patch("a", "s", "{'text': 'y', 'template': null}");
	patch("a", "s", "{'template': null}");
	ck_assert_uint_eq(json_object_size(screen("s")->content->source), 1);
	ck_assert_ptr_null(vars_uses(&world.scene->vars, "n"));
}

START_TEST(a_variable_ends_with_its_ttl)
{
	put("a", "s", "{'template': 'No. {n|--}'}");
	ck_assert(try_set("n", "1", VAR_PASSING, 5));
	settle();
	pass(4.9);
	assert_same_as("{'text': 'No. 1'}");
	pass(0.2);
	assert_same_as("{'text': 'No. --'}");
}

START_TEST(only_a_change_to_a_stored_variable_reaches_the_disk)
{
	ck_assert(try_set("n", "1", VAR_STORED, 0) && try_set("n", "1", VAR_STORED, 0));
	ck_assert(try_set("fed", "1", VAR_FED, 9) && try_set("passing", "1", VAR_PASSING, 0));
	ck_assert_int_eq(world.stores, 1);
	ck_assert(try_set("n", "1", VAR_PASSING, 0));
	ck_assert_int_eq(world.stores, 2);
}

START_TEST(a_crowd_of_screens_is_rebuilt_in_slices_with_those_in_view_first)
{
	char name[16];
	int rounds = 1;

	set("n", "1");
	put("a", "top", "{'template': '{n}', 'layer': 9}");
	for (int i = 0; i < 500; i++) {
		str_format(name, sizeof(name), "s%d", i);
		put("a", name, "{'template': '{n}'}");
	}
	put("b", "plain", "{'text': '2'}");
	ck_assert(try_set("n", "2", VAR_PASSING, 0));
	ck_assert_int_eq(scene_run(world.scene, world.now), world.now.mono);
	assert_twins();
	drop("a", "s0");
	while (scene_run(world.scene, world.now) <= world.now.mono)
		rounds++;
	ck_assert_int_lt(rounds, 20);
	drop("a", "top");
	for (int i = 499; i > 1; i--) {
		assert_twins();
		str_format(name, sizeof(name), "s%d", i);
		drop("a", name);
	}
}

START_TEST(clients_cannot_crowd_out_a_feed)
{
	char name[16];

	for (int i = 0; i < LIMIT_VARS; i++) {
		str_format(name, sizeof(name), "v%d", i);
		ck_assert(try_set(name, "1", VAR_PASSING, 0));
	}
	ck_assert(!try_set("more", "1", VAR_PASSING, 0));
	ck_assert_int_eq(world.error.code, ERR_TOO_MANY);
	ck_assert(try_set("v1", "2", VAR_PASSING, 0) && try_set("fed", "1", VAR_FED, 0));
	scene_remove_var(world.scene, vars_find(&world.scene->vars, "v1"));
	ck_assert(try_set("more", "1", VAR_PASSING, 0));
}

void add_vars_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, world_setup, world_teardown);
	add_table_test(tests, a_value_gives_the_picture_that_writing_it_would, fillings);
	add_table_test(tests, a_value_that_does_not_suit_uncovers_the_layer_below, misfits);
	add_table_test(tests, a_mistake_is_refused_although_the_variable_is_missing, mistakes);
	tcase_add_test(tests, a_change_is_not_a_write);
	tcase_add_test(tests, what_moves_beside_a_value_goes_on);
	tcase_add_test(tests, a_patch_goes_between_text_and_template);
	tcase_add_test(tests, a_variable_ends_with_its_ttl);
	tcase_add_test(tests, only_a_change_to_a_stored_variable_reaches_the_disk);
	tcase_add_test(tests, a_crowd_of_screens_is_rebuilt_in_slices_with_those_in_view_first);
	tcase_add_test(tests, clients_cannot_crowd_out_a_feed);
}
