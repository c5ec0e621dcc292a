/* The module's own commands. */
#include <stdio.h>
#include <string.h>

#include "base/log.h"
#include "client/ctl/ctl.h"

static void print_op(const json_t *op)
{
	json_t *arg, *choice;
	size_t i, k;

	printf("%s", text_of(op, "op"));
	json_array_foreach (json_object_get(op, "args"), i, arg) {
		printf(" %s%s=", flag_of(arg, "required") ? "" : "[", text_of(arg, "name"));
		json_array_foreach (json_object_get(arg, "choices"), k, choice)
			printf("%s%s", k ? "|" : "", json_string_value(choice));
		if (strcmp(text_of(arg, "type"), "integer") == 0)
			printf("%d..%d", number_of(arg, "min"), number_of(arg, "max"));
		else if (!json_object_get(arg, "choices"))
			printf("<%s>", text_of(arg, "type"));
		printf("%s", flag_of(arg, "required") ? "" : "]");
	}
	printf("\n    %s%s%s%s%s\n", text_of(op, "help"),
	       flag_of(op, "direct") ? " Needs mode=direct." : "",
	       flag_of(op, "eeprom") ? " Writes EEPROM." : "",
	       *text_of(op, "unavailable") ? " Not here: " : "", text_of(op, "unavailable"));
}

static bool list(struct ctl *ctl, const char *display)
{
	json_t *result = remote_call(ctl, "command.list", json_pack("{ss}", "display", display)),
	       *op;
	size_t i;

	if (!result)
		return false;
	json_array_foreach (ctl->json ? NULL : json_object_get(result, "commands"), i, op)
		print_op(op);
	bool ok = ctl->json ? print_json(ctl, result) : print_done(ctl);
	json_decref(result);
	return ok;
}

/* It takes the commands; NULL means that an error is set. */
static bool run(struct ctl *ctl, const char *display, json_t *commands)
{
	json_t *result = commands ? remote_call(ctl, "command.run",
						json_pack("{ss so}", "display", display, "commands",
							  commands))
				  : NULL;
	json_t *item, *byte, *warning;
	size_t i, k;

	if (!result)
		return false;
	json_array_foreach (ctl->json ? NULL : json_object_get(result, "results"), i, item) {
		json_array_foreach (json_object_get(item, "warnings"), k, warning)
			if (json_is_string(warning))
				log_warning("%s: %s", text_of(item, "op"),
					    json_string_value(warning));
		if (!json_object_get(item, "reply"))
			continue;
		printf("%s:", text_of(item, "op"));
		json_array_foreach (json_object_get(item, "reply"), k, byte)
			printf(" %02X", (unsigned)json_integer_value(byte));
		printf("\n");
	}
	bool ok = ctl->json ? print_json(ctl, result) : print_done(ctl);
	json_decref(result);
	return ok;
}

/* Each word with no = starts a command. */
static json_t *from_words(struct ctl *ctl, int count, char **words)
{
	json_t *commands = json_array();

	for (int first = 0, end; first < count; first = end) {
		json_t *command = json_pack("{ss}", "op", words[first]);

		for (end = first + 1; end < count && strchr(words[end], '='); end++)
			continue;
		bool ok = json_array_append_new(commands, command) == 0 ||
			  failure(&ctl->error, ERR_BAD_ENCODING, "an op is not UTF-8");
		if (!ok || !words_to_fields(ctl, command, end - first - 1, words + first + 1)) {
			json_decref(commands);
			return NULL;
		}
	}
	return commands;
}

bool verb_command(struct ctl *ctl, int count, char **args)
{
	if (count == 1)
		return list(ctl, args[0]);
	bool whole = count == 2 &&
		     (args[1][0] == '[' || strcmp(args[1], "-") == 0 || strpbrk(args[1], "./"));
	return run(ctl, args[0],
		   whole ? words_to_json(ctl, args[1]) : from_words(ctl, count - 1, args + 1));
}

bool verb_power_on(struct ctl *ctl, int count, char **args)
{
	json_t *screen =
		args[1][0] == '{' ? words_to_json(ctl, args[1]) : words_to_text(ctl, args[1]);

	/* In the module's own font, text fits a macro easily. */
	if (json_object_get(screen, "text") && !json_object_get(screen, "font"))
		json_put(&screen, "font", json_string("rom-5x7"));
	if (!screen || !words_to_fields(ctl, screen, count - 2, args + 2)) {
		json_decref(screen);
		return false;
	}
	json_t *commands = json_pack("[{ss so}]", "op", "power_on_screen", "screen", screen);
	return commands ? run(ctl, args[0], commands) : failure_memory(&ctl->error);
}
