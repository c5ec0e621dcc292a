#include "autoconfig.h"

#include "daemon/service/activation.h"

#include <errno.h>
#include <event2/util.h>
#include <stdlib.h>
#include <string.h>
#if HAVE_SYSTEMD
#include <systemd/sd-daemon.h>
#endif

#include "base/endpoint.h"

#if HAVE_SYSTEMD
static bool take_unix(struct passed_sockets *passed, int fd, const struct sockaddr_un *address,
		      struct error *error)
{
	if (passed->socket >= 0)
		return failure(error, ERR_SYSTEM, "systemd passed more than one Unix socket");
	/* Its file's mode is all that keeps other users out. */
	if (!address->sun_path[0])
		return failure(error, ERR_SYSTEM,
			       "systemd passed an abstract socket, which any user could reach; "
			       "give ListenStream= a path");
	passed->socket = fd;
	memcpy(passed->socket_name, address->sun_path, sizeof(address->sun_path));
	return true;
}

static bool take_http(struct passed_sockets *passed, int fd, const struct endpoint *endpoint,
		      struct error *error)
{
	int on = 1;

	if (passed->http >= 0)
		return failure(error, ERR_SYSTEM, "systemd passed more than one TCP socket");
	passed->http = fd;
	passed->http_endpoint = *endpoint;
	return setsockopt(fd, SOL_SOCKET, SO_KEEPALIVE, &on, sizeof(on)) == 0 ||
	       failure(error, ERR_SYSTEM, "cannot use the TCP socket: %s", strerror(errno));
}

static bool take(struct passed_sockets *passed, int fd, struct error *error)
{
	struct endpoint endpoint = {.length = sizeof(endpoint.address)};
	bool listens =
		sd_is_socket(fd, AF_UNSPEC, SOCK_STREAM, 1) > 0 &&
		getsockname(fd, (struct sockaddr *)&endpoint.address, &endpoint.length) == 0 &&
		evutil_make_socket_nonblocking(fd) == 0;
	int family = listens ? endpoint.address.ss_family : AF_UNSPEC;

	if (family == AF_UNIX)
		return take_unix(passed, fd, (struct sockaddr_un *)&endpoint.address, error);
	if (family == AF_INET || family == AF_INET6)
		return take_http(passed, fd, &endpoint, error);
	return failure(error, ERR_SYSTEM,
		       "descriptor %d from systemd is not a listening Unix or TCP socket; use "
		       "ListenStream= and Accept=no",
		       fd);
}

static bool take_all(struct passed_sockets *passed, struct error *error)
{
	int count = sd_listen_fds(0);

	if (count < 0)
		return failure(error, ERR_SYSTEM, "cannot take systemd's sockets: %s",
			       strerror(-count));
	for (int i = 0; i < count; i++)
		if (!take(passed, SD_LISTEN_FDS_START + i, error))
			return false;
	return true;
}
#else
static bool take_all(struct passed_sockets *passed, struct error *error)
{
	return !getenv("LISTEN_FDS") ||
	       failure(error, ERR_UNSUPPORTED,
		       "sockets were passed, but this vfdd was built without libsystemd");
}
#endif

bool activation_take(struct passed_sockets *passed, struct error *error)
{
	*passed = (struct passed_sockets){.socket = -1, .http = -1};
	return take_all(passed, error);
}

bool activation_allows(const struct passed_sockets *passed, const struct config *config,
		       struct error *error)
{
	char name[ENDPOINT_TEXT_MAX];

	if (passed->http < 0 || config_allows_http(config, &passed->http_endpoint, error))
		return true;
	endpoint_format(&passed->http_endpoint, name, sizeof(name));
	error_prefix(error, "systemd listens on %s", name);
	return false;
}
