/* What replies cannot tell is written on the glass, and a person says what can be read. */
#include <string.h>
#include <strings.h>

#include "daemon/service/scan.h"
#include "proto/family.h"
#include "proto/label.h"

/* For how long each candidate's label stays. */
#define DWELL SEC

#define BLANKS " \t\r"

/* The line comes without the blanks and quotes round it. */
static enum scan_input read_answer(struct scan *scan, char line[SCAN_LINE_MAX], nsec until)
{
	if (scan->failed || !scan->hooks->read_line)
		return INPUT_ENDED;
	enum scan_input input = scan->hooks->read_line(line, until);
	if (input != INPUT_LINE)
		return input;
	size_t start = strspn(line, BLANKS "\""), end = strlen(line);
	while (end > start && strchr(BLANKS "\"", line[end - 1]))
		end--;
	memmove(line, line + start, end - start);
	line[end - start] = '\0';
	str_make_printable(line);
	return input;
}

/* False if the answer is empty, or none can come. */
static bool ask(struct scan *scan, const char *question, char line[SCAN_LINE_MAX])
{
	if (scan->failed || !scan->hooks->read_line)
		return false;
	scan->hooks->say(question);
	return read_answer(scan, line, NEVER) == INPUT_LINE && line[0];
}

/* One address, or a range such as 5-9. */
static bool parse_addresses(char *word, uint32_t *addresses)
{
	const char *from = strsep(&word, "-");
	int first, last;

	if (!str_to_int(from, 0, MODEL_ADDRESS_MAX, &first) ||
	    !str_to_int(word ? word : from, first, MODEL_ADDRESS_MAX, &last))
		return false;
	while (first <= last)
		*addresses |= UINT32_C(1) << first++;
	return true;
}

/* Returns what is wrong with it, or NULL. One unit in WEB mode is enough to need it for all. */
static const char *parse_units(char *line, uint32_t *addresses, bool *web)
{
	bool std = false;

	*addresses = 0;
	*web = false;
	for (char *word; (word = strsep(&line, BLANKS ","));) {
		if (strcasecmp(word, "std") == 0)
			std = true;
		else if (strcasecmp(word, "web") == 0)
			*web = true;
		else if (*word && strcasecmp(word, "unit") != 0 &&
			 !parse_addresses(word, addresses))
			return "An address is a number from 0 to 31.";
	}
	if (!*addresses)
		return "Give the numbers too.";
	return std || *web ? NULL : "Give STD or WEB too.";
}

static bool ask_units(struct scan *scan)
{
	char line[SCAN_LINE_MAX];
	uint32_t addresses;
	bool web;

	while (ask(scan,
		   "Each sign now shows a line such as \"UNIT 03 STD\". Type the numbers and the\n"
		   "word, as in \"3 STD\" or \"1 2 5-9 WEB\", or just Enter if there is none: ",
		   line)) {
		const char *fault = parse_units(line, &addresses, &web);

		if (fault) {
			scan_say(scan, "%s\n", fault);
			continue;
		}
		if (addresses & 1 && addresses != 1)
			scan_fail(scan, "a module at address 0 obeys everything, so it cannot "
					"share a line; "
					"give it an address with its buttons, and scan again");
		scan->addresses = addresses;
		scan->web = web;
		return true;
	}
	return false;
}

/* The model whose name starts with the answer's first word, if there is just one. */
static const struct model *parse_model(const struct candidate *candidate, const char *line)
{
	const struct model *match = NULL;
	char name[LABEL_TEXT_MAX];
	int count = 0;

	for (const struct model *model = models; model->name; model++) {
		label_name(model, name);
		if (candidate_suits(candidate, model) &&
		    strncasecmp(name, line, strcspn(line, BLANKS)) == 0)
			match = count++ == 0 ? model : NULL;
	}
	return match;
}

static bool ask_model(struct scan *scan)
{
	char names[SCAN_LINE_MAX] = "", question[SCAN_LINE_MAX], name[LABEL_TEXT_MAX],
	     line[SCAN_LINE_MAX];

	for (const struct model *model = models; model->name; model++) {
		label_name(model, name);
		if (candidate_suits(&scan->found, model))
			str_append(names, sizeof(names), "%s%s", *names ? " or " : "", name);
	}
	str_format(question, sizeof(question),
		   "The sign now shows its model. Type it (%s), or just Enter if it does not: ",
		   names);
	while (!scan->model && ask(scan, question, line))
		scan->model = parse_model(&scan->found, line);
	return scan->model;
}

