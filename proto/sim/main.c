#include "autoconfig.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/log.h"
#include "base/suggest.h"
#include "base/terminal.h"
#include "proto/sim/sim.h"

enum { EXIT_FAULTS = 1, EXIT_TROUBLE = 2 };

static int help(void)
{
	printf("Usage: vfdsim --model M [OPTION...] --pty LINK | --socket PATH | --replay FILE\n"
	       "Emulates a Noritake Itron VFD module, or a chain of them.\n\n"
	       "  --pty LINK       serve a new pty, reached through the symlink LINK\n"
	       "  --socket PATH    serve a Unix socket\n"
	       "  --replay FILE    draw bare bytes, or a capture of vfdctl trace, which needs no "
	       "--model\n"
	       "  --address 1,2,3  the modules of a K612 chain\n"
	       "  --baud N         the module's speed (default: the factory's)\n"
	       "  --parity even    and --web, --packet: how the module is set\n"
	       "  --no-return      leave the return wire unconnected\n"
	       "  --size WxH       of a sibling module\n"
	       "  --control        obey lines on standard input: key CODE, inputs LEVELS, drop "
	       "[SKIP],\n"
	       "                   corrupt [SKIP [BITS]], power-cycle [MS], mute, unmute\n"
	       "  --pbm OUT        write the last picture to OUT\n"
	       "  --json           print a line of JSON for each change, not a picture\n"
	       "  --reading A,B    read the datasheets another way:\n");
	for (const struct emu_reading_name *r = emu_readings; r->name; r++)
		printf("      %-20s%s\n", r->name, r->meaning);
	printf("\nExit status: 0 clean, 1 the module saw a fault, 2 trouble.\n");
	return terminal_flush() ? EXIT_SUCCESS : EXIT_TROUBLE;
}

static bool parse_addresses(char *list, struct emu_options *emu, struct error *error)
{
	for (const char *word; (word = strsep(&list, ","));) {
		if (emu->module_count == EMU_MODULES_MAX)
			return failure(error, ERR_BAD_VALUE, "a chain has at most %d modules",
				       EMU_MODULES_MAX);
		if (!str_to_int(word, 0, 31, &emu->addresses[emu->module_count++]))
			return failure(error, ERR_BAD_VALUE, "address \"%s\" is not 0 to 31", word);
	}
	return true;
}

static bool parse_readings(char *list, struct emu_options *emu, struct error *error)
{
	for (const char *word; (word = strsep(&list, ","));) {
		const struct emu_reading_name *reading = emu_readings;
		struct suggestion near;

		suggest_start(&near, word);
		for (; reading->name && strcasecmp(reading->name, word) != 0; reading++)
			suggest_offer(&near, reading->name);
		if (!reading->name && strcasecmp(word, "intercepted") != 0)
			return failure(error, ERR_BAD_VALUE, "unknown reading \"%s\"%s", word,
				       suggest_hint(&near));
		emu->readings |= reading->bit;
	}
	return true;
}

static bool parse_size(char *text, struct emu_options *emu, struct error *error)
{
	const char *width = strsep(&text, "x");

	if (!text || !str_to_int(width, 8, 512, &emu->widths[0]) ||
	    !str_to_int(text, 8, 64, &emu->height))
		return failure(error, ERR_BAD_VALUE, "--size is from 8x8 to 512x64");
	for (int i = 1; i < EMU_MODULES_MAX; i++)
		emu->widths[i] = emu->widths[0];
	return true;
}

static bool parse_option(int letter, struct sim_options *o, struct error *error)
{
	switch (letter) {
	case 'a':
		return parse_addresses(optarg, &o->emu, error);
	case 'R':
		return parse_readings(optarg, &o->emu, error);
	case 'b':
		return str_to_int(optarg, 1, INT32_MAX, &o->emu.baud) ||
		       failure(error, ERR_BAD_VALUE, "--baud \"%s\" is not a number", optarg);
	case 'P':
		o->emu.even_parity = strcasecmp(optarg, "even") == 0;
		return o->emu.even_parity || strcasecmp(optarg, "none") == 0 ||
		       failure(error, ERR_BAD_VALUE, "--parity is none or even");
	case 'm':
		o->emu.model = optarg;
		return true;
	case 'p':
		o->pty = optarg;
		return true;
	case 's':
		o->socket = optarg;
		return true;
	case 'r':
		o->replay = optarg;
		return o->emu.untimed = true;
	case 'o':
		o->pbm = optarg;
		return true;
	case 'w':
		return o->emu.web = true;
	case 'k':
		return o->emu.packet = true;
	case 'j':
		return o->json = true;
	case 'c':
		return o->control = true;
	case 'z':
		return parse_size(optarg, &o->emu, error);
	case 'n':
		return o->no_return = true;
	default:
		return failure(error, ERR_BAD_REQUEST, "see vfdsim --help");
	}
}

static int complain(const struct error *error)
{
	log_line("%s", error->message);
	return EXIT_TROUBLE;
}

static int run(struct sim_options *o)
{
	struct error error;
	/* The module has been on for a while by the time a host finds it. */
	struct emu *emu =
		o->replay ? sim_replay(o, &error) : emu_create(&o->emu, clock_mono() - SEC, &error);
	int status;

	if (!emu)
		return complain(&error);
	if ((!o->replay && !sim_live(o, emu, &error)) ||
	    (o->pbm && !sim_write_pbm(o->pbm, emu, &error)))
		status = complain(&error);
	else if (!sim_view(o, emu, false, 0))
		status = EXIT_TROUBLE;
	else
		status = emu_fault_count(emu) > 0 ? EXIT_FAULTS : EXIT_SUCCESS;
	emu_destroy(emu);
	return status;
}

int main(int argc, char **argv)
{
	static const struct option known[] = {
		{"model", required_argument, NULL, 'm'},
		{"address", required_argument, NULL, 'a'},
		{"baud", required_argument, NULL, 'b'},
		{"parity", required_argument, NULL, 'P'},
		{"reading", required_argument, NULL, 'R'},
		{"pty", required_argument, NULL, 'p'},
		{"socket", required_argument, NULL, 's'},
		{"replay", required_argument, NULL, 'r'},
		{"pbm", required_argument, NULL, 'o'},
		{"web", no_argument, NULL, 'w'},
		{"packet", no_argument, NULL, 'k'},
		{"json", no_argument, NULL, 'j'},
		{"no-return", no_argument, NULL, 'n'},
		{"control", no_argument, NULL, 'c'},
		{"size", required_argument, NULL, 'z'},
		{"help", no_argument, NULL, 'h'},
		{"version", no_argument, NULL, 'V'},
		{0},
	};
	struct sim_options options = {0};
	struct error error;

	for (int letter; (letter = getopt_long(argc, argv, "h", known, NULL)) != -1;) {
		if (letter == 'h')
			return help();
		if (letter == 'V')
			return printf("vfdsim %s\n", PACKAGE_VERSION) < 0 ? EXIT_TROUBLE
									  : EXIT_SUCCESS;
		if (!parse_option(letter, &options, &error))
			return complain(&error);
	}
	if (optind < argc || !(options.emu.model || options.replay) ||
	    !!options.pty + !!options.socket + !!options.replay != 1) {
		log_line("give --model and one of --pty, --socket and --replay; see vfdsim --help");
		return EXIT_TROUBLE;
	}
	return run(&options);
}
