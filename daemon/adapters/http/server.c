/* HTTP, through libmicrohttpd on the daemon's loop. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/acceptor.h"
#include "base/listen.h"
#include "base/log.h"
#include "base/timer.h"
#include "daemon/adapters/adapter.h"
#include "daemon/adapters/body.h"
#include "daemon/adapters/http/request.h"
#include "daemon/adapters/http/tls.h"

/* Proxies cut a connection that has been quiet for a minute, and some for half of that. */
#define HEARTBEAT (25 * SEC)

struct http_server {
	struct daemon *daemon;
	struct acceptor acceptor;
	struct MHD_Daemon *mhd;
	struct event *ready, *timer;
	struct event *heartbeat; /* one for all streams, and only while there are any */
	bool resumed;		 /* during this run */
	LIST_HEAD(, request) requests;
};

static void run(evutil_socket_t fd, short what, void *context)
{
	struct http_server *server = context;
	MHD_UNSIGNED_LONG_LONG timeout;

	server->resumed = false;
	if (MHD_run(server->mhd) != MHD_YES)
		log_warning("the HTTP server failed to run");
	if (server->resumed)
		timer_set(server->timer, 0);
	else if (MHD_get_timeout(server->mhd, &timeout) == MHD_YES)
		timer_set(server->timer, clock_mono() + (nsec)timeout * MSEC);
	else
		timer_set(server->timer, NEVER);
}

static void run_soon(struct http_server *server)
{
	server->resumed = true;
	timer_set(server->timer, 0);
}

static void let_go(struct request *request)
{
	call_cancel(&request->call);
	rpc_cancel(&request->peer);
	printer_cancel(&request->printer);
	outbox_close(&request->outbox);
}

static void abandon(struct request *request)
{
	request->abandoned = true;
	let_go(request);
	request_resume(request);
}

/* What a client has sent is carried out, even if it does not stay for the answer. */
static void on_hang_up(evutil_socket_t fd, short what, void *context)
{
	struct request *request = context;

	if (!request->peer.intake.reading && !request->peer.busy && !request->call.detour &&
	    !request->printer.printing)
		abandon(request);
}

void request_suspend(struct request *request)
{
	const union MHD_ConnectionInfo *info =
		MHD_get_connection_info(request->connection, MHD_CONNECTION_INFO_CONNECTION_FD);

	request->suspended = true;
	MHD_suspend_connection(request->connection);
	if (info && !request->hang_up)
		request->hang_up = event_new(request->server->daemon->loop, info->connect_fd,
					     EV_CLOSED, on_hang_up, request);
	if (!request->hang_up || event_add(request->hang_up, NULL) != 0)
		abandon(request);
}

void request_resume(struct request *request)
{
	if (!request->suspended)
		return;
	request->suspended = false;
	if (request->hang_up)
		timer_set(request->hang_up, NEVER);
	MHD_resume_connection(request->connection);
	run_soon(request->server);
}

void request_keep_alive(struct request *request)
{
	if (!evtimer_pending(request->server->heartbeat, NULL))
		timer_set(request->server->heartbeat, clock_mono() + HEARTBEAT);
}

static void on_heartbeat(evutil_socket_t fd, short what, void *context)
{
	const struct http_server *server = context;
	struct request *request;

	LIST_FOREACH (request, &server->requests, link) {
		if (outbox_is_open(&request->outbox)) {
			reply_heartbeat(request);
			request_keep_alive(request);
		}
	}
}

static void on_completed(void *context, struct MHD_Connection *connection, void **state,
			 enum MHD_RequestTerminationCode why)
{
	struct request *request = *state;

	if (!request)
		return;
	let_go(request);
	hoard_set(&request->server->daemon->hoards, &request->hoard, 0);
	LIST_REMOVE(request, link);
	timer_free(request->hang_up);
	if (request->response)
		MHD_destroy_response(request->response);
	json_decref(request->params);
	if (request->events)
		evbuffer_free(request->events);
	free(request);
	*state = NULL;
}

