/* A real serial port, through libserialport. */
#include <errno.h>
#include <fcntl.h>
#include <libserialport.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/tty.h"
#include "daemon/port/links/link.h"

/* A full-speed USB device gets its data once a frame. */
#define USB_JITTER MSEC

/* The driver of a built-in UART may start on a write only in its next interrupt, or by DMA. */
#define UART_JITTER (250 * USEC)

struct serial {
	struct link link;
	struct sp_port *port;
	int lock;
	nsec byte_time;
};

static struct sp_port *port_of(struct link *link)
{
	return ((struct serial *)link)->port;
}

static int clear_to_send(struct link *link, nsec now)
{
	enum sp_signal signals;

	if (sp_get_signals(port_of(link), &signals) != SP_OK)
		return -1;
	return (signals & SP_SIG_CTS) != 0;
}

static nsec backlog(struct link *link)
{
	int count = sp_output_waiting(port_of(link));

	return count < 0 ? -1 : count * ((struct serial *)link)->byte_time;
}

/* libserialport 0.1 puts CRTSCTS among the input flags, where it does nothing. */
static bool set_comms(struct link *link, const struct comms *comms)
{
	((struct serial *)link)->byte_time = comms_byte_time(comms);
	return tty_set_line(link->fd, comms->baud, comms->even_parity, comms->rtscts);
}

static void close_serial(struct link *link)
{
	struct serial *serial = (struct serial *)link;

	if (link->fd >= 0) {
		/* Or close() would wait for output that CTS may hold for ever. Both fail on a
		 * device that has gone, and then there is nothing left to do. */
		(void)sp_flush(serial->port, SP_BUF_BOTH);
		(void)sp_close(serial->port);
	}
	if (serial->port)
		sp_free_port(serial->port);
	if (serial->lock >= 0)
		close(serial->lock);
	free(serial);
}

static const struct link_ops serial_ops = {
	.write = link_write_fd,
	.read = link_read_fd,
	.close = close_serial,
	.clear_to_send = clear_to_send,
	.backlog = backlog,
	.set_comms = set_comms,
};

static bool checked(enum sp_return result, const char *path, const char *what, struct error *error)
{
	if (result == SP_OK)
		return true;
	return failure(error, ERR_SYSTEM, "%s: cannot %s: %s", path, what,
		       result == SP_ERR_FAIL ? strerror(sp_last_error_code()) : "not supported");
}

static bool configure(struct sp_port *port, const char *path, const struct comms *comms,
		      struct error *error)
{
	enum sp_parity parity = comms->even_parity ? SP_PARITY_EVEN : SP_PARITY_NONE;
	enum sp_flowcontrol flow = comms->rtscts ? SP_FLOWCONTROL_RTSCTS : SP_FLOWCONTROL_NONE;

	return checked(sp_set_bits(port, 8), path, "set 8 data bits", error) &&
	       checked(sp_set_parity(port, parity), path, "set the parity", error) &&
	       checked(sp_set_stopbits(port, 1), path, "set 1 stop bit", error) &&
	       checked(sp_set_flowcontrol(port, flow), path, "set flow control", error) &&
	       checked(sp_set_baudrate(port, comms->baud), path, "set the baud rate", error) &&
	       checked(sp_flush(port, SP_BUF_BOTH), path, "flush", error);
}

static bool set_up(struct serial *serial, const char *path, const struct comms *comms,
		   struct error *error)
{
	if (!checked(sp_get_port_by_name(path, &serial->port), path, "use it as a serial port",
		     error))
		return false;
	/* sp_open() changes the settings at once, so learn first whether the port is in use. */
	serial->lock = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
	if (serial->lock < 0)
		return failure(error, ERR_SYSTEM, "%s: %s", path,
			       errno == EBUSY ? "held by another process" : strerror(errno));
	if (!link_lock(serial->lock, path, error))
		return false;
	/* From 0.1.2 libserialport takes the lock itself, and would fail on ours. */
	close(serial->lock);
	serial->lock = -1;
	if (!checked(sp_open(serial->port, SP_MODE_READ_WRITE), path, "open", error) ||
	    !checked(sp_get_port_handle(serial->port, &serial->link.fd), path, "open", error))
		return false;
	bool usb = sp_get_port_transport(serial->port) == SP_TRANSPORT_USB;
	serial->link.jitter = usb ? USB_JITTER : UART_JITTER;
	return link_lock(serial->link.fd, path, error) &&
	       configure(serial->port, path, comms, error) &&
	       (set_comms(&serial->link, comms) ||
		failure(error, ERR_SYSTEM, "%s: cannot set flow control: %s", path,
			strerror(errno)));
}

struct link *link_open_serial(const char *path, const struct comms *comms, struct error *error)
{
	struct serial *serial = malloc(sizeof(*serial));

	if (!serial) {
		error_memory(error);
		return NULL;
	}
	*serial = (struct serial){.link = {.ops = &serial_ops, .fd = -1}, .lock = -1};
	if (!set_up(serial, path, comms, error)) {
		close_serial(&serial->link);
		return NULL;
	}
	return &serial->link;
}
