/* Events, to whoever has subscribed. */
#ifndef DAEMON_API_EVENTS_H
#define DAEMON_API_EVENTS_H

#include "daemon/api/call.h"

struct subscriber {
	/* The transport fills these in. Neither may unsubscribe. */
	void (*send)(struct subscriber *subscriber, const char *name, const char *json);
	size_t (*backlog)(struct subscriber *subscriber);

	struct caller *caller; /* NULL until it has subscribed */
	char display[LIMIT_CONFIG_NAME + 1];
	bool frames;
	bool skipping; /* it is too slow to be sent frames now */
	bool behind;   /* it is owed every frame */
	LIST_ENTRY(subscriber) link;
};

void events_unsubscribe(struct subscriber *subscriber);

void events_screen(struct daemon *daemon, enum scene_event kind, const struct screen *screen,
		   const struct display *display);
void events_online(struct daemon *daemon, const struct sign *sign);

/* `name` is NULL for a key that has none. */
void events_key(const struct sign *sign, const char *name, int code);
void events_input(const struct sign *sign, const char *name, int pin, bool high);

/* The sign's frame may have changed. */
void events_frame_due(struct sign *sign);
void events_send_frames(struct daemon *daemon);

#endif
