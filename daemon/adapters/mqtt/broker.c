#include "autoconfig.h"

#if HAVE_MOSQUITTO

#include "daemon/adapters/mqtt/broker.h"

#include <errno.h>
#include <fcntl.h>
#include <mqtt_protocol.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <unistd.h>

#include "base/arith.h"
#include "base/log.h"
#include "base/timer.h"
#include "daemon/adapters/mqtt/dial.h"
#include "daemon/adapters/mqtt/reader.h"

#define FIRST_RETRY (500 * MSEC)

/* A shorter connection counts as a failure, so two nodes with one name do not fight at speed. */
#define STEADY (10 * SEC)

enum { CAUSE_BYTES = 256, PACKET_OVERHEAD = 64, PARTING_SECONDS = 2 };

struct broker {
	struct event_base *loop;
	struct broker_hooks hooks;
	const struct mqtt_config *config; /* NULL while it is closed */
	struct event *timer;		  /* for the next dial, or else for the keep-alive */
	nsec retry;
	struct broker_status *status;

	/* All but `dialling` have been cancelled, and have yet to notice. */
	struct dial *dials[LIMIT_MQTT_DIALS], *dialling;

	struct mosquitto *client;	   /* NULL until the broker has accepted it */
	struct event *readable, *writable; /* neither is pending while the reader runs */
	struct reader reader;
	bool held;
	nsec connected_at, heard_at, spoke_at;
	nsec keepalive; /* 0 for none */
	size_t queued;	/* since the library's queue was last empty */
	int awaited;	/* the packet whose answer means that we have caught up */
	char fault[CAUSE_BYTES];

	struct event *parting; /* the last connection's socket, until the broker has closed it */
};

static void hang_up(struct broker *b)
{
	timer_free(b->readable);
	timer_free(b->writable);
	mosquitto_destroy(b->client);
	b->readable = b->writable = NULL;
	b->client = NULL;
	b->status->connected = false;
	b->queued = 0;
	b->awaited = 0;
	b->fault[0] = '\0';
}

/* Between half and all of it, so that a fleet does not come back in one rush. */
static nsec jittered(nsec delay)
{
	uint64_t chance;

	if (getrandom(&chance, sizeof(chance), GRND_NONBLOCK) != sizeof(chance))
		chance = (uint64_t)clock_mono();
	return delay / 2 + (nsec)(chance % (uint64_t)(delay / 2));
}

static void retry_later(struct broker *b, const char *what, const char *cause)
{
	if (strcmp(b->status->cause, cause) != 0)
		log_warning("mqtt: %s %s: %s", what, b->config->broker, cause);
	str_format(b->status->cause, sizeof(b->status->cause), "%s", cause);
	timer_set(b->timer, clock_mono() + jittered(b->retry));
	b->retry = earlier(2 * b->retry, LIMIT_MQTT_RETRY_SECONDS * SEC);
}

/* The caller may be deep in the library or the scene, so the timer does the hanging up. */
static bool check(struct broker *b, int status)
{
	if (status != MOSQ_ERR_SUCCESS && !b->fault[0]) {
		mqtt_explain(status, b->fault, sizeof(b->fault));
		timer_set(b->timer, 0);
	}
	return !b->fault[0];
}

static void want_write(struct broker *b)
{
	if (job_running(&b->reader.job))
		return;
	if (!mosquitto_want_write(b->client))
		b->queued = 0;
	else if (event_add(b->writable, NULL) != 0)
		check(b, MOSQ_ERR_NOMEM);
}

static void want_read(struct broker *b)
{
	if (!job_running(&b->reader.job) &&
	    (b->held ? event_del(b->readable) : event_add(b->readable, NULL)) != 0)
		check(b, MOSQ_ERR_NOMEM);
}

/* After each turn that the library has had. It may have closed the socket and reported success. */
static void conclude(struct broker *b, int status)
{
	if (!b->fault[0])
		str_format(b->fault, sizeof(b->fault), "%s", b->reader.cause);
	if (check(b, status) &&
	    check(b, mosquitto_socket(b->client) < 0 ? MOSQ_ERR_CONN_LOST : 0)) {
		want_read(b);
		want_write(b);
		return;
	}
	if (clock_mono() - b->connected_at >= STEADY)
		b->retry = FIRST_RETRY;
	retry_later(b, "lost", b->fault);
	hang_up(b);
}

/* The library pings, or gives up, when either side has been quiet for the keep-alive. */
static nsec keepalive_due(const struct broker *b)
{
	return b->keepalive ? earlier(b->heard_at, b->spoke_at) + b->keepalive : NEVER;
}

static void on_writable(evutil_socket_t fd, short what, void *context)
{
	struct broker *b = context;
	int status = mosquitto_loop_write(b->client, 1);

	b->spoke_at = clock_mono();
	conclude(b, status);
}

