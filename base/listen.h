#ifndef BASE_LISTEN_H
#define BASE_LISTEN_H

#include "base/endpoint.h"
#include "base/error.h"

/*
 * A non-blocking Unix socket of mode 0660, or -1. It replaces one that a dead process left behind,
 * but never a live one or another kind of file.
 */
int listen_unix(const char *path, struct error *error);

/* Makes the directory for a Unix socket at that path, if it is not there. */
bool listen_make_directory(const char *path, struct error *error);

/* A non-blocking listening socket, or -1. */
int listen_tcp(const struct endpoint *endpoint, struct error *error);

#endif
