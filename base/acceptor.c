#include "base/acceptor.h"

#include <errno.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/chores.h"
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

/* A crowd is let in together, or the last of it would wait a round of the loop for each other. */
static void on_ready(evutil_socket_t listener, short what, void *context)
{
	struct acceptor *acceptor = context;
	nsec until = clock_mono() + SLICE;
	int fd;

	while ((fd = accept4(listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC)) >= 0) {
		acceptor->accepted(acceptor->context, fd);
		if (acceptor->singly || clock_mono() >= until)
			return;
	}
	if (errno != EAGAIN && errno != EINTR && errno != ECONNABORTED) {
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
	if (acceptor->fd >= 0)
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
