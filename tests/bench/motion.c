/* Long plain text on default settings, as the emulator's glass shows it, on the simulated clock. */
#include <stdio.h>
#include <stdlib.h>

#include "base/arith.h"
#include "base/terminal.h"
#include "proto/family.h"
#include "tests/watch.h"

/* Long enough for a whole refresh, and for a K612 to be renewed. */
#define WATCHED (70 * SEC)

static const struct {
	const char *model;
	int baud;
	enum comms_mode mode;
	int speed, target;
} rows[] = {
	{GU280X16G, 9600, MODE_STD, 30, 15},  {GU128X32F, 9600, MODE_STD, 30, 20},
	{K610A7, 9600, MODE_STD, 30, 30},     {K610A7, 9600, MODE_PACKET, 30, 30},
	{K610A4, 19200, MODE_STD, 30, 30},    {K612C5, 9600, MODE_STD, 30, 30},
	{K612C5, 9600, MODE_WEB, 30, 30},     {GU280X16G, 38400, MODE_STD, 30, 30},
	{GU128X32F, 38400, MODE_STD, 30, 30}, {K610A7, 38400, MODE_STD, 30, 30},
	{K610A7, 38400, MODE_PACKET, 30, 30}, {K610A4, 38400, MODE_STD, 30, 30},
	{GU128X32F, 38400, MODE_STD, 60, 60}, {K610A7, 38400, MODE_STD, 60, 60},
	{K610A7, 38400, MODE_PACKET, 60, 60}, {K610A4, 38400, MODE_STD, 60, 60},
	{K610A4, 19200, MODE_STD, 60, 60},
};

static const struct {
	const char *name;
	nsec jitter;
} links[] = {{"UART", 250 * USEC}, {"USB", MSEC}, {"TCP", 5 * MSEC}};

/* The fewest bytes that a step can take: a cursor and a byte for each glyph, or one new column. */
static double physical_limit(const struct model *model, const struct comms *comms)
{
	nsec byte = comms_byte_time(comms), frame = comms->mode == MODE_PACKET ? 4 : 0;
	bool is_7806 = model->family == &gu7806_family;
	nsec cursor = !is_7806 ? 3 : model->quirks & MODEL_WIDE_X ? 5 : 4;
	nsec glyph = later(byte, (model->character_us + (is_7806 ? 0 : 100)) * USEC);

	if (model->quirks & MODEL_CHAIN)
		return (double)SEC / (double)((comms->mode == MODE_WEB ? 5 : 3) * byte);
	nsec step = (frame + cursor) * byte + (model->width - 5) / 6 * glyph;
	return (double)SEC / (double)step;
}

static void ticker(size_t row, nsec jitter, bool return_wire)
{
	struct site *site =
		site_create((struct rig_options){rows[row].model,
						 {rows[row].baud, .mode = rows[row].mode},
						 .verify = true,
						 .no_return = !return_wire,
						 .jitter = jitter,
						 .lateness = 100 * USEC});
	struct watch watch = {.area.w = site->rig->model.width};
	char screen[256] = "{'text': '" LONG_TEXT "'";

	str_append(screen, sizeof(screen), rows[row].speed == 30 ? "}" : ", 'speed': %d}",
		   rows[row].speed);
	site_put(site, "0", "s", screen);
	site_run_for(site, 5 * SEC);
	watch_start(&watch, LONG_TEXT);
	if (display_motion(site->displays[0]).way == WAY_SCROLLER)
		watch.length++;
	watch_for(&watch, 1, site, WATCHED);
	printf("  %4.1f %dpx %3.0fms%c", watch_rate(&watch), watch.longest_step,
	       nsec_to_seconds(watch.longest_beat) * 1000,
	       watch.shortest_step != watch.longest_step ? '!' : ' ');
	/* A figure counts only if the glass was right and the module has seen no fault. */
	if (emu_fault_count(site->rig->emu) > 0 || watch.flawed_steps > 0) {
		printf("\n%d of %d steps were wrong. %s\n", watch.flawed_steps, watch.steps,
		       emu_report(site->rig->emu)->last_fault);
		exit(EXIT_FAILURE);
	}
	site_destroy(site);
}

static void tickers(void)
{
	static const char *const modes[] = {"", "WEB", "packet"};

	printf("Steps a second, the longest step, and the longest beat; ! if the steps are "
	       "unequal.\n%-36s%6s%7s  %-17s%-17s%-17s%s\n",
	       "", "target", "limit", "UART", "UART, return", "USB", "USB, return");
	for (size_t row = 0; row < COUNT(rows); row++) {
		struct comms comms = {rows[row].baud, .mode = rows[row].mode};

		printf("%-17s%6d %-7s%2d/s %6d%7.0f", rows[row].model, rows[row].baud,
		       modes[rows[row].mode], rows[row].speed, rows[row].target,
		       physical_limit(model_find(rows[row].model), &comms));
		for (int i = 0; i < 4; i++)
			ticker(row, links[i / 2].jitter, i % 2);
		printf("\n");
	}
}

static void full_frames(const struct model *model, size_t link)
{
	printf("%-17s%-5s", model->name, links[link].name);
	for (const int *baud = model->bauds; *baud; baud++) {
		struct rig *rig = rig_create((struct rig_options){model->name,
								  {*baud},
								  .jitter = links[link].jitter,
								  .lateness = 100 * USEC});

		rig_drain(rig);
		nsec start = rig_now;
		rig_scramble(rig, 0);
		rig_settle(rig);
		printf(" %6d: %4.0f", *baud, nsec_to_seconds(rig_now - start) * 1000);
		rig_destroy(rig);
	}
	printf("\n");
}

int main(void)
{
	tickers();
	printf("\nMilliseconds for a full frame of noise, at each baud rate.\n");
	for (const struct model *model = models; model->name; model++)
		for (size_t link = 0; link < COUNT(links); link++)
			full_frames(model, link);
	printf("\n");
	return terminal_flush() ? EXIT_SUCCESS : EXIT_FAILURE;
}
