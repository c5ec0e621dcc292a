/*
 * The emulator behind a pty or a socket, on the real clock.
 *
 * Neither says when a byte was written, and this process can be late to read it. All it knows is
 * that the byte came after the last time it found nothing. So it looks every millisecond, and hands
 * the emulator that interval: a busy machine makes the judgement more lenient, never false.
 */
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/listen.h"
#include "base/log.h"
#include "base/timer.h"
#include "base/tty.h"
#include "proto/sim/sim.h"

#define GOAL_EVERY MSEC
#define LATE (3 * GOAL_EVERY)
#define SHOW_EVERY (30 * MSEC)

enum { CHUNK = 512, CONTROL_MAX = 128 };

struct live {
	const struct sim_options *options;
	struct emu *emu;
	struct error *error;
	struct event_base *loop;
	struct event *tick, *readable, *interrupt, *terminate;
	int fd, slave, listener;
	bool linked, failed, silent;
	char control[CONTROL_MAX];
	size_t control_size;
	int controls;
	nsec empty_at, shown_at;
};

static void give_up(struct live *live, const char *what)
{
	error_set(live->error, ERR_SYSTEM, "%s: %s", what, strerror(errno));
	live->failed = true;
}

static void hang_up(struct live *live)
{
	timer_free(live->readable);
	live->readable = NULL;
	if (live->fd >= 0)
		close(live->fd);
	live->fd = -1;
}

/* Gives the emulated host the pty's speed and parity. False if they are not the module's. */
static bool follow_format(struct live *live)
{
	struct uart_format own = emu_format(live->emu), host = own;

	/* A speed of 0 is a hang-up, in which nothing is sent. */
	if (live->slave < 0 || !tty_get_format(live->slave, &host.baud, &host.even_parity) ||
	    host.baud <= 0)
		host = own;
	emu_set_host(live->emu, host, true, live->empty_at);
	return uart_formats_agree(host, own);
}

/* What a wrong format makes of bytes depends on the gaps. If we were late, there may have been
 * some. */
static void send_chunk(struct live *live, const uint8_t *bytes, ssize_t count, nsec after)
{
	nsec window = after - live->empty_at;
	nsec gap = !follow_format(live) && window > LATE && count > 1 ? window / (count - 1) : 0;

	for (ssize_t i = 0; i < count; i++)
		emu_send(live->emu, bytes[i], live->empty_at + i * gap, after);
}

static void receive(struct live *live)
{
	for (;;) {
		uint8_t bytes[CHUNK];
		nsec before = clock_mono();
		ssize_t count = live->fd >= 0 ? read(live->fd, bytes, sizeof(bytes)) : 0;

		if (count <= 0) {
			if (count == 0 || (errno != EAGAIN && errno != EINTR))
				hang_up(live);
			live->empty_at = before;
			return;
		}
		send_chunk(live, bytes, count, clock_mono());
	}
}

static void answer(struct live *live)
{
	uint8_t bytes[CHUNK];
	size_t count = emu_receive(live->emu, bytes, sizeof(bytes), live->empty_at);

	if (count == 0 || live->fd < 0 || live->silent)
		return;
	/* A host that does not read loses replies, as on a real line. */
	if (write(live->fd, bytes, count) < 0 && errno != EAGAIN && errno != EINTR)
		hang_up(live);
}

static void take_controls(struct live *live)
{
	for (char byte; poll(&(struct pollfd){STDIN_FILENO, POLLIN}, 1, 0) == 1 &&
			read(STDIN_FILENO, &byte, 1) == 1;) {
		if (byte != '\n' && live->control_size < CONTROL_MAX - 1)
			live->control[live->control_size++] = byte;
		if (byte != '\n')
			continue;
		live->control[live->control_size] = '\0';
		live->control_size = 0;
		sim_control(live->control, live->emu, &live->silent, live->empty_at);
		/* Whoever sent it can tell that it has been done. */
		if (!sim_view(live->options, live->emu, false, ++live->controls))
			give_up(live, "cannot show the glass");
	}
}

static void on_wake(evutil_socket_t fd, short what, void *context);

