/* `--replay`: a capture that vfdctl trace has written, or else the bare bytes of any driver. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/file.h"
#include "proto/sim/sim.h"
#include "proto/trace/capture.h"

/* Options add to what the capture says. With another --model, they are all that counts. */
static void take_setup(struct emu_options *emu, const struct trace_setup *setup)
{
	if (emu->model && strcasecmp(emu->model, setup->model->name) != 0)
		return;
	emu->model = setup->model->name;
	emu->baud = emu->baud ? emu->baud : setup->baud;
	emu->even_parity |= setup->even_parity;
	emu->web |= setup->mode == MODE_WEB;
	emu->packet |= setup->mode == MODE_PACKET;
	emu->readings |= (setup->literal ? READ_LITERAL : 0) |
			 (setup->keeps_graphics ? READ_KEEPS_GRAPHICS : 0);
	if (emu->height == 0) {
		emu->height = setup->height;
		memcpy(emu->widths, setup->widths, sizeof(emu->widths));
	}
	if (emu->module_count == 0 && setup->model->quirks & MODEL_CHAIN) {
		emu->module_count = setup->count;
		memcpy(emu->addresses, setup->addresses, sizeof(emu->addresses));
	}
}

/*
 * Its times matter only to what a module moves by itself. It may end inside a command, as it can be
 * stopped at any time.
 */
static bool play_capture(struct capture *capture, struct emu *emu, struct error *error)
{
	struct trace_record record;
	nsec start = emu_busy_until(emu), now = start;
	int status;

	while ((status = capture_next(capture, &record, error)) > 0) {
		now = later(now, start + record.at);
		for (int i = 0; record.kind == TRACE_SENT && i < record.size; i++)
			emu_send(emu, record.bytes[i], now, now);
	}
	emu_advance(emu, later(now, emu_busy_until(emu)));
	return status == 0;
}

static struct emu *replay_capture(struct sim_options *options, const uint8_t *bytes, size_t size,
				  struct error *error)
{
	struct capture capture;
	struct emu *emu = NULL;

	if (capture_open(&capture, bytes, size, error)) {
		take_setup(&options->emu, &capture.setup);
		emu = emu_create(&options->emu, 0, error);
	}
	if (emu && !play_capture(&capture, emu, error)) {
		emu_destroy(emu);
		emu = NULL;
	}
	if (!emu)
		error_prefix(error, "%s", options->replay);
	capture_close(&capture);
	return emu;
}

static struct emu *replay_bytes(const struct sim_options *options, const uint8_t *bytes,
				size_t size, struct error *error)
{
	if (!options->emu.model) {
		error_set(error, ERR_BAD_REQUEST,
			  "%s is no capture of vfdctl trace, so give --model", options->replay);
		return NULL;
	}
	struct emu *emu = emu_create(&options->emu, 0, error);
	if (!emu)
		return NULL;
	for (size_t i = 0; i < size; i++)
		emu_send(emu, bytes[i], 0, 0);
	emu_finish(emu);
	return emu;
}

struct emu *sim_replay(struct sim_options *options, struct error *error)
{
	size_t size;
	uint8_t *bytes = file_read(options->replay, CAPTURE_BYTES_MAX, &size, error);

	if (!bytes)
		return NULL;
	struct emu *emu = capture_is_one(bytes, size) ? replay_capture(options, bytes, size, error)
						      : replay_bytes(options, bytes, size, error);
	free(bytes);
	return emu;
}
