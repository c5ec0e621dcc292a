/* The TCP side of one LCDproc server. */
#ifndef DAEMON_ADAPTERS_LCDPROC_LISTENER_H
#define DAEMON_ADAPTERS_LCDPROC_LISTENER_H

#include <sys/queue.h>

#include "base/acceptor.h"
#include "base/chores.h"
#include "daemon/adapters/lcdproc/lcd.h"

struct lcd_listener {
	struct event_base *loop;
	struct chores *chores;
	struct lcd *lcd; /* it may be replaced while there are no connections */
	/* Clients have said something, or left. */
	void (*changed)(void *context);
	void *context;

	struct acceptor acceptor;
	LIST_HEAD(, lcd_connection) connections;
	int count;
};

/* Fill in the first five fields. It takes `fd`; lcd_listener_stop() is due even after a failure. */
bool lcd_listener_start(struct lcd_listener *listener, int fd, struct error *error);
void lcd_listener_drop_all(struct lcd_listener *listener);

/* Harmless on one that was never started. */
void lcd_listener_stop(struct lcd_listener *listener);

#endif
