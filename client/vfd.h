/*
 * libvfd: a client of vfdd's Unix socket.
 *
 * Parameters and results are JSON text, so any JSON library, or none, will do. The methods are in
 * docs/api.md. The library prints nothing and raises no signal. A connection belongs to one thread
 * at a time.
 *
 * Functions that return an int return 0 or more on success, and otherwise a negative errno:
 * -EREMOTEIO means that the daemon refused, and vfd_error_code() and its kin say why.
 */
#ifndef VFD_H
#define VFD_H

#ifdef __cplusplus
extern "C" {
#endif

#define VFD_API __attribute__((visibility("default")))

struct vfd;

/*
 * With a NULL path: $VFD_SOCKET if that is set, or else the system's daemon, or else the user's own
 * or the demo. Returns NULL, with errno, on failure.
 */
VFD_API struct vfd *vfd_open(const char *path);

/* The same with vfd_set_timeout() from the start, so that it applies to connecting too. */
VFD_API struct vfd *vfd_open_timeout(const char *path, int timeout_ms);

/* The connection's screens go with it, unless it has said hello. Takes NULL. */
VFD_API void vfd_close(struct vfd *vfd);

/* About the last failure. The strings are the connection's, and last until its next call. */
VFD_API const char *vfd_error_message(const struct vfd *vfd);
VFD_API const char *vfd_error_code(const struct vfd *vfd); /* such as "unknown_field", or "" */
VFD_API const char *vfd_error_path(const struct vfd *vfd); /* a JSON pointer, or "" */

/* Blocking calls. Events that arrive meanwhile are kept for vfd_next(). */

/*
 * Each blocking call from now on gives up after this long, with -ETIMEDOUT. The daemon may still
 * carry it out. The connection stays usable, and a late reply is dropped. A negative timeout, which
 * is the default, waits for ever.
 */
VFD_API void vfd_set_timeout(struct vfd *vfd, int timeout_ms);

/* `params` is a JSON object or NULL. If `result` is not NULL, it gets JSON for you to free(). */
VFD_API int vfd_call(struct vfd *vfd, const char *method, const char *params, char **result);

/* Becomes the lasting client USER:name, whose screens stay after vfd_close(). */
VFD_API int vfd_hello(struct vfd *vfd, const char *name);

/* `text` is plain UTF-8; `screen` and `patch` are JSON. */
VFD_API int vfd_text(struct vfd *vfd, const char *display, const char *name, const char *text);
VFD_API int vfd_put(struct vfd *vfd, const char *display, const char *name, const char *screen);
VFD_API int vfd_patch(struct vfd *vfd, const char *display, const char *name, const char *patch);
VFD_API int vfd_delete(struct vfd *vfd, const char *display, const char *name);

/* Variables. `value` is any JSON, and `text` is plain UTF-8. */
VFD_API int vfd_var_put(struct vfd *vfd, const char *name, const char *value);
VFD_API int vfd_var_text(struct vfd *vfd, const char *name, const char *text);
VFD_API int vfd_var_delete(struct vfd *vfd, const char *name);

/* If `value` is not NULL, it gets the value's JSON, after any addition, for you to free(). */
VFD_API int vfd_var_get(struct vfd *vfd, const char *name, char **value);
VFD_API int vfd_var_add(struct vfd *vfd, const char *name, long long step, char **value);

/*
 * For an event loop: poll vfd_fd() for vfd_poll_events(). When it is ready, and after any blocking
 * call, call vfd_next() with a timeout of 0 until that returns 0.
 */

VFD_API int vfd_fd(const struct vfd *vfd);
VFD_API short vfd_poll_events(const struct vfd *vfd); /* POLLIN, with POLLOUT while output waits */

/* Never blocks. Returns the id that the reply will carry; -ENOBUFS if too much output waits. */
VFD_API int vfd_send(struct vfd *vfd, const char *method, const char *params);

enum vfd_kind { VFD_RESULT = 1, VFD_ERROR, VFD_EVENT };

struct vfd_message {
	enum vfd_kind kind;
	int id; /* 0 for an event */
	const char
		*json; /* the result, error or event; it lasts until the connection's next call */
};

/* 1 with a message, or 0 if none came in time. A negative timeout waits for ever. */
VFD_API int vfd_next(struct vfd *vfd, struct vfd_message *message, int timeout_ms);

#ifdef __cplusplus
}
#endif

#endif
