/*
 * For each model, set-up and reading of the datasheets: any sequence of frames, changed at any
 * moment, leaves the glass equal to the last one, with no fault at all.
 */
#include <stdlib.h>
#include <string.h>

#include "tests/rig.h"
#include "tests/unit/suites.h"

#define PATHS_OF_AREAS (PATH_ANY_ROW | PATH_FILL | PATH_CLEAR | PATH_INVERT)

enum { CHANGES = 60, CASES_MAX = 256 };

static struct rig_options cases[CASES_MAX];
static int case_count;

static int awkward_byte(void)
{
	static const uint8_t bytes[] = {0x00, 0x02, 0x03, 0x0F, 0x0F, 0x1B, 0x1E, 0x1E,
					0x1E, 0x20, 0x60, 0x60, 0xE0, 0xFE, 0xFF, 0xFF};

	return rig_random(5) ? bytes[rig_random(COUNT(bytes))] : rig_random(256);
}

/* As a coordinate or a length, each of these is an awkward byte too. */
static int awkward_number(int below)
{
	static const int numbers[] = {0, 1, 7, 8, 14, 15, 16, 30, 32, 96, 253, 254, 255, 256, 271};

	return (rig_random(3) ? numbers[rig_random(COUNT(numbers))] : rig_random(below)) % below;
}

static void write_bytes(struct bitmap *frame, struct rect area)
{
	for (int x = area.x, byte = 0; x < area.x + area.w; x++) {
		for (int y = 0; y < area.h; y++) {
			if (y % 8 == 0 && (y > 0 || rig_random(2)))
				byte = awkward_byte();
			bitmap_set(frame, x, area.y + y, byte & 0x80 >> y % 8);
		}
	}
}

static void scroll(struct bitmap *frame, int by)
{
	struct bitmap *old = bitmap_create(frame->width, frame->height);

	bitmap_blit(old, frame, 0, 0, bitmap_bounds(old), BLEND_OPAQUE);
	write_bytes(frame, bitmap_bounds(frame));
	bitmap_blit(frame, old, by, 0, bitmap_bounds(old), BLEND_OPAQUE);
	bitmap_destroy(old);
}

static void write_text(struct rig_module *module, struct rect area)
{
	static const char *const texts[] = {"Now 42", "1 2  3    4", "`à_^~\\`",
					    "Ёж €°",  "アｲ→¥",	     "AB"};
	enum rom_font font = rig_random(2) ? ROM_5X7 : (enum rom_font)rig_random(ROM_FONTS);
	int y = module->frame->height > 8 ? area.y : 0;

	if (rig_random(4))
		bitmap_fill(module->frame,
			    (struct rect){0, y + rom_fonts[font].height, module->frame->width, 1},
			    false);
	rig_letter(module, area.x, y, font, texts[rig_random(COUNT(texts))]);
}

static void change(struct rig_module *module)
{
	struct bitmap *frame = module->frame;
	struct rect all = bitmap_bounds(frame);
	struct rect area = {awkward_number(all.w), awkward_number(all.h), 1 + awkward_number(all.w),
			    1 + awkward_number(all.h)};
	int kind = rig_random(18);

	if (kind >= 14)
		write_text(module, area);
	else if (kind < 5)
		write_bytes(frame, kind == 0 ? all : area);
	else if (kind < 7)
		bitmap_fill(frame, rig_random(3) ? area : all, rig_random(2));
	else if (kind == 7)
		bitmap_invert(frame, rig_random(2) ? area : all);
	else if (kind == 8)
		bitmap_invert(frame, (struct rect){area.x, area.y, 1, 1});
	else if (kind < 12)
		scroll(frame, rig_random(9) - 5);
	else if (kind == 12)
		module->brightness = rig_random(3) ? rig_random(101) : 0;
	else
		module->power = !module->power;
	/* As the scene does, it offers only the cells that nothing has been drawn on. */
	for (int i = module->lettering.count - 1; i >= 0; i--)
		if (!cell_is_intact(&module->lettering.cells[i], frame))
			lettering_erase(&module->lettering, cell_rect(&module->lettering.cells[i]));
}

/* Often the same change for most of a chain, as a screen on a group makes. */
static void change_some(struct rig *rig)
{
	int first = rig_random(rig->count);
	bool shared = rig_random(2);
	int urgency = rig_random(3);
	struct rect part = {rig_random(2) * rig_random(64), 0, 64 + 64 * rig_random(2), 64};

	change(&rig->modules[first]);
	for (int i = 0; i < rig->count; i++) {
		struct bitmap *frame = rig->modules[i].frame;

		if (i != first && (!shared || rig_random(5) == 0))
			continue;
		if (i != first) {
			bitmap_blit(frame, rig->modules[first].frame, 0, 0, part, BLEND_OPAQUE);
			lettering_erase(&rig->modules[i].lettering, part);
			lettering_add(&rig->modules[i].lettering, &rig->modules[first].lettering, 0,
				      0, part);
		}
		rig->modules[i].urgency = urgency;
		if (i != first && rig_random(4) == 0)
			change(&rig->modules[i]);
		rig_touch(rig, i);
	}
}

