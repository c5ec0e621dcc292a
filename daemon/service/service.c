#include "daemon/service/service.h"

#include <errno.h>
#include <libgen.h>
#include <signal.h>
#include <string.h>

#include "base/arith.h"
#include "base/listen.h"
#include "base/log.h"
#include "base/paths.h"
#include "base/timer.h"
#include "daemon/adapters/http/server.h"
#include "daemon/adapters/socket/socket.h"
#include "daemon/service/activation.h"
#include "daemon/service/adapters.h"
#include "daemon/service/demo.h"
#include "daemon/service/farewell.h"
#include "daemon/service/notifier.h"
#include "daemon/service/wallclock.h"
#include "daemon/state/store.h"

static const int signal_numbers[] = {SIGTERM, SIGINT, SIGHUP};

struct service {
	struct daemon daemon;
	const char *path;
	char socket_path[PATH_MAX]; /* if it is ours to remove */
	struct http_server *http;
	struct socket_server *socket;
	struct demo *demo;
	struct adapters adapters;
	struct activation passed;
	struct notifier notifier;
	struct event *signals[COUNT(signal_numbers)], *wallclock;
	bool stopping;
	struct {
		struct job job;
		struct setup setup;
		struct error error;
		bool ok, again;
	} reload;
};

static void refuse_reload(struct service *s, const char *cause)
{
	log_error("reload refused, nothing has changed: %s", cause);
	notifier_ready(&s->notifier, cause);
}

static void begin_reload(struct service *s)
{
	notifier_reloading();
	s->reload.again = job_running(&s->reload.job);
	if (!s->path) {
		log_line("the demo has no files to reload");
		notifier_ready(&s->notifier, NULL);
	} else if (!s->reload.again && !job_start(&s->reload.job, s->daemon.loop)) {
		refuse_reload(s, "cannot start a thread");
	}
}

static void read_files(void *context)
{
	struct service *s = context;

	s->reload.ok = setup_load(&s->reload.setup, config_load(s->path, &s->reload.error),
				  &s->reload.error);
}

static void on_files_read(void *context)
{
	struct service *s = context;

	if (!s->stopping && s->reload.ok &&
	    activation_allows(&s->passed, s->reload.setup.config, &s->reload.error) &&
	    setup_apply(&s->reload.setup, &s->daemon, &s->reload.error)) {
		adapters_reloaded(&s->adapters);
		log_line("reloaded");
		notifier_ready(&s->notifier, NULL);
	} else if (!s->stopping) {
		refuse_reload(s, s->reload.error.message);
	}
	setup_release(&s->reload.setup);
	if (s->reload.again && !s->stopping)
		begin_reload(s);
}

static void on_signal(evutil_socket_t number, short what, void *context)
{
	struct service *s = context;

	if (number != SIGHUP)
		event_base_loopbreak(s->daemon.loop);
	else if (!s->stopping)
		begin_reload(s);
}

static bool watch_signals(struct service *s, struct error *error)
{
	bool ok = signal(SIGPIPE, SIG_IGN) != SIG_ERR && signal(SIGXFSZ, SIG_IGN) != SIG_ERR;

	for (size_t i = 0; ok && i < COUNT(signal_numbers); i++) {
		s->signals[i] = evsignal_new(s->daemon.loop, signal_numbers[i], on_signal, s);
		ok = s->signals[i] && event_add(s->signals[i], NULL) == 0;
	}
	return ok || failure(error, ERR_SYSTEM, "cannot watch signals");
}

static bool make_socket_directory(const char *path, struct error *error)
{
	char copy[PATH_MAX], shared[PATH_MAX];

	str_format(copy, sizeof(copy), "%s", path);
	const char *directory = dirname(copy);
	bool under_tmp = paths_user_directory(NULL, shared, sizeof(shared)) &&
			 strcmp(directory, shared) == 0;
	if (mkdir(directory, under_tmp ? 0700 : 0755) != 0 && errno != EEXIST)
		return failure(error, ERR_SYSTEM, "cannot make %s for the socket: %s", directory,
			       strerror(errno));
	return !under_tmp || paths_is_private(directory) ||
	       failure(error, ERR_SYSTEM, "%s belongs to somebody else", directory);
}

