/* Files built into the program: the console, and the demo's configuration and screens. */
#ifndef DAEMON_ASSETS_H
#define DAEMON_ASSETS_H

#include <stddef.h>

struct asset {
	const char *name;	   /* its path in the source tree */
	const unsigned char *data; /* with a NUL after it */
	size_t size;
};

extern const struct asset assets[]; /* made by embed.sh; ends with a NULL name */

const struct asset *asset_find(const char *name);

/* The console's file at that path of a URL, or NULL. */
const struct asset *asset_for_path(const char *path);
const char *asset_type(const struct asset *asset);

#endif
