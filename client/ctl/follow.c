/* --follow: the verb is run again for each line of standard input, whatever befalls the daemon. */
#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/decode.h"
#include "base/log.h"
#include "client/ctl/ctl.h"
#include "client/ctl/remote_deadline.h"
#include "client/vfd.h"

#define RETRY (250 * MSEC)

enum { LINE_BYTES = 1 << 20 };

struct input {
	char *data;
	size_t start, end;
	bool begun, ended;
	bool after_return; /* a line feed now would belong to the last line's end */
	bool skipping;	   /* the rest of a line that is too long */
	unsigned long number;
};

struct follower {
	struct ctl *ctl;
	const struct verb *verb;
	int count;
	char **args; /* the second is the line */
	struct input input;
	char *owed, *sent; /* the line that the daemon has yet to get, and the last that it took */
	unsigned long owed_number, faults;
	nsec retry_at, give_up_at; /* the first is 0 while the daemon answers */
};

static void report(struct follower *f, unsigned long number)
{
	error_prefix(&f->ctl->error, "line %lu", number);
	print_error(f->ctl);
	f->faults++;
}

static bool fill(struct input *in, struct error *error)
{
	memmove(in->data, in->data + in->start, in->end - in->start);
	in->end -= in->start;
	in->start = 0;
	ssize_t got = read(STDIN_FILENO, in->data + in->end, LINE_BYTES - in->end);
	if (got < 0)
		return errno == EINTR || errno == EAGAIN ||
		       failure(error, ERR_SYSTEM, "standard input: %s", strerror(errno));
	in->end += (size_t)got;
	in->ended = got == 0;
	if (!in->begun && in->end >= 2 &&
	    (memcmp(in->data, "\xFF\xFE", 2) == 0 || memcmp(in->data, "\xFE\xFF", 2) == 0))
		return failure(error, ERR_BAD_ENCODING,
			       "standard input is UTF-16; --follow needs UTF-8");
	in->begun = true;
	return true;
}

static bool is_full(const struct input *in)
{
	return in->end - in->start == LINE_BYTES;
}

/* A return alone ends a line too, as a progress meter writes them. NULL if none is complete. */
static const char *cut_line(struct input *in, size_t *size)
{
	if (in->after_return && in->start < in->end) {
		in->start += in->data[in->start] == '\n';
		in->after_return = false;
	}
	const char *line = in->data + in->start;
	size_t left = in->end - in->start;

	for (*size = 0; *size < left && line[*size] != '\n' && line[*size] != '\r';)
		(*size)++;
	if (*size == left && !is_full(in) && !(in->ended && left > 0))
		return NULL;
	in->after_return = *size < left && line[*size] == '\r';
	in->start += *size + (*size < left);
	return line;
}

/* False if there is none to take. */
static bool take_line(struct follower *f)
{
	struct input *in = &f->input;
	bool skipped = in->skipping;
	size_t size;
	const char *bytes = cut_line(in, &size);

	if (!bytes)
		return false;
	in->skipping = size == LINE_BYTES;
	if (skipped)
		return true;
	in->number++;
	char *line = in->skipping ? NULL : decode_text(bytes, size, &f->ctl->error);
	if (in->skipping)
		error_set(&f->ctl->error, ERR_TOO_LARGE, "the limit is %d bytes", LINE_BYTES - 1);
	else if (!line && f->ctl->error.code == ERR_BAD_ENCODING)
		error_set(&f->ctl->error, ERR_BAD_ENCODING, "it is not text in UTF-8");
	if (!line) {
		report(f, in->number);
	} else if (!line[strspn(line, " \t")] && !(f->verb->follows & FOLLOW_BLANKS)) {
		free(line);
	} else {
		free(f->owed);
		f->owed = line;
		f->owed_number = in->number;
	}
	return true;
}

static void hang_up(struct ctl *ctl)
{
	vfd_close(ctl->vfd);
	ctl->vfd = NULL;
}

