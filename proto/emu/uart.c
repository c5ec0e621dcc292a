#include "proto/emu/uart.h"

/* A receiver's clock ticks this often in a bit. */
enum { TICKS = 16 };

enum { START_BITS = 1, DATA_BITS = 8 };

static unsigned frame_length(struct uart_format format)
{
	return START_BITS + DATA_BITS + format.even_parity + 1;
}

static nsec bit_edge(struct uart_format format, unsigned bit)
{
	return SEC * bit / format.baud;
}

nsec uart_byte_time(struct uart_format format)
{
	return bit_edge(format, frame_length(format));
}

/* The levels in the order of sending, from bit 0 up. */
static unsigned frame_bits(struct uart_format format, uint8_t byte)
{
	unsigned parity = format.even_parity ? (unsigned)__builtin_parity(byte) : 0;

	return (byte | parity << DATA_BITS) << START_BITS | 1U << (frame_length(format) - 1);
}

/* At half the sender's speed the very middle of a bit is an edge, so either side is possible. */
static nsec sample_time(const struct uart *uart, unsigned bit)
{
	unsigned tick = TICKS * bit + (uart->early ? TICKS / 2 - 1 : TICKS / 2 + 1);

	return uart->start + SEC * tick / TICKS / uart->format.baud;
}

static void begin_frame(struct uart *uart, nsec start)
{
	uart->receiving = true;
	uart->start = start;
	uart->count = 0;
	uart->bits = 0;
}

static void sample(struct uart *uart)
{
	unsigned bit = uart->count++;

	uart->bits |= uart->low ? 0 : 1U << bit;
	/* A start bit that is over by now was only a glitch. */
	uart->receiving = bit > 0 || uart->low;
	if (uart->count < frame_length(uart->format))
		return;
	uint8_t byte = (uint8_t)(uart->bits >> START_BITS);
	struct uart_frame frame = {byte, uart->bits != frame_bits(uart->format, byte),
				   sample_time(uart, bit)};
	uart->receiving = false;
	if (uart->low && uart->eager)
		begin_frame(uart, uart->start + bit_edge(uart->format, bit));
	uart->take(uart->owner, frame);
}

static void hold(struct uart *uart, bool low, nsec until)
{
	if (low && !uart->low && !uart->receiving)
		begin_frame(uart, uart->seen);
	uart->low = low;
	uart->seen = until;
	while (uart->receiving && sample_time(uart, uart->count) < until)
		sample(uart);
}

void uart_idle(struct uart *uart, nsec until)
{
	if (uart->receiving && until > uart->seen)
		hold(uart, false, until);
}

void uart_hear(struct uart *uart, struct uart_format sender, uint8_t byte, nsec start)
{
	unsigned bits = frame_bits(sender, byte);

	if (uart->receiving)
		start = later(start, uart->seen);
	hold(uart, false, start);
	for (unsigned bit = 0; bit < frame_length(sender); bit++)
		hold(uart, !(bits >> bit & 1), start + bit_edge(sender, bit + 1));
}

nsec uart_next_frame(const struct uart *uart)
{
	return uart->receiving ? sample_time(uart, frame_length(uart->format) - 1) + 1 : NEVER;
}
