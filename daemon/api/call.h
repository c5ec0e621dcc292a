/* The method table, and one call of a method. Every transport is an adapter over this. */
#ifndef DAEMON_API_CALL_H
#define DAEMON_API_CALL_H

#include "daemon/api/access.h"
#include "daemon/scene/image/album.h"

enum wait { WAIT_NONE, WAIT_SHOWN, WAIT_SAVED };

struct params {
	const char *display, *name, *client;
	json_t *screen, *settings, *commands, *backup, *value;
	int persist; /* may be UNSET */
	int wait, format, source, scale;
	const char *port, *cursor;
	double at, until, timeout, seconds, ttl;
	bool repaint;
	bool frames, stack;
};

struct call {
	/* The transport fills these in, and keeps the call until it is answered or cancelled. */
	struct daemon *daemon;
	struct caller *caller;
	/* Called once, perhaps before call_start() returns. It gets `result`; NULL means `error`.
	 */
	void (*answer)(struct call *call, json_t *result);

	/* May be NULL. Its detour is over; it may yet be sent on another, and is not to be freed
	 * here. */
	void (*returned)(struct call *call);
	size_t size; /* of the message that it came in, or 0 */
	/* For call_now(). If it is NULL, pictures are decoded on the spot. */
	struct album *album;

	struct detour *detour; /* while it is set, the call has not had its effect */
	unsigned kind;	       /* by which it takes turns in the queue */
	bool again;	       /* see call_again() */
	int prepared;	       /* how far it got in its earlier runs */
	struct params params;
	struct target *target; /* of params.display, while the method runs */
	struct error error;

	/* A method that will answer later points this at its own pointer to the call. */
	struct call **deferred;

	/* While it waits. */
	json_t *result;
	char waits_on[LIMIT_CONFIG_NAME + 1];
	uint64_t serial, generation;
	int caught_up;		  /* how many of its members, in their order, have the frame */
	struct roster excused;	  /* those of them that need not */
	char var[LIMIT_NAME + 1]; /* while its screens have yet to take up the change */
	nsec deadline;
	struct event *timer;
	struct subscriber progress;
};

/* The part of a call that is done on a worker, or later. Embed it first in what it works on. */
struct detour {
	struct task task; /* set its `work`, for a worker */
	/* Then on the loop, unless the call has been cancelled. It stands in for the method. */
	json_t *(*finish)(struct detour *detour);
	void (*destroy)(struct detour *detour);
	struct call *call;
	struct chore chore;
	int trips; /* it is destroyed after the last; `finish` may send it on another */
};

enum { METHOD_TABLES = 5 };

struct method {
	const char *name;
	const char *verb, *path; /* NULL if it has no route; {x} in the path is the parameter x */
	const char *body;	 /* the parameter that the HTTP body becomes, or NULL */
	enum right right;
	const struct field *fields[METHOD_TABLES + 1];
	/* NULL, with call->error, on failure. */
	json_t *(*run)(struct call *call);
	const char *help;
};

extern const struct method methods[]; /* ends with a NULL name */

const struct method *method_find(const char *name, struct error *error);

/* `params` may be released when this returns. */
void call_start(struct call *call, const struct method *method, json_t *params);

/* For a call that does not wait, and whose result is not wanted. It takes `params`, even NULL. */
bool call_now(struct call *call, const char *name, json_t *params);

/* json_decref(), for some of the call's message. A worker does it if that is long. */
void call_discard(const struct call *call, json_t *json);

/* For a call that has not been answered. Harmless on one that has. */
void call_cancel(struct call *call);

/* {"code", "message", "path"}; NULL for want of memory. */
json_t *error_json(const struct error *error);

/* The same as text, for when nothing can be built. */
#define FIXED_ERROR(code, message) \
	"{\"code\":\"" code "\",\"message\":\"" message "\",\"path\":\"\"}"

/* For the methods: `result`, or NULL with the error set if there was no memory to make it. */
json_t *call_result(struct call *call, json_t *result);

/* A method that has changed nothing, and has raised `prepared`, returns this to be run afresh. */
json_t *call_again(struct call *call);

/* Also for a method that goes on after a detour, since a reload may have come between. */
bool call_has_right(struct call *call, enum right right, const char *method);

/* Whether the caller may use that variable. It fits a `struct gate`. */
bool call_admits_var(void *call, const char *name, struct error *error);

/* Answers the call with what its method has returned, unless there is more to wait for. */
void call_conclude(struct call *call, json_t *result);

/* detour.c. A method returns what the first three do. They take the detour, even if they fail. */
json_t *detour_start(struct call *call, struct detour *detour);
json_t *detour_queue(struct call *call, struct detour *detour);

/* For the next slice of a call, which goes before any others of its kind. */
json_t *detour_continue(struct call *call, struct detour *detour);
void detour_cancel(struct detour *detour);

/* wait.c. wait_prepare() comes before the write, so that a wait that cannot be had changes nothing.
 */
bool wait_prepare(struct call *call);
void wait_begin(struct call *call, json_t *result);

/* The methods. */
json_t *method_hello(struct call *call);
json_t *method_subscribe(struct call *call);
json_t *method_display_list(struct call *call);
json_t *method_display_get(struct call *call);
json_t *method_display_set(struct call *call);
json_t *method_display_frame(struct call *call);
json_t *method_display_identify(struct call *call);
json_t *method_display_preview(struct call *call);
json_t *method_screen_list(struct call *call);
json_t *method_screen_get(struct call *call);
json_t *method_screen_put(struct call *call);
json_t *method_screen_patch(struct call *call);
json_t *method_screen_delete(struct call *call);
json_t *method_notify(struct call *call);
json_t *method_command_list(struct call *call);
json_t *method_command_run(struct call *call);
json_t *method_port_trace(struct call *call);
json_t *method_backup_get(struct call *call);
json_t *method_backup_put(struct call *call);
json_t *method_describe(struct call *call);
json_t *method_metrics(struct call *call);
json_t *method_health(struct call *call);

extern const struct field settings_fields[], notification_fields[];

enum frame_format { FORMAT_TXT, FORMAT_PBM, FORMAT_PNG };
enum frame_source { SOURCE_COMPOSED, SOURCE_GLASS };

#endif
