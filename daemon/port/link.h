/* A way to a module. No operation blocks, and none paces: that is the line's job. */
#ifndef DAEMON_PORT_LINK_H
#define DAEMON_PORT_LINK_H

#include <sys/types.h>

#include "base/error.h"
#include "proto/plan.h"

enum { LINK_WRITE_MAX = 256 };

/* What a port's configuration says about its link. */
struct link_settings {
	const char *device;
	struct wire wire;
	const struct model *model;
	int addresses[MODEL_ADDRESS_MAX];
	int address_count;
};

struct link {
	const struct link_ops *ops;
	int fd;	     /* readable when there is input or a failure; -1 if there is none to watch */
	nsec jitter; /* see struct pacer */
	struct emu *emu; /* the far end, if that is ours */
};

/* Those that return a count return -1, with errno, when the link has failed. */
struct link_ops {
	ssize_t (*write)(struct link *link, const struct step *steps, size_t count, nsec now);
	ssize_t (*read)(struct link *link, uint8_t *bytes, size_t size, nsec now);
	void (*close)(struct link *link);

	/* The rest may be NULL. */

	/* 1 if the module's handshake line lets us send, or else 0. */
	int (*clear_to_send)(struct link *link, nsec now);
	/* Bytes written and not yet sent. */
	ssize_t (*queued)(struct link *link);
};

struct link *link_open(const struct link_settings *settings, nsec now, struct error *error);

/* For link_open(). */
struct link *link_open_serial(const char *path, const struct wire *wire, struct error *error);
struct link *link_open_pty(const char *path, const struct wire *wire, struct error *error);
struct link *link_open_sim(const struct link_settings *settings, nsec now, struct error *error);

/* For the links on a terminal device, which is read and written as a plain file. */
bool link_lock(int fd, const char *path, struct error *error);
ssize_t link_write_fd(struct link *link, const struct step *steps, size_t count, nsec now);
ssize_t link_read_fd(struct link *link, uint8_t *bytes, size_t size, nsec now);

#endif
