/* The Unix socket: JSON-RPC, one message a line. */
#include <errno.h>
#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <inttypes.h>
#include <poll.h>
#include <pwd.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/acceptor.h"
#include "base/arith.h"
#include "base/job.h"
#include "base/listen.h"
#include "base/log.h"
#include "base/timer.h"
#include "daemon/adapters/adapter.h"
#include "daemon/adapters/outbox.h"
#include "daemon/adapters/rpc.h"
#include "daemon/api/revoke.h"

/* A client's lines are taken a few at a time, so that a flood does not hold up the ports. */
enum { LINES_AT_ONCE = 16, PASSWD_BYTES = 4096, BLANK_BYTES = 4096 };

/* A client that only waits for us must not come to count as a hoarder. */
enum { READ_AHEAD_BYTES = 32 << 10 };

struct socket_server {
	struct daemon *daemon;
	struct acceptor acceptor;
	LIST_HEAD(, connection) connections;
	int count;
	uint64_t serial;
	char path[PATH_MAX]; /* if it is ours to remove */
};

struct connection {
	struct rpc_peer peer;
	struct outbox outbox;
	struct hoard hoard;
	struct socket_server *server;
	struct bufferevent *stream;
	struct event *resume;
	struct job lookup; /* of the user's name, which may go to the network */

	char own_name[24]; /* of the client whose screens go with the connection */
	bool discarding;   /* the rest of a line that was too long */
	bool ended, deaf;  /* it will send, or read, no more */
	bool broken, serving;
	LIST_ENTRY(connection) link;
};

/* Every way for a connection to end comes here. */
static void destroy(struct connection *c)
{
	struct daemon *daemon = c->server->daemon;

	job_finish(&c->lookup);
	rpc_cancel(&c->peer);
	outbox_close(&c->outbox);
	hoard_set(&daemon->hoards, &c->hoard, 0);
	scene_remove_client(daemon->scene, c->own_name);
	LIST_REMOVE(c, link);
	c->server->count--;
	timer_free(c->resume);
	bufferevent_free(c->stream);
	free(c);
	daemon_settle(daemon);
}

static size_t output_size(const struct connection *c)
{
	return c->deaf ? 0 : evbuffer_get_length(bufferevent_get_output(c->stream));
}

static void weigh(struct connection *c)
{
	size_t bytes = output_size(c) + intake_uncharged(&c->peer.intake) +
		       evbuffer_get_length(bufferevent_get_input(c->stream));

	hoard_set(&c->server->daemon->hoards, &c->hoard, c->broken ? 0 : bytes);
}

static void on_evicted(struct hoard *hoard)
{
	struct connection *c = CONTAINER_OF(hoard, struct connection, hoard);

	log_warning("client %s is too slow with a long message or reply, and is dropped",
		    c->peer.caller.name);
	c->broken = true;
	timer_set(c->resume, 0);
}

/*
 * Going straight to the socket spares a turn of the loop, but replies to lines that came together
 * are cheaper in one write. Any failure is met again by the stream.
 */
static size_t send_at_once(struct connection *c, const char *line, size_t size)
{
	bool has_more = c->serving && evbuffer_get_length(bufferevent_get_input(c->stream)) > 0;
	ssize_t sent = output_size(c) == 0 && !has_more
			       ? send(bufferevent_getfd(c->stream), line, size, MSG_NOSIGNAL)
			       : 0;

	return sent > 0 ? (size_t)sent : 0;
}

static void free_line(const void *data, size_t size, void *line)
{
	free(line);
}

static void on_reply(struct rpc_peer *peer, char *line, size_t size)
{
	struct connection *c = (struct connection *)peer;

	c->broken |= !c->deaf && !outbox_flush(&c->outbox, bufferevent_get_output(c->stream));
	size_t sent = !line || c->deaf || c->broken ? size : send_at_once(c, line, size);
	if (sent == size) {
		free(line);
	} else if (evbuffer_add_reference(bufferevent_get_output(c->stream), line + sent,
					  size - sent, free_line, line) != 0) {
		free(line);
		c->broken = true;
	}
	weigh(c);
	if (c->ended || c->broken)
		timer_set(c->resume, 0);
}

static void on_ready(struct rpc_peer *peer)
{
	struct connection *c = (struct connection *)peer;

	if (!c->serving)
		timer_set(c->resume, 0);
}