static void on_evicted(struct hoard *hoard)
{
	struct request *request = REQUEST_OF(hoard, hoard);
	const union MHD_ConnectionInfo *info =
		MHD_get_connection_info(request->connection, MHD_CONNECTION_INFO_CONNECTION_FD);

	if (!request->started) {
		request->overflowed = !failure(
			&request->call.error, ERR_TOO_MANY,
			"the limit is %d MiB of unfinished messages and unread replies; try again",
			LIMIT_HOARDED_BYTES >> 20);
		intake_clear(&request->peer.intake);
	} else if (info && shutdown(info->connect_fd, SHUT_RDWR) == 0) {
		log_warning("client %s is too slow with a long reply, and is dropped",
			    request->peer.caller.name);
	}
}

static struct request *begin(struct http_server *server, struct MHD_Connection *connection)
{
	struct request *request = calloc(1, sizeof(*request));

	if (!request)
		return NULL;
	request->server = server;
	request->connection = connection;
	request->call.daemon = request->peer.intake.daemon = server->daemon;
	request->call.caller = &request->peer.caller;
	request->call.answer = reply_result;
	request->peer.reply = reply_rpc;
	request->hoard.evict = on_evicted;
	LIST_INSERT_HEAD(&server->requests, request, link);
	const char *length = request_header(request, MHD_HTTP_HEADER_CONTENT_LENGTH);
	request->stranger = !request_identify(request);
	if (!request->stranger && length && strtoull(length, NULL, 10) > LIMIT_MESSAGE_BYTES)
		request->overflowed = !body_too_large(&request->call.error);
	return request;
}

static bool take_body(struct request *request, const char *data, size_t size)
{
	request->received += size;
	if (!request->overflowed && !request->stranger &&
	    !intake_add(&request->peer.intake, data, size, &request->call.error)) {
		request->overflowed = true;
		intake_clear(&request->peer.intake);
	}
	hoard_set(&request->server->daemon->hoards, &request->hoard,
		  intake_uncharged(&request->peer.intake));
	/* Most clients read a refusal only once they have sent everything, so a little is let by.
	 */
	return request->received <= LIMIT_REFUSED_BYTES;
}

static enum MHD_Result proceed(struct request *request, const char *verb, const char *path)
{
	if (!request->started) {
		request->started = true;
		hoard_set(&request->server->daemon->hoards, &request->hoard, 0);
		request_route(request, verb, path);
	}
	if (request->abandoned || (request->status && !request->response))
		return MHD_NO;
	if (request->status)
		return MHD_queue_response(request->connection, request->status, request->response);
	request_suspend(request);
	return MHD_YES;
}

static enum MHD_Result on_request(void *context, struct MHD_Connection *connection,
				  const char *path, const char *verb, const char *version,
				  const char *data, size_t *size, void **state)
{
	struct request *request = *state;

	if (!request) {
		*state = request = begin(context, connection);
		if (request && (request->overflowed || request->stranger) &&
		    request_header(request, MHD_HTTP_HEADER_EXPECT))
			return proceed(request, verb, path);
		return request ? MHD_YES : MHD_NO;
	}
	if (*size == 0)
		return proceed(request, verb, path);
	bool taken = take_body(request, data, *size);
	*size = 0;
	return taken ? MHD_YES : MHD_NO;
}

/* A %00 would cut a name short. As a byte that no UTF-8 has, it is refused instead. */
static size_t unescape(void *context, struct MHD_Connection *connection, char *text)
{
	size_t length = MHD_http_unescape(text);

	for (char *at = text; (at = memchr(at, '\0', length - (size_t)(at - text)));)
		*at = '\xFF';
	return length;
}

static void on_accepted(void *context, int fd)
{
	static const char refusal[] =
		"HTTP/1.1 429 Too Many Requests\r\nContent-Type: application/json\r\nConnection: "
		"close\r\n\r\n"
		"{\"error\":" FIXED_ERROR("too_many", "too many connections") "}\n";
	struct http_server *server = context;
	const union MHD_DaemonInfo *info =
		MHD_get_daemon_info(server->mhd, MHD_DAEMON_INFO_CURRENT_CONNECTIONS);
	struct endpoint peer = {.length = sizeof(peer.address)};

	if (!info || info->num_connections >= LIMIT_CONNECTIONS ||
	    getpeername(fd, (struct sockaddr *)&peer.address, &peer.length) != 0) {
		acceptor_turn_away(fd, refusal);
	} else if (MHD_add_connection(server->mhd, fd, (struct sockaddr *)&peer.address,
				      peer.length) == MHD_YES) {
		run_soon(server);
	}
}

