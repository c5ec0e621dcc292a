#include "tests/rig.h"

#include <assert.h>
#include <errno.h>
#include <stdlib.h>
#include <utf8proc.h>

#include "base/arith.h"

nsec rig_now = 1000 * SEC;

static uint64_t random_state = 1;

void rig_seed(uint64_t seed)
{
	random_state = seed;
}

int rig_random(int below)
{
	random_state = random_state * 6364136223846793005U + 1442695040888963407U;
	return (int)((random_state >> 33) % (uint64_t)below);
}

static nsec up_to(nsec most)
{
	return most ? rig_random(2) * (nsec)rig_random((int)most) : 0;
}

static nsec read_clock(void)
{
	return rig_now;
}

static ssize_t write_rig(struct link *link, const struct step *steps, size_t count, nsec now)
{
	struct rig *rig = (struct rig *)link;

	rig->sent_until = later(rig->sent_until, now + up_to(rig->options.jitter));
	for (size_t i = 0; i < count; i++) {
		emu_send(rig->emu, steps[i].byte, rig->sent_until, rig->sent_until);
		if (rig->cut_after > 0 && --rig->cut_after == 0) {
			errno = EIO;
			return -1;
		}
		rig->on_wire += rig->line.pacer.byte_time;
		rig->in_module += steps[i].busy_us * USEC;
		if (rig->logged < RIG_LOG_MAX)
			rig->log[rig->logged++] = steps[i].byte;
	}
	rig->paths |= rig->line.plan.state.paths;
	rig->deepest = later(rig->deepest, emu_line_free(rig->emu) - now);
	return (ssize_t)count;
}

static ssize_t read_rig(struct link *link, uint8_t *bytes, size_t size, nsec now)
{
	size_t count = emu_receive(link->emu, bytes, size, now);

	return ((struct rig *)link)->options.no_return ? 0 : (ssize_t)count;
}

static int clear_to_send(struct link *link, nsec now)
{
	return !((struct rig *)link)->blocked && emu_clear_to_send(link->emu, now);
}

static nsec next_input(struct link *link)
{
	return emu_next_reply(link->emu);
}

static void on_heard(void *owner, uint8_t byte)
{
	struct rig_module *u = owner;

	str_append(u->keys, sizeof(u->keys), "%02X ", byte);
}

static bool is_key(void *owner, uint8_t byte)
{
	return byte == 0x03 || byte == 0x5E;
}

static void give_goal(void *owner, struct goal *goal, nsec now)
{
	const struct rig_module *u = owner;

	goal_set_pixels(goal, u->frame);
	lettering_copy(&goal->lettering, &u->lettering);
	goal->level = model_level(u->module.shadow.model, u->brightness);
	goal->power = u->power;
}

static void on_shown(void *owner, nsec latency)
{
	((struct rig_module *)owner)->shown_at = rig_now;
}

struct rig *rig_create(struct rig_options options)
{
	static const struct link_ops ops = {.write = write_rig,
					    .read = read_rig,
					    .clear_to_send = clear_to_send,
					    .next_input = next_input};
	const struct model *model = model_find(options.model);
	struct rig *rig = calloc(1, sizeof(*rig));
	struct error error;

	assert(rig && model);
	options.comms.baud = options.comms.baud ? options.comms.baud : model->default_baud;
	struct emu_options emu = {.model = options.model,
				  .baud = options.comms.baud,
				  .even_parity = options.comms.even_parity,
				  .web = options.comms.mode == MODE_WEB,
				  .packet = options.comms.mode == MODE_PACKET,
				  .readings = options.readings,
				  .module_count = options.modules};
	rig->options = options;
	rig->model = *model;
	rig->model.width = options.width ? options.width : model->width;
	rig->model.height = emu.height = options.height ? options.height : model->height;
	model = &rig->model;
	rig->count = max_int(1, options.modules);
	line_init(&rig->line, read_clock, options.verify ? VERIFY_AUTO : VERIFY_OFF);
	rig->line.options.broadcast = true;
	for (int i = 0; i < rig->count; i++) {
		struct rig_module *u = &rig->modules[i];

		emu.widths[i] = model->width;
		emu.addresses[i] = options.modules ? max_int(1, options.first_address) + i : 0;
		*u = (struct rig_module){.module = {.goal = give_goal,
						    .shown = on_shown,
						    .heard = on_heard,
						    .is_key = options.keyed ? is_key : NULL,
						    .owner = u},
					 .frame = bitmap_create(model->width, model->height),
					 .brightness = 100,
					 .power = true};
		shadow_init(&u->module.shadow, model, emu.addresses[i]);
		line_add(&rig->line, &u->module);
		rig_touch(rig, i);
	}
	rig->emu = emu_create(&emu, rig_now, &error);
	assert(rig->emu);
	rig->link = (struct link){.ops = &ops, .fd = -1, .jitter = options.jitter, .emu = rig->emu};
	line_attach(&rig->line, &rig->link, &options.comms);
	return rig;
}

