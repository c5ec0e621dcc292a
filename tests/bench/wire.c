/* What the planner and the pacer make of the line, on the simulated clock. */
#include <stdio.h>
#include <stdlib.h>

#include "base/arith.h"
#include "base/terminal.h"
#include "proto/family.h"
#include "tests/bench/search.h"
#include "tests/rig.h"

enum { SEARCHES = 200, TICKER_SECONDS = 20, ALERTS = 50 };

static void row(const char *work, const char *detail, double value, const char *module,
		const char *limit)
{
	char label[96];

	str_format(label, sizeof(label), "%s %s", work, detail);
	printf("%-58s %8.1f %-8s %s\n", label, value, module, limit);
}

static double milliseconds(nsec time)
{
	return nsec_to_seconds(time) * 1000;
}

static struct rig *settled(struct rig_options options)
{
	struct rig *rig = rig_create(options);

	rig_drain(rig);
	return rig;
}

/* A figure counts only if the glass is right and the module has seen no fault. */
static void finish(struct rig *rig)
{
	rig_drain(rig);
	for (int i = 0; i < rig->count; i++) {
		if (!rig_agrees(rig, i) || emu_fault_count(rig->emu) > 0) {
			printf("%s is wrong: %s\n", rig->model.name,
			       emu_report(rig->emu)->last_fault);
			exit(EXIT_FAILURE);
		}
	}
	rig_destroy(rig);
}

static void write_text(struct rig *rig, int module, int x, const char *text, bool rom)
{
	struct rig_module *u = &rig->modules[module];

	bitmap_clear(u->frame);
	lettering_clear(&u->lettering);
	rig_letter(u, x, 0, ROM_5X7, text);
	if (!rom)
		lettering_clear(&u->lettering);
	rig_touch(rig, module);
}

static void saturation(const struct model *model)
{
	double worst = 100;

	for (const int *baud = model->bauds; *baud; baud++) {
		struct rig *rig =
			settled((struct rig_options){model->name, {*baud}, .lateness = MSEC / 10});
		nsec start = rig_now;

		rig->on_wire = rig->in_module = 0;
		while (rig_now - start < 20 * SEC) {
			rig_scramble(rig, 0);
			rig_run_for(rig, 10 * MSEC);
		}
		double use = 100.0 * (double)later(rig->on_wire, rig->in_module) /
			     (double)(later(rig_now, rig->line.pacer.done) - start);
		worst = use < worst ? use : worst;
		finish(rig);
	}
	row("Line use, worst baud rate,", model->name, worst, "%", "at least 95");
}

/* Noise or darkness, and then a few pixels and small blocks are turned over. */
static void invent_change(struct goal *from, struct goal *to, struct rect window)
{
	int density = rig_random(3);

	*from = (struct goal){.level = 1, .power = true};
	for (int x = window.x - 1; x <= window.x + window.w; x++)
		for (int y = 0; y < window.h; y++)
			from->columns[x] |= rig_random(4) < density ? row_mask(y, 1) : 0;
	*to = *from;
	for (int left = 1 + rig_random(SEARCH_PIXELS); left > 0;) {
		int w = 1 + rig_random(min_int(left, 3)), h = 1 + rig_random(min_int(left / w, 3));
		int x = window.x + rig_random(window.w - w + 1), y = rig_random(window.h - h + 1);

		for (int i = 0; i < w; i++)
			to->columns[x + i] ^= row_mask(y, h);
		left -= w * h;
	}
}

static void against_search(const struct model *model)
{
	static struct plan plan;
	static struct goal from, to;
	struct comms comms = {model->default_baud, .assumed = ASSUME_NO_SCROLL};
	struct rect window = {40, 0, 16, min_int(model->height, 12)};
	nsec planned = 0, least = 0;
	struct shadow shadow;

	for (int i = 0; i < SEARCHES; i++) {
		invent_change(&from, &to, window);
		plan_init(&plan, &comms);
		shadow_init(&shadow, model, 0);
		model->family->plan(&plan, &shadow, &from);
		size_t first = plan.length;
		shadow.cursor_x = UNKNOWN;
		shadow.confined = true;
		model->family->plan(&plan, &shadow, &to);
		planned += plan_cost(&plan, first);
		least += search_least_cost(model, &comms, &from, &to, window);
	}
	row("Planner above exhaustive search,", model->name,
	    100.0 * (double)(planned - least) / (double)least, "%", "at most 5");
}

