/* A pseudo-terminal, which libserialport refuses to open. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#include "base/tty.h"
#include "daemon/port/links/link.h"

/* The kernel hands the bytes over on a worker, and then the far end has to be woken. */
#define PTY_JITTER MSEC

static bool set_comms(struct link *link, const struct comms *comms)
{
	return tty_make_raw(link->fd, comms->baud, comms->even_parity, comms->rtscts);
}

static const struct link_ops pty_ops = {
	.write = link_write_fd,
	.read = link_read_fd,
	.close = link_close_fd,
	.set_comms = set_comms,
};

static bool set_up(int fd, const char *path, const struct comms *comms, struct error *error)
{
	if (fd >= 0 && !link_lock(fd, path, error))
		return false;
	if (fd < 0 || !tty_make_raw(fd, comms->baud, comms->even_parity, comms->rtscts) ||
	    tcflush(fd, TCIFLUSH) != 0)
		return failure(error, ERR_SYSTEM, "%s: %s", path, strerror(errno));
	return true;
}

struct link *link_open_pty(const char *path, const struct comms *comms, struct error *error)
{
	struct link *link = calloc(1, sizeof(*link));

	if (!link) {
		error_memory(error);
		return NULL;
	}
	link->ops = &pty_ops;
	link->jitter = PTY_JITTER;
	link->fd = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
	if (!set_up(link->fd, path, comms, error)) {
		link_close_fd(link);
		return NULL;
	}
	return link;
}
