#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "client/ctl/ctl.h"
#include "client/ctl/remote_deadline.h"
#include "client/vfd.h"

/* The grace lets the daemon say why a wait has failed. Commands take as long as the wire does. */
enum { USUAL_SECONDS = 10, COMMAND_SECONDS = 300, GRACE_MS = 2000 };

int remote_patience(const struct ctl *ctl, const char *method)
{
	int usual = strcmp(method, "command.run") == 0 ? COMMAND_SECONDS : USUAL_SECONDS;
	double patience = 1000 * (ctl->timeout > 0 ? ctl->timeout : usual) + GRACE_MS;

	return patience < INT_MAX ? (int)patience : INT_MAX;
}

bool remote_timed_out(struct ctl *ctl, int patience)
{
	ctl->lost = true;
	return failure(&ctl->error, ERR_TIMEOUT,
		       "vfdd has not answered in %g s; it may be hung, or need a longer --timeout",
		       patience / 1000.0);
}

static bool refused(struct ctl *ctl, const char *code, const char *message, const char *path)
{
	error_set(&ctl->error, ERR_SYSTEM, "%s", message);
	str_format(ctl->error.path, sizeof(ctl->error.path), "%s", path);
	str_format(ctl->code, sizeof(ctl->code), "%s", code);
	return false;
}

bool remote_refused(struct ctl *ctl, const json_t *error)
{
	return refused(ctl, text_of(error, "code"), text_of(error, "message"),
		       text_of(error, "path"));
}

static bool checked(struct ctl *ctl, int status)
{
	ctl->lost = status == -ECONNRESET || status == -EPIPE || status == -ENOTCONN;
	return status >= 0 || refused(ctl, vfd_error_code(ctl->vfd), vfd_error_message(ctl->vfd),
				      vfd_error_path(ctl->vfd));
}

static bool answered(struct ctl *ctl, int status, int patience)
{
	return status == -ETIMEDOUT ? remote_timed_out(ctl, patience) : checked(ctl, status);
}

static bool connect_once(struct ctl *ctl)
{
	if (ctl->vfd)
		return true;
	int patience = remote_patience(ctl, "hello");
	ctl->vfd = vfd_open_timeout(ctl->socket, patience);
	if (ctl->vfd)
		return answered(ctl, vfd_hello(ctl->vfd, ctl->identity), patience);
	if (errno == ETIMEDOUT)
		return remote_timed_out(ctl, patience);
	ctl->lost = true;
	const char *path = ctl->socket ? ctl->socket : getenv("VFD_SOCKET");
	return failure(&ctl->error, ERR_SYSTEM, "cannot reach vfdd%s%s: %s; %s", path ? " at " : "",
		       path ? path : "", strerror(errno),
		       errno == EACCES ? "join the group that owns its socket" : "is it running?");
}

static json_t *socket_call(struct ctl *ctl, const char *method, const json_t *params)
{
	char *text = json_dumps(params, JSON_COMPACT), *answer = NULL;
	json_t *result = NULL;
	int patience = remote_patience(ctl, method);
	bool ready = text ? connect_once(ctl) : failure_memory(&ctl->error);

	if (ready)
		vfd_set_timeout(ctl->vfd, patience);
	if (ready && answered(ctl, vfd_call(ctl->vfd, method, text, &answer), patience))
		result = json_parse(answer, strlen(answer), 2 * CTL_JSON_DEPTH, &ctl->error);
	free(text);
	free(answer);
	return result;
}

json_t *remote_call(struct ctl *ctl, const char *method, json_t *params)
{
	json_t *result = NULL;

	if (!params)
		error_set(&ctl->error, ERR_BAD_ENCODING, "an argument is not UTF-8");
	else
		result = ctl->url ? remote_http_call(ctl, method, params)
				  : socket_call(ctl, method, params);
	json_decref(params);
	return result;
}

bool remote_listen(struct ctl *ctl, const char *display, bool frames, event_fn *handle,
		   void *context)
{
	struct vfd_message message;

	if (ctl->url)
		return remote_http_listen(ctl, display, frames, handle, context);
	json_t *result = remote_call(ctl, "subscribe",
				     json_pack("{ss* sb}", "display", display, "frames", frames));
	bool ok = result != NULL;
	json_decref(result);
	while (ok && checked(ctl, vfd_next(ctl->vfd, &message, -1))) {
		json_t *event =
			json_parse(message.json, strlen(message.json), CTL_JSON_DEPTH, &ctl->error);

		ok = event && handle(ctl, event, context);
		json_decref(event);
	}
	return false;
}
