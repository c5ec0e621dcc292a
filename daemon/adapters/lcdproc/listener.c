#include "daemon/adapters/lcdproc/listener.h"

#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <string.h>

#include "base/arith.h"
#include "base/log.h"
#include "daemon/adapters/lcdproc/limits.h"

/* Input is taken a little at a time, so that a flood does not hold up the ports. */
enum { BYTES_AT_ONCE = 2048 };

struct lcd_connection {
	struct lcd_listener *listener;
	struct bufferevent *stream;
	struct lcd_client *client; /* NULL once it has left, while its last replies go out */
	struct chore turn;
	bool warned;
	LIST_ENTRY(lcd_connection) link;
};

static size_t backlog(const struct lcd_connection *c)
{
	return evbuffer_get_length(bufferevent_get_output(c->stream));
}

static void destroy(struct lcd_connection *c)
{
	struct lcd_listener *listener = c->listener;

	chore_cancel(&c->turn);
	lcd_client_destroy(c->client);
	LIST_REMOVE(c, link);
	listener->count--;
	bufferevent_free(c->stream);
	free(c);
	listener->changed(listener->context);
}

/* Some clients never read, and work for years. They lose whole replies, and nothing else. */
static void send_line(void *context, const char *line)
{
	struct lcd_connection *c = context;
	size_t size = strlen(line);

	if (backlog(c) + size <= LIMIT_LCD_OUTPUT_BYTES &&
	    bufferevent_write(c->stream, line, size) == 0)
		return;
	if (!c->warned)
		log_warning("an LCDproc client does not read its replies, and loses some");
	c->warned = true;
}

static void see_out(struct lcd_connection *c)
{
	const struct timeval linger = {LIMIT_LCD_LINGER_SECONDS};

	lcd_client_destroy(c->client);
	c->client = NULL;
	c->listener->changed(c->listener->context);
	if (backlog(c) == 0 || bufferevent_disable(c->stream, EV_READ) != 0 ||
	    bufferevent_set_timeouts(c->stream, NULL, &linger) != 0)
		destroy(c);
}

/* The connection may be gone afterwards. */
static void take_input(struct lcd_connection *c)
{
	struct chores *chores = c->listener->chores;
	char bytes[BYTES_AT_ONCE];
	nsec start = clock_mono();
	size_t size = bufferevent_read(c->stream, bytes, sizeof(bytes));

	if (lcd_client_feed(c->client, bytes, size))
		c->listener->changed(c->listener->context);
	else
		see_out(c);
	chores->spent += clock_mono() - start;
}

static void on_turn(struct chore *chore)
{
	struct lcd_connection *c = CONTAINER_OF(chore, struct lcd_connection, turn);

	if (bufferevent_enable(c->stream, EV_READ) == 0)
		take_input(c);
	else
		destroy(c);
}

/* While it waits, nothing is read, so its end cannot overtake its commands. */
static void on_input(struct bufferevent *stream, void *context)
{
	struct lcd_connection *c = context;

	if (chores_slice_is_spent(c->listener->chores) && bufferevent_disable(stream, EV_READ) == 0)
		chores_add(c->listener->chores, &c->turn);
	else
		take_input(c);
}

static void on_drained(struct bufferevent *stream, void *context)
{
	struct lcd_connection *c = context;

	if (!c->client)
		destroy(c);
}

static void on_end(struct bufferevent *stream, short what, void *context)
{
	if (what == (BEV_EVENT_READING | BEV_EVENT_EOF))
		see_out(context);
	else
		destroy(context);
}

static void on_accepted(void *context, int fd)
{
	struct lcd_listener *listener = context;
	struct lcd_connection *c =
		listener->count < LIMIT_LCD_CLIENTS ? calloc(1, sizeof(*c)) : NULL;
	int on = 1;

	if (!c ||
	    !(c->stream = bufferevent_socket_new(listener->loop, fd, BEV_OPT_CLOSE_ON_FREE))) {
		free(c);
		acceptor_turn_away(fd, "huh? Too many clients\n");
		return;
	}
	c->listener = listener;
	c->turn.run = on_turn;
	c->client = lcd_client_create(listener->lcd, send_line, c);
	LIST_INSERT_HEAD(&listener->connections, c, link);
	listener->count++;
	bufferevent_setcb(c->stream, on_input, on_drained, on_end, c);
	bufferevent_setwatermark(c->stream, EV_READ, 0, BYTES_AT_ONCE);
	if (!c->client || setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof(on)) != 0 ||
	    bufferevent_enable(c->stream, EV_READ) != 0)
		destroy(c);
}

bool lcd_listener_start(struct lcd_listener *listener, int fd, struct error *error)
{
	listener->acceptor = (struct acceptor){on_accepted, listener, fd};
	return acceptor_start(&listener->acceptor, listener->loop, error);
}

void lcd_listener_drop_all(struct lcd_listener *listener)
{
	for (struct lcd_connection *c = LIST_FIRST(&listener->connections), *next; c; c = next) {
		next = LIST_NEXT(c, link);
		destroy(c);
	}
}

void lcd_listener_stop(struct lcd_listener *listener)
{
	lcd_listener_drop_all(listener);
	if (listener->acceptor.accepted)
		acceptor_stop(&listener->acceptor);
}
