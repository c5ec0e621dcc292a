/* The real SPI, I2C and GPIO links, from the configuration down to ioctl(), on the real clock. */
#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "daemon/config/config.h"
#include "tests/unit/batches.h"
#include "tests/unit/kernel.h"
#include "tests/unit/suites.h"

#define M68 "rs = 10\ne = 11\n"
#define I80 "bus = i80\nrs = 10\nwr = 11\n"
#define EIGHT "data = 0 1 2 3 4 5 6 7\n"
#define FOUR "data = 4 5 6 7\n"

static const struct wiring {
	const char *model, *kind, *keys;
	bool falling_edge, lsb_first, i80;
} wirings[] = {
	{GU128X32F, "gpio", M68 EIGHT "rw = 12\n"},
	{GU280X16G, "gpio", I80 EIGHT "rd = 12\nbusy = 13\nreset = 14\n", .i80 = true},
	{GU128X32F, "gpio", M68 FOUR "busy = 13\n"},
	{GU280X16G, "gpio", I80 FOUR, .i80 = true},
	{K610A7, "i2c", ""},
	{K610A7, "i2c", "mode = packet\nbusy = 13\nreset = 14\n"},
	{K610A4, "spi", "speed = 500000\nbusy = 13\n"},
	{K610A7, "spi", "edge = falling\nbit_order = lsb\n", true, true},
	{GU280X16G, "spi", "reset = 14\n"},
};

static char node[] = "/tmp/vfd-node-XXXXXX";
static struct rig *rig;
static struct link *bus;

/* The rig's line is moved to the real link and the real clock. */
static void connect_module(const struct wiring *w)
{
	bool parallel = strcmp(w->kind, "gpio") == 0;
	struct error error;
	char text[512];

	ck_assert_int_eq(close(mkstemp(node)), 0);
	str_format(text, sizeof(text),
		   "[port p]\ndevice = %s:%s\n%s%s%s\n[display d]\nport = p\nmodel = %s\n", w->kind,
		   node, w->keys, parallel ? "" : "gpio = ", parallel ? "" : node, w->model);
	struct config *config = config_parse("x.conf", text, &error);
	ck_assert_msg(config, "%s", error.message);
	const struct link_settings *settings =
		&((struct port_config *)config_find(config, SECTION_PORT, "p"))->link;
	struct emu_options options = {w->model, .packet = settings->comms.mode == MODE_PACKET,
				      .interface = parallel ? EMU_PARALLEL : EMU_SYNC};
	rig = rig_create((struct rig_options){w->model, .verify = true});
	emu_destroy(rig->emu);
	rig->emu = emu_create(&options, clock_mono() - SEC, &error);
	kernel = (struct kernel){rig->emu, w->falling_edge, w->lsb_first, w->i80,
				 strstr(w->keys, "speed")};
	bus = link_open(settings, NULL, 0, &error);
	ck_assert_msg(bus, "%s", error.message);
	rig->line.clock = clock_mono;
	rig->modules[0].module.dirty = false;
	line_attach(&rig->line, bus, &settings->comms);
	config_destroy(config);
}

static void disconnect(void)
{
	bus->ops->close(bus);
	ck_assert_int_eq(unlink(node), 0);
	rig_destroy(rig);
}

static void turn(void)
{
	nsec wait = earlier(line_run(&rig->line) - clock_mono(), 10 * MSEC);

	if (ppoll(&(struct pollfd){bus->fd, POLLIN}, 1, &(struct timespec){0, (long)later(wait, 0)},
		  NULL) > 0)
		line_read(&rig->line);
}

static void await_glass(void)
{
	for (bool agrees = false; !agrees;) {
		turn();
		kernel_lock();
		rig_now = clock_mono();
		agrees = rig_agrees(rig, 0);
		ck_assert_str_eq(emu_report(rig->emu)->last_fault, "");
		kernel_unlock();
		ck_assert_int_eq(rig->line.failure, 0);
	}
}

