/* The 7806's expansion port, which exists only when the host is on the parallel bus. */
#include "proto/emu/gu7806.h"

enum { IO_MODE = 0x80, TX_COMPLETE = 0x04, RX_COMPLETE = 0x02, BUFFER_MAX = 128 };

static void send_out(struct chip *chip, uint8_t byte)
{
	struct gu7806 *g = chip->state;
	struct emu_port *port = &chip->port;

	if (port->sent_count < sizeof(port->sent))
		port->sent[port->sent_count++] = byte;
	/* A synchronous port receives as it sends. */
	g->port_status |= TX_COMPLETE | (port->setting & 0x40 ? 0 : RX_COMPLETE);
}

int gu7806_emu_port_command(struct chip *chip, uint8_t code)
{
	struct gu7806 *g = chip->state;
	const struct emu_port *port = &chip->port;

	if (code == 0xF5) {
		g->port_answer = g->port_status;
		g->port_status &= (uint8_t)~TX_COMPLETE;
	} else if (code == 0xF7 && port->setting & IO_MODE) {
		g->port_answer =
			((port->inputs & port->setting) | (port->outputs & ~port->setting)) & 0x7F;
	} else if (code == 0xF7) {
		g->port_answer = port->inputs;
		g->port_status &= (uint8_t)~RX_COMPLETE;
	} else {
		g->command = code;
	}
	return 40;
}

int gu7806_emu_port_argument(struct chip *chip, uint8_t byte)
{
	struct gu7806 *g = chip->state;
	struct emu_port *port = &chip->port;
	bool io = port->setting & IO_MODE;

	if (g->command == 0xF4) {
		port->setting = byte;
		port->outputs = g->port_status = 0;
	} else if (g->command == 0xF6 && io) {
		port->outputs = byte & 0x7F;
	} else if (g->command == 0xF8 && g->have++ == 0) {
		g->port_left = byte;
		if (byte > 0 && byte <= BUFFER_MAX && !io)
			return 40;
		chip_undefined(chip, "a buffer of %d bytes, or one for a port that is not serial",
			       byte);
	} else {
		send_out(chip, byte);
		if (g->command == 0xF8 && --g->port_left > 0)
			return 40;
	}
	g->command = 0;
	return 40;
}

void gu7806_emu_port_input(struct chip *chip, uint8_t before)
{
	struct gu7806 *g = chip->state;

	g->port_status |= chip->port.setting & IO_MODE ? 0 : RX_COMPLETE;
}
