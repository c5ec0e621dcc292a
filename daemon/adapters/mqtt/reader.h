/*
 * Reading from the broker, on a worker: the library reads and copies a whole packet at once, which
 * for a picture takes too long for the loop. Meanwhile the loop may only give it packets to queue.
 */
#ifndef DAEMON_ADAPTERS_MQTT_READER_H
#define DAEMON_ADAPTERS_MQTT_READER_H

#include <mosquitto.h>
#include <sys/queue.h>

#include "base/job.h"
#include "daemon/adapters/mqtt/broker.h"

enum { READER_CAUSE_BYTES = 256 };

/* One packet that concerns us. */
struct arrival {
	enum { ARRIVAL_MESSAGE, ARRIVAL_REFUSAL, ARRIVAL_UNSUBSCRIBED } kind;
	int id, reason; /* of what is not a message */
	struct mqtt_message message;
	STAILQ_ENTRY(arrival) link;
	char texts[]; /* the topic and the type */
};

/* Set the job's `done`, whose context is the reader, and zero the rest. */
struct reader {
	struct job job;
	struct mosquitto *client;
	STAILQ_HEAD(, arrival) arrivals;
	size_t bytes;			/* of those */
	char cause[READER_CAUSE_BYTES]; /* empty unless the connection has failed */
};

/* It takes over the client's callbacks. */
void reader_attach(struct reader *reader, struct mosquitto *client);

/* Reads what has come, or a good deal of it. False if no thread can be had. */
bool reader_start(struct reader *reader, struct event_base *loop);

/* The next of what it has read, or NULL. */
struct arrival *reader_take(struct reader *reader);
void arrival_destroy(struct arrival *arrival);

#endif
