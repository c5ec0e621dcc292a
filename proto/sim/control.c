/* The world outside the module, and its faults, as lines on standard input. */
#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "proto/sim/sim.h"

enum { OUTAGE = 100, OUTAGE_MAX = 3600000 }; /* milliseconds */

void sim_control(char *line, struct emu *emu, bool *silent, nsec now)
{
	const char *word = strsep(&line, " ");
	char *end = line;
	unsigned long number = line ? strtoul(line, &end, 0) : 0,
		      bits = line ? strtoul(end, &end, 0) : 0;

	if (end && *end)
		log_line("%s: \"%s\" is not a number", word, end);
	else if (strcmp(word, "key") == 0)
		emu_press_key(emu, (uint8_t)number, now);
	else if (strcmp(word, "inputs") == 0)
		emu_set_inputs(emu, (uint8_t)number, now);
	else if (strcmp(word, "drop") == 0)
		emu_spoil(emu, number, 0);
	else if (strcmp(word, "corrupt") == 0)
		emu_spoil(emu, number, bits ? (uint8_t)bits : 1);
	else if (strcmp(word, "power-cycle") == 0)
		emu_power_cut(emu, now, line ? (nsec)(number % OUTAGE_MAX) * MSEC : OUTAGE * MSEC);
	else if (strcmp(word, "mute") == 0 || strcmp(word, "unmute") == 0)
		*silent = word[0] == 'm';
	else if (*word)
		log_line("unknown control \"%s\"; see vfdsim --help", word);
}
