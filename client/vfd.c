#include "client/vfd.h"

#include <errno.h>
#include <jansson.h>
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <time.h>

#include "base/paths.h"

enum { BUFFER_MAX = 48 << 20, READ_CHUNK = 16 << 10, KEPT_MAX = 4096 };

struct buffer {
	char *data;
	size_t start, end, room;
};

struct vfd {
	int fd, last_id, timeout_ms;
	json_t *given_up; /* by id: calls whose replies are no longer wanted */
	struct buffer input, output;
	json_t *kept;	 /* messages that came during a blocking call */
	json_t *refusal; /* the daemon's last error object */
	char *lent;	 /* the JSON of the last message */
	char trouble[256];
};

static int trouble(struct vfd *vfd, int number, const char *cause)
{
	json_decref(vfd->refusal);
	vfd->refusal = NULL;
	if (snprintf(vfd->trouble, sizeof(vfd->trouble), "%s", cause ? cause : strerror(number)) <
	    0)
		vfd->trouble[0] = '\0';
	return -number;
}

static const char *refusal_field(const struct vfd *vfd, const char *key, const char *otherwise)
{
	const char *value = json_string_value(json_object_get(vfd->refusal, key));

	return value ? value : otherwise;
}

const char *vfd_error_message(const struct vfd *vfd)
{
	return refusal_field(vfd, "message", vfd->trouble);
}

const char *vfd_error_code(const struct vfd *vfd)
{
	return refusal_field(vfd, "code", "");
}

const char *vfd_error_path(const struct vfd *vfd)
{
	return refusal_field(vfd, "path", "");
}

/* Connecting. */

static int connect_to(const char *directory, const char *name, int timeout_ms)
{
	/* connect() blocks when a hung daemon's queue is full. A zero would mean no limit. */
	struct timeval limit = {timeout_ms / 1000, timeout_ms % 1000 * 1000L + 1};
	struct sockaddr_un address = {.sun_family = AF_UNIX};
	int length = snprintf(address.sun_path, sizeof(address.sun_path), "%s%s", directory, name);

	if (length < 0 || (size_t)length >= sizeof(address.sun_path))
		return -ENAMETOOLONG;
	int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
	if (fd >= 0 &&
	    (timeout_ms < 0 ||
	     setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &limit, sizeof(limit)) == 0) &&
	    connect(fd, (struct sockaddr *)&address, sizeof(address)) == 0)
		return fd;
	int cause = errno == EAGAIN ? ETIMEDOUT : errno;
	if (fd >= 0)
		close(fd);
	return -cause;
}

static int connect_by_default(int timeout_ms)
{
	const char *named = getenv("VFD_SOCKET"), *runtimes[] = {getenv("XDG_RUNTIME_DIR"), NULL};
	char directory[PATH_MAX];

	if (named && *named)
		return connect_to("", named, timeout_ms);
	int fd = connect_to("", SYSTEM_SOCKET, timeout_ms);
	for (size_t i = 0; fd < 0 && fd != -ETIMEDOUT && i < 2; i++) {
		if (paths_user_directory(runtimes[i], directory, sizeof(directory)) &&
		    paths_is_private(directory)) {
			int own = connect_to(directory, "/" SOCKET_NAME, timeout_ms);
			fd = own >= 0 ? own : fd;
		}
	}
	return fd;
}

struct vfd *vfd_open(const char *path)
{
	return vfd_open_timeout(path, -1);
}

struct vfd *vfd_open_timeout(const char *path, int timeout_ms)
{
	int fd = path ? connect_to("", path, timeout_ms) : connect_by_default(timeout_ms);

	if (fd < 0) {
		errno = -fd;
		return NULL;
	}
	struct vfd *vfd = calloc(1, sizeof(*vfd));
	if (!vfd || !(vfd->kept = json_array()) || !(vfd->given_up = json_object())) {
		json_decref(vfd ? vfd->kept : NULL);
		free(vfd);
		close(fd);
		errno = ENOMEM;
		return NULL;
	}
	vfd->fd = fd;
	vfd->timeout_ms = timeout_ms;
	return vfd;
}

