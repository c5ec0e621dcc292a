/* What a new configuration takes away is lost at once, and never turns into something wider. */
#ifndef DAEMON_API_REVOKE_H
#define DAEMON_API_REVOKE_H

#include "daemon/api/access.h"

/* The clients whose screens came by MQTT have names that start so. */
#define CLIENT_MQTT "@mqtt"

/* Fails if a client that `old` holds back would gain by being left out of `config`. */
bool revoke_check(const struct config *config, const struct config *old, struct error *error);

/* Takes down the lasting clients' screens that their rights do not allow. Stored ones are kept. */
void revoke_screens(struct daemon *daemon);

/* The same for the screens under `name`, which only the caller's transport can tie to it. */
void revoke_own_screens(struct daemon *daemon, struct caller *caller, const char *name);

#endif