static bool wrap_event(struct evbuffer *output, const struct event_text *text)
{
	static const char before[] = "{\"jsonrpc\":\"2.0\",\"method\":\"event\",\"params\":";

	return evbuffer_add(output, before, strlen(before)) == 0 &&
	       evbuffer_add(output, text->json, text->length) == 0 &&
	       evbuffer_add(output, "}\n", 2) == 0;
}

static void send_events(struct chore *chore)
{
	struct connection *c = CONTAINER_OF(chore, struct connection, outbox.chore);

	if (c->deaf) {
		outbox_close(&c->outbox);
	} else if (!outbox_fill(&c->outbox, bufferevent_get_output(c->stream))) {
		c->broken = true;
		timer_set(c->resume, 0);
	}
}

static bool is_blank(const struct intake *line)
{
	size_t blank = 0;

	while (blank < line->size && blank < BLANK_BYTES && line->data[blank] &&
	       strchr(" \t\r", line->data[blank]))
		blank++;
	return blank == line->size;
}

static void gather(struct connection *c, struct evbuffer *input, size_t length)
{
	const void *part = evbuffer_pullup(input, (ssize_t)length);
	struct error error;

	if (part ? intake_add(&c->peer.intake, part, length, &error) : failure_memory(&error))
		return;
	intake_clear(&c->peer.intake);
	rpc_refuse(&c->peer, &error);
	c->discarding = true;
}

/* False if there is no whole line yet. */
static bool take_line(struct connection *c)
{
	struct evbuffer *input = bufferevent_get_input(c->stream);
	struct evbuffer_ptr end = evbuffer_search_eol(input, NULL, NULL, EVBUFFER_EOL_LF);
	size_t length = end.pos < 0 ? evbuffer_get_length(input) : (size_t)end.pos;

	if (length > 0 && !c->discarding)
		gather(c, input, length);
	c->broken |= evbuffer_drain(input, length + (end.pos >= 0)) != 0;
	if (end.pos < 0 && !(c->ended && c->peer.intake.size > 0))
		return false;
	c->discarding = false;
	if (is_blank(&c->peer.intake))
		intake_clear(&c->peer.intake);
	else
		rpc_receive(&c->peer);
	return true;
}

/* One that has only shut its writing side still gets its replies. */
static bool has_vanished(const struct connection *c)
{
	struct pollfd probe = {.fd = bufferevent_getfd(c->stream)};

	return poll(&probe, 1, 0) != 0;
}

/* Not by a watermark: libevent calls back without pause for as long as that is reached. */
static void throttle(struct connection *c)
{
	/* One that leaves its replies unread may mean to send everything first. */
	size_t most = output_size(c) < LIMIT_OUTPUT_BYTES ? READ_AHEAD_BYTES : LIMIT_BODY_BYTES;
	bool full = evbuffer_get_length(bufferevent_get_input(c->stream)) > most;

	if (!c->ended && full == ((bufferevent_get_enabled(c->stream) & EV_READ) != 0))
		c->broken |=
			(full ? bufferevent_disable : bufferevent_enable)(c->stream, EV_READ) != 0;
}

static bool is_over(const struct connection *c)
{
	if (job_running(&c->lookup))
		return false;
	return c->broken || (c->ended && !c->peer.busy &&
			     (has_vanished(c) || (output_size(c) == 0 && c->peer.pending == 0)));
}

static void serve(struct connection *c)
{
	nsec until = clock_mono() + SLICE;
	bool tired = false;

	c->serving = true;
	for (int taken = 1; !tired && !job_running(&c->lookup) && !c->broken && !c->peer.busy &&
			    output_size(c) < LIMIT_OUTPUT_BYTES && take_line(c);
	     taken++)
		tired = taken == LINES_AT_ONCE || clock_mono() >= until;
	c->serving = false;
	throttle(c);
	weigh(c);
	outbox_wake(&c->outbox);
	if (tired)
		timer_set(c->resume, 0);
	else if (is_over(c))
		destroy(c);
}

static void on_stream(struct bufferevent *stream, void *context)
{
	serve(context);
}

static void on_resume(evutil_socket_t fd, short what, void *context)
{
	serve(context);
}

static void on_end(struct bufferevent *stream, short what, void *context)
{
	struct connection *c = context;

	/* What it sent before it went is still carried out; only the replies have nowhere to go. */
	c->deaf |= (what & BEV_EVENT_WRITING) != 0;
	c->ended |= (what & BEV_EVENT_READING) != 0;
	serve(c);
}