void vfd_set_timeout(struct vfd *vfd, int timeout_ms)
{
	vfd->timeout_ms = timeout_ms;
}

void vfd_close(struct vfd *vfd)
{
	if (!vfd)
		return;
	close(vfd->fd);
	free(vfd->input.data);
	free(vfd->output.data);
	free(vfd->lent);
	json_decref(vfd->kept);
	json_decref(vfd->given_up);
	json_decref(vfd->refusal);
	free(vfd);
}

int vfd_fd(const struct vfd *vfd)
{
	return vfd->fd;
}

short vfd_poll_events(const struct vfd *vfd)
{
	return vfd->output.start < vfd->output.end ? POLLIN | POLLOUT : POLLIN;
}

/* Moving bytes. */

static int make_room(struct buffer *b, size_t more)
{
	size_t used = b->end - b->start;

	if (b->room - b->end >= more)
		return 0;
	if (used + more > BUFFER_MAX)
		return ENOBUFS;
	if (used > 0)
		memmove(b->data, b->data + b->start, used);
	b->start = 0;
	b->end = used;
	if (b->room < 2 * used + more) {
		char *data = realloc(b->data, 2 * used + more);

		if (!data)
			return ENOMEM;
		b->data = data;
		b->room = 2 * used + more;
	}
	return 0;
}

static int flush(struct vfd *vfd)
{
	for (struct buffer *b = &vfd->output; b->start < b->end;) {
		ssize_t sent = send(vfd->fd, b->data + b->start, b->end - b->start,
				    MSG_NOSIGNAL | MSG_DONTWAIT);

		if (sent >= 0)
			b->start += (size_t)sent;
		else if (errno == EPIPE) /* the reading side finds out, after whatever the daemon
					    said last */
			b->start = b->end;
		else if (errno != EINTR)
			return errno == EAGAIN ? 0 : trouble(vfd, errno, NULL);
	}
	return 0;
}

static int fill(struct vfd *vfd)
{
	struct buffer *b = &vfd->input;
	int status = make_room(b, READ_CHUNK);

	if (status != 0)
		return trouble(vfd, status, NULL);
	ssize_t got = recv(vfd->fd, b->data + b->end, b->room - b->end, MSG_DONTWAIT);
	if (got == 0)
		return trouble(vfd, ECONNRESET, "the daemon has closed the connection");
	if (got < 0)
		return errno == EAGAIN || errno == EINTR ? 0 : trouble(vfd, errno, NULL);
	b->end += (size_t)got;
	return 0;
}

static int take_line(struct vfd *vfd, json_t **message)
{
	struct buffer *b = &vfd->input;
	const char *line = b->end > b->start ? b->data + b->start : NULL;
	const char *end = line ? memchr(line, '\n', b->end - b->start) : NULL;

	if (!end)
		return 0;
	b->start += (size_t)(end - line) + 1;
	*message = json_loadb(line, (size_t)(end - line), 0, NULL);
	return *message ? 1 : trouble(vfd, EPROTO, "the daemon sent a line that is not JSON");
}

/* The same, but it passes over the replies that have come too late. */
static int take_wanted(struct vfd *vfd, json_t **message)
{
	int status;

	while ((status = take_line(vfd, message)) > 0) {
		json_int_t id = json_integer_value(json_object_get(*message, "id"));

		if (json_object_deln(vfd->given_up, (const char *)&id, sizeof(id)) != 0)
			break;
		json_decref(*message);
	}
	return status;
}

static long long now_ms(void)
{
	struct timespec now;

	return clock_gettime(CLOCK_MONOTONIC, &now) == 0
		       ? now.tv_sec * 1000LL + now.tv_nsec / 1000000
		       : 0;
}