static int ascending(const void *a, const void *b)
{
	return (*(const nsec *)a > *(const nsec *)b) - (*(const nsec *)a < *(const nsec *)b);
}

static void digit(const struct model *model, bool rom)
{
	struct rig *rig = settled((struct rig_options){model->name});
	nsec bytes[11];

	for (int i = 0; i <= 10; i++) {
		char text[16];

		str_format(text, sizeof(text), "12:3%d h", i % 10);
		rig->logged = 0;
		write_text(rig, 0, 0, text, rom);
		rig_settle(rig);
		bytes[i] = (nsec)rig->logged;
	}
	qsort(bytes + 1, 10, sizeof(bytes[0]), ascending);
	row(rom ? "One ROM digit," : "One 5x7 digit,", model->name,
	    (double)(bytes[5] + bytes[6]) / 2, "bytes",
	    rom				      ? "at most 7"
	    : model->family == &gu7806_family ? "at most 16"
					      : "at most 12");
	finish(rig);
}

static void tickers(int count, int speed)
{
	struct rig *rig = settled((struct rig_options){K612C5, .modules = count > 1 ? count : 0});
	uint64_t fewest = UINT64_MAX;

	for (int i = 0; i < count; i++)
		rig_scramble(rig, i);
	rig_drain(rig);
	rig->on_wire = 0;
	for (int i = 0; i < count; i++)
		rig->modules[i].module.frames = 0;
	for (int step = 0; step < speed * TICKER_SECONDS; step++) {
		for (int i = 0; i < count; i++)
			rig_scroll(rig, i, 1);
		rig_run_for(rig, SEC / speed);
	}
	for (int i = 0; i < count; i++)
		fewest = rig->modules[i].module.frames < fewest ? rig->modules[i].module.frames
								: fewest;
	row(count > 1 ? "Four tickers on a chain," : "One ticker,", "9600 baud",
	    (double)fewest / TICKER_SECONDS, "steps/s", count > 1 ? "30 each" : "60");
	row("  line used", "", 100 * nsec_to_seconds(rig->on_wire) / TICKER_SECONDS, "%",
	    count > 1 ? "" : "under 25");
	finish(rig);
}

static void alert(bool rom)
{
	struct rig *rig = settled((struct rig_options){K612C5, .modules = MODEL_ADDRESS_MAX});
	nsec worst = 0;

	for (int round = 0; round < ALERTS; round++) {
		for (int i = 0; i < rig->count; i++) {
			rig->modules[i].urgency = 0;
			rig_scramble(rig, i);
		}
		rig_run_for(rig, (500 + rig_random(1000)) * MSEC);
		nsec start = rig_now;
		for (int i = 0; i < rig->count; i++) {
			rig->modules[i].urgency = 900;
			write_text(rig, i, 0,
				   round % 3 ? "Evacuate the building" : "Fire drill at 3 today",
				   rom);
		}
		rig_settle(rig);
		worst = later(worst, rig_now - start);
	}
	row("Alert to 31 busy signs, worst of 50,", rom ? "ROM font" : "5x7", milliseconds(worst),
	    "ms", rom ? "at most 80" : "at most 200");
	finish(rig);
}

static void different_lines(void)
{
	struct rig *rig = settled((struct rig_options){K612C5, .modules = MODEL_ADDRESS_MAX});
	nsec start = 0;

	for (int round = 0; round < 2; round++) {
		start = rig_now;
		for (int i = 0; i < rig->count; i++) {
			char text[22] = "";

			for (int k = 0; k < 21; k++)
				text[k] = (char)((round ? 'A' : 'a') + rig_random(26));
			write_text(rig, i, 0, text, true);
		}
		rig_settle(rig);
	}
	row("31 different full lines", "of ROM text", milliseconds(rig_now - start), "ms",
	    "at most 1000");
	finish(rig);
}

int main(void)
{
	for (const struct model *model = models; model->name; model++)
		saturation(model);
	for (const struct model *model = models; model->name; model++)
		against_search(model);
	for (int rom = 0; rom < 2; rom++)
		for (const struct model *model = models; model->name; model++)
			digit(model, rom);
	tickers(1, 60);
	tickers(4, 30);
	alert(false);
	alert(true);
	different_lines();
	return terminal_flush() ? EXIT_SUCCESS : EXIT_FAILURE;
}
