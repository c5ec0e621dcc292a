/* The emulators. The first two bytes pick the model and how it reads its sheet. */
#include "proto/emu/emu.h"
#include "proto/model.h"
#include "tests/fuzz/fuzz.h"

enum { MODELS = 5 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct error error;

	if (size < 2)
		return 0;
	const struct model *model = &models[data[0] % MODELS];
	struct emu_options options = {model->name, .untimed = true,
				      .packet = data[0] & 0x80 && model->quirks & MODEL_PACKETS,
				      .readings = data[1] & emu_model_readings(model->name)};
	struct emu *emu = emu_create(&options, 0, &error);
	if (!emu)
		abort();
	for (size_t i = 2; i < size; i++)
		emu_send(emu, data[i], (nsec)i * MSEC, (nsec)i * MSEC);
	emu_finish(emu);
	emu_glass(emu, 0);
	emu_destroy(emu);
	return 0;
}
