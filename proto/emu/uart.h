/*
 * A UART's receiver, bit by bit. It turns the levels on a wire into bytes, and so shows what
 * becomes of a byte that was sent at another speed or parity.
 */
#ifndef PROTO_EMU_UART_H
#define PROTO_EMU_UART_H

#include <stdbool.h>

#include "base/clock.h"

/* With eight data bits and one stop bit. */
struct uart_format {
	int baud;
	bool even_parity;
};

struct uart_frame {
	uint8_t byte;
	bool bad; /* its parity bit or its stop bit was wrong */
	nsec at;
};

struct uart {
	struct uart_format format;
	bool eager; /* it takes a low stop bit for the next start bit, and waits for no edge */
	bool early; /* it samples just before the middle of a bit, and not just after */
	void (*take)(void *owner, struct uart_frame frame);
	void *owner;

	/* The rest starts zeroed. */
	nsec seen; /* how far it has followed the wire */
	bool low, receiving;
	nsec start;
	unsigned count;
	unsigned bits;
};

static inline bool uart_formats_agree(struct uart_format a, struct uart_format b)
{
	return a.baud == b.baud && a.even_parity == b.even_parity;
}

nsec uart_byte_time(struct uart_format format);

/* The wire is idle until `start`, and then carries the byte in the sender's format. */
void uart_hear(struct uart *uart, struct uart_format sender, uint8_t byte, nsec start);
void uart_idle(struct uart *uart, nsec until);

/* When the frame that it is in the middle of will be over; or NEVER. */
nsec uart_next_frame(const struct uart *uart);

#endif