static int receive(struct vfd *vfd, json_t **message, int timeout_ms)
{
	long long deadline = now_ms() + timeout_ms;
	int status;

	while ((status = take_wanted(vfd, message)) == 0 && (status = flush(vfd)) == 0) {
		struct pollfd wanted = {.fd = vfd->fd, .events = vfd_poll_events(vfd)};
		long long left = deadline - now_ms();
		int ready = poll(&wanted, 1, timeout_ms < 0 ? -1 : left > 0 ? (int)left : 0);

		if (ready == 0)
			return 0;
		if (ready < 0 && errno != EINTR)
			return trouble(vfd, errno, NULL);
		if ((status = fill(vfd)) != 0)
			break;
	}
	return status;
}

/* Calls. */

/* It takes the parameters; NULL means that they could not be made. */
static int send_json(struct vfd *vfd, const char *method, json_t *params)
{
	int id = vfd->last_id = vfd->last_id % INT_MAX + 1;
	json_t *request = json_pack("{ss si ss so}", "jsonrpc", "2.0", "id", id, "method", method,
				    "params", params);
	char *text = request ? json_dumps(request, JSON_COMPACT) : NULL;
	size_t length = text ? strlen(text) : 0;
	int status = text ? make_room(&vfd->output, length + 1) : request ? ENOMEM : EINVAL;

	if (status == 0) {
		text[length] = '\n';
		memcpy(vfd->output.data + vfd->output.end, text, length + 1);
		vfd->output.end += length + 1;
	}
	free(text);
	json_decref(request);
	if (status != 0)
		return trouble(vfd, status,
			       status == EINVAL ? "a string is NULL or not UTF-8" : NULL);
	status = flush(vfd);
	return status < 0 ? status : id;
}

static int parse(struct vfd *vfd, const char *text, json_t **json)
{
	json_error_t why;

	*json = json_loads(text ? text : "{}", JSON_REJECT_DUPLICATES, &why);
	return *json ? 0 : trouble(vfd, EINVAL, why.text);
}

int vfd_send(struct vfd *vfd, const char *method, const char *params)
{
	json_t *json;
	int status = parse(vfd, params, &json);

	return status < 0 ? status : send_json(vfd, method, json);
}

static json_t *error_of(const json_t *message)
{
	return json_object_get(json_object_get(message, "error"), "data");
}

static char *dump(const json_t *json)
{
	return json_dumps(json, JSON_COMPACT | JSON_ENCODE_ANY | JSON_REAL_PRECISION(15));
}

static int conclude(struct vfd *vfd, json_t *reply, char **result)
{
	int status = 0;

	if (error_of(reply)) {
		status = trouble(vfd, EREMOTEIO, NULL);
		vfd->refusal = json_incref(error_of(reply));
	} else if (result && !(*result = dump(json_object_get(reply, "result")))) {
		status = trouble(vfd, ENOMEM, NULL);
	}
	json_decref(reply);
	return status;
}

static int give_up(struct vfd *vfd, json_int_t id)
{
	return json_object_setn_nocheck(vfd->given_up, (const char *)&id, sizeof(id),
					json_true()) == 0
		       ? trouble(vfd, ETIMEDOUT, "the daemon has not answered in time")
		       : trouble(vfd, ENOMEM, NULL);
}

static int await(struct vfd *vfd, int id, char **result)
{
	long long deadline = now_ms() + vfd->timeout_ms;
	json_t *message = NULL;

	if (result)
		*result = NULL;
	while (id > 0) {
		long long left = deadline - now_ms();
		int status = receive(vfd, &message,
				     vfd->timeout_ms < 0 ? -1
				     : left > 0		 ? (int)left
							 : 0);

		if (status <= 0)
			return status < 0 ? status : give_up(vfd, id);
		const json_t *its_id = json_object_get(message, "id");
		/* A null id answers a line that the daemon could not read as far as the id. */
		if (json_integer_value(its_id) == id || json_is_null(its_id))
			return conclude(vfd, message, result);
		if (json_array_append_new(vfd->kept, message) != 0)
			return trouble(vfd, ENOMEM, NULL);
		if (json_array_size(vfd->kept) > KEPT_MAX)
			return trouble(vfd, ENOBUFS, "too many messages wait for vfd_next()");
	}
	return id;
}

