#include "base/endpoint.h"

#include <netdb.h>
#include <netinet/in.h>
#include <string.h>

#include "base/str.h"

bool endpoint_equal(const struct endpoint *a, const struct endpoint *b)
{
	return a->length == b->length && memcmp(&a->address, &b->address, a->length) == 0;
}

bool endpoint_is_loopback(const struct endpoint *endpoint)
{
	const struct sockaddr_in *v4 = (const struct sockaddr_in *)&endpoint->address;
	const struct sockaddr_in6 *v6 = (const struct sockaddr_in6 *)&endpoint->address;

	if (endpoint->address.ss_family == AF_INET)
		return ntohl(v4->sin_addr.s_addr) >> 24 == IN_LOOPBACKNET;
	return IN6_IS_ADDR_LOOPBACK(&v6->sin6_addr);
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
