/* A week of random clients and faults: the real scene on the real line, on the simulated clock. */
#include <malloc.h>

#include "tests/rig.h"
#include "tests/unit/world.h"

static const struct {
	struct rig_options rig;
	const char *displays[2], *targets[3];
} sites[] = {
	{{K612C5, .modules = 2, .verify = true, .width = 48}, {"a", "b"}, {"a", "b", "wall"}},
	{{K610A4, .verify = true}, {"panel"}, {"panel", "panel", "all"}},
	{{GU128X32F}, {"panel"}, {"panel", "panel", "all"}},
};

/* Each takes one number. */
static const char *const screens[][2] = {
	{"{'text': 'Now serving ", "', 'dwell': 60, 'transition': 'slide'}"},
	{"{'text': '", "', 'font': 'rom-5x7', 'x': 12, 'ttl': 3000}"},
	{"{'text': 'Alert ", "', 'layer': 900, 'dwell': 5, 'turns': 1, 'blink': true}"},
	{"{'blend': 'xor', 'h': 4, 'widgets': [{'type': 'bar', 'value': ", "}]}"},
	{"{'when': {'from': '09:00', 'to': '17:00'}, 'widgets': [{'type': 'clock', 'x': ", "}]}"},
};

#ifdef __SANITIZE_ADDRESS__
size_t __sanitizer_get_current_allocated_bytes(void);
#define heap_in_use() __sanitizer_get_current_allocated_bytes()
#else
#define heap_in_use() mallinfo2().uordblks
#endif

static void live(struct rig *rig, const char *const *displays, double seconds)
{
	for (int i = 0; i < rig->count; i++) {
		struct rig_module *module = &rig->modules[i];
		nsec until;

		bitmap_blit(module->frame, display_output(display(displays[i]), world.now, &until),
			    0, 0, bitmap_bounds(module->frame), BLEND_OPAQUE);
		display_lettering(display(displays[i]), &module->lettering);
		rig_touch(rig, i);
	}
	rig_run_for(rig, nsec_from_seconds(seconds));
	pass(seconds);
	events();
}

static void act(const char *target)
{
	static const char *const clients[] = {"till", "kitchen", "#1"}, *const names[] = {"x", "y"};
	const char *const *form = screens[rig_random(COUNT(screens))], *name = names[rig_random(2)];
	char screen[160];

	world.client = clients[rig_random(COUNT(clients))];
	str_format(screen, sizeof(screen), "%s%d%s", form[0], rig_random(40), form[1]);
	if (rig_random(20) == 0)
		scene_remove_client(world.scene, world.client);
	else if (rig_random(4) == 0 && scene_find(world.scene, key(target, name)))
		drop(target, name);
	else
		put(target, name, screen);
	settle();
}

static void misbehave(struct rig *rig)
{
	int kind = rig_random(30);

	if (kind < 2)
		emu_spoil(rig->emu, (uint64_t)rig_random(20), (uint8_t)(kind << rig_random(8)));
	else if (kind == 2)
		emu_power_cycle(rig->emu, rig_now);
	else if (kind == 3)
		rig_restart(rig);
}

/* With no screens, the heap should be as it was the last time. */
static size_t heap_when_empty(void)
{
	while (!TAILQ_EMPTY(&world.scene->screens)) {
		scene_remove(world.scene, TAILQ_FIRST(&world.scene->screens));
		settle();
	}
	return heap_in_use();
}

START_TEST(it_ends_with_the_glass_right_and_no_more_memory)
{
	struct rig *rig = rig_create(sites[_i].rig);
	size_t first_day = 0;

	world_setup();
	rig->line.options = (struct line_options){1800 * SEC, 3600 * SEC, true};
	for (int day = 0; day < 7; day++) {
		for (nsec end = rig_now + DAY * SEC; rig_now < end;) {
			act(sites[_i].targets[rig_random(3)]);
			misbehave(rig);
			for (int frames = 0; frames < 3; frames++)
				live(rig, sites[_i].displays, 0.1);
			live(rig, sites[_i].displays, rig_random(1200));
		}
		live(rig, sites[_i].displays, 4 * HOUR);
		rig_drain(rig);
		for (int i = 0; i < rig->count; i++)
			ck_assert_msg(rig_agrees(rig, i), "day %d, unit %d", day, i);
		size_t heap = heap_when_empty();
		first_day = first_day ? first_day : heap;
		/* The allocator's own caches count as in use. */
		ck_assert_uint_le(heap, first_day + (32 << 10));
	}
	ck_assert_uint_gt(emu_fault_count(rig->emu), 0);
	world_teardown();
	rig_destroy(rig);
}
END_TEST

void add_week_tests(TCase *tests)
{
	add_table_test(tests, it_ends_with_the_glass_right_and_no_more_memory, sites);
}
