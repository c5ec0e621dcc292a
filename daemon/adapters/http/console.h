/* The files of console/, which are built into the program. */
#ifndef DAEMON_ADAPTERS_HTTP_CONSOLE_H
#define DAEMON_ADAPTERS_HTTP_CONSOLE_H

#include "daemon/api/assets.h"

/* The console's file at that path of a URL, or NULL. */
const struct asset *console_file(const char *path);
const char *console_file_type(const struct asset *asset);

#endif
