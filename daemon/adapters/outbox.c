#include "daemon/adapters/outbox.h"

#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "daemon/adapters/event_json.h"

enum { BLOCK = 16 << 10, FIRST_ROOM = 16 };

static bool make_room(struct outbox *o)
{
	size_t count = o->end - o->first, room = 2 * count + FIRST_ROOM;
	struct event_text **texts = malloc(room * sizeof(struct event_text *));

	if (!texts)
		return false;
	if (count > 0)
		memcpy(texts, o->texts + o->first, count * sizeof(struct event_text *));
	free(o->texts);
	o->texts = texts;
	o->first = 0;
	o->end = count;
	o->room = room;
	return true;
}

bool outbox_add(struct outbox *o, struct daemon_event *event, const char *client)
{
	if (!event_json(event))
		return true;
	if (o->bytes > LIMIT_EVENT_BYTES || (o->end == o->room && !make_room(o))) {
		log_warning("client %s does not read its events, and is dropped", client);
		return false;
	}
	o->texts[o->end++] = event->text;
	o->bytes += event->text->length;
	event->text->references++;
	outbox_wake(o);
	return true;
}

void outbox_wake(struct outbox *o)
{
	if (o->subscriber->daemon && (o->first < o->end || frames_are_owed(o->subscriber)))
		chores_add(&o->subscriber->daemon->chores, &o->chore);
}

static bool move_one(struct outbox *o, struct evbuffer *output)
{
	struct event_text *text = o->texts[o->first++];
	bool ok = o->wrap(output, text);

	o->bytes -= text->length;
	event_text_release(text);
	return ok;
}

bool outbox_fill(struct outbox *o, struct evbuffer *output)
{
	bool ok = true;

	while (ok && evbuffer_get_length(output) < BLOCK) {
		if (o->first < o->end)
			ok = move_one(o, output);
		else if (!frames_send_one(o->subscriber))
			break;
	}
	chore_cancel(&o->chore);
	return ok;
}

bool outbox_flush(struct outbox *o, struct evbuffer *output)
{
	while (o->first < o->end)
		if (!move_one(o, output))
			return false;
	return true;
}

void outbox_clear(struct outbox *o)
{
	while (o->first < o->end)
		event_text_release(o->texts[o->first++]);
	free(o->texts);
	chore_cancel(&o->chore);
	*o = (struct outbox){o->chore, o->subscriber, o->wrap};
}
