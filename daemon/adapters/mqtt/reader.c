#include "autoconfig.h"

#if HAVE_MOSQUITTO

#include "daemon/adapters/mqtt/reader.h"

#include <errno.h>
#include <mqtt_protocol.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/adapters/mqtt/dial.h"

/* It stops after either, so that the loop can deal with them, and write. */
enum { READS_AT_ONCE = 32, BYTES_AT_ONCE = 256 << 10 };

static void note(struct reader *reader, int status)
{
	if (status != MOSQ_ERR_SUCCESS && !reader->cause[0])
		mqtt_explain(status, reader->cause, sizeof(reader->cause));
}

/* What is lost for want of memory comes again with the next connection. */
static struct arrival *add(struct reader *reader, struct arrival model, size_t text_size)
{
	struct arrival *arrival = malloc(sizeof(*arrival) + text_size);

	if (arrival) {
		*arrival = model;
		STAILQ_INSERT_TAIL(&reader->arrivals, arrival, link);
	} else {
		note(reader, MOSQ_ERR_NOMEM);
	}
	return arrival;
}

static void keep(struct reader *reader, const struct mosquitto_message *m, const char *type)
{
	size_t size = (size_t)m->payloadlen, type_size = strlen(type) + 1;
	struct arrival *arrival =
		add(reader, (struct arrival){ARRIVAL_MESSAGE}, strlen(m->topic) + 1 + type_size);

	if (!arrival)
		return;
	/* Even with no memory for its data, it says that the broker has the screen. */
	arrival->message = (struct mqtt_message){
		arrival->texts, memcpy(stpcpy(arrival->texts, m->topic) + 1, type, type_size),
		size > 0 ? malloc(size + 1) : NULL, size, m->retain};
	if (arrival->message.data)
		memcpy(arrival->message.data, m->payload, size);
	else
		error_memory(&arrival->message.fault);
	reader->bytes += size;
}

/* On a stray EAGAIN the library would stop reading, and leave packets in the TLS buffer. */
static void go_on(void)
{
	errno = 0;
}

static void on_message(struct mosquitto *client, void *context, const struct mosquitto_message *m,
		       const mosquitto_property *properties)
{
	char *type = NULL;

	if (!mosquitto_property_read_string(properties, MQTT_PROP_CONTENT_TYPE, &type, false))
		type = NULL;
	keep(context, m, type ? type : "");
	free(type);
	go_on();
}

static void on_subscribed(struct mosquitto *client, void *context, int id, int count,
			  const int *reasons)
{
	if (count > 0 && reasons[0] >= MQTT_RC_UNSPECIFIED)
		add(context, (struct arrival){ARRIVAL_REFUSAL, id, reasons[0]}, 0);
	go_on();
}

static void on_unsubscribed(struct mosquitto *client, void *context, int id)
{
	add(context, (struct arrival){ARRIVAL_UNSUBSCRIBED, id}, 0);
	go_on();
}

/* Also on the loop, after a write. */
static void on_disconnected(struct mosquitto *client, void *context, int reason,
			    const mosquitto_property *properties)
{
	note(context, reason);
}

static bool has_more(const struct reader *reader)
{
	struct pollfd socket = {mosquitto_socket(reader->client), POLLIN};

	return !reader->cause[0] && reader->bytes < BYTES_AT_ONCE && poll(&socket, 1, 0) == 1;
}

static void work(void *context)
{
	struct reader *reader = context;
	int reads = 0;

	reader->bytes = 0;
	do
		note(reader, mosquitto_loop_read(reader->client, 1));
	while (++reads < READS_AT_ONCE && has_more(reader));
}

void reader_attach(struct reader *reader, struct mosquitto *client)
{
	*reader = (struct reader){{work, reader->job.done, reader}, client};
	STAILQ_INIT(&reader->arrivals);
	mosquitto_user_data_set(client, reader);
	mosquitto_message_v5_callback_set(client, on_message);
	mosquitto_subscribe_callback_set(client, on_subscribed);
	mosquitto_unsubscribe_callback_set(client, on_unsubscribed);
	mosquitto_disconnect_v5_callback_set(client, on_disconnected);
}

bool reader_start(struct reader *reader, struct event_base *loop)
{
	return job_start(&reader->job, loop);
}

struct arrival *reader_take(struct reader *reader)
{
	struct arrival *arrival = STAILQ_FIRST(&reader->arrivals);

	if (arrival)
		STAILQ_REMOVE_HEAD(&reader->arrivals, link);
	return arrival;
}

void arrival_destroy(struct arrival *arrival)
{
	free(arrival->message.data);
	free(arrival);
}

#endif
