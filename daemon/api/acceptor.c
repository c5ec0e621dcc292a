#include "daemon/api/acceptor.h"

#include <errno.h>
#include <netdb.h>
#include <string.h>
#include <unistd.h>

#include "base/log.h"
#include "base/timer.h"

#define REST SEC

enum { UNREAD_MAX = 4096 };

static void on_rested(evutil_socket_t fd, short what, void *context)
{
	struct acceptor *acceptor = context;

	if (event_add(acceptor->ready, NULL) != 0)
		timer_set(acceptor->rest, clock_mono() + REST);
}

static void on_ready(evutil_socket_t listener, short what, void *context)
{
	struct acceptor *acceptor = context;
	int fd = accept4(listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);

	if (fd >= 0) {
		acceptor->accepted(acceptor->context, fd);
	} else if (errno != EAGAIN && errno != EINTR && errno != ECONNABORTED) {
		log_warning("cannot accept a connection: %s", strerror(errno));
		timer_set(acceptor->ready, NEVER);
		timer_set(acceptor->rest, clock_mono() + REST);
	}
}

bool acceptor_start(struct acceptor *acceptor, struct event_base *loop, struct error *error)
{
	acceptor->ready = event_new(loop, acceptor->fd, EV_READ | EV_PERSIST, on_ready, acceptor);
	acceptor->rest = evtimer_new(loop, on_rested, acceptor);
	return (acceptor->ready && acceptor->rest && event_add(acceptor->ready, NULL) == 0) ||
	       failure_memory(error);
}

void acceptor_stop(struct acceptor *acceptor)
{
	timer_free(acceptor->ready);
	timer_free(acceptor->rest);
	close(acceptor->fd);
}

void acceptor_turn_away(int fd, const char *refusal)
{
	char unread[UNREAD_MAX];

	/* Closing on unread input resets the connection, and could lose the refusal. If either of
	 * these fails, the closed connection has to say it all. */
	(void)recv(fd, unread, sizeof(unread), 0);
	(void)send(fd, refusal, strlen(refusal), MSG_NOSIGNAL);
	close(fd);
}

void endpoint_format(const struct endpoint *endpoint, char *out, size_t size)
{
	bool v6 = endpoint->address.ss_family == AF_INET6;
	char host[ENDPOINT_TEXT_MAX], port[8];

	if (getnameinfo((const struct sockaddr *)&endpoint->address, endpoint->length, host,
			sizeof(host), port, sizeof(port), NI_NUMERICHOST | NI_NUMERICSERV) == 0)
		str_format(out, size, "%s%s%s:%s", v6 ? "[" : "", host, v6 ? "]" : "", port);
	else
		str_format(out, size, "an unknown address");
}

void listener_format(int fd, char *out, size_t size)
{
	struct endpoint endpoint = {.length = sizeof(endpoint.address)};

	if (getsockname(fd, (struct sockaddr *)&endpoint.address, &endpoint.length) != 0)
		endpoint.length = 0;
	endpoint_format(&endpoint, out, size);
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
