/* This machine's serial ports. They are found in sysfs, since opening one would pulse its DTR line.
 */
#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "client/ctl/ctl.h"

enum { ATTRIBUTE_MAX = 4096 };

/* The 8250 driver lists ports that are not fitted, with type 0. */
static bool is_fitted(const char *root, const char *name)
{
	char path[PATH_MAX];
	struct error error;

	str_format(path, sizeof(path), "%s/sys/class/tty/%s/type", root, name);
	char *type = file_read_text(path, ATTRIBUTE_MAX, &error);
	bool fitted = !type || strcmp(type, "0\n") != 0;
	free(type);
	return fitted;
}

static const char *stable_name(const char *root, const glob_t *links, const char *name)
{
	char target[PATH_MAX];

	for (size_t i = 0; i < links->gl_pathc; i++)
		if (realpath(links->gl_pathv[i], target) &&
		    strcmp(strrchr(target, '/') + 1, name) == 0)
			return links->gl_pathv[i] + strlen(root);
	return NULL;
}

static bool find(const char *root, const char *pattern, glob_t *found)
{
	char path[PATH_MAX];

	str_format(path, sizeof(path), "%s%s", root, pattern);
	int status = glob(path, 0, NULL, found);
	return status == 0 || status == GLOB_NOMATCH;
}

static json_t *find_ports(const char *root)
{
	glob_t devices = {0}, links = {0};
	bool ok = find(root, "/sys/class/tty/*/device", &devices) &&
		  find(root, "/dev/serial/by-id/*", &links);
	json_t *ports = ok ? json_array() : NULL;

	for (size_t i = 0; i < devices.gl_pathc; i++) {
		*strrchr(devices.gl_pathv[i], '/') = '\0';
		const char *name = strrchr(devices.gl_pathv[i], '/') + 1;

		if (is_fitted(root, name))
			json_push(&ports,
				  json_pack("{ss+ ss?}", "device", "/dev/", name, "stable_name",
					    stable_name(root, &links, name)));
	}
	globfree(&devices);
	globfree(&links);
	return ports;
}

bool verb_ports(struct ctl *ctl, int count, char **args)
{
	json_t *result = json_pack("{so}", "ports", find_ports(count ? args[0] : "")), *port;
	const json_t *ports = json_object_get(result, "ports");
	size_t i;

	if (!result)
		return failure(&ctl->error, ERR_SYSTEM, "cannot list the serial ports");
	if (!ctl->json) {
		json_array_foreach (ports, i, port)
			printf("%-14s %s\n", text_of(port, "device"), text_of(port, "stable_name"));
		if (json_array_size(ports) == 0)
			printf("This machine has no serial port.\n");
	}
	bool ok = ctl->json ? print_json(ctl, result) : print_done(ctl);
	json_decref(result);
	return ok;
}
