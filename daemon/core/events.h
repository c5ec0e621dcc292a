/* What has happened, as typed records. This is the only way by which news travels upwards. */
#ifndef DAEMON_CORE_EVENTS_H
#define DAEMON_CORE_EVENTS_H

#include <sys/queue.h>

#include "daemon/scene/scene.h"

struct daemon;
struct sign;

enum event_kind {
	/* Of a screen. */
	EVENT_SHOWN,
	EVENT_HIDDEN,
	EVENT_EXPIRED,
	EVENT_SCROLLED,
	/* Of a sign. */
	EVENT_ONLINE,
	EVENT_OFFLINE,
	EVENT_KEY,
	EVENT_INPUT,
	EVENT_CHANGED, /* its settings, light, verification or stack */
	EVENT_VAR,     /* it has a new value, or has lost it */
	EVENT_FRAME,

	/* The rest stay within the daemon. */
	EVENT_WRITTEN,	  /* a screen has been put, patched or removed */
	EVENT_DELIVERED,  /* a module has caught up with more of what it should show */
	EVENT_SAVE_ENDED, /* well or badly */
};

#define EVENT_BIT(kind) (1U << (kind))

/* Those that every client gets. */
#define EVENTS_PUBLIC (EVENT_BIT(EVENT_FRAME) - 1)

/* An event as the transports send it. */
struct event_text {
	int references;
	const char *name;
	size_t length;
	char json[];
};

/* It takes NULL. */
void event_text_release(struct event_text *text);

/* Of signs, by the index of their configuration. */
struct roster {
	uint64_t bits[LIMIT_DISPLAYS / 64];
};

static inline bool roster_has(const struct roster *set, int index)
{
	return set->bits[index / 64] >> index % 64 & 1;
}

static inline void roster_put(struct roster *set, int index, bool member)
{
	set->bits[index / 64] &= ~(UINT64_C(1) << index % 64);
	set->bits[index / 64] |= (uint64_t)member << index % 64;
}

/* It and all that it points to last only while it is being published. */
struct daemon_event {
	enum event_kind kind;
	const struct target *about;  /* NULL if it concerns no display */
	const struct sign *sign;     /* if it is of a sign */
	const struct screen *screen; /* if it is of a screen */
	const char *name;	     /* of the key or input */
	int number;		     /* the key's code, or the input's pin */
	bool high;		     /* the input's level */
	const struct bitmap *frame;
	const struct var *var;
	struct event_text *text; /* the first transport makes it; the publisher releases it */
};

struct subscriber {
	unsigned kinds; /* a bit for each that it takes */
	/* It may unsubscribe itself, but no other, and may not change the scene. */
	void (*receive)(struct subscriber *subscriber, struct daemon_event *event);
	/* NULL to take those of every display. The event has only its subject filled in. */
	bool (*wants)(struct subscriber *subscriber, const struct daemon_event *event);
	/* Needed only for EVENT_FRAME. It should call frames_send_one() when it has room. */
	void (*owed)(struct subscriber *subscriber);

	struct daemon *daemon;	/* NULL unless it is subscribed */
	struct roster unsent;	/* those whose newest frame it has not had */
	struct sign *next_sign; /* they take turns; NULL for the first */
	LIST_ENTRY(subscriber) link;
};

void events_subscribe(struct daemon *daemon, struct subscriber *subscriber);

/* Harmless on one that is zeroed, or not subscribed. */
void events_unsubscribe(struct subscriber *subscriber);

bool subscriber_takes(struct subscriber *subscriber, const struct daemon_event *event);
void events_publish(struct daemon *daemon, struct daemon_event event);

/* frames.c. Frames are composed for subscribers only, and no faster than they can take them. */

/* The sign's frame may have changed. */
void frames_touch(struct sign *sign);
void frames_publish(struct daemon *daemon);

/* For a new subscriber. */
void frames_owe_all(struct subscriber *subscriber);

/* After a reload, which may have changed the signs and their order. */
void frames_renumber(struct daemon *daemon);
bool frames_are_owed(const struct subscriber *subscriber);

/* Has it receive the next frame that it is owed. False if there is none. */
bool frames_send_one(struct subscriber *subscriber);

#endif
