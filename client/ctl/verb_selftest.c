/* Shows each pattern on the module, and beside it what the emulator draws for each possible answer.
 */
#include "autoconfig.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/terminal.h"
#include "client/ctl/ctl.h"
#include "client/ctl/patterns.h"
#include "proto/emu/emu.h"
#include "proto/picture.h"

enum { SCRIPT_MAX = 256, REPORT_MAX = 4096, ANSWER_MAX = 64 };

struct selftest {
	struct ctl *ctl;
	const char *name;
	json_t *display;
	char report[REPORT_MAX], options[ANSWER_MAX];
};

static size_t assemble(const char *script, uint8_t *bytes)
{
	size_t count = 0;

	for (char *end; *(script += strspn(script, " ")); script = end) {
		if (*script != '\'') {
			bytes[count++] = (uint8_t)strtoul(script, &end, 16);
			continue;
		}
		end = strchr(++script, '\'');
		while (script < end)
			bytes[count++] = (uint8_t)*script++;
		end++;
	}
	return count;
}

static bool set_mode(struct selftest *s, const char *mode)
{
	json_t *result =
		remote_call(s->ctl, "display.set",
			    json_pack("{ss s{ss}}", "display", s->name, "settings", "mode", mode));

	json_decref(result);
	return result != NULL;
}

static bool send_probe(struct selftest *s, const char *script)
{
	uint8_t bytes[SCRIPT_MAX];
	json_t *data = json_array();

	for (size_t i = 0, count = assemble(script, bytes); i < count; i++)
		json_push(&data, json_integer(bytes[i]));
	json_t *result =
		remote_call(s->ctl, "command.run",
			    json_pack("{ss s[{ss} {ss so}]}", "display", s->name, "commands", "op",
				      "initialise", "op", "raw", "data", data));
	json_decref(result);
	return result != NULL;
}

static bool draw_outcome(struct selftest *s, const char *script)
{
	const char *model = text_of(s->display, "model");
	struct emu_options options = {.model = model,
				      .untimed = true,
				      .widths = {number_of(s->display, "width")},
				      .height = number_of(s->display, "height")};
	struct emu *emu = emu_create(&options, 0, &s->ctl->error);
	uint8_t bytes[SCRIPT_MAX];

	if (!emu)
		return false;
	/* As the op "initialise" leaves it. */
	size_t count = assemble(strstr(model, "7806")	? "0F 0C"
				: strstr(model, "K610") ? "1A 80"
							: "",
				bytes);
	count += assemble(script, bytes + count);
	for (size_t i = 0; i < count; i++)
		emu_send(emu, bytes[i], 0, 0);
	const struct bitmap *glass = emu_glass(emu, 0).picture;
	char *picture =
		s->ctl->ascii ? picture_text(glass) : picture_terminal(glass, terminal_columns());
	if (picture)
		printf("%s", picture);
	free(picture);
	emu_destroy(emu);
	return picture || failure_memory(&s->ctl->error);
}

static bool ask(struct selftest *s, int most, int *answer)
{
	char line[ANSWER_MAX];

	do {
		printf("Which does %s show? (its number, or 0 for anything else, or nothing)\n",
		       s->name);
		if (!print_done(s->ctl))
			return false;
		if (!fgets(line, sizeof(line), stdin))
			return failure(&s->ctl->error, ERR_SYSTEM,
				       "the self-test was not finished");
		line[strcspn(line, " \r\n")] = '\0';
	} while (!str_to_int(line, 0, most, answer));
	return true;
}

/* What is seen of any later pattern would say nothing about the module. */
static bool give_up(struct selftest *s)
{
	const json_t *assurance = json_object_get(s->display, "assurance");

	printf("\nThat was the plainest pattern, so %s is not getting or understanding what it is "
	       "sent,\nand no option would help. Check its power and wiring, and that the model, "
	       "baud rate,\nparity, mode and address are as configured; vfdd --scan finds those. "
	       "See troubleshooting.md.\n",
	       s->name);
	if (*text_of(assurance, "detail"))
		printf("Before the test: %s.\n", text_of(assurance, "detail"));
	return print_done(s->ctl) &&
	       failure(&s->ctl->error, ERR_SYSTEM,
		       "the self-test has stopped, since %s does not show the first pattern",
		       s->name);
}

static bool try_pattern(struct selftest *s, const struct pattern *pattern, int number)
{
	int count = 0, answer;

	printf("\nPattern %d: %s\n", number, pattern->topic);
	if (!send_probe(s, pattern->probe))
		return false;
	for (; count < OUTCOMES && pattern->outcomes[count].finding; count++) {
		printf("%d) %s\n", count + 1, pattern->outcomes[count].finding);
		if (!draw_outcome(s, pattern->outcomes[count].picture))
			return false;
	}
	if (!ask(s, count, &answer))
		return false;
	if (number == 1 && answer == 0)
		return give_up(s);
	const char *option = answer ? pattern->outcomes[answer - 1].option : pattern->otherwise;
	if (option && !strstr(s->options, option))
		str_append(s->options, sizeof(s->options), " %s", option);
	str_append(s->report, sizeof(s->report), "%2d. %s: %s\n", number, pattern->topic,
		   answer ? pattern->outcomes[answer - 1].finding : "SOMETHING ELSE");
	return true;
}

static bool conduct(struct selftest *s)
{
	const char *model = text_of(s->display, "model"), *device = text_of(s->display, "device");
	int number = 0;

	printf("Look at %s, and compare. Letters need only be the same letters, in the same "
	       "places.\n",
	       s->name);
	for (const struct pattern *pattern = patterns; pattern->models; pattern++)
		if (strstr(model, pattern->models) && !try_pattern(s, pattern, ++number))
			return false;
	printf("\nIn [port %s], %s%s\n", text_of(s->display, "port"),
	       s->options[0] ? "set:\nassume =" : "no option is needed.", s->options);
	printf("\nPlease send this report to vfdd's maintainers, with the label of the module:\n\n"
	       "vfdctl %s self-test of a %s on %s at %d baud\n%s",
	       PACKAGE_VERSION, model, device, number_of(s->display, "baud"), s->report);
	return print_done(s->ctl);
}

bool verb_selftest(struct ctl *ctl, int count, char **args)
{
	struct selftest s = {
		ctl, args[0],
		remote_call(ctl, "display.get", json_pack("{ss}", "display", args[0]))};
	bool ok = s.display != NULL;

	if (ok && !*text_of(s.display, "model"))
		ok = failure(&ctl->error, ERR_BAD_REQUEST,
			     "a self-test is for one display, and %s is a group", s.name);
	/* Its probes are serial bytes; on the bus, data and commands are never in doubt. */
	if (ok && strncasecmp(text_of(s.display, "device"), "gpio:", 5) == 0)
		ok = failure(&ctl->error, ERR_UNSUPPORTED,
			     "the self-test needs a serial link, or SPI or I2C");
	if (ok && (ok = set_mode(&s, "direct"))) {
		printf("If this is interrupted, run: vfdctl set %s mode=screens\n", s.name);
		ok = conduct(&s);
		struct error first = ctl->error;
		bool restored = set_mode(&s, "screens");
		if (!ok)
			ctl->error = first;
		ok &= restored;
	}
	json_decref(s.display);
	return ok;
}
