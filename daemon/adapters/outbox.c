#include "daemon/adapters/outbox.h"

#include "base/arith.h"
#include "base/log.h"
#include "daemon/adapters/event_json.h"

enum { BLOCK = 16 << 10 };

void outbox_wake(struct outbox *o)
{
	struct subscriber *subscriber = &o->subscription.subscriber;

	if (outbox_is_open(o) && (o->reader.next || o->failed || frames_are_owed(subscriber)))
		chores_add(&subscriber->daemon->chores, &o->chore);
}

static void on_news(struct journal_reader *reader)
{
	struct outbox *o = CONTAINER_OF(reader, struct outbox, reader);

	if (reader->dropped)
		log_warning("client %s does not read its events, and is dropped",
			    o->subscription.caller->name);
	o->failed |= reader->dropped;
	outbox_wake(o);
}

static void on_frames_owed(struct subscriber *subscriber)
{
	outbox_wake((struct outbox *)subscriber);
}

static void on_frame(struct subscriber *subscriber, struct daemon_event *event)
{
	struct outbox *o = (struct outbox *)subscriber;

	o->failed |= event_json(event) && !o->wrap(o->output, event->text);
}

static bool open_journal(struct subscription *subscription, struct daemon *daemon)
{
	return journal_join(daemon, &((struct outbox *)subscription)->reader);
}

void outbox_init(struct outbox *o, void (*send)(struct chore *chore), event_wrapper *wrap)
{
	*o = (struct outbox){{{.receive = on_frame, .owed = on_frames_owed}, open_journal},
			     {on_news},
			     {send},
			     wrap};
}

/* False if there is none. */
static bool move_event(struct outbox *o, struct evbuffer *output)
{
	struct event_text *text = journal_read(&o->reader, &o->subscription);

	if (!text)
		return false;
	o->failed |= !o->wrap(output, text);
	event_text_release(text);
	return true;
}

bool outbox_fill(struct outbox *o, struct evbuffer *output)
{
	o->output = output;
	while (!o->failed && evbuffer_get_length(output) < BLOCK &&
	       (move_event(o, output) || frames_send_one(&o->subscription.subscriber)))
		continue;
	chore_cancel(&o->chore);
	return !o->failed;
}

bool outbox_flush(struct outbox *o, struct evbuffer *output)
{
	while (!o->failed && move_event(o, output))
		continue;
	return !o->failed;
}

void outbox_close(struct outbox *o)
{
	events_unsubscribe(&o->subscription.subscriber);
	journal_leave(&o->reader);
	chore_cancel(&o->chore);
}
