/* A serial device server in raw mode, such as ser2net. The server sets the baud rate. */
#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/arith.h"
#include "daemon/port/links/link.h"

/* On a quiet LAN. The port's `jitter` is for anything worse. */
#define TCP_JITTER (5 * MSEC)

enum { CONNECT_MS = 1000, SILENCE_SECONDS = 4 };

static const struct link_ops tcp_ops = {
	.write = link_write_fd, .read = link_read_fd, .close = link_close_fd};

/* The kernel notices a server that has vanished, with no need for the daemon to wake. */
static bool set_options(int fd)
{
	static const int options[][3] = {
		{IPPROTO_TCP, TCP_NODELAY, 1},
		{SOL_SOCKET, SO_KEEPALIVE, 1},
		{IPPROTO_TCP, TCP_KEEPIDLE, 1},
		{IPPROTO_TCP, TCP_KEEPINTVL, 1},
		{IPPROTO_TCP, TCP_USER_TIMEOUT, 1000 * SILENCE_SECONDS},
	};

	for (size_t i = 0; i < COUNT(options); i++)
		if (setsockopt(fd, options[i][0], options[i][1], &options[i][2], sizeof(int)) != 0)
			return false;
	return true;
}

/* Returns 0 or an errno. */
static int connect_in_time(int fd, const struct addrinfo *address)
{
	struct pollfd wanted = {fd, POLLOUT};
	int cause = 0;
	socklen_t size = sizeof(cause);

	if (!set_options(fd) ||
	    (connect(fd, address->ai_addr, address->ai_addrlen) != 0 && errno != EINPROGRESS))
		return errno;
	if (poll(&wanted, 1, CONNECT_MS) != 1)
		return ETIMEDOUT;
	return getsockopt(fd, SOL_SOCKET, SO_ERROR, &cause, &size) == 0 ? cause : errno;
}

static int connect_to(const char *host, const char *port, struct error *error)
{
	struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV}, *list;
	int status = getaddrinfo(host, port, &hints, &list), fd = -1;

	if (status != 0) {
		error_set(error, ERR_SYSTEM, "%s: %s", host, gai_strerror(status));
		return -1;
	}
	for (const struct addrinfo *address = list; address && fd < 0; address = address->ai_next) {
		fd = socket(address->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
		int cause = fd < 0 ? errno : connect_in_time(fd, address);
		if (cause == 0)
			break;
		error_set(error, ERR_SYSTEM, "%s:%s: %s", host, port, strerror(cause));
		if (fd >= 0)
			close(fd);
		fd = -1;
	}
	freeaddrinfo(list);
	return fd;
}

struct link *link_open_tcp(const char *host, const char *port, struct error *error)
{
	struct link *link = malloc(sizeof(*link));

	if (!link) {
		error_memory(error);
		return NULL;
	}
	*link = (struct link){
		.ops = &tcp_ops, .fd = connect_to(host, port, error), .jitter = TCP_JITTER};
	if (link->fd >= 0)
		return link;
	free(link);
	return NULL;
}