int vfd_call(struct vfd *vfd, const char *method, const char *params, char **result)
{
	return await(vfd, vfd_send(vfd, method, params), result);
}

int vfd_next(struct vfd *vfd, struct vfd_message *out, int timeout_ms)
{
	json_t *message = json_incref(json_array_get(vfd->kept, 0));
	int status =
		message ? 1 + json_array_remove(vfd->kept, 0) : receive(vfd, &message, timeout_ms);

	if (status <= 0)
		return status;
	const json_t *result = json_object_get(message, "result"), *error = error_of(message);
	free(vfd->lent);
	vfd->lent = dump(result ? result : error ? error : json_object_get(message, "params"));
	*out = (struct vfd_message){result  ? VFD_RESULT
				    : error ? VFD_ERROR
					    : VFD_EVENT,
				    (int)json_integer_value(json_object_get(message, "id")),
				    vfd->lent};
	json_decref(message);
	return vfd->lent ? 1 : trouble(vfd, ENOMEM, NULL);
}

int vfd_hello(struct vfd *vfd, const char *name)
{
	return await(vfd, send_json(vfd, "hello", json_pack("{ss}", "client", name)), NULL);
}

static int write_screen(struct vfd *vfd, const char *method, const char *display, const char *name,
			json_t *screen)
{
	json_t *params =
		json_pack("{ss ss so}", "display", display, "name", name, "screen", screen);

	return await(vfd, send_json(vfd, method, params), NULL);
}

int vfd_text(struct vfd *vfd, const char *display, const char *name, const char *text)
{
	return write_screen(vfd, "screen.put", display, name, json_pack("{ss}", "text", text));
}

int vfd_put(struct vfd *vfd, const char *display, const char *name, const char *screen)
{
	json_t *json;
	int status = parse(vfd, screen, &json);

	return status < 0 ? status : write_screen(vfd, "screen.put", display, name, json);
}

int vfd_patch(struct vfd *vfd, const char *display, const char *name, const char *patch)
{
	json_t *json;
	int status = parse(vfd, patch, &json);

	return status < 0 ? status : write_screen(vfd, "screen.patch", display, name, json);
}

int vfd_delete(struct vfd *vfd, const char *display, const char *name)
{
	return await(vfd,
		     send_json(vfd, "screen.delete",
			       json_pack("{ss ss}", "display", display, "name", name)),
		     NULL);
}

/* It takes the value. */
static int put_var(struct vfd *vfd, const char *name, json_t *value)
{
	return await(vfd,
		     send_json(vfd, "var.put", json_pack("{ss so}", "name", name, "value", value)),
		     NULL);
}

int vfd_var_put(struct vfd *vfd, const char *name, const char *value)
{
	json_error_t why;
	json_t *json = json_loads(value, JSON_DECODE_ANY | JSON_REJECT_DUPLICATES, &why);

	return json ? put_var(vfd, name, json) : trouble(vfd, EINVAL, why.text);
}

int vfd_var_text(struct vfd *vfd, const char *name, const char *text)
{
	return put_var(vfd, name, json_string(text));
}

int vfd_var_delete(struct vfd *vfd, const char *name)
{
	return await(vfd, send_json(vfd, "var.delete", json_pack("{ss}", "name", name)), NULL);
}

static int await_value(struct vfd *vfd, int id, char **value)
{
	int status = await(vfd, id, value);

	if (status < 0 || !value)
		return status;
	json_t *var = json_loads(*value, 0, NULL);
	free(*value);
	*value = dump(json_object_get(var, "value"));
	json_decref(var);
	return *value ? 0 : trouble(vfd, ENOMEM, NULL);
}

int vfd_var_get(struct vfd *vfd, const char *name, char **value)
{
	return await_value(vfd, send_json(vfd, "var.get", json_pack("{ss}", "name", name)), value);
}

int vfd_var_add(struct vfd *vfd, const char *name, long long step, char **value)
{
	json_t *params = json_pack("{ss sI}", "name", name, "value", (json_int_t)step);

	return await_value(vfd, send_json(vfd, "var.add", params), value);
}
