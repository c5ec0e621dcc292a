/* Routes, queries, headers and bodies, over a socket of this process's own. */
#include <unistd.h>

#include "daemon/adapters/adapter.h"
#include "tests/fuzz/fuzz.h"
#include "tests/inside.h"

enum { TURNS = 4 };

static struct daemon inside;
static struct sockaddr_storage address = {.ss_family = AF_UNIX};
static socklen_t length = sizeof(address);

/* Given no name, the kernel picks an abstract one. */
static void start(void)
{
	int listener = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0);
	struct passed_sockets passed = {.socket = -1, .http = listener};
	static void *server;
	struct error error;

	inside_start(&inside);
	if (listener < 0 || bind(listener, (struct sockaddr *)&address, sizeof(sa_family_t)) != 0 ||
	    getsockname(listener, (struct sockaddr *)&address, &length) != 0 ||
	    listen(listener, 8) != 0 || !http_adapter.start(&server, &inside, &passed, &error))
		abort();
}

static void turn(void)
{
	for (int i = 0; i < TURNS; i++)
		if (event_base_loop(inside.loop, EVLOOP_NONBLOCK | EVLOOP_ONCE) < 0)
			abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	int fd = socket(AF_UNIX, SOCK_STREAM, 0);

	if (!inside.loop)
		start();
	if (fd < 0 || connect(fd, (struct sockaddr *)&address, length) != 0 ||
	    send(fd, data, size, MSG_NOSIGNAL) < 0)
		abort();
	turn();
	close(fd);
	turn();
	return 0;
}
