/* The libserialport link. The library refuses a pty, so these stand in for it, over one. */
#include <errno.h>
#include <fcntl.h>
#include <libserialport.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#include "base/log.h"
#include "base/tty.h"
#include "daemon/port/links/link.h"
#include "tests/rig.h"
#include "tests/unit/suites.h"

struct sp_port {
	const char *path;
	int fd, baud, bits, stop_bits, waiting, opens;
	enum sp_parity parity;
	enum sp_flowcontrol flow;
	enum sp_signal signals;
	enum sp_transport transport;
	bool flushed;
};

static struct sp_port fake;

#define SETTER(name, type, parameter, member)                     \
	enum sp_return name(struct sp_port *port, type parameter) \
	{                                                         \
		port->member = parameter;                         \
		return SP_OK;                                     \
	}

SETTER(sp_set_bits, int, bits, bits)
SETTER(sp_set_stopbits, int, stopbits, stop_bits)
SETTER(sp_set_parity, enum sp_parity, parity, parity)
SETTER(sp_set_flowcontrol, enum sp_flowcontrol, flowcontrol, flow)
SETTER(sp_flush, enum sp_buffer, buffers, flushed)

enum sp_return sp_set_baudrate(struct sp_port *port, int baudrate)
{
	port->baud = baudrate;
	errno = EINVAL;
	return baudrate == 1 ? SP_ERR_FAIL : SP_OK;
}

enum sp_return sp_get_port_by_name(const char *portname, struct sp_port **port_ptr)
{
	fake.path = portname;
	*port_ptr = &fake;
	return SP_OK;
}

enum sp_return sp_open(struct sp_port *port, enum sp_mode flags)
{
	port->opens++;
	port->fd = open(port->path, O_RDWR | O_NOCTTY | O_NONBLOCK);
	return port->fd < 0 ? SP_ERR_FAIL : SP_OK;
}

enum sp_return sp_close(struct sp_port *port)
{
	ck_assert(port->flushed);
	return close(port->fd) == 0 ? SP_OK : SP_ERR_FAIL;
}

enum sp_return sp_get_port_handle(const struct sp_port *port, void *result_ptr)
{
	*(int *)result_ptr = port->fd;
	return SP_OK;
}

enum sp_return sp_get_signals(struct sp_port *port, enum sp_signal *signal_mask)
{
	*signal_mask = port->signals;
	return SP_OK;
}

enum sp_return sp_output_waiting(struct sp_port *port)
{
	return (enum sp_return)port->waiting;
}

enum sp_transport sp_get_port_transport(const struct sp_port *port)
{
	return port->transport;
}

void sp_free_port(struct sp_port *port)
{
	port->path = NULL;
}

static int open_master(char *path, size_t size)
{
	int master = posix_openpt(O_RDWR | O_NOCTTY);

	ck_assert(master >= 0 && unlockpt(master) == 0 && ptsname_r(master, path, size) == 0);
	return master;
}

START_TEST(the_port_is_set_up_locked_and_written)
{
	char path[64], byte;
	int master = open_master(path, sizeof(path));
	struct comms comms = {76800, true, true};
	struct error error;
	struct link *link = link_open_serial(path, &comms, &error);

	ck_assert_msg(link, "%s", error.message);
	ck_assert(fake.baud == 76800 && fake.bits == 8 && fake.stop_bits == 1);
	ck_assert(fake.parity == SP_PARITY_EVEN && fake.flow == SP_FLOWCONTROL_RTSCTS);
	ck_assert_int_gt(link->jitter, 0);
	ck_assert_int_eq(link->ops->clear_to_send(link, 0), 0);
	fake.signals = SP_SIG_CTS;
	fake.waiting = 7;
	ck_assert_int_eq(link->ops->clear_to_send(link, 0), 1);
	ck_assert_int_eq(link->ops->backlog(link), 7 * comms_byte_time(&comms));
	ck_assert_int_eq(link->ops->write(link, &(struct step){'x'}, 1, 0), 1);
	ck_assert(read(master, &byte, 1) == 1 && byte == 'x');

	/* A second user is refused before it can change the first one's settings. */
	ck_assert_ptr_null(link_open_serial(path, &comms, &error));
	assert_contains(error.message, "held by another process");
	ck_assert_int_eq(fake.opens, 1);
	fake.flushed = false;
	link->ops->close(link);
	close(master);
}
END_TEST

START_TEST(a_refused_setting_is_named)
{
	char path[64];
	int master = open_master(path, sizeof(path));
	struct error error;

	ck_assert_ptr_null(link_open_serial(path, &(struct comms){1}, &error));
	assert_contains(error.message, "cannot set the baud rate: Invalid argument");
	close(master);
}
END_TEST

/* Like the library, the stand-in leaves CRTSCTS as the last user of the port had it. */
START_TEST(flow_control_reaches_the_kernel)
{
	char path[64];
	int master = open_master(path, sizeof(path));
	struct termios settings;
	struct error error;

	for (int wanted = 1; wanted >= 0; wanted--) {
		struct link *link =
			link_open_serial(path, &(struct comms){9600, false, wanted}, &error);

		ck_assert_msg(link, "%s", error.message);
		ck_assert_int_eq(tcgetattr(link->fd, &settings), 0);
		ck_assert_int_eq(!!(settings.c_cflag & CRTSCTS), wanted);
		ck_assert_int_eq(settings.c_iflag & (INPCK | IGNPAR), INPCK);
		link->ops->close(link);
	}
	close(master);
}
END_TEST

static const struct {
	struct link *(*open)(const char *path, const struct comms *comms, struct error *error);
	enum sp_transport transport;
	nsec delay;
} delays[] = {
	{link_open_serial, SP_TRANSPORT_NATIVE, 250 * USEC},
	{link_open_serial, SP_TRANSPORT_USB, MSEC},
	{link_open_pty, .delay = MSEC},
};

/* The writes are late by what such a link can take, and the pacer knows only the default. */
START_TEST(the_default_jitter_keeps_a_fast_module_from_overruns)
{
	char path[64];
	int master = open_master(path, sizeof(path));
	struct comms comms = {38400};
	struct error error;

	fake.transport = delays[_i].transport;
	struct link *link = delays[_i].open(path, &comms, &error);
	ck_assert_msg(link, "%s", error.message);
	struct rig *rig = rig_create((struct rig_options){K610A4, comms, .jitter = link->jitter});
	rig->options.jitter = delays[_i].delay;
	for (int frame = 0; frame < 3; frame++) {
		rig_scramble(rig, 0);
		rig_settle(rig);
		ck_assert_str_eq(emu_report(rig->emu)->last_fault, "");
		ck_assert(rig_agrees(rig, 0));
	}
	rig_destroy(rig);
	link->ops->close(link);
	close(master);
}
END_TEST

/* As under QEMU 7's emulation of system calls. Any other failure is for the tests to report. */
static bool lacks_termios2(void)
{
	int master = posix_openpt(O_RDWR | O_NOCTTY), baud;
	bool even_parity = false;

	if (master < 0)
		return false;
	bool lacks = !tty_get_format(master, &baud, &even_parity) && errno == ENOSYS;
	close(master);
	return lacks;
}

void add_serial_tests(TCase *tests)
{
	tcase_add_test(tests, a_refused_setting_is_named);
	if (lacks_termios2()) {
		log_line("skipped: the tests that set up a serial port, as there is no termios2");
		return;
	}
	tcase_add_test(tests, the_port_is_set_up_locked_and_written);
	tcase_add_test(tests, flow_control_reaches_the_kernel);
	add_table_test(tests, the_default_jitter_keeps_a_fast_module_from_overruns, delays);
}
