/* Noise on the return wire, while the line is at work. */
#include "base/arith.h"
#include "tests/fuzz/fuzz.h"
#include "tests/rig.h"

static const struct rig_options sites[] = {
	{K610A4, .verify = true, .keyed = true},
	{K610A7, .verify = true},
	{K610A7, {.mode = MODE_PACKET}, .verify = true},
	{K612C5, .modules = 2, .verify = true},
	{GU128X32F, .verify = true},
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	if (size == 0)
		return 0;
	struct rig *rig = rig_create(sites[data[0] % COUNT(sites)]);
	for (size_t i = 1; i + 1 < size; i += 2) {
		rig_run_for(rig, data[i] * MSEC);
		verifier_hear(&rig->line.verifier, data[i + 1], rig_now);
		bitmap_invert(rig->modules[0].frame, (struct rect){data[i] / 4, 0, 3, 3});
		rig_touch(rig, 0);
	}
	rig_destroy(rig);
	return 0;
}
