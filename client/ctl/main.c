#include "autoconfig.h"

#include <ctype.h>
#include <getopt.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/suggest.h"
#include "base/terminal.h"
#include "client/ctl/ctl.h"
#include "client/vfd.h"

enum { EXIT_USAGE = 2 };

/* With the digits among the options, -5.2 is a word and not a mistake. */
#define LETTERS "-s:u:n:w:t:o:fh0::1::2::3::4::5::6::7::8::9::"

static const struct verb verbs[] = {
	{"list", "[DISPLAY]", "the displays, or one's stack of screens", 0, 1, verb_list},
	{"show", "[DISPLAY]", "draw the picture here", 0, 1, verb_show},
	{"watch", "[DISPLAY]", "the same, live", 0, 1, verb_watch},
	{"text", "DISPLAY TEXT [FIELD=VALUE...]", "show text", 2, INT_MAX, verb_text,
	 FOLLOW_LINES | FOLLOW_REPLACES | FOLLOW_BLANKS},
	{"image", "DISPLAY FILE [FIELD=VALUE...]", "show a PNG, GIF or PBM", 2, INT_MAX,
	 verb_image},
	{"put", "DISPLAY JSON [FIELD=VALUE...]", "show a screen, given itself or as a file", 2,
	 INT_MAX, verb_put, FOLLOW_LINES | FOLLOW_REPLACES},
	{"patch", "DISPLAY JSON|ID.FIELD=VALUE...", "change part of a screen", 2, INT_MAX,
	 verb_patch, FOLLOW_LINES},
	{"get", "DISPLAY [NAME]", "print a screen's JSON", 1, 2, verb_get},
	{"notify", "DISPLAY TEXT [FIELD=VALUE...]", "queue a notification, and print its name", 2,
	 INT_MAX, verb_notify, FOLLOW_LINES},
	{"rm", "DISPLAY [NAME]", "remove a screen or notification", 1, 2, verb_rm},
	{"set", "DISPLAY SETTING=VALUE...", "such as brightness=50 or power=off", 2, INT_MAX,
	 verb_set},
	{"var", "[NAME [VALUE|+N [FIELD=VALUE...]]]", "list, print, set or add to variables", 0,
	 INT_MAX, verb_var, FOLLOW_LINES | FOLLOW_REPLACES | FOLLOW_BLANKS},
	{"command", "DISPLAY [OP [ARG=VALUE...]]...", "list the module's own commands, or run some",
	 1, INT_MAX, verb_command},
	{"power-on", "DISPLAY TEXT|JSON [FIELD=VALUE...]",
	 "store what a K612 or A4 shows at power-up", 2, INT_MAX, verb_power_on},
	{"backup", "[FILE]", "print or save all that is stored", 0, 1, verb_backup},
	{"restore", "FILE", "replace all that is stored", 1, 1, verb_restore},
	{"identify", "[DISPLAY] [seconds=N]", "have each sign show its address and name", 0, 2,
	 verb_identify},
	{"trace", "PORT", "print the bytes on the wire, decoded", 1, 1, verb_trace},
	{"selftest", "DISPLAY", "find out what the datasheets leave open", 1, 1, verb_selftest},
	{"events", "[DISPLAY]", "print events as they come", 0, 1, verb_events},
	{"ports", "[ROOT]", "this machine's serial ports", 0, 1, verb_ports},
	{0},
};

static int help(void)
{
	printf("Usage: vfdctl [OPTION...] VERB ...\n\n");
	for (const struct verb *verb = verbs; verb->name; verb++)
		printf("  %-8s %-35s %s\n", verb->name, verb->usage, verb->help);
	printf("\nA DISPLAY may be a group, such as all. TEXT or a file may be - for standard "
	       "input.\n\n"
	       "  -s, --socket PATH       the daemon's socket (default: $VFD_SOCKET, the system's, "
	       "the demo's)\n"
	       "  -u, --url URL           use HTTP instead, such as http://127.0.0.1:8612\n"
	       "      --token-file FILE   for HTTP (default: the token in $VFD_TOKEN)\n"
	       "      --cacert FILE       for HTTPS: the certificate to trust\n"
	       "  -n, --name NAME         the screen's name (default: main)\n"
	       "  -f, --follow            take TEXT, JSON or VALUE from each line of standard "
	       "input\n"
	       "      --delete            for var: remove the variable\n"
	       "  -w, --wait shown|saved  return only then\n"
	       "  -t, --timeout SECONDS   for --wait (default: 10), or for a trace\n"
	       "  -o, --output FILE       for trace: also write a capture, for vfdsim to replay\n"
	       "      --as NAME           our own name as a client (default: vfdctl)\n"
	       "      --client NAME       for an admin: act on that client's screens\n"
	       "      --json              print the daemon's JSON\n"
	       "      --ascii             draw with # and .\n");
	return terminal_flush() ? EXIT_SUCCESS : EXIT_FAILURE;
}