START_TEST(a_picture_arrives)
{
	const struct wiring *w = &wirings[_i];

	connect_module(w);
	rig_scramble(rig, 0);
	rig->modules[0].brightness = 50;
	await_glass();
	while (!rig->line.plan.state.comms.mute && rig->line.verifier.state != WIRE_GOOD)
		turn();
	ck_assert_int_eq(kernel.resets, strstr(w->keys, "reset") != NULL);
	ck_assert_int_eq(kernel.busy_reads > 0, strstr(w->keys, "busy") != NULL);
	ck_assert_int_eq(kernel.speed == 500000, strstr(w->keys, "speed") != NULL);
	disconnect();
}
END_TEST

/* The last reply's first byte, or -1. */
static int command(const char *commands)
{
	struct errand errand;

	ck_assert_msg(errand_submit(&errand, &rig->line, 0, commands), "%s", errand.error.message);
	while (!errand.done || bus->ops->backlog(bus) > 0)
		turn();
	ck_assert_msg(!errand.failed, "%s", errand.error.message);
	return errand.replies[errand.batch.count - 1].size
		       ? errand.replies[errand.batch.count - 1].bytes[0]
		       : -1;
}

static void outside(uint8_t levels)
{
	kernel_lock();
	emu_set_inputs(rig->emu, levels, clock_mono());
	kernel_unlock();
}

/* The examples of the datasheets. */
START_TEST(the_expansion_port)
{
	connect_module(&wirings[_i]);
	const struct emu_port *port = emu_port(rig->emu);
	outside(0x7F);
	ck_assert_int_eq(command("{'op': 'port_io', 'inputs': 2}, {'op': 'port_write', 'levels': "
				 "64}, {'op': 'port_read'}"),
			 0x42);
	ck_assert_int_eq(port->setting, 0x82);
	ck_assert_int_eq(command("{'op': 'port_sync', 'khz': 125, 'edge': 'falling', 'idle_high': "
				 "true, 'handshake': true},"
				 "{'op': 'port_write', 'levels': 85}, {'op': 'port_status'}"),
			 0x06);
	ck_assert_int_eq(port->setting, 0x1B);
	ck_assert_int_eq(
		command("{'op': 'port_async', 'baud': 19200, 'parity': 'even', 'handshake': true},"
			"{'op': 'port_send', 'data': '0F FF'}, {'op': 'port_status'}, {'op': "
			"'port_status'}"),
		0);
	ck_assert(port->setting == 0x5A && port->sent_count == 3 &&
		  memcmp(port->sent, "\x55\x0F\xFF", 3) == 0);
	outside(0xAA);
	ck_assert_int_eq(command("{'op': 'port_status'}"), 0x02);
	ck_assert_int_eq(command("{'op': 'port_read'}"), 0xAA);
	module_set_direct(&rig->line, &rig->modules[0].module, true);
	ck_assert_int_eq(command("{'op': 'clear'}, {'op': 'write', 'data': 'FF'}, {'op': 'home'}, "
				 "{'op': 'read'}"),
			 0xFF);
	ck_assert_str_eq(emu_report(rig->emu)->last_fault, "");
	disconnect();
}
END_TEST

START_TEST(a_link_that_cannot_read_says_so)
{
	struct errand errand;

	connect_module(&wirings[_i ? 6 : 2]);
	ck_assert(!errand_submit(&errand, &rig->line, 0,
				 _i ? "{'op': 'checksum'}" : "{'op': 'read_cursor'}"));
	assert_contains(errand.error.message,
			_i ? "cannot be read over SPI" : "cannot be read over a 4-bit bus");
	disconnect();
}
END_TEST

START_TEST(a_module_that_is_not_there_fails_the_link)
{
	connect_module(&wirings[_i ? 6 : 4]);
	kernel_lock();
	kernel.refusals = 2;
	kernel_unlock();
	rig_scramble(rig, 0);
	await_glass();
	kernel_lock();
	kernel.refusals = 3;
	kernel.stuck_busy = true;
	kernel_unlock();
	rig_scramble(rig, 0);
	while (!rig->line.failure)
		turn();
	ck_assert_int_eq(rig->line.failure, _i ? EBUSY : ENXIO);
	disconnect();
}
END_TEST

void add_buses_tests(TCase *tests)
{
	add_table_test(tests, a_picture_arrives, wirings);
	tcase_add_loop_test(tests, the_expansion_port, 0, 2);
	tcase_add_loop_test(tests, a_link_that_cannot_read_says_so, 0, 2);
	tcase_add_loop_test(tests, a_module_that_is_not_there_fails_the_link, 0, 2);
}
