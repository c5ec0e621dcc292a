#include "daemon/port/links/link.h"

#include <errno.h>
#include <limits.h>
#include <linux/major.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

static bool is_pty(const struct stat *status)
{
	unsigned number = major(status->st_rdev);

	return number >= UNIX98_PTY_SLAVE_MAJOR &&
	       number < UNIX98_PTY_SLAVE_MAJOR + UNIX98_PTY_MAJOR_COUNT;
}

static struct link *open_tty(const struct link_settings *settings, struct error *error)
{
	char path[PATH_MAX];
	struct stat status;

	/* libserialport refuses a symlink, and its target can change each time it is plugged in. */
	if (!realpath(settings->path, path) || stat(path, &status) != 0) {
		error_set(error, ERR_SYSTEM, "%s: %s", settings->path, strerror(errno));
		return NULL;
	}
	if (!S_ISCHR(status.st_mode)) {
		error_set(error, ERR_SYSTEM, "%s is not a serial port", settings->path);
		return NULL;
	}
	return (is_pty(&status) ? link_open_pty : link_open_serial)(path, &settings->comms, error);
}

struct link *link_open(const struct link_settings *settings, const struct link_modules *modules,
		       nsec now, struct error *error)
{
	switch (settings->kind) {
	case LINK_TTY:
		return open_tty(settings, error);
	case LINK_SIM:
		return link_open_sim(&settings->comms, modules, now, error);
	case LINK_TCP:
		return link_open_tcp(settings->path, settings->chip, error);
	default:
		return link_open_bus(settings, error);
	}
}

bool link_settings_equal(const struct link_settings *a, const struct link_settings *b)
{
	return a->kind == b->kind && strcmp(a->path, b->path) == 0 &&
	       strcmp(a->chip, b->chip) == 0 && comms_equal(&a->comms, &b->comms) &&
	       a->jitter == b->jitter && a->falling_edge == b->falling_edge &&
	       a->lsb_first == b->lsb_first && a->i80 == b->i80 &&
	       memcmp(&a->pins, &b->pins, sizeof(a->pins)) == 0;
}

void link_close_fd(struct link *link)
{
	if (link->fd >= 0)
		close(link->fd);
	free(link);
}

bool link_lock(int fd, const char *path, struct error *error)
{
	if (flock(fd, LOCK_EX | LOCK_NB) == 0)
		return true;
	return failure(error, ERR_SYSTEM, "%s: %s", path,
		       errno == EWOULDBLOCK ? "held by another process" : strerror(errno));
}

static ssize_t nothing_yet_is_zero(ssize_t count)
{
	return count < 0 && (errno == EAGAIN || errno == EINTR) ? 0 : count;
}

ssize_t link_write_fd(struct link *link, const struct step *steps, size_t count, nsec now)
{
	uint8_t bytes[LINK_WRITE_MAX];
	size_t size = 0;

	for (; size < count && size < sizeof(bytes); size++)
		bytes[size] = steps[size].byte;
	return nothing_yet_is_zero(write(link->fd, bytes, size));
}

ssize_t link_read_fd(struct link *link, uint8_t *bytes, size_t size, nsec now)
{
	ssize_t count = read(link->fd, bytes, size);

	/* It is called only when the descriptor is readable, so this is a hang-up. */
	if (count == 0) {
		errno = ENOTCONN;
		return -1;
	}
	return nothing_yet_is_zero(count);
}
