/* Files built into the program: the console, and the demo's configuration and screens. */
#ifndef DAEMON_API_ASSETS_H
#define DAEMON_API_ASSETS_H

#include <stddef.h>

struct asset {
	const char *name;	   /* its path in the source tree */
	const unsigned char *data; /* with a NUL after it */
	size_t size;
};

extern const struct asset assets[]; /* made by embed.sh; ends with a NULL name */

const struct asset *asset_find(const char *name);

#endif
