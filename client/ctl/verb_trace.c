/* Follows a port's trace until it is interrupted, and decodes it here, at no cost to the daemon. */
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/log.h"
#include "client/ctl/ctl.h"
#include "proto/trace/capture.h"
#include "proto/trace/decoder.h"

#define ASK_EVERY (50 * MSEC)

/* What one answer can add to a capture, which has to stay within what vfdsim reads. */
enum { ANSWER_BYTES_MAX = 4 << 20 };

struct tracer {
	struct ctl *ctl;
	json_t *last; /* answer */
	nsec origin;
	bool in_step; /* the start of a command has been seen */
	FILE *capture;
	long written; /* negative once a write has failed */
	struct decoder decoder;
};

static volatile sig_atomic_t interrupted;

static void on_signal(int number)
{
	interrupted = 1;
}

/* A second signal is left to kill us, in case the daemon does not answer. */
static bool catch_signals(struct ctl *ctl)
{
	struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART | SA_RESETHAND};

	return (sigaction(SIGINT, &action, NULL) == 0 && sigaction(SIGTERM, &action, NULL) == 0) ||
	       failure(&ctl->error, ERR_SYSTEM, "cannot catch signals: %s", strerror(errno));
}

static void count_written(struct tracer *t, int written)
{
	t->written = written < 0 || t->written < 0 ? -1 : t->written + written;
}

static bool lists(const struct tracer *t)
{
	return !t->ctl->json && t->capture != stdout;
}

static void print_line(void *context, const char *line)
{
	struct tracer *t = context;

	if (lists(t))
		printf("%s\n", line);
	if (t->capture)
		count_written(t, capture_write_comment(t->capture, line));
}

static nsec time_of(const struct tracer *t, const json_t *json)
{
	return later(0, json_integer_value(json_object_get(json, "us")) * USEC - t->origin);
}

static void take(struct tracer *t, const struct trace_record *record)
{
	if (t->capture)
		count_written(t, capture_write_record(t->capture, record));
	decoder_feed(&t->decoder, record);
}

static void note(struct tracer *t, const json_t *answer, const char *text)
{
	struct trace_record record = {time_of(t, answer), TRACE_NOTE,
				      (uint8_t)strnlen(text, TRACE_RECORD_BYTES)};

	memcpy(record.bytes, text, record.size);
	take(t, &record);
}

static bool take_json(struct tracer *t, const json_t *json)
{
	struct trace_record record = {time_of(t, json), (uint8_t)text_of(json, "kind")[0]};

	if (t->ctl->json && t->capture != stdout && !print_json(t->ctl, json))
		return false;
	t->in_step |= flag_of(json, "starts");
	if (record.kind == TRACE_NOTE)
		note(t, json, text_of(json, "data"));
	else if (!trace_unhex(text_of(json, "data"), &record))
		return failure(&t->ctl->error, ERR_SYSTEM, "the daemon's trace cannot be read");
	else if (t->in_step || record.kind == TRACE_HEARD)
		take(t, &record);
	return true;
}

static bool begin(struct tracer *t, const json_t *answer)
{
	const json_t *setup = json_object_get(answer, "setup");
	const char *path = t->ctl->output;
	char line[ENTRY_QUOTE_MAX];

	if (path && !(t->capture = strcmp(path, "-") == 0 ? stdout : fopen(path, "we")))
		return failure(&t->ctl->error, ERR_SYSTEM, "cannot write %s: %s", path,
			       strerror(errno));
	t->origin = time_of(t, answer);
	str_format(line, sizeof(line), " port %s, a %s on %s: %s", text_of(setup, "port"),
		   text_of(setup, "model"), text_of(setup, "device"), text_of(answer, "state"));
	str_make_printable(line);
	log_line("tracing%s", line);
	if (t->capture) {
		count_written(t, capture_write_head(t->capture, setup));
		count_written(t, capture_write_comment(t->capture, line));
	}
	return true;
}

/* At the start, and after we have fallen too far behind. */
static bool start_afresh(struct tracer *t, const json_t *answer)
{
	struct trace_setup setup;

	if (!trace_setup_read(json_object_get(answer, "setup"), &setup, &t->ctl->error) ||
	    (!t->last && !begin(t, answer)))
		return false;
	if (t->last) {
		decoder_finish(&t->decoder);
		note(t, answer, "some is lost here");
	}
	decoder_init(&t->decoder, &setup, flag_of(answer, "binary"), print_line, t);
	t->in_step = false;
	return true;
}

static bool take_answer(struct tracer *t, const json_t *answer)
{
	json_t *record;
	size_t i;

	if (t->last &&
	    !json_equal(json_object_get(t->last, "setup"), json_object_get(answer, "setup")))
		return failure(&t->ctl->error, ERR_SYSTEM,
			       "the trace has ended, since the port's settings have changed");
	if ((!t->last || flag_of(answer, "fresh")) && !start_afresh(t, answer))
		return false;
	json_array_foreach (json_object_get(answer, "records"), i, record)
		if (!take_json(t, record))
			return false;
	if (!flag_of(answer, "more"))
		decoder_idle(&t->decoder, time_of(t, answer));
	if (t->capture && (fflush(t->capture) != 0 || t->written < 0))
		return failure(&t->ctl->error, ERR_SYSTEM, "cannot write %s: %s", t->ctl->output,
			       strerror(errno));
	if (t->written > CAPTURE_BYTES_MAX - ANSWER_BYTES_MAX)
		return failure(&t->ctl->error, ERR_TOO_LARGE,
			       "the trace has ended, since a capture holds at most %d MiB",
			       CAPTURE_BYTES_MAX >> 20);
	return print_done(t->ctl);
}

static bool ask(struct tracer *t, const char *port)
{
	json_t *answer = remote_call(t->ctl, "port.trace",
				     json_pack("{ss ss* sb}", "port", port, "cursor",
					       t->last ? text_of(t->last, "cursor") : NULL,
					       "repaint", t->ctl->output != NULL));
	bool ok = answer && take_answer(t, answer);

	if (!ok) {
		json_decref(answer);
		return false;
	}
	json_decref(t->last);
	t->last = answer;
	return true;
}

static bool pursue(struct tracer *t, const char *port)
{
	nsec end = t->ctl->timeout > 0 ? clock_mono() + nsec_from_seconds(t->ctl->timeout) : NEVER;

	for (;;) {
		/* One more answer has all that came before the end. */
		bool ending = interrupted || clock_mono() >= end;

		if (!ask(t, port))
			return false;
		if (flag_of(t->last, "more"))
			continue;
		if (ending)
			return true;
		/* A signal cuts it short, as it should. */
		(void)nanosleep(&(struct timespec){0, ASK_EVERY}, NULL);
	}
}

bool verb_trace(struct ctl *ctl, int count, char **args)
{
	struct tracer *t = calloc(1, sizeof(*t));

	if (!t)
		return failure_memory(&ctl->error);
	t->ctl = ctl;
	bool ok = catch_signals(ctl) && pursue(t, args[0]);
	if (t->last) {
		decoder_finish(&t->decoder);
		note(t, t->last, "end of the trace");
	}
	if (t->capture && t->capture != stdout && fclose(t->capture) != 0 && ok)
		ok = failure(&ctl->error, ERR_SYSTEM, "cannot write %s: %s", ctl->output,
			     strerror(errno));
	json_decref(t->last);
	free(t);
	return ok && print_done(ctl);
}
