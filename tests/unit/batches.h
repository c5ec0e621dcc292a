/* Module commands from JSON, in which ' stands for ", through a line to its emulator. */
#ifndef TESTS_MODULE_BATCHES_H
#define TESTS_MODULE_BATCHES_H

#include "tests/rig.h"

struct errand {
	struct command_batch batch;
	struct op_call calls[16];
	struct reply replies[16];
	bool done, failed;
	struct error error;
};

/* `commands` is an array without its brackets. False, with errand->error, if it is refused. */
bool errand_submit(struct errand *errand, struct line *line, int module, const char *commands);

/* Submits it and runs the rig until it is over. Returns the last reply as "5E", or the error. */
const char *errand_run(struct rig *rig, const char *commands);

/* A settled rig in direct mode, with an empty log. */
struct rig *direct_rig(struct rig_options options);

#endif