static bool listen_on_socket(struct service *s, const char *path, struct error *error)
{
	int fd = s->passed.socket;

	if (fd >= 0) {
		log_line("systemd's socket at %s", s->passed.socket_name);
	} else if (!path) {
		return true;
	} else if (make_socket_directory(path, error) && (fd = listen_unix(path, error)) >= 0) {
		str_format(s->socket_path, sizeof(s->socket_path), "%s", path);
		log_line("socket at %s", path);
	} else {
		return false;
	}
	return (s->socket = socket_server_create(&s->daemon, fd, error)) != NULL;
}

static bool listen_on_http(struct service *s, const struct endpoint *endpoint, struct error *error)
{
	bool passed = s->passed.http >= 0;
	char name[ENDPOINT_TEXT_MAX];

	if (!passed && endpoint->length == 0)
		return true;
	int fd = passed ? s->passed.http : listen_tcp(endpoint, error);
	if (fd < 0)
		return false;
	listener_format(fd, name, sizeof(name));
	log_line("console and API at http%s://%s/%s",
		 config_daemon(s->daemon.config)->tls_cert ? "s" : "", name,
		 passed ? ", on systemd's socket" : "");
	return (s->http = http_server_create(&s->daemon, fd, error)) != NULL;
}

static bool start(struct service *s, struct setup *setup, struct error *error)
{
	const struct daemon_config *config = config_daemon(setup->config);

	return activation_take(&s->passed, error) &&
	       activation_allows(&s->passed, setup->config, error) &&
	       daemon_init(&s->daemon, error) && watch_signals(s, error) &&
	       notifier_start(&s->notifier, &s->daemon, error) &&
	       (s->daemon.store = store_create(&s->daemon, config->state, error)) &&
	       setup_apply(setup, &s->daemon, error) &&
	       (s->wallclock = wallclock_watch(&s->daemon, error)) &&
	       listen_on_http(s, &config->http, error) &&
	       listen_on_socket(s, config->socket, error) &&
	       adapters_start(&s->adapters, &s->daemon, error) &&
	       (s->path || (s->demo = demo_start(&s->daemon, error)));
}

static void stop(struct service *s, bool has_run)
{
	s->stopping = true;
	if (has_run)
		notifier_stopping(&s->notifier);
	job_finish(&s->reload.job);
	demo_stop(s->demo);
	adapters_stop(&s->adapters);
	http_server_destroy(s->http);
	socket_server_destroy(s->socket);
	if (s->socket_path[0] && unlink(s->socket_path) != 0 && errno != ENOENT)
		log_warning("cannot remove %s: %s", s->socket_path, strerror(errno));
	wallclock_unwatch(s->wallclock);
	/* While the signals are still caught, a second one cannot cut the last save short. */
	store_destroy(s->daemon.store);
	s->daemon.store = NULL;
	if (has_run)
		farewell_run(&s->daemon);
	notifier_release(&s->notifier);
	for (size_t i = 0; i < COUNT(s->signals); i++)
		timer_free(s->signals[i]);
	daemon_release(&s->daemon);
}

bool service_run(struct setup *setup, const char *path, struct error *error)
{
	struct service s = {.path = path, .reload.job = {read_files, on_files_read, &s}};
	bool ok = start(&s, setup, error);

	if (ok) {
		log_line("ready");
		notifier_ready(&s.notifier, NULL);
		ok = event_base_dispatch(s.daemon.loop) == 0 ||
		     failure(error, ERR_SYSTEM, "the event loop failed");
	}
	stop(&s, ok);
	return ok;
}
