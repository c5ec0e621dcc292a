/*
 * vfdd --scan: finds what is on a serial port. scan.c asks the module, scan_glass.c asks the person
 * who can see it, and scan_device.c has the real port, clock and terminal. Nothing else is running,
 * so it simply waits.
 */
#ifndef DAEMON_SERVICE_SCAN_H
#define DAEMON_SERVICE_SCAN_H

#include "daemon/port/links/link.h"
#include "proto/probe.h"

enum { SCAN_HEARD_MAX = 8, SCAN_LINE_MAX = 256, SCAN_CONFIG_MAX = 4096 };

enum scan_input { INPUT_LINE, INPUT_NOT_YET, INPUT_ENDED };

struct scan_hooks {
	nsec (*clock)(void);
	/* Waits until then, or until the link has input; true in the second case. */
	bool (*wait)(struct link *link, nsec until);
	void (*say)(const char *text);
	/* A line without its end. NULL if there is nobody to ask. */
	enum scan_input (*read_line)(char line[SCAN_LINE_MAX], nsec until);
};

struct scan {
	const struct scan_hooks *hooks;
	struct link *link;
	struct error *error;

	/* The rest starts zeroed. */
	bool failed; /* the error is set, and nothing more is sent */
	struct comms comms;
	uint8_t heard[SCAN_HEARD_MAX]; /* the latest bytes */
	bool heard_any;

	/* What has been found. */
	struct candidate found;
	const struct model *model; /* NULL while it could be more than one */
	uint32_t addresses;	   /* a bit for each of a chain's; 0 if they are not known */
	bool web, replies;
};

bool scan_run(struct scan *scan);

/* The configuration for what has been found. It lacks its model if that is not known. */
void scan_config(const struct scan *scan, const char *device, char text[SCAN_CONFIG_MAX]);

/* The whole command. */
bool scan_device(const char *device, struct error *error);

/* For the scan's own files. */
void scan_say(const struct scan *scan, const char *format, ...) PRINTF_LIKE(2, 3);
void scan_fail(struct scan *scan, const char *format, ...) PRINTF_LIKE(2, 3);
void scan_send(struct scan *scan, const struct comms *comms, const struct probe *probe);

/* Has the module name itself on the glass, and asks for what is still unknown. */
bool scan_read_module(struct scan *scan);

/* With no replies to go by. */
void scan_by_glass(struct scan *scan);

#endif