static void attach(struct live *live, int fd)
{
	live->fd = fd;
	live->readable = event_new(live->loop, fd, EV_READ | EV_PERSIST, on_wake, live);
	if (!live->readable || event_add(live->readable, NULL) != 0)
		give_up(live, "cannot watch the line");
}

static void on_wake(evutil_socket_t fd, short what, void *context)
{
	struct live *live = context;

	if (live->fd < 0 && live->listener >= 0) {
		int host = accept4(live->listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
		if (host >= 0)
			attach(live, host);
	}
	receive(live);
	if (live->options->control)
		take_controls(live);
	answer(live);
	if (live->empty_at - live->shown_at >= SHOW_EVERY) {
		live->shown_at = live->empty_at;
		if (!sim_view(live->options, live->emu, true, live->controls))
			give_up(live, "cannot show the glass");
	}
	timer_set(live->tick, live->empty_at + GOAL_EVERY);
	if (live->failed)
		event_base_loopbreak(live->loop);
}

static void on_signal(evutil_socket_t number, short what, void *context)
{
	struct live *live = context;

	receive(live);
	event_base_loopbreak(live->loop);
}

static bool make_link(const char *target, const char *link)
{
	struct stat status;

	if (lstat(link, &status) == 0 && S_ISLNK(status.st_mode) && unlink(link) != 0)
		return false;
	return symlink(target, link) == 0;
}

static void open_pty(struct live *live)
{
	int master = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
	struct uart_format format = emu_format(live->emu);
	char name[64];

	if (master < 0) {
		give_up(live, "cannot make a pty");
		return;
	}
	attach(live, master);
	/* With the far end held open here, a host can come and go without a hang-up. */
	if (grantpt(master) == 0 && unlockpt(master) == 0 &&
	    ptsname_r(master, name, sizeof(name)) == 0)
		live->slave = open(name, O_RDWR | O_NOCTTY | O_CLOEXEC);
	if (live->slave < 0 || !tty_make_raw(live->slave, format.baud, format.even_parity, false))
		give_up(live, "cannot set up the pty");
	else if (!make_link(name, live->options->pty))
		give_up(live, live->options->pty);
	else
		live->linked = true;
}

static void start(struct live *live)
{
	live->loop = timer_loop_create();
	if (live->loop) {
		live->tick = evtimer_new(live->loop, on_wake, live);
		live->interrupt = evsignal_new(live->loop, SIGINT, on_signal, live);
		live->terminate = evsignal_new(live->loop, SIGTERM, on_signal, live);
	}
	if (!live->tick || !live->interrupt || !live->terminate ||
	    event_add(live->interrupt, NULL) != 0 || event_add(live->terminate, NULL) != 0 ||
	    signal(SIGPIPE, SIG_IGN) == SIG_ERR) {
		give_up(live, "cannot start the event loop");
	} else if (live->options->pty) {
		open_pty(live);
	} else {
		live->listener = listen_unix(live->options->socket, live->error);
		live->linked = live->listener >= 0;
		live->failed = !live->linked;
	}
}

static void finish(struct live *live)
{
	const char *path = live->options->pty ? live->options->pty : live->options->socket;

	if (live->linked && unlink(path) != 0 && errno != ENOENT)
		log_line("cannot remove %s: %s", path, strerror(errno));
	hang_up(live);
	if (live->slave >= 0)
		close(live->slave);
	if (live->listener >= 0)
		close(live->listener);
	timer_free(live->tick);
	timer_free(live->interrupt);
	timer_free(live->terminate);
	if (live->loop)
		event_base_free(live->loop);
}

bool sim_live(const struct sim_options *options, struct emu *emu, struct error *error)
{
	struct live live = {.options = options,
			    .emu = emu,
			    .error = error,
			    .fd = -1,
			    .slave = -1,
			    .listener = -1,
			    .silent = options->no_return,
			    .empty_at = clock_mono()};

	start(&live);
	if (!live.failed) {
		timer_set(live.tick, 0);
		if (event_base_dispatch(live.loop) < 0)
			give_up(&live, "the event loop failed");
	}
	finish(&live);
	emu_advance(emu, later(clock_mono(), emu_busy_until(emu)));
	return !live.failed;
}
