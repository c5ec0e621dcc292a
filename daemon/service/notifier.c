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
enum { NAMED_MAX = 4 };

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

/* Adds such as "; sent blind: door, hall", for the displays of which that is the summary. */
static void name_displays(const struct daemon *daemon, enum assurance assurance,
			  enum symptom symptom, char status[NOTICE_MAX])
{
	int count = 0;

	for (const struct sign *sign = daemon->signs; sign; sign = sign->next) {
		if (port_assurance(sign->port) != assurance ||
		    (assurance == ASSURANCE_BLIND && port_symptom(sign->port) != symptom))
			continue;
		if (count == NAMED_MAX) {
			str_append(status, NOTICE_MAX, " and more");
			return;
		}
		if (count++ == 0)
			str_append(status, NOTICE_MAX, "; %s: %s", assurance_summary(sign->port),
				   sign_name(sign));
		else
			str_append(status, NOTICE_MAX, ", %s", sign_name(sign));
	}
}

/* The worst news comes first. */
static void write_status(const struct notifier *notifier, char status[NOTICE_MAX])
{
	const struct daemon *daemon = notifier->daemon;
	int count = 0, online = 0;

	for (const struct sign *sign = daemon->signs; sign; sign = sign->next) {
		count++;
		online += sign->port->online;
	}
	str_format(status, NOTICE_MAX, "%d of %d displays online", online, count);
	name_displays(daemon, ASSURANCE_OFFLINE, SYMPTOM_NONE, status);
	if (notifier->refusal[0])
		str_append(status, NOTICE_MAX, "; reload refused: %s", notifier->refusal);
	name_displays(daemon, ASSURANCE_BLIND, SYMPTOM_GARBAGE, status);
	name_displays(daemon, ASSURANCE_BLIND, SYMPTOM_SILENCE, status);
	for (enum assurance level = ASSURANCE_CHECKING; level <= ASSURANCE_CONFIRMED; level++)
		name_displays(daemon, level, SYMPTOM_NONE, status);
	/* The refusal may quote a file, and a new line would start another assignment. */
	str_make_printable(status);
}

static void tell_status(struct notifier *notifier, const char *state)
{
	char status[NOTICE_MAX], notice[2 * NOTICE_MAX];

	write_status(notifier, status);
	if (!*state && strcmp(status, notifier->status) == 0)
		return;
	memcpy(notifier->status, status, strlen(status) + 1);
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
		.subscriber = {EVENT_BIT(EVENT_ONLINE) | EVENT_BIT(EVENT_OFFLINE) |
				       EVENT_BIT(EVENT_CHANGED),
			       on_event},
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
