#include <arpa/inet.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "daemon/adapters/http/request.h"
#include "daemon/api/revoke.h"

enum { HOST_MAX = 256 };

static bool is_listed(const char *name, const char *list)
{
	while (list && *(list += strspn(list, " \t,"))) {
		size_t length = strcspn(list, " \t,");

		if (length == strlen(name) && strncasecmp(list, name, length) == 0)
			return true;
		list += length;
	}
	return false;
}

/* An address cannot be made to lead elsewhere, as a name in an attacker's DNS can. */
static bool is_safe_host(const struct daemon_config *config, const char *host)
{
	bool v6 = host[0] == '[';
	char name[HOST_MAX], own[HOST_MAX] = "";
	struct in6_addr address;

	if (!str_format(name, sizeof(name), "%.*s", (int)strcspn(host + v6, v6 ? "]" : ":"),
			host + v6))
		return false;
	if (inet_pton(v6 ? AF_INET6 : AF_INET, name, &address) == 1 ||
	    is_listed(name, "localhost") || is_listed(name, config->hosts))
		return true;
	return gethostname(own, sizeof(own) - 1) == 0 &&
	       (is_listed(name, own) ||
		(str_append(own, sizeof(own), ".local") && is_listed(name, own)));
}

const char *request_welcome_origin(const struct request *request)
{
	const char *origin = request_header(request, MHD_HTTP_HEADER_ORIGIN);
	const char *list = config_daemon(request->call.daemon->config)->origins;

	return origin && *origin && (is_listed(origin, list) || is_listed("*", list)) ? origin
										      : NULL;
}

/* Any web page can make the operator's browser send a request here, but cannot add a token to it.
 */
static bool check_origin(struct request *request)
{
	const char *host = request_header(request, MHD_HTTP_HEADER_HOST);
	const char *origin = request_header(request, MHD_HTTP_HEADER_ORIGIN);
	const char *authority = origin ? strstr(origin, "://") : NULL;

	if (host && !is_safe_host(config_daemon(request->call.daemon->config), host))
		return failure(&request->call.error, ERR_FORBIDDEN,
			       "Host is \"%.80s\"; use an IP address, or add that name to hosts in "
			       "[daemon]",
			       host);
	if (origin && !request_welcome_origin(request) &&
	    !(host && authority && strcasecmp(authority + 3, host) == 0))
		return failure(
			&request->call.error, ERR_FORBIDDEN,
			"a page from %.80s may not call this daemon; add it to origins in [daemon]",
			origin);
	return true;
}

static bool take_name(struct request *request)
{
	const char *name = request_header(request, "Vfd-Client");

	if (name && !field_check_name("Vfd-Client", name, &request->call.error))
		return false;
	if (name && (name[0] == CLIENT_TRANSIENT || name[0] == CLIENT_FILES[0]))
		return failure(&request->call.error, ERR_BAD_VALUE,
			       "Vfd-Client cannot start with %c", name[0]);
	if (name && request->call.caller->right < RIGHT_ADMIN &&
	    revoke_is_trusted_user(request->call.daemon->config, name))
		return failure(
			&request->call.error, ERR_FORBIDDEN,
			"%s is a client of a user of the socket, and only an admin may act as it",
			name);
	str_format(request->call.caller->name, sizeof(request->call.caller->name), "%s",
		   name ? name : "http");
	return true;
}

bool request_identify(struct request *request)
{
	static const char scheme[] = "Bearer ";
	const char *given = request_header(request, MHD_HTTP_HEADER_AUTHORIZATION);
	struct caller *caller = request->call.caller;

	caller->credential = BY_TOKEN;
	if (given && strncasecmp(given, scheme, strlen(scheme)) == 0 &&
	    strlen(given) - strlen(scheme) <= LIMIT_TOKEN)
		str_format(caller->token, sizeof(caller->token), "%s",
			   given + strlen(scheme) + strspn(given + strlen(scheme), " "));
	if (caller_right(request->call.daemon, caller) == RIGHT_NONE)
		return failure(&request->call.error, ERR_UNAUTHORIZED,
			       !request->call.daemon->config->has_tokens && !caller->revoked
				       ? "anonymous is none, and no [client] has a token"
			       : given ? "the token is not known"
				       : "send Authorization: Bearer TOKEN");
	if (!caller->section)
		return check_origin(request) && take_name(request);
	str_format(caller->name, sizeof(caller->name), "%s", caller->section->section.name);
	return true;
}
