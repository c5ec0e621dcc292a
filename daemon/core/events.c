#include "daemon/core/events.h"

#include <stdlib.h>

#include "daemon/core/daemon.h"

void event_text_release(struct event_text *text)
{
	if (text && --text->references == 0)
		free(text);
}

void events_subscribe(struct daemon *daemon, struct subscriber *subscriber)
{
	events_unsubscribe(subscriber);
	subscriber->daemon = daemon;
	subscriber->unsent = (struct roster){0};
	LIST_INSERT_HEAD(&daemon->subscribers, subscriber, link);
	if (subscriber->kinds & EVENT_BIT(EVENT_FRAME))
		frames_owe_all(subscriber);
}

void events_unsubscribe(struct subscriber *subscriber)
{
	if (subscriber->daemon)
		LIST_REMOVE(subscriber, link);
	subscriber->daemon = NULL;
}

bool subscriber_takes(struct subscriber *subscriber, const struct daemon_event *event)
{
	return subscriber->kinds & EVENT_BIT(event->kind) &&
	       (!subscriber->wants || subscriber->wants(subscriber, event));
}

void events_publish(struct daemon *daemon, struct daemon_event event)
{
	for (struct subscriber *s = LIST_FIRST(&daemon->subscribers), *next; s; s = next) {
		next = LIST_NEXT(s, link);
		if (subscriber_takes(s, &event))
			s->receive(s, &event);
	}
	event_text_release(event.text);
}