static void look_up_user(void *context)
{
	struct connection *c = context;
	char *user = c->peer.caller.user, buffer[PASSWD_BYTES];
	struct passwd entry, *found;

	if (getpwuid_r(c->peer.caller.uid, &entry, buffer, sizeof(buffer), &found) == 0 && found)
		str_format(user, sizeof(c->peer.caller.user), "%s", found->pw_name);
	else
		str_format(user, sizeof(c->peer.caller.user), "%lu",
			   (unsigned long)c->peer.caller.uid);
	str_make_printable(user);
}

static void on_user_known(void *context)
{
	struct connection *c = context;

	timer_set(c->resume, 0);
}

static bool start_connection(struct connection *c, int fd)
{
	struct event_base *loop = c->server->daemon->loop;
	struct ucred peer;
	socklen_t size = sizeof(peer);

	if (getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &size) != 0)
		return false;
	c->peer.caller.uid = peer.uid;
	c->lookup = (struct job){look_up_user, on_user_known, c};
	c->resume = evtimer_new(loop, on_resume, c);
	bufferevent_setcb(c->stream, on_stream, on_stream, on_end, c);

	return c->resume && bufferevent_enable(c->stream, EV_READ) == 0 &&
	       job_start(&c->lookup, loop);
}

static void on_accepted(void *context, int fd)
{
	struct socket_server *server = context;
	struct connection *c = server->count < LIMIT_CONNECTIONS ? calloc(1, sizeof(*c)) : NULL;

	if (!c || !(c->stream = bufferevent_socket_new(server->daemon->loop, fd,
						       BEV_OPT_CLOSE_ON_FREE))) {
		free(c);
		acceptor_turn_away(fd, RPC_FIXED_ERROR("too_many", "too many connections") "\n");
		return;
	}
	c->server = server;
	c->hoard.evict = on_evicted;
	outbox_init(&c->outbox, send_events, wrap_event);
	c->peer = (struct rpc_peer){
		.intake.daemon = server->daemon,
		.caller = {.credential = BY_USER, .subscription = &c->outbox.subscription},
		.reply = on_reply,
		.ready = on_ready};
	str_format(c->own_name, sizeof(c->own_name), "%c%" PRIu64, CLIENT_TRANSIENT,
		   ++server->serial);
	str_format(c->peer.caller.name, sizeof(c->peer.caller.name), "%s", c->own_name);
	LIST_INSERT_HEAD(&server->connections, c, link);
	server->count++;
	if (!start_connection(c, fd))
		destroy(c);
}

static bool start(void **state, struct daemon *daemon, const struct passed_sockets *passed,
		  struct error *error)
{
	const char *path = config_daemon(daemon->config)->socket;
	int fd = passed->socket;

	if (fd < 0 && !path)
		return true;
	struct socket_server *server = *state = calloc(1, sizeof(*server));
	if (!server)
		return failure_memory(error);
	server->daemon = daemon;
	server->acceptor = (struct acceptor){on_accepted, server, fd};
	if (fd >= 0) {
		log_line("systemd's socket at %s", passed->socket_name);
	} else if (listen_make_directory(path, error) &&
		   (server->acceptor.fd = listen_unix(path, error)) >= 0) {
		str_format(server->path, sizeof(server->path), "%s", path);
		log_line("socket at %s", path);
	} else {
		return false;
	}
	return acceptor_start(&server->acceptor, daemon->loop, error);
}

static void reloaded(void *state)
{
	const struct socket_server *server = state;
	struct connection *c;

	LIST_FOREACH (c, &server->connections, link) {
		/* Until its user is known, it has done nothing. */
		if (job_running(&c->lookup))
			continue;
		revoke_own_screens(server->daemon, &c->peer.caller, c->own_name);
		if (caller_right(server->daemon, &c->peer.caller) == RIGHT_NONE) {
			c->broken = true;
			timer_set(c->resume, 0);
		}
	}
	daemon_settle(server->daemon);
}

static void stop(void *state)
{
	struct socket_server *server = state;

	for (struct connection *c = LIST_FIRST(&server->connections), *next; c; c = next) {
		next = LIST_NEXT(c, link);
		destroy(c);
	}
	acceptor_stop(&server->acceptor);
	if (server->path[0] && unlink(server->path) != 0 && errno != ENOENT)
		log_warning("cannot remove %s: %s", server->path, strerror(errno));
	free(server);
}

const struct adapter socket_adapter = {start, reloaded, stop};
