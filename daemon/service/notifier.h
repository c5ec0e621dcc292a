/* Tells systemd how the daemon is. Without it, or without libsystemd, these do nothing. */
#ifndef DAEMON_SERVICE_NOTIFIER_H
#define DAEMON_SERVICE_NOTIFIER_H

#include "daemon/core/daemon.h"

enum { NOTICE_MAX = 2048 };

struct notifier {
	struct daemon *daemon;
	struct event *watchdog, *status_due;
	struct subscriber subscriber;
	nsec feed_every;
	char refusal[sizeof((struct error){0}.message)]; /* of the last reload, or empty */
	char status[NOTICE_MAX];			 /* the last that was sent */
};

bool notifier_start(struct notifier *notifier, struct daemon *daemon, struct error *error);
void notifier_release(struct notifier *notifier);

/* After the start, and after each reload. `refusal` is why that changed nothing, or NULL. */
void notifier_ready(struct notifier *notifier, const char *refusal);
void notifier_reloading(void);
void notifier_stopping(struct notifier *notifier);

#endif
