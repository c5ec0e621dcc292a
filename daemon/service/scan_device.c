/* The scan on a real port, clock and terminal. */
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/terminal.h"
#include "daemon/config/config.h"
#include "daemon/service/scan.h"

/* An error counts too, since the read will then report it. */
static bool await_input(int fd, nsec until)
{
	nsec left = later(0, until - clock_mono());
	struct timespec time = {(time_t)(left / SEC), (long)(left % SEC)};

	return ppoll(&(struct pollfd){fd, POLLIN}, 1, until == NEVER ? NULL : &time, NULL) > 0;
}

static bool await_link(struct link *link, nsec until)
{
	return await_input(link->fd, until);
}

static void say(const char *text)
{
	/* There is nowhere else to say that this has failed. */
	(void)fputs(text, stderr);
}

/* A terminal hands over whole lines. One that is too long becomes an answer to no question. */
static enum scan_input read_line(char line[SCAN_LINE_MAX], nsec until)
{
	size_t size = 0;
	char byte;

	while (!await_input(STDIN_FILENO, until))
		if (clock_mono() >= until)
			return INPUT_NOT_YET;
	for (; read(STDIN_FILENO, &byte, 1) == 1; size++) {
		if (byte != '\n' && size < SCAN_LINE_MAX)
			line[size] = byte;
		if (byte != '\n')
			continue;
		if (size < SCAN_LINE_MAX)
			line[size] = '\0';
		else
			str_format(line, SCAN_LINE_MAX, "?");
		return INPUT_LINE;
	}
	say("\n");
	return INPUT_ENDED;
}

/* Reads the device as a configuration would, so that the one that we print means the same. */
static bool find_settings(const char *device, struct link_settings *settings, struct error *error)
{
	char text[SCAN_CONFIG_MAX], directory[PATH_MAX], file[PATH_MAX];

	if (!getcwd(directory, sizeof(directory)) ||
	    !str_format(file, sizeof(file), "%s/scan", directory))
		return failure(error, ERR_SYSTEM, "cannot tell the working directory");
	str_format(text, sizeof(text),
		   "[port line]\ndevice = %s\n[display sign]\nport = line\nmodel = %s\n", device,
		   models[0].name);
	struct config *config = config_parse(file, text, error);
	const struct port_config *port =
		config ? (struct port_config *)config_find(config, SECTION_PORT, "line") : NULL;
	bool usable = port && port->link.kind == LINK_TTY && strcmp(port->device, device) == 0;
	if (usable)
		*settings = port->link;
	config_destroy(config);
	return usable ||
	       failure(error, ERR_BAD_VALUE,
		       "cannot scan \"%.200s\": give the path of a serial port, in a form that a "
		       "configuration can hold",
		       device);
}

static bool print_config(const struct scan *scan, const char *path, struct error *error)
{
	char text[SCAN_CONFIG_MAX];

	scan_config(scan, path, text);
	printf("%s", text);
	if (!terminal_flush())
		return failure(error, ERR_SYSTEM, "the result is lost");
	return scan->model ||
	       failure(error, ERR_BAD_VALUE,
		       "the configuration lacks its model, which replies cannot tell; "
		       "the sign now shows which it is");
}

bool scan_device(const char *device, struct error *error)
{
	struct scan_hooks hooks = {clock_mono, await_link, say,
				   isatty(STDIN_FILENO) ? read_line : NULL};
	struct scan scan = {&hooks, .error = error};
	struct link_settings settings;

	if (!find_settings(device, &settings, error) ||
	    !(scan.link = link_open(&settings, NULL, clock_mono(), error)))
		return false;
	bool found = scan_run(&scan);
	scan.link->ops->close(scan.link);
	if (!found)
		error_prefix(error, "%s", device);
	return found && print_config(&scan, settings.path, error);
}
