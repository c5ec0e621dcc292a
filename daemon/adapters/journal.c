#include "daemon/adapters/journal.h"

#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "daemon/adapters/event_json.h"

struct journal_entry {
	struct event_text *text;
	int unread; /* by so many */
	struct subject subject;
	const char *about;   /* the name of its target, by which that is found after a reload */
	uint64_t generation; /* of the configuration that the target is from */
	STAILQ_ENTRY(journal_entry) link;
	char names[];
};

struct journal {
	struct subscriber subscriber;
	STAILQ_HEAD(, journal_entry) entries;
	size_t bytes;
	LIST_HEAD(, journal_reader) readers;
	int count, caught_up; /* of those */
};

/* Entries are read in their order, so only the first can be done with. */
static void pass(struct journal_reader *reader)
{
	struct journal *journal = reader->journal;
	struct journal_entry *entry = reader->next;

	reader->next = STAILQ_NEXT(entry, link);
	journal->caught_up += !reader->next;
	if (--entry->unread > 0)
		return;
	STAILQ_REMOVE_HEAD(&journal->entries, link);
	journal->bytes -= entry->text->length;
	event_text_release(entry->text);
	free(entry);
}

static void unlist(struct journal_reader *reader)
{
	while (reader->next)
		pass(reader);
	LIST_REMOVE(reader, link);
	reader->journal->count--;
	reader->journal->caught_up--;
	reader->journal = NULL;
}

static void close_if_unread(struct journal *journal)
{
	if (journal->count > 0)
		return;
	journal->subscriber.daemon->journal = NULL;
	events_unsubscribe(&journal->subscriber);
	free(journal);
}

void journal_leave(struct journal_reader *reader)
{
	struct journal *journal = reader->journal;

	if (!journal)
		return;
	unlist(reader);
	close_if_unread(journal);
}

static void drop_slowest(struct journal *journal)
{
	const struct journal_entry *oldest = STAILQ_FIRST(&journal->entries);
	struct journal_reader *reader, *next;

	LIST_FOREACH (reader, &journal->readers, link)
		reader->dropped = reader->next == oldest;
	for (reader = LIST_FIRST(&journal->readers); reader; reader = next) {
		next = LIST_NEXT(reader, link);
		if (!reader->dropped)
			continue;
		unlist(reader);
		reader->wake(reader);
	}
}

static size_t room_for(const char *name)
{
	return name ? strlen(name) + 1 : 0;
}

static const char *keep(char **end, const char *name)
{
	const char *copy = name ? memcpy(*end, name, room_for(name)) : NULL;

	*end += room_for(name);
	return copy;
}

static struct journal_entry *write_down(const struct journal *journal, struct daemon_event *event)
{
	struct subject subject = event_subject(event);
	const char *about = subject.about ? subject.about->name : NULL;
	struct journal_entry *entry = malloc(sizeof(*entry) + room_for(about) +
					     room_for(subject.owner) + room_for(subject.var));

	if (!entry) {
		log_warning("an event is lost: out of memory");
		return NULL;
	}
	char *end = entry->names;
	*entry = (struct journal_entry){event->text, journal->count, subject,
					.generation = journal->subscriber.daemon->generation};
	entry->about = keep(&end, about);
	entry->subject.owner = keep(&end, subject.owner);
	entry->subject.var = keep(&end, subject.var);
	event->text->references++;
	return entry;
}

static void on_event(struct subscriber *subscriber, struct daemon_event *event)
{
	struct journal *journal = (struct journal *)subscriber;
	struct journal_entry *entry = event_json(event) ? write_down(journal, event) : NULL;

	if (!entry)
		return;
	STAILQ_INSERT_TAIL(&journal->entries, entry, link);
	journal->bytes += entry->text->length;
	for (struct journal_reader *reader = LIST_FIRST(&journal->readers); journal->caught_up > 0;
	     reader = LIST_NEXT(reader, link)) {
		if (reader->next)
			continue;
		reader->next = entry;
		journal->caught_up--;
		reader->wake(reader);
	}
	while (journal->bytes > LIMIT_EVENT_BYTES)
		drop_slowest(journal);
	close_if_unread(journal);
}

bool journal_join(struct daemon *daemon, struct journal_reader *reader)
{
	struct journal *journal = daemon->journal;

	if (reader->journal)
		return true;
	if (!journal) {
		if (!(journal = daemon->journal = malloc(sizeof(*journal))))
			return false;
		*journal = (struct journal){{EVENTS_PUBLIC, on_event}};
		STAILQ_INIT(&journal->entries);
		events_subscribe(daemon, &journal->subscriber);
	}
	reader->journal = journal;
	LIST_INSERT_HEAD(&journal->readers, reader, link);
	journal->count++;
	journal->caught_up++;
	return true;
}

/* False if the event's display has gone, since nobody can then be said to have the right to it. */
static bool find_target(struct journal_entry *entry, const struct daemon *daemon)
{
	if (entry->about && entry->generation != daemon->generation)
		entry->subject.about = scene_find_target(daemon->scene, entry->about, NULL);
	entry->generation = daemon->generation;
	return !entry->about || entry->subject.about;
}

struct event_text *journal_read(struct journal_reader *reader, struct subscription *subscription)
{
	struct event_text *text = NULL;

	for (; !text && reader->next; pass(reader)) {
		if (find_target(reader->next, reader->journal->subscriber.daemon) &&
		    subscription_wants(subscription, reader->next->subject)) {
			text = reader->next->text;
			text->references++;
		}
	}
	return text;
}
