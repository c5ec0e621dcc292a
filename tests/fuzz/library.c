/* libvfd's reader. The input is all that a daemon says, in two pieces, before it hangs up. */
#include <errno.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/listen.h"
#include "client/vfd.h"
#include "tests/fuzz/fuzz.h"

static char directory[] = "/tmp/vfd-fuzz-XXXXXX", path[64];

static void clean_up(void)
{
	if (unlink(path) != 0 || rmdir(directory) != 0)
		abort();
}

static int start(void)
{
	struct error error;

	if (!mkdtemp(directory) || !str_format(path, sizeof(path), "%s/s", directory) ||
	    atexit(clean_up) != 0)
		abort();
	return listen_unix(path, &error);
}

static void say_and_call(struct vfd *vfd, int server, const uint8_t *data, size_t size)
{
	char *result;

	if (send(server, data, size, MSG_NOSIGNAL | MSG_DONTWAIT) < 0 && errno != EAGAIN)
		abort();
	int status = vfd_call(vfd, "health", NULL, &result);
	if ((status == 0) != (result != NULL) || !vfd_error_message(vfd) || !vfd_error_code(vfd) ||
	    !vfd_error_path(vfd))
		abort();
	free(result);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static int listener = -1;
	struct vfd_message message;

	if (listener < 0)
		listener = start();
	struct vfd *vfd = vfd_open_timeout(path, 0);
	int server = accept(listener, NULL, NULL), status;
	if (!vfd || server < 0)
		abort();
	say_and_call(vfd, server, data, size / 2);
	say_and_call(vfd, server, data + size / 2, size - size / 2);
	close(server);
	while ((status = vfd_next(vfd, &message, 0)) > 0 || status == -EPROTO)
		if (status > 0 && !message.json[0])
			abort();
	vfd_close(vfd);
	return 0;
}
