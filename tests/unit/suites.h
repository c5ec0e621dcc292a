#ifndef TESTS_SUITES_H
#define TESTS_SUITES_H

#include <check.h>

#include "base/arith.h"

/* Each file adds its tests to the case that it is given. */
// clang-format off
#define SUITES(SUITE) \
	SUITE(text) SUITE(emulators) SUITE(encoders) SUITE(property) SUITE(line) \
	SUITE(serial) SUITE(config) SUITE(screens) SUITE(widgets) SUITE(memory) \
	SUITE(week) SUITE(images) SUITE(rotation) SUITE(schedules) SUITE(ops) \
	SUITE(commands) SUITE(planner) SUITE(faults) SUITE(replies) SUITE(buses) SUITE(lettering) \
	SUITE(uart) SUITE(scan) SUITE(languages) SUITE(stamps) SUITE(decoder) SUITE(trace) \
	SUITE(state) SUITE(library) SUITE(motion) SUITE(pages) SUITE(layout) SUITE(tables) SUITE(templates) SUITE(vars) \
	SUITE(chores) SUITE(restore) SUITE(pool)
// clang-format on

#define DECLARE_SUITE(name) void add_##name##_tests(TCase *tests);
SUITES(DECLARE_SUITE)

/* Runs the test once for each row of the table, with the row's index in _i. */
#define add_table_test(tests, test, table) tcase_add_loop_test(tests, test, 0, (int)COUNT(table))

#define assert_contains(text, part) \
	ck_assert_msg(strstr(text, part), "\"%s\" lacks \"%s\"", text, part)

#endif
