/*
 * Messages are obeyed in their order. While a worker reads one, or decodes its pictures, nothing is
 * read from the broker; what the library had read already waits here.
 */
#include "autoconfig.h"

#if HAVE_MOSQUITTO

#include <stdlib.h>
#include <string.h>

#include "base/arith.h"
#include "daemon/adapters/mqtt/mqtt.h"

struct held {
	struct task task;
	struct mqtt *mqtt;
	struct mqtt_message message;
	struct intake intake;
	struct album album;
	bool read, developing;
	STAILQ_ENTRY(held) link;
	char texts[]; /* the topic and the type */
};

static void destroy(struct held *held)
{
	intake_clear(&held->intake);
	album_clear(&held->album);
	json_decref(held->message.json);
	free(held);
}

static void go_on(struct mqtt *mqtt)
{
	chores_add(&mqtt->daemon->dear_chores, &mqtt->backlog.resume);
}

static void on_read(struct intake *intake, json_t *json, const struct error *error)
{
	struct held *held = CONTAINER_OF(intake, struct held, intake);

	held->message.json = json;
	if (!json)
		held->message.fault = *error;
	go_on(held->mqtt);
}

static void develop(struct task *task)
{
	album_develop(&((struct held *)task)->album);
}

static void on_developed(struct task *task)
{
	struct held *held = (struct held *)task;

	held->developing = false;
	if (task->cancelled)
		destroy(held);
	else
		go_on(held->mqtt);
}

/* False if it is with a worker. */
static bool deal_with(struct mqtt *mqtt, struct held *held)
{
	if (!held->read && held->intake.size > 0 && inbox_takes_screen(mqtt, &held->message))
		intake_read_screen(&held->intake, held->message.type, on_read);
	held->message.data = held->intake.data;
	held->read = true;
	if (held->intake.reading || held->developing)
		return false;
	mqtt->call.album = &held->album;
	inbox_receive(mqtt, &held->message);
	mqtt->call.album = NULL;
	if (!held->album.awaited)
		return true;
	held->developing = pool_add(&mqtt->daemon->pool, &held->task);
	if (!held->developing)
		report_error(mqtt, held->message.topic, &mqtt->call.error);
	return !held->developing;
}

static void resume(struct chore *chore)
{
	struct mqtt *mqtt = CONTAINER_OF(chore, struct mqtt, backlog.resume);
	struct held *held = STAILQ_FIRST(&mqtt->backlog.held);
	bool done = held && deal_with(mqtt, held);

	chore_cancel(chore);
	if (done) {
		STAILQ_REMOVE_HEAD(&mqtt->backlog.held, link);
		destroy(held);
	}
	broker_hold(mqtt->broker, !STAILQ_EMPTY(&mqtt->backlog.held));
	if (done && !STAILQ_EMPTY(&mqtt->backlog.held))
		go_on(mqtt);
}

void backlog_receive(struct mqtt *mqtt, struct mqtt_message *message)
{
	const char *type = message->type;
	struct held *held = malloc(sizeof(*held) + strlen(message->topic) + strlen(type) + 2);

	if (!held) {
		error_memory(&mqtt->call.error);
		report_error(mqtt, message->topic, &mqtt->call.error);
		return;
	}
	*held = (struct held){{develop, on_developed}, mqtt, *message, {mqtt->daemon}};
	held->message.data = NULL;
	held->message.topic = held->texts;
	held->message.type =
		memcpy(stpcpy(held->texts, message->topic) + 1, type, strlen(type) + 1);
	/* Even one that cannot be kept has its turn: it says that the broker has the screen. */
	held->read = !message->data || !intake_take(&held->intake, message->data, message->size,
						    &held->message.fault);
	if (!held->read)
		message->data = NULL;
	STAILQ_INSERT_TAIL(&mqtt->backlog.held, held, link);
	if (held != STAILQ_FIRST(&mqtt->backlog.held))
		return;
	if (!chores_slice_is_spent(&mqtt->daemon->dear_chores)) {
		resume(&mqtt->backlog.resume);
		return;
	}
	broker_hold(mqtt->broker, true);
	go_on(mqtt);
}

void backlog_init(struct mqtt *mqtt)
{
	mqtt->backlog.resume.run = resume;
	STAILQ_INIT(&mqtt->backlog.held);
}

void backlog_drop(struct mqtt *mqtt)
{
	for (struct held *held = STAILQ_FIRST(&mqtt->backlog.held), *next; held; held = next) {
		next = STAILQ_NEXT(held, link);
		if (held->developing)
			task_cancel(&held->task);
		else
			destroy(held);
	}
	STAILQ_INIT(&mqtt->backlog.held);
	chore_cancel(&mqtt->backlog.resume);
}

#endif
