#include "autoconfig.h"

#if HAVE_MOSQUITTO

#include "daemon/adapters/mqtt/dial.h"

#include <errno.h>
#include <mqtt_protocol.h>
#include <netdb.h>
#include <poll.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/job.h"

/* libmosquitto takes a client certificate only together with some place to look for authorities. */
#define SYSTEM_AUTHORITIES "/etc/ssl/certs"

enum { STEP_MS = 20, ABANDON_MS = 200, CAUSE_BYTES = 256 };

struct dial {
	struct job job;
	dial_done *done;
	void *context;
	atomic_bool cancelled;

	/* The worker's, while it runs. */
	struct mqtt_config *config;
	struct mosquitto *client;
	bool accepted;
	uint16_t keepalive;
	char cause[CAUSE_BYTES];
};

void mqtt_explain(int status, char *out, size_t size)
{
	char buffer[CAUSE_BYTES];

	str_format(out, size, "%s",
		   status == MOSQ_ERR_ERRNO	   ? strerror_r(errno, buffer, sizeof(buffer))
		   : status == MOSQ_ERR_EAI	   ? gai_strerror(errno)
		   : status == MOSQ_ERR_KEEPALIVE  ? "it does not answer"
		   : status >= MQTT_RC_UNSPECIFIED ? mosquitto_reason_string(status)
						   : mosquitto_strerror(status));
}

/* The first cause is the most telling. */
static bool check(struct dial *dial, int status)
{
	if (status != MOSQ_ERR_SUCCESS && !dial->cause[0])
		mqtt_explain(status, dial->cause, sizeof(dial->cause));
	return status == MOSQ_ERR_SUCCESS;
}

/* Only here does the library say what is wrong with a certificate. */
static void on_log(struct mosquitto *client, void *context, int level, const char *text)
{
	struct dial *dial = context;

	if (level == MOSQ_LOG_ERR && !dial->cause[0])
		str_format(dial->cause, sizeof(dial->cause), "%s", text);
}

static void on_answer(struct mosquitto *client, void *context, int reason, int flags,
		      const mosquitto_property *properties)
{
	struct dial *dial = context;

	dial->accepted = check(dial, reason);
	if (!mosquitto_property_read_int16(properties, MQTT_PROP_SERVER_KEEP_ALIVE,
					   &dial->keepalive, false))
		dial->keepalive = (uint16_t)dial->config->keepalive;
}

/* Or else OpenSSL would ask for one on the terminal. */
static int no_passphrase(char *buffer, int size, int writing, void *context)
{
	return 0;
}

/* The library checks the chain and the host's name unless it is told not to. */
static bool use_tls(struct dial *dial)
{
	const struct mqtt_config *c = dial->config;

	if (!c->ca_file &&
	    !check(dial, mosquitto_int_option(dial->client, MOSQ_OPT_TLS_USE_OS_CERTS, 1)))
		return false;
	if (mosquitto_tls_set(dial->client, c->ca_file, c->ca_file ? NULL : SYSTEM_AUTHORITIES,
			      c->cert_file, c->key_file, no_passphrase) == MOSQ_ERR_SUCCESS)
		return true;
	str_format(dial->cause, sizeof(dial->cause), "cannot read ca_file, cert_file or key_file");
	return false;
}

/* The will is of QoS 0 like all else, since some brokers take no more. */
static bool prepare(struct dial *dial)
{
	static const char will[] = "offline";
	const struct mqtt_config *c = dial->config;
	struct mosquitto *client = dial->client = mosquitto_new(mqtt_node_id(c).text, true, dial);

	if (!client)
		return check(dial, MOSQ_ERR_ERRNO);
	mosquitto_log_callback_set(client, on_log);
	mosquitto_connect_v5_callback_set(client, on_answer);
	/* When "threaded" it only queues, so a publish cannot close the socket. */
	return check(dial, mosquitto_threaded_set(client, true)) &&
	       check(dial,
		     mosquitto_int_option(client, MOSQ_OPT_PROTOCOL_VERSION, MQTT_PROTOCOL_V5)) &&
	       check(dial, mosquitto_int_option(client, MOSQ_OPT_TCP_NODELAY, 1)) &&
	       check(dial, mosquitto_will_set(client, mqtt_topic(c, "availability").text,
					      sizeof(will) - 1, will, 0, true)) &&
	       check(dial, mosquitto_username_pw_set(client, c->username, c->password)) &&
	       (!c->tls || use_tls(dial));
}

static bool reach(struct dial *dial)
{
	const struct mqtt_config *c = dial->config;
	mosquitto_property *properties = NULL;
	bool ok =
		check(dial, mosquitto_property_add_int32(&properties, MQTT_PROP_MAXIMUM_PACKET_SIZE,
							 LIMIT_MQTT_PACKET_BYTES)) &&
		check(dial, mosquitto_connect_bind_v5(dial->client, c->host, c->port, c->keepalive,
						      NULL, properties));

	mosquitto_property_free_all(&properties);
	return ok;
}

/* During a TLS handshake the library may always want to write, so waiting for that would spin. */
static void greet(struct dial *dial)
{
	nsec deadline = clock_mono() + LIMIT_MQTT_GREETING_SECONDS * SEC;

	while (!dial->accepted && !dial->cancelled &&
	       check(dial, clock_mono() < deadline ? MOSQ_ERR_SUCCESS : MOSQ_ERR_KEEPALIVE) &&
	       check(dial, mosquitto_loop_write(dial->client, 1))) {
		struct pollfd socket = {mosquitto_socket(dial->client), POLLIN};

		if (!check(dial, poll(&socket, 1, STEP_MS) < 0 ? MOSQ_ERR_ERRNO : 0) ||
		    !check(dial, mosquitto_loop_read(dial->client, 1)))
			break;
	}
}

static void work(void *context)
{
	struct dial *dial = context;

	if (prepare(dial) && reach(dial))
		greet(dial);
}

static void destroy(struct dial *dial)
{
	mosquitto_destroy(dial->client);
	free(dial->config);
	free(dial);
}

static void on_finished(void *context)
{
	struct dial *dial = context;
	struct mosquitto *client = dial->accepted && !dial->cancelled ? dial->client : NULL;

	if (client) {
		mosquitto_log_callback_set(client, NULL);
		mosquitto_connect_v5_callback_set(client, NULL);
		dial->client = NULL;
	}
	dial->done(dial->context, dial, client, dial->keepalive, dial->cause);
	destroy(dial);
}

struct dial *dial_start(struct event_base *loop, const struct mqtt_config *config, dial_done *done,
			void *context)
{
	struct dial *dial = malloc(sizeof(*dial));

	if (!dial)
		return NULL;
	*dial = (struct dial){.job = {work, on_finished, dial},
			      .done = done,
			      .context = context,
			      .config = mqtt_settings_copy(config)};
	if (dial->config && job_start(&dial->job, loop))
		return dial;
	destroy(dial);
	return NULL;
}

void dial_cancel(struct dial *dial)
{
	dial->cancelled = true;
}

void dial_abandon(struct dial *dial)
{
	dial_cancel(dial);
	/* Nothing can cut a look-up or a connect() short, so the process may end around it. */
	(void)job_finish_or_abandon(&dial->job, ABANDON_MS);
}

#endif