static void show(struct scan *scan, void (*label)(struct probe *, const struct candidate *))
{
	struct probe probe;

	label(&probe, &scan->found);
	scan_send(scan, &scan->found.comms, &probe);
}

static const struct model *first_model(const struct candidate *candidate)
{
	const struct model *model = models;

	while (!candidate_suits(candidate, model))
		model++;
	return model;
}

bool scan_read_module(struct scan *scan)
{
	show(scan, label_module);
	if (!(first_model(&scan->found)->quirks & MODEL_CHAIN))
		return ask_model(scan);
	if (ask_units(scan))
		scan->model = first_model(&scan->found);
	return scan->addresses;
}

/* A module that ignores parity errors shows the labels of both parities. */
static void ask_parity(struct scan *scan)
{
	char line[SCAN_LINE_MAX];

	scan->found.comms.even_parity = false;
	show(scan, label_pairs);
	for (int letter = 0; letter != 'y' && letter != 'n' && !scan->failed;) {
		scan->hooks->say("Does it now show exactly \"" LABEL_PAIRS "\"? Type y or n: ");
		if (read_answer(scan, line, NEVER) != INPUT_LINE)
			scan_fail(scan, "the question was not answered");
		letter = scan->failed ? 0 : line[0] | ('a' - 'A');
		scan->found.comms.even_parity = letter == 'n';
	}
	show(scan, label_module);
}

enum { NOTHING_READ = -1 };

/* The index of the candidate whose number is typed by then. */
static int await_number(struct scan *scan, int count, nsec until)
{
	char line[SCAN_LINE_MAX];
	enum scan_input input;
	int number;

	while ((input = read_answer(scan, line, until)) == INPUT_LINE && line[0]) {
		line[strcspn(line, BLANKS)] = '\0';
		if (str_to_int(line, 1, count, &number))
			return number - 1;
		if (strcasecmp(line, "q") == 0)
			break;
		scan_say(scan, "The lines have numbers from 1 to %d; q gives up.\n", count);
	}
	if (input == INPUT_ENDED || (input == INPUT_LINE && line[0]))
		scan_fail(scan, "no module found: nothing answered, and no line could be read");
	return NOTHING_READ;
}

/* The factory's kind of setting first. `padded` is for when earlier labels have left their garbage.
 */
static int show_candidates(struct scan *scan, const struct candidate *list, int count, bool padded)
{
	struct probe probe;
	int chosen = NOTHING_READ;

	for (int turn = 0; turn < 2 * count && chosen == NOTHING_READ && !scan->failed; turn++) {
		const struct candidate *candidate = &list[turn % count];
		bool usual = !candidate->comms.even_parity && candidate->comms.mode == MODE_STD;

		if (usual != (turn < count))
			continue;
		probe_padding(&probe, candidate);
		if (padded || !usual)
			scan_send(scan, &candidate->comms, &probe);
		label_candidate(&probe, candidate, turn % count + 1);
		scan_send(scan, &candidate->comms, &probe);
		chosen = await_number(scan, count, scan->hooks->clock() + DWELL);
	}
	if (chosen != NOTHING_READ || scan->failed)
		return chosen;
	scan->hooks->say("That was all of them. Type the number, Enter to see them again, or q: ");
	return await_number(scan, count, NEVER);
}

void scan_by_glass(struct scan *scan)
{
	struct candidate list[CANDIDATES_MAX];
	int count = candidates_list(list);

	scan->model = NULL;
	for (bool again = false; !scan->model && !scan->failed; again = true) {
		scan->hooks->say("\nA sign with no return wire can still be found. Watch it for up "
				 "to 40 s: every\n"
				 "setting writes a numbered line for a second, as in \"99 K612 "
				 "9600N\". As soon as\n"
				 "you can read one, type its number and Enter: ");
		int chosen = show_candidates(scan, list, count, again);
		if (chosen == NOTHING_READ)
			continue;
		struct probe padding;
		scan->found = list[chosen];
		probe_padding(&padding, &scan->found);
		scan_send(scan, &scan->found.comms, &padding);
		scan_read_module(scan);
	}
	if (!scan->failed && scan->model->quirks & MODEL_PARITY)
		ask_parity(scan);
}