/* While it runs, the glass is the module's own; what matters is that none of it is left after. */
static void pass_a_marquee(struct rig *rig)
{
	struct lettering *lettering = &rig->modules[0].lettering;
	struct rect area = {rig_random(50), rig_random(9), 10 + rig_random(50), 7};

	lettering_erase(lettering, area);
	lettering->marquee =
		(struct marquee){3, area, ROM_5X7, 35 * (1 + rig_random(5)), {'A', '`', ' '}};
	rig_touch(rig, 0);
	rig_run_for(rig, rig_random(900) * MSEC);
	lettering->marquee.count = 0;
	rig_touch(rig, 0);
}

/* The port options that would be right for such a module. */
static unsigned sound_assumptions(unsigned readings)
{
	return (readings & READ_LITERAL ? ASSUME_LITERAL : 0) |
	       (readings & READ_KEEPS_GRAPHICS ? ASSUME_KEEPS_GRAPHICS : 0) |
	       (readings & READ_TEXT_BLANKS_ROW ? 0 : ASSUME_TEXT_KEEPS_ROW);
}

static struct rig *try_case(int index)
{
	const char *chosen = getenv("VFD_SEED");
	unsigned long seed = chosen ? strtoul(chosen, NULL, 10) : 1;
	struct rig_options options = cases[index];

	rig_seed(seed * CASES_MAX + (unsigned)index);
	options.jitter = rig_random(2) * MSEC;
	options.verify = rig_random(3);
	options.no_return = rig_random(4) == 0 && options.comms.mode != MODE_PACKET;
	options.comms.assumed = sound_assumptions(options.readings) & (unsigned)rig_random(32);
	options.lateness = rig_random(3) * 2 * MSEC;
	struct rig *rig = rig_create(options);
	rig->line.options.refresh = rig_random(2) * SEC;
	for (int step = 1; step <= CHANGES; step++) {
		change_some(rig);
		if (rig->model.quirks & MODEL_WINDOWS && step < CHANGES && rig_random(8) == 0)
			pass_a_marquee(rig);
		if (step < CHANGES && rig_random(2)) {
			rig_run_for(rig, rig_random(100) * MSEC);
			continue;
		}
		(rig->line.options.refresh ? rig_drain : rig_settle)(rig);
		ck_assert_msg(emu_fault_count(rig->emu) == 0, "seed %lu, %s, step %d: %s", seed,
			      options.model, step, emu_report(rig->emu)->last_fault);
		for (int i = 0; i < rig->count; i++)
			ck_assert_msg(rig_agrees(rig, i), "seed %lu, %s, step %d: unit %d differs",
				      seed, options.model, step, i);
	}
	ck_assert_uint_eq(emu_report(rig->emu)->eeprom_writes, 0);
	ck_assert_uint_eq(rig->line.verifier.failures, 0);
	return rig;
}

START_TEST(the_glass_ends_equal_to_the_last_frame)
{
	rig_destroy(try_case(_i));
}
END_TEST

static const struct {
	const char *model;
	unsigned paths;
} expected[] = {
	{GU128X32F, PATHS_OF_AREAS | PATH_BRIDGE | PATH_LETTER},
	{GU280X16G, PATHS_OF_AREAS | PATH_BRIDGE | PATH_LETTER},
	{K610A4, PATHS_OF_AREAS | PATH_BRIDGE | PATH_LETTER | PATH_ADVANCE},
	{K610A7, PATHS_OF_AREAS | PATH_BRIDGE | PATH_LETTER | PATH_ADVANCE | PATH_MARQUEE},
	{K612C5, PATH_BRIDGE | PATH_LETTER | PATH_ADVANCE | PATH_SCROLL | PATH_BROADCAST},
};

START_TEST(those_cases_reach_every_short_cut)
{
	unsigned missing = expected[_i].paths;

	for (int i = 0; i < case_count && missing; i++) {
		if (strcmp(cases[i].model, expected[_i].model) != 0)
			continue;
		struct rig *rig = try_case(i);
		missing &= ~rig->paths;
		rig_destroy(rig);
	}
	ck_assert_uint_eq(missing, 0);
}
END_TEST

/* Every combination of readings, with the other settings taken in rotation. */
static void add_cases(const struct model *model, enum comms_mode mode, int modules)
{
	unsigned all = emu_model_readings(model->name), readings = 0;
	int bauds = 1;

	while (model->bauds[bauds])
		bauds++;
	do {
		int n = case_count++;

		cases[n] = (struct rig_options){
			model->name,
			{model->bauds[n % bauds], (model->quirks & MODEL_PARITY) && n % 3 == 0,
			 n % 5 == 0, mode},
			modules,
			modules == 4 ? 28 : 1,
			readings,
		};
		readings = (readings - all) & all;
	} while (readings);
}

void add_property_tests(TCase *tests)
{
	for (const struct model *model = models; model->name; model++) {
		add_cases(model, MODE_STD, 0);
		if (model->quirks & MODEL_PACKETS)
			add_cases(model, MODE_PACKET, 0);
		if (model->quirks & MODEL_CHAIN) {
			add_cases(model, MODE_WEB, 0);
			add_cases(model, MODE_STD, 4);
			add_cases(model, MODE_WEB, 4);
			add_cases(model, MODE_STD, MODEL_ADDRESS_MAX);
		}
	}
	tcase_add_loop_test(tests, the_glass_ends_equal_to_the_last_frame, 0, case_count);
	add_table_test(tests, those_cases_reach_every_short_cut, expected);
}
