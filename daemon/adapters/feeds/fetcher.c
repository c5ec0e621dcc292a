#include "daemon/adapters/feeds/fetcher.h"

#include <stdlib.h>

#include "base/job.h"
#include "base/timer.h"
#include "daemon/limits.h"

/* A fetch that has run for this long no longer keeps another from starting. */
#define YOUTH SEC

enum { LONGEST_POLL_MS = 250 };

TAILQ_HEAD(fetch_list, fetch);

struct fetcher {
	struct event_base *loop;
	struct event *timer;
	struct fetch_list waiting;

	/* The thread's, while it runs. */
	struct job job;
	atomic_bool wanted;
	CURLM *multi;
	struct fetch_list running;
};

static void end(struct fetcher *f, struct fetch *fetch, CURLcode result)
{
	/* It fails only for a handle that was never added. */
	(void)curl_multi_remove_handle(f->multi, fetch->curl);
	fetch->result = result;
	fetch->ended = true;
}

static bool end_finished(struct fetcher *f)
{
	struct fetch *fetch;
	bool any = false;
	int left;

	for (const CURLMsg *message; (message = curl_multi_info_read(f->multi, &left));) {
		TAILQ_FOREACH (fetch, &f->running, link)
			if (fetch->curl == message->easy_handle)
				break;
		if (fetch && message->msg == CURLMSG_DONE) {
			end(f, fetch, message->data.result);
			any = true;
		}
	}
	return any;
}

/* Adds the new ones, and ends those that cannot go on. Returns whether there are such. */
static bool review(struct fetcher *f, bool broken)
{
	struct fetch *fetch;
	bool any = false;

	TAILQ_FOREACH (fetch, &f->running, link) {
		if (!fetch->added)
			fetch->added = curl_multi_add_handle(f->multi, fetch->curl) == CURLM_OK;
		if (!fetch->ended && (broken || !fetch->added || fetch->cancelled)) {
			end(f, fetch, CURLE_FAILED_INIT);
			any = true;
		}
	}
	return any;
}

static void work(void *context)
{
	struct fetcher *f = context;
	int count;

	for (bool broken = false; !review(f, broken) && !f->wanted;) {
		broken = curl_multi_perform(f->multi, &count) != CURLM_OK;
		if (end_finished(f))
			return;
		broken |= curl_multi_poll(f->multi, NULL, 0, LONGEST_POLL_MS, NULL) != CURLM_OK;
	}
}

static void report_ended(struct fetcher *f, bool all)
{
	for (struct fetch *fetch = TAILQ_FIRST(&f->running), *next; fetch; fetch = next) {
		next = TAILQ_NEXT(fetch, link);
		if (!fetch->ended && all)
			end(f, fetch, CURLE_FAILED_INIT);
		if (fetch->ended) {
			TAILQ_REMOVE(&f->running, fetch, link);
			fetch->done(fetch);
		}
	}
}

/* A TLS connection takes megabytes, so only a few begin together. Returns when to look again. */
static nsec admit(struct fetcher *f)
{
	nsec now = clock_mono(), oldest = now;
	struct fetch *fetch;
	int young = 0;

	TAILQ_FOREACH (fetch, &f->running, link) {
		if (now - fetch->began < YOUTH) {
			oldest = earlier(oldest, fetch->began);
			young++;
		}
	}
	for (; young < LIMIT_FEED_STARTS && (fetch = TAILQ_FIRST(&f->waiting)); young++) {
		TAILQ_REMOVE(&f->waiting, fetch, link);
		TAILQ_INSERT_TAIL(&f->running, fetch, link);
		fetch->began = now;
	}
	return TAILQ_EMPTY(&f->waiting) ? NEVER : oldest + YOUTH;
}

static void call_back(struct fetcher *f)
{
	f->wanted = true;
	/* If this fails, the thread notices after its poll. */
	(void)curl_multi_wakeup(f->multi);
}

static void on_timer(evutil_socket_t fd, short what, void *context)
{
	struct fetcher *f = context;

	if (job_running(&f->job)) {
		call_back(f);
		return;
	}
	timer_set(f->timer, admit(f));
	f->wanted = false;
	if (!TAILQ_EMPTY(&f->running) && !job_start(&f->job, f->loop))
		report_ended(f, true);
}

static void on_worked(void *context)
{
	struct fetcher *f = context;

	report_ended(f, false);
	timer_set(f->timer, 0);
}

void fetcher_add(struct fetcher *f, struct fetch *fetch)
{
	TAILQ_INSERT_TAIL(&f->waiting, fetch, link);
	timer_set(f->timer, 0);
}

void fetcher_cancel(struct fetcher *f, struct fetch *fetch)
{
	fetch->cancelled = true;
	if (fetch->began) {
		timer_set(f->timer, 0);
		return;
	}
	TAILQ_REMOVE(&f->waiting, fetch, link);
	fetch->done(fetch);
}

struct fetcher *fetcher_create(struct event_base *loop)
{
	struct fetcher *f =
		curl_global_init(CURL_GLOBAL_DEFAULT) == CURLE_OK ? calloc(1, sizeof(*f)) : NULL;

	if (!f)
		return NULL;
	f->loop = loop;
	f->timer = evtimer_new(loop, on_timer, f);
	f->job = (struct job){work, on_worked, f};
	f->multi = curl_multi_init();
	TAILQ_INIT(&f->waiting);
	TAILQ_INIT(&f->running);
	if (f->timer && f->multi &&
	    curl_multi_setopt(f->multi, CURLMOPT_MAXCONNECTS, (long)LIMIT_FEED_STARTS) == CURLM_OK)
		return f;
	fetcher_destroy(f);
	return NULL;
}

void fetcher_destroy(struct fetcher *f)
{
	if (!f)
		return;
	if (job_running(&f->job))
		call_back(f);
	job_finish(&f->job);
	report_ended(f, true);
	(void)curl_multi_cleanup(f->multi); /* it fails only for want of a handle */
	timer_free(f->timer);
	free(f);
}