static bool take_option(struct ctl *ctl, int letter)
{
	char *end;

	switch (letter) {
	case 's':
		return (ctl->socket = optarg);
	case 'u':
		return (ctl->url = optarg);
	case 'n':
		return (ctl->name = optarg);
	case 'w':
		return (ctl->wait = optarg);
	case 'o':
		return (ctl->output = optarg);
	case 'A':
		return (ctl->identity = optarg);
	case 'C':
		return (ctl->owner = optarg);
	case 'T':
		return (ctl->token_file = optarg);
	case 'R':
		return (ctl->ca_file = optarg);
	case 'f':
		return ctl->follow = true;
	case 'D':
		return ctl->deletes = true;
	case 'J':
		return ctl->json = true;
	case 'I':
		return ctl->ascii = true;
	case 't':
		ctl->timeout = strtod(optarg, &end);
		return (!*end && ctl->timeout > 0 && ctl->timeout < INT_MAX) ||
		       failure(&ctl->error, ERR_BAD_REQUEST, "--timeout takes seconds, not \"%s\"",
			       optarg);
	default:
		return failure(&ctl->error, ERR_BAD_REQUEST,
			       "see vfdctl --help; put -- before text that starts with -");
	}
}

static bool run_verb(struct ctl *ctl, const struct verb *verb, int count, char **args)
{
	if (ctl->follow && !verb->follows)
		return failure(&ctl->error, ERR_BAD_REQUEST,
			       "--follow is for text, put, patch, notify and var");
	if (ctl->deletes && (verb->run != verb_var || ctl->follow))
		return failure(&ctl->error, ERR_BAD_REQUEST, "usage: vfdctl var NAME --delete");
	if (count < (ctl->follow ? 1 : verb->least) || count > verb->most)
		return failure(&ctl->error, ERR_BAD_REQUEST, "usage: vfdctl %s %s", verb->name,
			       verb->usage);
	return ctl->follow ? follow(ctl, verb, count, args) : verb->run(ctl, count, args);
}

static bool run(struct ctl *ctl, int count, char **words)
{
	struct suggestion near;

	if (count == 0)
		return failure(&ctl->error, ERR_BAD_REQUEST,
			       "a verb is missing; see vfdctl --help");
	if (ctl->socket && ctl->url)
		return failure(&ctl->error, ERR_BAD_REQUEST, "give --socket or --url, not both");
	suggest_start(&near, words[0]);
	for (const struct verb *verb = verbs; verb->name; verb++) {
		if (strcmp(verb->name, words[0]) == 0)
			return run_verb(ctl, verb, count - 1, words + 1);
		suggest_offer(&near, verb->name);
	}
	return failure(&ctl->error, ERR_BAD_REQUEST, "unknown verb \"%s\"%s", words[0],
		       suggest_hint(&near));
}

static int complain(struct ctl *ctl)
{
	int status = ctl->error.code == ERR_BAD_REQUEST ? EXIT_USAGE : EXIT_FAILURE;

	print_error(ctl);
	return status;
}

int main(int argc, char **argv)
{
	static const struct option known[] = {
		{"socket", required_argument, NULL, 's'},
		{"url", required_argument, NULL, 'u'},
		{"name", required_argument, NULL, 'n'},
		{"wait", required_argument, NULL, 'w'},
		{"timeout", required_argument, NULL, 't'},
		{"output", required_argument, NULL, 'o'},
		{"as", required_argument, NULL, 'A'},
		{"client", required_argument, NULL, 'C'},
		{"token-file", required_argument, NULL, 'T'},
		{"cacert", required_argument, NULL, 'R'},
		{"follow", no_argument, NULL, 'f'},
		{"delete", no_argument, NULL, 'D'},
		{"json", no_argument, NULL, 'J'},
		{"ascii", no_argument, NULL, 'I'},
		{"help", no_argument, NULL, 'h'},
		{"version", no_argument, NULL, 'V'},
		{0},
	};
	struct ctl ctl = {.identity = "vfdctl"};
	int count = 0;

	/* The words are gathered in their order, over what has been read of argv. */
	for (int letter; (letter = getopt_long(argc, argv, LETTERS, known, NULL)) != -1;) {
		if (letter == 1 || isdigit(letter)) {
			argv[++count] = argv[optind - 1];
			continue;
		}
		if (letter == 'h')
			return help();
		if (letter == 'V')
			return printf("vfdctl %s\n", PACKAGE_VERSION) < 0 ? EXIT_FAILURE
									  : EXIT_SUCCESS;
		if (!take_option(&ctl, letter))
			return complain(&ctl);
	}
	while (optind < argc)
		argv[++count] = argv[optind++];
	int status = run(&ctl, count, argv + 1) ? EXIT_SUCCESS : complain(&ctl);
	vfd_close(ctl.vfd);
	return status;
}
