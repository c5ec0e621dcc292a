#include "autoconfig.h"

#include "daemon/service/notifier.h"

#include <inttypes.h>
#include <string.h>
#if HAVE_SYSTEMD
#include <systemd/sd-daemon.h>
#endif

#include "base/arith.h"
#include "base/log.h"
#include "base/timer.h"

/* Two feedings can be late before the watchdog bites. */
enum { FEEDINGS = 3 };
enum { NOTICE_MAX = 1024, OFFLINE_NAMED_MAX = 4 };

static void tell(const char *notice)
{
#if HAVE_SYSTEMD
	int result = sd_notify(0, notice);

	if (result < 0)
		log_warning("cannot notify systemd: %s", strerror(-result));
#endif
}

/* 0 if there is no watchdog. */
static nsec watchdog_patience(void)
{
#if HAVE_SYSTEMD
	uint64_t micros;
	int result = sd_watchdog_enabled(0, &micros);

	if (result < 0)
		log_warning("cannot feed the watchdog: bad WATCHDOG_USEC or WATCHDOG_PID");
	if (result > 0 && micros < (uint64_t)(NEVER / 1000))
		return (nsec)micros * 1000;
#endif
	return 0;
}

/* On the event loop, so that it stops when the signs do. */
static void on_watchdog(evutil_socket_t fd, short what, void *context)
{
	const struct notifier *notifier = context;

	tell("WATCHDOG=1");
	timer_set(notifier->watchdog, clock_mono() + notifier->feed_every);
}

static void tell_status(const struct notifier *notifier, const char *state)
{
	char names[NOTICE_MAX] = "", status[NOTICE_MAX], notice[2 * NOTICE_MAX];
	int count = 0, offline = 0;

	for (const struct sign *sign = notifier->daemon->signs; sign; sign = sign->next) {
		count++;
		if (!sign->port->online && offline++ < OFFLINE_NAMED_MAX)
			str_append(names, sizeof(names), "%s%s",
				   offline == 1 ? "; offline: " : ", ", sign_name(sign));
	}
	str_format(status, sizeof(status), "%d of %d displays online%s%s%s%s", count - offline,
		   count, names, offline > OFFLINE_NAMED_MAX ? " and more" : "",
		   notifier->refusal[0] ? "; reload refused: " : "", notifier->refusal);
	/* The refusal may quote a file, and a new line would start another assignment. */
	str_make_printable(status);
	str_format(notice, sizeof(notice), "%sSTATUS=%s", state, status);
	tell(notice);
}

static void on_status_due(evutil_socket_t fd, short what, void *context)
{
	tell_status(context, "");
}

/* A chain's displays come and go together, and one notice does for them all. */
static void on_event(struct subscriber *subscriber, struct daemon_event *event)
{
	timer_set(CONTAINER_OF(subscriber, struct notifier, subscriber)->status_due, 0);
}

bool notifier_start(struct notifier *notifier, struct daemon *daemon, struct error *error)
{
	*notifier = (struct notifier){
		.daemon = daemon,
		.watchdog = evtimer_new(daemon->loop, on_watchdog, notifier),
		.status_due = evtimer_new(daemon->loop, on_status_due, notifier),
		.feed_every = watchdog_patience() / FEEDINGS,
		.subscriber = {EVENT_BIT(EVENT_ONLINE) | EVENT_BIT(EVENT_OFFLINE), on_event},
	};
	if (!notifier->watchdog || !notifier->status_due)
		return failure_memory(error);
	events_subscribe(daemon, &notifier->subscriber);
	timer_set(notifier->watchdog, notifier->feed_every > 0 ? 0 : NEVER);
	return true;
}

void notifier_release(struct notifier *notifier)
{
	events_unsubscribe(&notifier->subscriber);
	timer_free(notifier->status_due);
	timer_free(notifier->watchdog);
}

void notifier_ready(struct notifier *notifier, const char *refusal)
{
	str_format(notifier->refusal, sizeof(notifier->refusal), "%s", refusal ? refusal : "");
	tell_status(notifier, "READY=1\n");
}

void notifier_reloading(void)
{
	char notice[NOTICE_MAX];

	str_format(notice, sizeof(notice), "RELOADING=1\nMONOTONIC_USEC=%" PRId64,
		   clock_mono() / 1000);
	tell(notice);
}

void notifier_stopping(struct notifier *notifier)
{
	events_unsubscribe(&notifier->subscriber);
	timer_set(notifier->status_due, NEVER);
	tell("STOPPING=1\nSTATUS=Stopping");
}
