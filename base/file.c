#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/decode.h"

enum { FIRST_READ = 4096 };

static void *read_all(int fd, size_t limit, size_t *size, struct error *error)
{
	char *data = NULL;
	size_t room = 0;

	for (*size = 0;;) {
		if (*size == room) {
			room = room ? 2 * room : FIRST_READ;
			char *grown = realloc(data, room);
			if (!grown) {
				error_memory(error);
				break;
			}
			data = grown;
		}
		ssize_t got = read(fd, data + *size, room - *size);
		if (got == 0)
			return data;
		if (got < 0 && errno != EINTR) {
			error_set(error, ERR_SYSTEM, "%s", strerror(errno));
			break;
		}
		*size += got > 0 ? (size_t)got : 0;
		if (*size > limit) {
			error_set(error, ERR_TOO_LARGE, "larger than the limit of %zu bytes",
				  limit);
			break;
		}
	}
	free(data);
	return NULL;
}

void *file_read(const char *path, size_t limit, size_t *size, struct error *error)
{
	int fd = strcmp(path, "-") == 0 ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
	void *data = NULL;

	if (fd < 0) {
		error_set(error, errno == ENOENT ? ERR_NOT_FOUND : ERR_SYSTEM, "%s",
			  strerror(errno));
	} else {
		data = read_all(fd, limit, size, error);
		close(fd);
	}
	if (!data)
		error_prefix(error, "%s", path);
	return data;
}

char *file_read_text(const char *path, size_t limit, struct error *error)
{
	size_t size;
	void *data = file_read(path, limit, &size, error);

	if (!data)
		return NULL;
	char *text = decode_text(data, size, error);
	if (!text)
		error_prefix(error, "%s", path);
	free(data);
	return text;
}

static int write_all(int fd, const char *data, size_t size)
{
	while (size > 0) {
		ssize_t wrote = write(fd, data, size);

		if (wrote < 0 && errno != EINTR)
			return errno;
		if (wrote > 0) {
			data += wrote;
			size -= (size_t)wrote;
		}
	}
	return 0;
}

static int sync_and_close(int fd, int status)
{
	if (status == 0 && fsync(fd) != 0)
		status = errno;
	if (close(fd) != 0 && status == 0)
		status = errno;
	return status;
}

int file_replace(const char *path, const void *data, size_t size, unsigned mode)
{
	char draft[PATH_MAX];

	if (!str_format(draft, sizeof(draft), "%s.new", path))
		return ENAMETOOLONG;
	int fd = open(draft, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, (mode_t)mode);
	if (fd < 0)
		return errno;
	int status = sync_and_close(fd, write_all(fd, data, size));
	if (status == 0 && rename(draft, path) != 0)
		status = errno;
	if (status != 0) {
		(void)unlink(draft); /* the first error is the one to report */
		return status;
	}
	/* The rename lasts only once the directory is on disk too. */
	fd = open(dirname(draft), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	return fd < 0 ? errno : sync_and_close(fd, 0);
}
