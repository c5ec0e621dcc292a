#include "autoconfig.h"

#include "daemon/service/service.h"

#include <signal.h>

#include "base/arith.h"
#include "base/log.h"
#include "base/timer.h"
#include "daemon/service/activation.h"
#include "daemon/service/demo.h"
#include "daemon/service/farewell.h"
#include "daemon/service/notifier.h"
#include "daemon/service/wallclock.h"
#include "daemon/state/store.h"

static const int signal_numbers[] = {SIGTERM, SIGINT, SIGHUP};

static const struct adapter *const adapters[] = {
	&http_adapter, &socket_adapter, &lcdproc_adapter, &feeds_adapter,
#if HAVE_MOSQUITTO
	&mqtt_adapter,
#endif
};

struct service {
	struct daemon daemon;
	const char *path;
	struct demo *demo;
	void *adapter_states[COUNT(adapters)];
	struct passed_sockets passed;
	struct notifier notifier;
	struct event *signals[COUNT(signal_numbers)], *wallclock;
	bool stopping;
	struct {
		struct job job; /* reads the files, and then decodes pictures for the draft */
		struct draft *draft;
		struct chore advance;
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
	s->reload.again = job_running(&s->reload.job) || s->reload.draft;
	if (!s->path) {
		log_line("the demo has no files to reload");
		notifier_ready(&s->notifier, NULL);
	} else if (!s->reload.again && !job_start(&s->reload.job, s->daemon.loop)) {
		refuse_reload(s, "cannot start a thread");
	}
}

static void work_for_reload(void *context)
{
	struct service *s = context;

	if (s->reload.draft)
		draft_develop(s->reload.draft);
	else
		s->reload.ok = setup_load(&s->reload.setup, config_load(s->path, &s->reload.error),
					  &s->reload.error);
}

static void drop_reload(struct service *s)
{
	chore_cancel(&s->reload.advance);
	draft_destroy(s->reload.draft);
	s->reload.draft = NULL;
	setup_release(&s->reload.setup);
}

static void end_reload(struct service *s, bool applied)
{
	drop_reload(s);
	if (applied) {
		for (size_t i = 0; i < COUNT(adapters); i++)
			if (s->adapter_states[i] && adapters[i]->reloaded)
				adapters[i]->reloaded(s->adapter_states[i]);
		log_line("reloaded");
		notifier_ready(&s->notifier, NULL);
	} else {
		refuse_reload(s, s->reload.error.message);
	}
	if (s->reload.again)
		begin_reload(s);
}

static void advance_reload(struct chore *chore)
{
	struct service *s = CONTAINER_OF(chore, struct service, reload.advance);
	struct error *error = &s->reload.error;
	enum progress progress = draft_advance(s->reload.draft, clock_mono() + SLICE, error);

	if (progress == PROGRESS_PAUSED)
		chores_add(&s->daemon.dear_chores, chore);
	else if (progress != PROGRESS_AWAITS)
		end_reload(s, progress == PROGRESS_DONE);
	else if (!job_start(&s->reload.job, s->daemon.loop))
		end_reload(s, failure(error, ERR_SYSTEM, "cannot start a thread"));
}

static void on_worked(void *context)
{
	struct service *s = context;
	struct setup *setup = &s->reload.setup;

	if (s->stopping)
		return;
	if (!s->reload.draft && s->reload.ok &&
	    activation_allows(&s->passed, setup->config, &s->reload.error))
		s->reload.draft = draft_create(setup, &s->daemon, &s->reload.error);
	if (s->reload.draft)
		chores_add(&s->daemon.dear_chores, &s->reload.advance);
	else
		end_reload(s, false);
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

static bool start_adapters(struct service *s, struct error *error)
{
	for (size_t i = 0; i < COUNT(adapters); i++)
		if (!adapters[i]->start(&s->adapter_states[i], &s->daemon, &s->passed, error))
			return false;
	return true;
}

static bool start(struct service *s, struct setup *setup, struct error *error)
{
	const struct daemon_config *config = config_daemon(setup->config);

	return activation_take(&s->passed, error) &&
	       activation_allows(&s->passed, setup->config, error) &&
	       daemon_init(&s->daemon, error) && watch_signals(s, error) &&
	       notifier_start(&s->notifier, &s->daemon, error) &&
	       daemon_open_store(&s->daemon, config->state, error) &&
	       setup_apply(setup, &s->daemon, error) &&
	       (s->wallclock = wallclock_watch(&s->daemon, error)) && start_adapters(s, error) &&
	       (s->path || (s->demo = demo_start(&s->daemon, error)));
}

static void stop(struct service *s, bool has_run)
{
	s->stopping = true;
	if (has_run)
		notifier_stopping(&s->notifier);
	job_finish(&s->reload.job);
	drop_reload(s);
	demo_stop(s->demo);
	for (size_t i = COUNT(adapters); i-- > 0;)
		if (s->adapter_states[i])
			adapters[i]->stop(s->adapter_states[i]);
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
	struct service s = {
		.path = path,
		.reload = {.job = {work_for_reload, on_worked, &s}, .advance = {advance_reload}}};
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