static void on_readable(evutil_socket_t fd, short what, void *context)
{
	struct broker *b = context;

	/* A flood must not keep our own packets back. */
	if (mosquitto_want_write(b->client))
		on_writable(fd, what, b);
	if (b->client && (event_del(b->readable) != 0 || event_del(b->writable) != 0 ||
			  !reader_start(&b->reader, b->loop)))
		conclude(b, MOSQ_ERR_NOMEM);
}

static void hand_on(struct broker *b, struct arrival *arrival)
{
	if (arrival->kind == ARRIVAL_MESSAGE) {
		b->hooks.message(b->hooks.context, &arrival->message);
	} else if (arrival->kind == ARRIVAL_REFUSAL) {
		log_warning("mqtt: a subscription is refused: %s",
			    mosquitto_reason_string(arrival->reason));
		b->hooks.refused(b->hooks.context, arrival->id);
	} else if (arrival->id == b->awaited) {
		b->hooks.caught_up(b->hooks.context);
	}
}

static void on_read(void *context)
{
	struct broker *b = CONTAINER_OF(context, struct broker, reader);

	for (struct arrival *arrival; (arrival = reader_take(&b->reader)); arrival_destroy(arrival))
		if (b->config)
			hand_on(b, arrival);
	if (!b->config)
		return;
	b->heard_at = clock_mono();
	timer_set(b->timer, keepalive_due(b));
	conclude(b, MOSQ_ERR_SUCCESS);
}

/* Connecting. */

static void adopt(struct broker *b, struct mosquitto *client)
{
	int fd = mosquitto_socket(client);

	b->client = client;
	b->status->connected = true;
	b->status->connects++;
	b->connected_at = b->heard_at = b->spoke_at = clock_mono();
	b->status->cause[0] = '\0';
	reader_attach(&b->reader, client);
	b->readable = event_new(b->loop, fd, EV_READ | EV_PERSIST, on_readable, b);
	b->writable = event_new(b->loop, fd, EV_WRITE, on_writable, b);
	if (!b->readable || !b->writable || (!b->held && event_add(b->readable, NULL) != 0)) {
		conclude(b, MOSQ_ERR_NOMEM);
		return;
	}
	timer_set(b->timer, keepalive_due(b));
	log_line("mqtt: connected to %s as %s", b->config->broker, b->config->node);
	b->hooks.connected(b->hooks.context);
}

/* LIMIT_MQTT_DIALS if there is none. */
static int find_dial(const struct broker *b, const struct dial *dial)
{
	int i = 0;

	while (i < LIMIT_MQTT_DIALS && b->dials[i] != dial)
		i++;
	return i;
}

static void on_dialled(void *context, struct dial *dial, struct mosquitto *client, int keepalive,
		       const char *cause)
{
	struct broker *b = context;

	b->dials[find_dial(b, dial)] = NULL;
	if (dial != b->dialling)
		return;
	b->dialling = NULL;
	b->keepalive = keepalive * SEC;
	if (client)
		adopt(b, client);
	else
		retry_later(b, "cannot connect to", cause);
}

static void begin_dial(struct broker *b)
{
	int vacant = find_dial(b, NULL);

	if (vacant == LIMIT_MQTT_DIALS)
		retry_later(b, "cannot connect to", "earlier attempts have not ended");
	else if (!(b->dials[vacant] = b->dialling = dial_start(b->loop, b->config, on_dialled, b)))
		retry_later(b, "cannot connect to", "cannot start a thread");
}

static void on_timer(evutil_socket_t fd, short what, void *context)
{
	struct broker *b = context;

	if (!b->client) {
		begin_dial(b);
		return;
	}
	/* It is set again when the reader is done. */
	if (job_running(&b->reader.job))
		return;
	bool due = keepalive_due(b) <= clock_mono();
	int status = mosquitto_loop_misc(b->client);
	if (due)
		b->heard_at = b->spoke_at = clock_mono();
	timer_set(b->timer, keepalive_due(b));
	conclude(b, status);
}

void broker_open(struct broker *b, const struct mqtt_config *config)
{
	b->config = config;
	b->status->configured = true;
	b->retry = FIRST_RETRY;
	b->status->cause[0] = '\0';
	/* A new connection under the same name would cut the old one's last words short. */
	if (!b->parting)
		timer_set(b->timer, 0);
}

/* Closing. */

static void end_parting(struct broker *b)
{
	if (!b->parting)
		return;
	int fd = event_get_fd(b->parting);
	event_free(b->parting);
	b->parting = NULL;
	close(fd);
}

static void on_parting(evutil_socket_t fd, short what, void *context)
{
	struct broker *b = context;
	char unwanted[BUFSIZ];

	if (what & EV_READ && read(fd, unwanted, sizeof(unwanted)) > 0)
		return;
	end_parting(b);
	if (b->config)
		timer_set(b->timer, 0);
}

