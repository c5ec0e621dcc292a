/* vfdsim: main.c reads the options, live.c serves a pty or socket, view.c shows the glass. */
#ifndef PROTO_SIM_SIM_H
#define PROTO_SIM_SIM_H

#include "proto/emu/emu.h"

struct sim_options {
	struct emu_options emu;
	const char *pty, *socket, *replay, *pbm;
	bool json;
	bool no_return, control;
};

/* Runs until SIGINT or SIGTERM. */
bool sim_live(const struct sim_options *options, struct emu *emu, struct error *error);

/* Makes an emulator, and plays the file to it. A capture fills in the options that are not given.
 */
struct emu *sim_replay(struct sim_options *options, struct error *error);

/* Obeys one line. `*silent` is whether the return wire is cut. */
void sim_control(char *line, struct emu *emu, bool *silent, nsec now);

/* Prints the glass and the counts. With `only_news`, only if either has changed since last time. */
bool sim_view(const struct sim_options *options, struct emu *emu, bool only_news, int controls);

/* Writes the modules' pictures, one under another. */
bool sim_write_pbm(const char *path, struct emu *emu, struct error *error);

#endif
