/* `device = sim`: the emulator, in this process, at the end of an emulated UART. */
#include <stdlib.h>

#include "daemon/port/links/link.h"
#include "proto/emu/emu.h"

static ssize_t write_sim(struct link *link, const struct step *steps, size_t count, nsec now)
{
	for (size_t i = 0; i < count; i++)
		emu_send(link->emu, steps[i].byte, now, now);
	return (ssize_t)count;
}

static ssize_t read_sim(struct link *link, uint8_t *bytes, size_t size, nsec now)
{
	return (ssize_t)emu_receive(link->emu, bytes, size, now);
}

static int clear_to_send(struct link *link, nsec now)
{
	return emu_clear_to_send(link->emu, now);
}

static nsec next_input(struct link *link)
{
	return emu_next_reply(link->emu);
}

static void close_sim(struct link *link)
{
	emu_destroy(link->emu);
	free(link);
}

static const struct link_ops sim_ops = {
	.write = write_sim,
	.read = read_sim,
	.close = close_sim,
	.clear_to_send = clear_to_send,
	.next_input = next_input,
};

struct link *link_open_sim(const struct comms *comms, const struct link_modules *modules, nsec now,
			   struct error *error)
{
	struct emu_options options = {
		.model = modules->models[0]->name,
		.baud = comms->baud,
		.even_parity = comms->even_parity,
		.web = comms->mode == MODE_WEB,
		.packet = comms->mode == MODE_PACKET,
		.readings = (comms->assumed & ASSUME_LITERAL ? READ_LITERAL : 0) |
			    (comms->assumed & ASSUME_KEEPS_GRAPHICS ? READ_KEEPS_GRAPHICS : 0),
		.module_count = modules->count,
		.height = modules->models[0]->height,
	};
	struct link *link = malloc(sizeof(*link));

	if (!link) {
		error_memory(error);
		return NULL;
	}
	for (int i = 0; i < modules->count; i++) {
		options.addresses[i] = modules->addresses[i];
		options.widths[i] = modules->models[i]->width;
	}
	*link = (struct link){.ops = &sim_ops, .fd = -1, .emu = emu_create(&options, now, error)};
	if (!link->emu) {
		free(link);
		return NULL;
	}
	return link;
}
