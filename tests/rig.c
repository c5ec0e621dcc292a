#include "tests/rig.h"

#include <assert.h>
#include <stdlib.h>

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
		if (rig->logged < RIG_LOG_MAX)
			rig->log[rig->logged++] = steps[i].byte;
	}
	rig->deepest = later(rig->deepest, emu_line_free(rig->emu) - now);
	return (ssize_t)count;
}

static ssize_t read_rig(struct link *link, uint8_t *bytes, size_t size, nsec now)
{
	return (ssize_t)emu_receive(link->emu, bytes, size, now);
}

static int clear_to_send(struct link *link, nsec now)
{
	return !((struct rig *)link)->blocked && emu_clear_to_send(link->emu, now);
}

static void give_look(void *owner, struct look *look, nsec now)
{
	const struct rig_unit *u = owner;

	look_set_pixels(look, u->frame);
	look->level = model_level(u->unit.shadow.model, u->brightness);
	look->power = u->power;
}

static void on_shown(void *owner)
{
	((struct rig_unit *)owner)->shown_at = rig_now;
}

struct rig *rig_create(struct rig_options options)
{
	static const struct link_ops ops = {
		.write = write_rig, .read = read_rig, .clear_to_send = clear_to_send};
	const struct model *model = model_find(options.model);
	struct rig *rig = calloc(1, sizeof(*rig));
	struct error error;

	assert(rig && model);
	options.wire.baud = options.wire.baud ? options.wire.baud : model->default_baud;
	struct emu_options emu = {.model = options.model,
				  .baud = options.wire.baud,
				  .even_parity = options.wire.even_parity,
				  .web = options.wire.mode == MODE_WEB,
				  .packet = options.wire.mode == MODE_PACKET,
				  .readings = options.readings,
				  .unit_count = options.units};
	rig->options = options;
	rig->count = max_int(1, options.units);
	line_init(&rig->line, read_clock);
	for (int i = 0; i < rig->count; i++) {
		struct rig_unit *u = &rig->units[i];

		emu.addresses[i] = options.units ? max_int(1, options.first_address) + i : 0;
		*u = (struct rig_unit){.unit = {.look = give_look, .shown = on_shown, .owner = u},
				       .frame = bitmap_create(model->width, model->height),
				       .brightness = 100,
				       .power = true};
		shadow_init(&u->unit.shadow, model, emu.addresses[i]);
		line_add(&rig->line, &u->unit);
		rig_touch(rig, i);
	}
	rig->emu = emu_create(&emu, rig_now, &error);
	assert(rig->emu);
	rig->link = (struct link){.ops = &ops, .fd = -1, .jitter = options.jitter, .emu = rig->emu};
	line_attach(&rig->line, &rig->link, &options.wire);
	return rig;
}

void rig_destroy(struct rig *rig)
{
	for (int i = 0; i < rig->count; i++)
		bitmap_destroy(rig->units[i].frame);
	emu_destroy(rig->emu);
	free(rig);
}

void rig_touch(struct rig *rig, int unit)
{
	unit_touch(&rig->units[unit].unit, ++rig->serial);
	rig->next = rig_now;
}

static void wake(struct rig *rig)
{
	rig_now = later(rig_now, rig->next);
	rig->wakes++;
	rig->next = line_run(&rig->line);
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

void rig_settle(struct rig *rig)
{
	for (int i = 0; i < rig->count; i++) {
		const struct unit *unit = &rig->units[i].unit;

		while (unit->delivered < unit->wanted) {
			assert(rig->next != NEVER);
			wake(rig);
		}
	}
}

bool rig_agrees(struct rig *rig, int unit)
{
	const struct rig_unit *u = &rig->units[unit];
	const struct model *model = u->unit.shadow.model;

	emu_advance(rig->emu, rig_now);
	struct glass glass = emu_glass(rig->emu, unit);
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