static bool serve(struct http_server *server, struct error *error)
{
	struct event_base *loop = server->daemon->loop;

	bool tls = config_daemon(server->daemon->config)->tls_cert != NULL;
	struct MHD_OptionItem more[2] = {{MHD_OPTION_END}, {MHD_OPTION_END}};

	if (tls)
		more[0] = tls_option(server->daemon);
	server->mhd = MHD_start_daemon(
		(tls ? MHD_USE_TLS : 0) | MHD_USE_EPOLL | MHD_USE_NO_LISTEN_SOCKET |
			MHD_ALLOW_SUSPEND_RESUME,
		0, NULL, NULL, on_request, server, MHD_OPTION_NOTIFY_COMPLETED, on_completed, NULL,
		MHD_OPTION_UNESCAPE_CALLBACK, unescape, NULL, MHD_OPTION_CONNECTION_TIMEOUT,
		(unsigned)LIMIT_HTTP_IDLE_SECONDS, MHD_OPTION_ARRAY, more, MHD_OPTION_END);
	const union MHD_DaemonInfo *info =
		server->mhd ? MHD_get_daemon_info(server->mhd, MHD_DAEMON_INFO_EPOLL_FD) : NULL;
	if (!info)
		return failure(error, ERR_SYSTEM, "cannot start the HTTP server");
	server->ready = event_new(loop, info->epoll_fd, EV_READ | EV_PERSIST, run, server);
	server->timer = evtimer_new(loop, run, server);
	server->heartbeat = evtimer_new(loop, on_heartbeat, server);
	if (!server->ready || !server->timer || !server->heartbeat ||
	    event_add(server->ready, NULL) != 0)
		return failure_memory(error);
	return acceptor_start(&server->acceptor, loop, error);
}

static bool start(void **state, struct daemon *daemon, const struct passed_sockets *passed,
		  struct error *error)
{
	const struct daemon_config *config = config_daemon(daemon->config);
	char name[ENDPOINT_TEXT_MAX];

	if (passed->http < 0 && config->http.length == 0)
		return true;
	struct http_server *server = *state = calloc(1, sizeof(*server));
	if (!server)
		return failure_memory(error);
	int fd = passed->http >= 0 ? passed->http : listen_tcp(&config->http, error);
	server->daemon = daemon;
	server->acceptor = (struct acceptor){on_accepted, server, fd, config->tls_cert != NULL};
	if (fd < 0)
		return false;
	listener_format(fd, name, sizeof(name));
	log_line("console and API at http%s://%s/%s", config->tls_cert ? "s" : "", name,
		 passed->http >= 0 ? ", on systemd's socket" : "");
	return serve(server, error);
}

/* A stream, or a request that is still arriving, goes on only if it would be let in now. */
static void reloaded(void *state)
{
	const struct http_server *server = state;
	struct request *request;

	LIST_FOREACH (request, &server->requests, link) {
		if (!request->started && !request->stranger)
			request->stranger = !request_identify(request);
		else if (outbox_is_open(&request->outbox) && !request_identify(request))
			abandon(request);
	}
}

static void stop(void *state)
{
	struct http_server *server = state;
	struct request *request;

	/* libmicrohttpd cannot stop with a connection suspended. */
	LIST_FOREACH (request, &server->requests, link)
		abandon(request);
	timer_free(server->ready);
	if (server->mhd)
		MHD_stop_daemon(server->mhd);
	timer_free(server->timer);
	timer_free(server->heartbeat);
	acceptor_stop(&server->acceptor);
	free(server);
}

const struct adapter http_adapter = {start, reloaded, stop};
