/* An IP address and a port. */
#ifndef BASE_ENDPOINT_H
#define BASE_ENDPOINT_H

#include <stdbool.h>
#include <sys/socket.h>

struct endpoint {
	struct sockaddr_storage address;
	socklen_t length; /* 0 for off */
};

bool endpoint_equal(const struct endpoint *a, const struct endpoint *b);
bool endpoint_is_loopback(const struct endpoint *endpoint);

/* HOST:PORT. */
void endpoint_format(const struct endpoint *endpoint, char *out, size_t size);

/* The same for a bound socket, whose port the kernel may have chosen. */
void listener_format(int fd, char *out, size_t size);

enum { ENDPOINT_TEXT_MAX = 64 };

#endif
