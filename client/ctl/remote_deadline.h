/* How long vfdctl waits for a daemon that may have hung. */
#ifndef CLIENT_CTL_REMOTE_DEADLINE_H
#define CLIENT_CTL_REMOTE_DEADLINE_H

#include "client/ctl/ctl.h"

/* In milliseconds, for an answer to that method. */
int remote_patience(const struct ctl *ctl, const char *method);

/* Sets the error. Returns false. */
bool remote_timed_out(struct ctl *ctl, int patience);

#endif
