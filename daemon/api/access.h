/* Who is calling, and what they may do. It is worked out again after each reload. */
#ifndef DAEMON_API_ACCESS_H
#define DAEMON_API_ACCESS_H

#include "daemon/core/daemon.h"

enum credential {
	BY_FIAT,  /* a client within the daemon, which sets its own right */
	BY_TOKEN, /* HTTP, with or without one */
	BY_USER,
	BY_SECTION, /* it has the rights of the [client] that `user` names, if there is one */
};

/* One socket connection, one HTTP request, or one client of another listener. */
struct caller {
	char name[CLIENT_NAME_MAX + 1];
	enum credential credential;
	char token[LIMIT_TOKEN + 1], user[LIMIT_NAME + 1]; /* the token is padded with zeros */
	uid_t uid;
	struct subscription *subscription; /* NULL where events cannot be sent */

	uint64_t generation; /* of the configuration that the rest is from */
	enum right right;
	bool revoked;		       /* its token was a client's, and no longer is */
	struct client_config *section; /* or NULL */
	nsec busy_until;	       /* for the rate, if it has no section */
};

/* Brings the right up to date, and returns it. */
enum right caller_right(const struct daemon *daemon, struct caller *caller);

/* Whether every member is on the caller's list of displays. */
bool caller_may_use(const struct daemon *daemon, struct caller *caller,
		    const struct target *target);
int caller_max_layer(const struct caller *caller);

/* Whether it has only some of the displays or variables. */
bool caller_is_limited(const struct caller *caller);

/* Whether it is on the caller's list of variables, which it may read, show and, if it draws, write.
 */
bool caller_may_use_var(const struct daemon *daemon, struct caller *caller, const char *name);
bool client_has_vars_of(const struct client_config *client, const struct screen *screen);

/* Whether the client may draw that screen where it is. */
bool client_may_show(const struct client_config *client, const struct screen *screen);

/* Counts one call against the rate. */
bool caller_spend(struct daemon *daemon, struct caller *caller, struct error *error);

#endif
