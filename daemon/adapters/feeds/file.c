/* A file is read on a thread: a one-wire sensor takes most of a second, and a share can hang. */
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/arith.h"
#include "base/file.h"
#include "base/timer.h"
#include "daemon/adapters/feeds/feed.h"

enum { PARTING_MS = 1000 };

/* A read that takes longer is waiting, not working, and keeps no other from starting. */
#define YOUTH (20 * MSEC)

struct reader {
	struct job job;
	struct feed *feed; /* NULL once it is not wanted */
	void *data;
	size_t size;
	struct error error;
	LIST_ENTRY(reader) link;
	char path[];
};

static void work(void *context)
{
	struct reader *r = context;
	struct stat status;

	/* A pipe or a device may never end. */
	if (stat(r->path, &status) == 0 && !S_ISREG(status.st_mode))
		error_set(&r->error, ERR_BAD_VALUE, "%s is not an ordinary file", r->path);
	else
		r->data = file_read(r->path, LIMIT_FEED_BYTES, &r->size, &r->error);
}

static void on_done(void *context)
{
	struct reader *r = context;
	struct feed *feed = r->feed;

	LIST_REMOVE(r, link);
	if (feed) {
		feed->reader = NULL;
		timer_set(feed->timer, NEVER);
		if (r->data && intake_take(&feed->intake, r->data, r->size, &r->error)) {
			r->data = NULL;
			feed_received(feed, NULL);
		} else {
			feed_failed(feed, r->error.message, 0);
		}
	}
	free(r->data);
	free(r);
}

static int count_working(const struct feeds *feeds, nsec now)
{
	struct feed_status *status;
	int count = 0;

	STAILQ_FOREACH(status, &feeds->daemon->feeds, link)
	{
		const struct feed *feed = CONTAINER_OF(status, struct feed, status);

		count += feed->intake.reading || (feed->reader && now - feed->began < YOUTH);
	}
	return count;
}

void file_fetch(struct feed *feed)
{
	size_t size = strlen(feed->address) + 1;

	/* A read cannot be called off, and a second one would only hang beside it. */
	if (feed->reader) {
		feed_failed(feed, "reading the file has not ended in time", 0);
		return;
	}
	if (count_working(feed->feeds, feed->began) >= LIMIT_FEED_STARTS) {
		timer_set(feed->timer, feed->began + YOUTH);
		return;
	}
	struct reader *r = calloc(1, sizeof(*r) + size);
	if (r) {
		r->job = (struct job){work, on_done, r};
		r->feed = feed;
		memcpy(r->path, feed->address, size);
	}
	if (!r || !job_start(&r->job, feed->feeds->daemon->loop)) {
		free(r);
		feed_failed(feed, "cannot start a thread", 0);
		return;
	}
	LIST_INSERT_HEAD(&feed->feeds->readers, r, link);
	feed->reader = r;
	timer_set(feed->timer, feed->began + nsec_from_seconds(feed->config->timeout));
}

void file_cancel(struct feed *feed)
{
	if (feed->reader)
		feed->reader->feed = NULL;
	feed->reader = NULL;
}

void file_finish(struct feeds *feeds)
{
	nsec deadline = clock_mono() + PARTING_MS * MSEC;

	for (struct reader *r = LIST_FIRST(&feeds->readers), *next; r; r = next) {
		next = LIST_NEXT(r, link);
		if (!job_finish_or_abandon(&r->job,
					   (int)(later(0, deadline - clock_mono()) / MSEC)))
			LIST_REMOVE(r, link);
	}
}
