/* What a new configuration takes away is lost at once, and never turns into something wider. */
#ifndef DAEMON_API_REVOKE_H
#define DAEMON_API_REVOKE_H

#include "daemon/api/access.h"

/* The clients whose screens came by MQTT have names that start so. */
#define CLIENT_MQTT "@mqtt"

/* The labels of display.identify have this client, whoever asked for them. */
#define CLIENT_IDENTIFY "#identify"

/* Whether that is a lasting client of a user of the socket who is not anonymous. */
bool revoke_is_trusted_user(const struct config *config, const char *name);

/* Fails if a client that `old` holds back would gain by being left out of `config`. */
bool revoke_check(const struct config *config, const struct config *old, struct error *error);

/*
 * Whom the configuration describes, and where anonymous callers may draw. The state file keeps it,
 * so that a restart too can tell who has lost the right. NULL for want of memory.
 */
json_t *revoke_grants(const struct config *config);

/*
 * A new reference to a kept entry. It is an orphan if its client has lost what `before` granted,
 * which may be NULL, and until the client can draw again. NULL for want of memory.
 */
json_t *revoke_review(const struct config *config, const json_t *before, json_t *entry);

/* False if a lasting client's rights do not allow its screen, or it has lost what `before` granted.
 */
bool revoke_allows(const struct config *config, const json_t *before, const struct screen *screen,
		   struct error *error);

/* Takes down the lasting clients' screens that their rights do not allow. Stored ones are kept. */
void revoke_screens(struct daemon *daemon);

/* The same for the screens under `name`, which only the caller's transport can tie to it. */
void revoke_own_screens(struct daemon *daemon, struct caller *caller, const char *name);

#endif
