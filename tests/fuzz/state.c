/* The state file. */
#include "base/json.h"
#include "daemon/state/format.h"
#include "tests/fuzz/fuzz.h"
#include "tests/inside.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static struct daemon daemon;
	struct error error;
	json_t *state = json_parse(data, size, LIMIT_JSON_DEPTH, &error);

	if (!daemon.loop)
		inside_start(&daemon);
	if (state && state_validate(state, &error))
		json_decref(state_restore(daemon.scene, state, clock_now()));
	json_decref(state);
	do {
		if (!TAILQ_EMPTY(&daemon.scene->screens))
			scene_remove(daemon.scene, TAILQ_FIRST(&daemon.scene->screens));
		daemon_settle(&daemon);
	} while (!TAILQ_EMPTY(&daemon.scene->screens));
	return 0;
}
