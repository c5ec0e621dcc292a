/* A way to a module. No operation blocks, and the line does the pacing unless `paces` is set. */
#ifndef DAEMON_PORT_LINKS_LINK_H
#define DAEMON_PORT_LINKS_LINK_H

#include <sys/types.h>

#include "base/error.h"
#include "proto/plan.h"

enum { LINK_WRITE_MAX = 256, LINK_PATH_MAX = 256, NO_PIN = -1 };

enum link_kind { LINK_TTY, LINK_SIM, LINK_TCP, LINK_SPI, LINK_I2C, LINK_GPIO };

/* Lines of one GPIO chip, or NO_PIN. */
struct pins {
	int busy, reset;
	int rs, strobe, read; /* RS, then E and R/W; or, on an i80 bus, /WR and /RD */
	int data[8];	      /* from D0, or from D4 on a 4-bit bus */
};

/* What a port's configuration says about its link. */
struct link_settings {
	enum link_kind kind;
	char path[LINK_PATH_MAX], chip[LINK_PATH_MAX]; /* for LINK_TCP, the host and the port */
	struct comms comms;
	nsec jitter; /* negative to leave it to the link */
	bool falling_edge, lsb_first, i80;
	struct pins pins;
};

/* What is at the far end, for LINK_SIM to emulate. */
struct link_modules {
	int count;
	const struct model *models[MODEL_ADDRESS_MAX];
	int addresses[MODEL_ADDRESS_MAX];
};

struct link {
	const struct link_ops *ops;
	int fd;	     /* readable when there is input or a failure; -1 if there is none to watch */
	nsec jitter; /* see struct pacer */
	bool paces;  /* it waits out each step's busy time itself */
	struct emu *emu; /* the far end, if that is ours */
};

/* Those that return a number return -1, with errno, when the link has failed. */
struct link_ops {
	ssize_t (*write)(struct link *link, const struct step *steps, size_t count, nsec now);
	ssize_t (*read)(struct link *link, uint8_t *bytes, size_t size, nsec now);
	void (*close)(struct link *link);

	/* The rest may be NULL. */

	/* 1 if the module's handshake line lets us send, or else 0. */
	int (*clear_to_send)(struct link *link, nsec now);
	/* How long what has been written and not yet sent will take. */
	nsec (*backlog)(struct link *link);
	/* With no descriptor: when there may be something to read. */
	nsec (*next_input)(struct link *link);
	/* Changes the speed, parity and flow control at once. It sets errno if it fails. */
	bool (*set_comms)(struct link *link, const struct comms *comms);
};

/* It blocks for LINK_TCP, and may then be called on a worker. */
struct link *link_open(const struct link_settings *settings, const struct link_modules *modules,
		       nsec now, struct error *error);

bool link_settings_equal(const struct link_settings *a, const struct link_settings *b);

/* For link_open(). */
struct link *link_open_serial(const char *path, const struct comms *comms, struct error *error);
struct link *link_open_pty(const char *path, const struct comms *comms, struct error *error);
struct link *link_open_tcp(const char *host, const char *port, struct error *error);
struct link *link_open_sim(const struct comms *comms, const struct link_modules *modules, nsec now,
			   struct error *error);
struct link *link_open_bus(const struct link_settings *settings, struct error *error);

/* For the links whose descriptor is read and written as a plain file. */
bool link_lock(int fd, const char *path, struct error *error);
ssize_t link_write_fd(struct link *link, const struct step *steps, size_t count, nsec now);
ssize_t link_read_fd(struct link *link, uint8_t *bytes, size_t size, nsec now);
void link_close_fd(struct link *link);

#endif
