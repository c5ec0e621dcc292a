#include <arpa/inet.h>
#include <string.h>
#include <strings.h>

#include "daemon/api/http_request.h"

/* An address cannot be made to lead elsewhere, as a name in an attacker's DNS can. */
static bool is_safe_host(const char *host)
{
	bool v6 = host[0] == '[';
	char name[INET6_ADDRSTRLEN];
	struct in6_addr address;

	return str_format(name, sizeof(name), "%.*s", (int)strcspn(host + v6, v6 ? "]" : ":"),
			  host + v6) &&
	       (strcasecmp(name, "localhost") == 0 ||
		inet_pton(v6 ? AF_INET6 : AF_INET, name, &address) == 1);
}

/* Any web page can make the operator's browser send a request here; these headers give it away. */
bool request_check_origin(struct request *request)
{
	const char *host = request_header(request, MHD_HTTP_HEADER_HOST);
	const char *origin = request_header(request, MHD_HTTP_HEADER_ORIGIN);
	const char *authority = origin ? strstr(origin, "://") : NULL;

	if (host && !is_safe_host(host))
		return failure(&request->call.error, ERR_FORBIDDEN,
			       "Host is \"%.80s\"; use localhost or an IP address", host);
	if (origin && !(host && authority && strcasecmp(authority + 3, host) == 0))
		return failure(&request->call.error, ERR_FORBIDDEN,
			       "a page from %.80s may not call this daemon", origin);
	return true;
}

bool request_identify(struct request *request)
{
	const char *name = request_header(request, "Vfd-Client");
	struct caller *caller = request->call.caller;

	if (name && !field_check_name("Vfd-Client", name, &request->call.error))
		return false;
	if (name && (name[0] == CLIENT_TRANSIENT || name[0] == CLIENT_FILES[0]))
		return failure(&request->call.error, ERR_BAD_VALUE,
			       "Vfd-Client cannot start with %c", name[0]);
	str_format(caller->name, sizeof(caller->name), "%s", name ? name : "http");
	caller->right = RIGHT_ADMIN;
	return true;
}