void rig_destroy(struct rig *rig)
{
	for (int i = 0; i < rig->count; i++)
		bitmap_destroy(rig->modules[i].frame);
	emu_destroy(rig->emu);
	free(rig);
}

void rig_restart(struct rig *rig)
{
	struct verifier *v = &rig->line.verifier;

	verifier_init(v, v->setting, v->hooks, v->line);
	rig_now += 100 * MSEC;
	while (emu_receive(rig->emu, &(uint8_t){0}, 1, rig_now))
		continue;
	line_attach(&rig->line, &rig->link, &rig->options.comms);
	for (int i = 0; i < rig->count; i++)
		rig_touch(rig, i);
}

void rig_letter(struct rig_module *module, int x, int y, enum rom_font font, const char *text)
{
	for (int32_t code; *text; x += rom_fonts[font].width + 1) {
		text += utf8proc_iterate((const uint8_t *)text, -1, &code);
		struct cell cell = {(int16_t)x, (int16_t)y, (uint16_t)code, (uint16_t)font};

		cell_draw(&cell, module->frame);
		lettering_erase(&module->lettering, cell_rect(&cell));
		if (rect_within(cell_rect(&cell), bitmap_bounds(module->frame)) &&
		    module->lettering.count < CELLS_MAX)
			module->lettering.cells[module->lettering.count++] = cell;
	}
}

void rig_touch(struct rig *rig, int module)
{
	module_touch(&rig->modules[module].module, ++rig->serial, rig->modules[module].urgency,
		     rig_now);
	rig->next = rig_now;
}

void rig_scroll(struct rig *rig, int module, int by)
{
	struct bitmap *frame = rig->modules[module].frame;

	for (int y = 0; y < frame->height; y++)
		for (int x = 0; x < frame->width; x++)
			bitmap_set(frame, x, y,
				   x + by < frame->width ? bitmap_get(frame, x + by, y)
							 : rig_random(2));
	lettering_clear(&rig->modules[module].lettering);
	rig_touch(rig, module);
}

void rig_scramble(struct rig *rig, int module)
{
	rig_scroll(rig, module, rig->model.width);
}

static void wake(struct rig *rig)
{
	rig_now = later(rig_now, rig->next);
	rig->wakes++;
	rig->next = line_run(&rig->line);
	if (rig->line.failure)
		rig->next = NEVER;
	if (rig->next != NEVER)
		rig->next += up_to(rig->options.lateness);
}

void rig_run_for(struct rig *rig, nsec time)
{
	nsec end = rig_now + time;

	while (rig->next <= end)
		wake(rig);
	rig_now = end;
}

static bool is_settled(const struct rig *rig)
{
	for (int i = 0; i < rig->count; i++) {
		const struct module *module = &rig->modules[i].module;

		if (module->delivered < module->wanted || module->dirty ||
		    module->first.at != NEVER || rig->line.serving)
			return false;
	}
	return true;
}

void rig_settle(struct rig *rig)
{
	while (!is_settled(rig)) {
		assert(rig->next != NEVER);
		wake(rig);
	}
}

void rig_drain(struct rig *rig)
{
	nsec refresh = rig->line.options.refresh;

	rig->line.options.refresh = 0;
	do {
		rig_settle(rig);
		rig_run_for(rig,
			    later(MSEC, rig->line.pacer.done + line_hops(&rig->line) - rig_now));
	} while (rig->line.open || rig->line.pacer.done > rig_now || !is_settled(rig));
	rig->line.options.refresh = refresh;
	rig->next = rig_now;
}

bool rig_agrees(struct rig *rig, int module)
{
	const struct rig_module *u = &rig->modules[module];
	const struct model *model = u->module.shadow.model;

	emu_advance(rig->emu, rig_now);
	struct glass glass = emu_glass(rig->emu, module);
	int wanted = u->power ? model_level(model, u->brightness) * 100 / model->levels : 0;
	return bitmap_equal(glass.picture, u->frame) &&
	       wanted == (glass.power ? glass.brightness : 0);
}

const char *rig_take_log(struct rig *rig)
{
	static char text[3 * RIG_LOG_MAX + 1];

	text[0] = '\0';
	for (size_t i = 0; i < rig->logged; i++)
		str_format(text + 3 * i, 4, i + 1 < rig->logged ? "%02X " : "%02X", rig->log[i]);
	rig->logged = 0;
	return text;
}
