/* Prints TAP. CK_RUN_CASE=NAME runs one file's tests, and VFD_SEED=N another sequence of frames. */
#include <stdlib.h>

#include "base/zone.h"
#include "tests/unit/suites.h"

/* Only a hang meets this. */
enum { TIMEOUT_SECONDS = 120 };

static void add(Suite *suite, const char *name, void (*fill)(TCase *))
{
	TCase *tests = tcase_create(name);

	if (!getenv("CK_DEFAULT_TIMEOUT"))
		tcase_set_timeout(tests, TIMEOUT_SECONDS);
	fill(tests);
	suite_add_tcase(suite, tests);
}

int main(void)
{
	Suite *suite = suite_create("vfdd");

	if (setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3", 1) != 0)
		return EXIT_FAILURE;
	zone_init();
#define ADD_SUITE(name) add(suite, #name, add_##name##_tests);
	SUITES(ADD_SUITE)
	SRunner *runner = srunner_create(suite);
	srunner_set_tap(runner, "-");
	srunner_run_all(runner, CK_SILENT);
	int failed = srunner_ntests_failed(runner);
	srunner_free(runner);
	return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