/*
 * The library closes the socket as soon as it has written. Anything that the broker then sent would
 * reset the connection and lose what it had yet to read, so a copy of the socket stays open. If
 * any of this fails, the broker publishes the will.
 */
static void part(struct broker *b)
{
	int fd = fcntl(mosquitto_socket(b->client), F_DUPFD_CLOEXEC, 0);

	if (check(b, mosquitto_disconnect(b->client)))
		check(b, mosquitto_loop_write(b->client, 1));
	if (fd < 0)
		return;
	b->parting = event_new(b->loop, fd, EV_READ | EV_PERSIST, on_parting, b);
	if (!b->parting)
		close(fd);
	else if (shutdown(fd, SHUT_WR) != 0 ||
		 event_add(b->parting, &(struct timeval){PARTING_SECONDS}) != 0)
		end_parting(b);
}

void broker_close(struct broker *b)
{
	b->config = NULL;
	job_finish(&b->reader.job);
	if (broker_is_connected(b) && !b->reader.cause[0])
		part(b);
	hang_up(b);
	if (b->dialling)
		dial_cancel(b->dialling);
	b->dialling = NULL;
	b->held = false;
	b->status->configured = false;
	timer_set(b->timer, NEVER);
}

void broker_hold(struct broker *b, bool held)
{
	b->held = held;
	if (b->readable)
		want_read(b);
}

bool broker_is_connected(const struct broker *b)
{
	return b->client && !b->fault[0];
}

struct broker *broker_create(struct event_base *loop, const struct broker_hooks *hooks,
			     struct broker_status *status)
{
	struct broker *b = malloc(sizeof(*b));

	if (!b)
		return NULL;
	*b = (struct broker){.loop = loop,
			     .hooks = *hooks,
			     .status = status,
			     .reader.job.done = on_read,
			     .timer = evtimer_new(loop, on_timer, b)};
	/* It is never cleaned up, since an abandoned dial may use it to the last. */
	if (b->timer && mosquitto_lib_init() == MOSQ_ERR_SUCCESS)
		return b;
	timer_free(b->timer);
	free(b);
	return NULL;
}

void broker_destroy(struct broker *b)
{
	if (!b)
		return;
	broker_close(b);
	end_parting(b);
	for (int i = 0; i < LIMIT_MQTT_DIALS; i++)
		if (b->dials[i])
			dial_abandon(b->dials[i]);
	timer_free(b->timer);
	free(b);
}

/* Sending. The library's queue has no bound of its own. */

static bool make_room(struct broker *b, size_t size)
{
	if (!broker_is_connected(b))
		return false;
	b->queued += size + PACKET_OVERHEAD;
	return check(b, b->queued > LIMIT_MQTT_OUTPUT_BYTES ? MQTT_RC_QUOTA_EXCEEDED : 0);
}

static void queued(struct broker *b, int status)
{
	if (check(b, status))
		want_write(b);
}

int broker_subscribe(struct broker *b, const char *filter, enum replay replay)
{
	static const int options[] = {
		[REPLAY_NONE] = MQTT_SUB_OPT_SEND_RETAIN_NEVER,
		[REPLAY_MARKED] = MQTT_SUB_OPT_SEND_RETAIN_ALWAYS,
		[REPLAY_AS_PUBLISHED] = MQTT_SUB_OPT_RETAIN_AS_PUBLISHED,
	};
	int id = 0;

	if (make_room(b, strlen(filter)))
		queued(b, mosquitto_subscribe_v5(b->client, &id, filter, 0, options[replay], NULL));
	return id;
}

void broker_publish(struct broker *b, const char *topic, const char *text, bool retain)
{
	size_t size = strlen(text);

	if (make_room(b, strlen(topic) + size))
		queued(b, mosquitto_publish(b->client, NULL, topic, (int)size, text, 0, retain));
}

void broker_publish_json(struct broker *b, const char *topic, const json_t *json, bool retain)
{
	char *text = json ? json_dumps(json, JSON_COMPACT) : NULL;

	if (text)
		broker_publish(b, topic, text, retain);
	else if (broker_is_connected(b))
		check(b, MOSQ_ERR_NOMEM);
	free(text);
}

static void unsubscribe(struct broker *b, const char *filter, int *id)
{
	if (make_room(b, strlen(filter)))
		queued(b, mosquitto_unsubscribe(b->client, id, filter));
}

void broker_unsubscribe(struct broker *b, const char *filter)
{
	unsubscribe(b, filter, NULL);
}

bool broker_is_topic(const char *topic)
{
	return mosquitto_pub_topic_check(topic) == MOSQ_ERR_SUCCESS &&
	       mosquitto_validate_utf8(topic, (int)strlen(topic)) == MOSQ_ERR_SUCCESS;
}

/* To end a subscription that never was is a round trip that needs no right. */
void broker_catch_up(struct broker *b)
{
	if (broker_is_connected(b))
		unsubscribe(b, mqtt_topic(b->config, "nothing").text, &b->awaited);
}

#endif