static void send_owed(struct follower *f)
{
	struct ctl *ctl = f->ctl;

	f->args[1] = f->owed;
	ctl->lost = ctl->fleeting = false;
	ctl->code[0] = '\0';
	bool ok = f->verb->run(ctl, f->count, f->args);
	if (!ok && (ctl->lost || strcmp(ctl->code, error_name(ERR_TOO_MANY)) == 0)) {
		if (f->retry_at == 0)
			log_line("%s (trying again)", ctl->error.message);
		if (ctl->lost)
			hang_up(ctl);
		f->retry_at = clock_mono() + RETRY;
		return;
	}
	if (f->retry_at != 0 && ok)
		log_line("vfdd has caught up");
	f->retry_at = 0;
	f->give_up_at = NEVER;
	if (ok) {
		free(f->sent);
		f->sent = (f->verb->follows & FOLLOW_REPLACES) && !ctl->fleeting ? f->owed : NULL;
	} else {
		report(f, f->owed_number);
	}
	if (f->owed != f->sent)
		free(f->owed);
	f->owed = NULL;
}

/* The daemon sends nothing unasked, so a socket that can be read has been closed. */
static bool await(struct follower *f)
{
	struct input *in = &f->input;
	struct pollfd fds[] = {{in->ended || is_full(in) ? -1 : STDIN_FILENO, POLLIN},
			       {f->ctl->vfd && !f->owed ? vfd_fd(f->ctl->vfd) : -1, POLLIN}};
	int timeout = f->owed ? (int)(later(0, f->retry_at - clock_mono()) / MSEC) + 1 : -1;

	if (poll(fds, 2, timeout) < 0)
		return errno == EINTR || failure(&f->ctl->error, ERR_SYSTEM, "%s", strerror(errno));
	if (fds[1].revents) {
		/* It may come back without what it had not yet saved. */
		hang_up(f->ctl);
		f->owed = f->sent;
		f->sent = NULL;
	}
	return !fds[0].revents || fill(in, &f->ctl->error);
}

static bool run(struct follower *f)
{
	for (;;) {
		nsec now = clock_mono();

		if (f->owed && now >= f->retry_at) {
			send_owed(f);
			continue;
		}
		if ((!f->owed || f->verb->follows & FOLLOW_REPLACES) && take_line(f))
			continue;
		if (f->input.ended && !f->owed)
			return f->faults == 0 || failure(&f->ctl->error, ERR_BAD_VALUE,
							 "%lu of %lu lines had no effect",
							 f->faults, f->input.number);
		if (f->input.ended)
			f->give_up_at =
				earlier(f->give_up_at, now + remote_patience(f->ctl, "") * MSEC);
		if (now >= f->give_up_at)
			return failure(&f->ctl->error, ERR_TIMEOUT,
				       "the input has ended, and vfdd has not taken line %lu",
				       f->owed_number);
		if (!await(f))
			return false;
	}
}

bool follow(struct ctl *ctl, const struct verb *verb, int count, char **args)
{
	int skipped = count > 1 && strcmp(args[1], "-") == 0 ? 2 : 1;
	json_t *fields = json_object();

	/* A mistake in these would spoil every line. */
	bool ok = words_to_fields(ctl, fields, count - skipped, args + skipped);
	json_decref(fields);
	if (!ok)
		return false;
	struct follower f = {ctl,
			     verb,
			     count - skipped + 2,
			     calloc((size_t)count + 1, sizeof(char *)),
			     {malloc(LINE_BYTES)},
			     .give_up_at = NEVER};
	if (f.args && f.input.data) {
		f.args[0] = args[0];
		memcpy(f.args + 2, args + skipped, (size_t)(count - skipped) * sizeof(char *));
		ok = run(&f);
	} else {
		ok = failure_memory(&ctl->error);
	}
	free(f.args);
	free(f.input.data);
	free(f.owed);
	free(f.sent);
	return ok;
}
