#include "tests/unit/batches.h"

#include "daemon/api/command_json.h"
#include "tests/unit/world.h"

static void release(struct errand *errand)
{
	for (size_t i = 0; i < errand->batch.count; i++)
		op_release(&errand->calls[i]);
}

static void on_done(struct command_batch *batch, const struct error *error)
{
	struct errand *errand = (struct errand *)batch;

	errand->done = true;
	errand->failed = error != NULL;
	if (error)
		errand->error = *error;
	release(errand);
}

bool errand_submit(struct errand *errand, struct line *line, int module, const char *commands)
{
	static struct sign sign;
	static char text[1 << 14];
	bool ok = true;

	str_format(text, sizeof(text), "[%s]", commands);
	json_t *list = json(text);
	*errand = (struct errand){{line->modules[module], errand->calls, errand->replies,
				   json_array_size(list), .done = on_done}};
	sign.model = *line_model(line);
	for (size_t i = 0; ok && i < errand->batch.count; i++)
		ok = command_parse(&sign, json_array_get(list, i), &errand->calls[i],
				   &errand->error);
	json_decref(list);
	ok = ok && commands_add(line, &errand->batch, &errand->error);
	if (!ok)
		release(errand);
	return ok;
}

const char *errand_run(struct rig *rig, const char *commands)
{
	static struct errand errand;
	static char reply[512];

	if (!errand_submit(&errand, &rig->line, 0, commands))
		return errand.error.message;
	rig->next = rig_now;
	while (!errand.done) {
		ck_assert_int_ne(rig->next, NEVER);
		rig_run_for(rig, later(0, rig->next - rig_now));
	}
	emu_advance(rig->emu, rig_now);
	const struct reply *last = &errand.replies[errand.batch.count - 1];
	reply[0] = '\0';
	for (size_t i = 0; i < last->size; i++)
		str_append(reply, sizeof(reply), "%s%02X", i ? " " : "", last->bytes[i]);
	return errand.failed ? errand.error.message : reply;
}

struct rig *direct_rig(struct rig_options options)
{
	struct rig *rig = rig_create(options);

	rig_settle(rig);
	rig_run_for(rig, SEC);
	for (int i = 0; i < rig->count; i++)
		module_set_direct(&rig->line, &rig->modules[i].module, true);
	rig_take_log(rig);
	return rig;
}
