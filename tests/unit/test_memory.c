/* Each allocation on the request path fails in turn. The linker sends our own through here. */
#include <event2/event.h>
#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "daemon/adapters/printer.h"
#include "daemon/state/format.h"
#include "daemon/state/snapshot.h"
#include "daemon/state/store.h"
#include "tests/inside.h"
#include "tests/unit/suites.h"

static long countdown;

static bool fails(void)
{
	return countdown > 0 && --countdown == 0;
}

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names
void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *old, size_t size);
void *__wrap_malloc(size_t size);
void *__wrap_calloc(size_t count, size_t size);
void *__wrap_realloc(void *old, size_t size);

void *__wrap_malloc(size_t size)
{
	return fails() ? NULL : __real_malloc(size);
}

void *__wrap_calloc(size_t count, size_t size)
{
	return fails() ? NULL : __real_calloc(count, size);
}

void *__wrap_realloc(void *old, size_t size)
{
	return fails() ? NULL : __real_realloc(old, size);
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

#define SCREEN(json) "'display': 'banner', 'name': 's', 'screen': " json
#define GIF "R0lGODlhAQABAIAAAP///wAAACwAAAAAAQABAAACAkQBADs="

static const char *const requests[][2] = {
	{"screen.put", SCREEN("{'text': 'Łódź', 'transition': 'wipe', 'font': 'auto'}")},
	{"screen.put", "'display': 'all', 'name': 'new', 'screen': {'widgets': [{'type': 'clock'}, "
		       "{'type': 'image', 'data': '" GIF
		       "'}, {'type': 'text', 'text': 'x', 'font': 'rom-5x7'}]}"},
	{"screen.patch", SCREEN("{'layer': 3, 'widgets': {'g': {'append': 4}, 't': null}}")},
	{"screen.patch",
	 SCREEN("{'widgets': {'g': {'values': {'var': 'w.0'}}, 't': {'template': '{v} {w|}'}}}")},
	{"var.put", "'name': 'v', 'value': 'New'"},
	{"var.add", "'name': 'v', 'value': '2'"},
	{"var.delete", "'name': 'v'"},
	{"var.list", ""},
	{"screen.delete", "'display': 'banner', 'name': 's'"},
	{"screen.list", "'display': 'banner'"},
	{"notify", SCREEN("{'text': 'Now', 'hold': true}")},
	{"display.set", "'display': 'all', 'settings': {'brightness': 10}"},
	{"display.list", "'stack': true"},
	{"display.frame", "'display': 'banner', 'format': 'png'"},
	{"command.run", "'display': 'panel', 'commands': [{'op': 'power_on_screen', 'screen': "
			"{'text': 'x'}}, {'op': 'nonsense'}]"},
	{"backup.put", "'backup': {'format': 2, 'displays': {'door': {'brightness': 5}}, "
		       "'screens': [{'client': 'test', " SCREEN("{'template': '{v}'}") "}]}"},
	{"metrics", ""},
	{"health", ""},
};

static const char *ask(struct daemon *daemon, const char *method, const char *params)
{
	char text[1024];

	str_format(text, sizeof(text),
		   "{'jsonrpc': '2.0', 'id': 1, 'method': '%s', 'params': {%s}}", method, params);
	for (char *at = text; (at = strchr(at, '\''));)
		*at = '"';
	return inside_ask(daemon, text, strlen(text));
}

/* At a moment for which no time of writing can be told, since those differ from run to run. */
static json_t *state_of(const struct daemon *daemon)
{
	return state_of_scene(daemon->scene, daemon->store->parked,
			      (struct instant){.mono = NEVER / 2});
}

static json_t *prepare(struct daemon *daemon)
{
	scene_remove_client(daemon->scene, "test");
	ask(daemon, "display.set", "'display': 'all', 'settings': {'brightness': 90}");
	ask(daemon, "screen.put",
	    SCREEN("{'widgets': [{'id': 'g', 'type': 'graph', 'values': [1]}, {'id': 't', 'type': "
		   "'text', 'template': 'Old {v}'}]}"));
	ask(daemon, "var.put", "'name': 'v', 'value': 1");
	return state_of(daemon);
}

START_TEST(a_request_takes_effect_whole_or_not_at_all)
{
	struct daemon daemon;
	long refusals = 0;

	json_set_alloc_funcs(__wrap_malloc, free);
	inside_start(&daemon);
	json_t *before = prepare(&daemon);
	ask(&daemon, requests[_i][0], requests[_i][1]);
	json_t *after = state_of(&daemon);
	for (long nth = 1, unspent = 0; unspent == 0; nth++) {
		json_decref(prepare(&daemon));
		countdown = nth;
		const char *reply = ask(&daemon, requests[_i][0], requests[_i][1]);
		inside_draw(&daemon);
		unspent = countdown;
		countdown = 0;
		json_t *state = state_of(&daemon);
		ck_assert_msg(reply, "no reply when allocation %ld fails", nth);
		bool refused = strstr(reply, "\"error\":{");
		ck_assert_msg(json_equal(state, after) || (refused && json_equal(state, before)),
			      "allocation %ld: %.200s", nth, reply);
		refusals += refused;
		json_decref(state);
	}
	ck_assert_int_gt(refusals, 10);
	json_decref(before);
	json_decref(after);
	daemon_release(&daemon);
}
END_TEST

static _Thread_local int frees;

static void count_free(void *block)
{
	frees++;
	free(block);
}

static void on_printed(struct printer *printer, char *line, size_t size)
{
	ck_assert_int_eq(size, sizeof("[]") + 50000 * sizeof("7") - 1);
	free(line);
}

START_TEST(a_long_reply_is_freed_off_the_loop)
{
	struct event_base *loop = event_base_new();
	struct printer printer = {0};
	struct pool pool;

	json_set_alloc_funcs(malloc, count_free);
	json_t *reply = json_array();
	for (int i = 0; i < 50000; i++)
		json_push(&reply, json_integer(7));
	pool_init(&pool, loop);
	frees = 0;
	printer_start(&printer, &pool, reply, on_printed);
	while (printer.printing)
		ck_assert_int_eq(event_base_loop(loop, EVLOOP_ONCE), 0);
	ck_assert_int_eq(frees, 0);
	pool_finish(&pool);
	event_base_free(loop);
}
END_TEST

void add_memory_tests(TCase *tests)
{
	tcase_add_test(tests, a_long_reply_is_freed_off_the_loop);
	add_table_test(tests, a_request_takes_effect_whole_or_not_at_all, requests);
}
