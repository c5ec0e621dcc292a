/* `device = sim`: the emulator, in this process, at the end of an emulated UART. */
#include <stdlib.h>
#include <string.h>

#include "daemon/port/link.h"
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
};

struct link *link_open_sim(const struct link_settings *settings, nsec now, struct error *error)
{
	struct emu_options options = {
		.model = settings->model->name,
		.baud = settings->wire.baud,
		.even_parity = settings->wire.even_parity,
		.web = settings->wire.mode == MODE_WEB,
		.packet = settings->wire.mode == MODE_PACKET,
		.unit_count = settings->address_count,
	};
	struct link *link = malloc(sizeof(*link));

	if (!link) {
		error_memory(error);
		return NULL;
	}
	memcpy(options.addresses, settings->addresses, sizeof(options.addresses));
	*link = (struct link){.ops = &sim_ops, .fd = -1, .emu = emu_create(&options, now, error)};
	if (!link->emu) {
		free(link);
		return NULL;
	}
	return link;
}
