#include "base/listen.h"

#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/paths.h"

static int new_socket(void)
{
	return socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
}

/* Returns why the path cannot be had, or NULL. */
static const char *make_way(const struct sockaddr_un *address)
{
	struct stat status;

	if (lstat(address->sun_path, &status) != 0)
		return NULL;
	if (!S_ISSOCK(status.st_mode))
		return "a file that is not a socket is in the way";
	int probe = new_socket();
	if (probe < 0)
		return strerror(errno);
	bool dead = connect(probe, (const struct sockaddr *)address, sizeof(*address)) != 0 &&
		    errno == ECONNREFUSED;
	close(probe);
	if (!dead)
		return "another process is listening there";
	return unlink(address->sun_path) == 0 ? NULL : strerror(errno);
}

static const char *bind_and_listen(int fd, const char *path)
{
	struct sockaddr_un address = {.sun_family = AF_UNIX};

	if (!str_format(address.sun_path, sizeof(address.sun_path), "%s", path))
		return "the path is too long for a socket";
	const char *cause = make_way(&address);
	if (cause)
		return cause;
	/* Nobody can connect before listen(), so the mode is in place in time. */
	if (bind(fd, (const struct sockaddr *)&address, sizeof(address)) != 0 ||
	    chmod(path, 0660) != 0 || listen(fd, SOMAXCONN) != 0)
		return strerror(errno);
	return NULL;
}

bool listen_make_directory(const char *path, struct error *error)
{
	char copy[PATH_MAX], shared[PATH_MAX];

	str_format(copy, sizeof(copy), "%s", path);
	const char *directory = dirname(copy);
	bool under_tmp = paths_user_directory(NULL, shared, sizeof(shared)) &&
			 strcmp(directory, shared) == 0;
	if (mkdir(directory, under_tmp ? 0700 : 0755) != 0 && errno != EEXIST)
		return failure(error, ERR_SYSTEM, "cannot make %s for the socket: %s", directory,
			       strerror(errno));
	return !under_tmp || paths_is_private(directory) ||
	       failure(error, ERR_SYSTEM, "%s belongs to somebody else", directory);
}

int listen_unix(const char *path, struct error *error)
{
	int fd = new_socket();
	const char *cause = fd < 0 ? strerror(errno) : bind_and_listen(fd, path);

	if (!cause)
		return fd;
	error_set(error, ERR_SYSTEM, "cannot listen on %s: %s", path, cause);
	if (fd >= 0)
		close(fd);
	return -1;
}

int listen_tcp(const struct endpoint *endpoint, struct error *error)
{
	int fd = socket(endpoint->address.ss_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0),
	    on = 1;
	char name[ENDPOINT_TEXT_MAX];

	/* Connections inherit the keep-alive, by which a peer that has vanished is noticed. */
	if (fd >= 0 && setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on)) == 0 &&
	    setsockopt(fd, SOL_SOCKET, SO_KEEPALIVE, &on, sizeof(on)) == 0 &&
	    bind(fd, (const struct sockaddr *)&endpoint->address, endpoint->length) == 0 &&
	    listen(fd, SOMAXCONN) == 0)
		return fd;
	const char *cause = strerror(errno);
	endpoint_format(endpoint, name, sizeof(name));
	error_set(error, ERR_SYSTEM, "cannot listen on %s: %s", name, cause);
	if (fd >= 0)
		close(fd);
	return -1;
}
