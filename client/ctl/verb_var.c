/* vfdctl var. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/arith.h"
#include "base/log.h"
#include "base/terminal.h"
#include "base/value.h"
#include "client/ctl/ctl.h"

enum { GLIMPSE_BYTES = 48 };

static char *dump(const json_t *value)
{
	return json_dumps(value, JSON_COMPACT | JSON_ENCODE_ANY | JSON_REAL_PRECISION(15));
}

static void print_row(int width, const char *name, const json_t *var)
{
	char *text = var ? dump(json_object_get(var, "value")) : NULL, age[16] = "-";
	size_t size = text ? strnlen(text, GLIMPSE_BYTES) : 0;

	while (size > 0 && (text[size] & 0xC0) == 0x80)
		size--;
	if (var)
		str_format(age, sizeof(age), "%.0f s",
			   json_number_value(json_object_get(var, "age")));
	printf("%-*s  %9s  %.*s%s\n", width, name, age, (int)size, text ? text : "",
	       !text	    ? "-"
	       : text[size] ? "..."
			    : "");
	free(text);
}

static bool is_listed(const json_t *vars, const char *name)
{
	for (size_t i = 0; i < json_array_size(vars); i++)
		if (strcmp(text_of(json_array_get(vars, i), "name"), name) == 0)
			return true;
	return false;
}

static void print_list(const json_t *list)
{
	json_t *vars = json_object_get(list, "vars"), *feeds = json_object_get(list, "feeds"),
	       *item;
	int width = (int)strlen("VARIABLE");
	const char *name;
	size_t i;

	json_array_foreach (vars, i, item)
		width = max_int(width, (int)strlen(text_of(item, "name")));
	json_object_foreach (feeds, name, item)
		width = max_int(width, (int)strlen(name));
	printf("%-*s  %9s  %s\n", width, "VARIABLE", "AGE", "VALUE");
	json_array_foreach (vars, i, item)
		print_row(width, text_of(item, "name"), item);
	json_object_foreach (feeds, name, item)
		if (!is_listed(vars, name))
			print_row(width, name, NULL);
	json_object_foreach (feeds, name, item)
		printf("feed %s (%s): %s%s%s\n", name, text_of(item, "source"),
		       text_of(item, "state"), *text_of(item, "last_error") ? ": " : "",
		       text_of(item, "last_error"));
}

/* A script gets text as it is; a terminal must not obey what is in it. */
static bool print_value(struct ctl *ctl, const json_t *var)
{
	const json_t *value = json_object_get(var, "value");
	const char *trouble = text_of(json_object_get(var, "feed"), "last_error");
	char *text = json_is_string(value) ? strdup(json_string_value(value)) : dump(value);

	if (!text)
		return failure_memory(&ctl->error);
	for (char *rest = text, *line; (line = strsep(&rest, "\n"));) {
		if (terminal_present())
			str_make_printable(line);
		printf("%s\n", line);
	}
	free(text);
	if (*trouble)
		log_line("the feed is failing: %s", trouble);
	return print_done(ctl);
}

static bool show(struct ctl *ctl, const char *name)
{
	json_t *result =
		remote_call(ctl, name ? "var.get" : "var.list", json_pack("{ss*}", "name", name));

	if (result && !name && !ctl->json)
		print_list(result);
	bool ok = result && (ctl->json ? print_json(ctl, result)
			     : name    ? print_value(ctl, result)
				       : print_done(ctl));
	json_decref(result);
	return ok;
}

/* A line that is followed, such as a thermometer's +21.5, is always a value. */
static bool is_step(const struct ctl *ctl, const char *word)
{
	const char *digits = word + 1 + (word[0] && word[1] == '-');

	return !ctl->follow && word[0] == '+' && isdigit((unsigned char)digits[0]) &&
	       !digits[strspn(digits, "0123456789.")];
}

static bool write_var(struct ctl *ctl, int count, char **args)
{
	bool adds = is_step(ctl, args[1]);
	char *text = words_read(ctl, args[1] + adds);
	json_t *value = text ? value_parse(text, CTL_JSON_DEPTH, &ctl->error) : NULL;

	if (!value)
		return false;
	json_t *params = json_pack("{ss so}", "name", args[0], "value", value);
	if (!words_to_fields(ctl, params, count - 2, args + 2)) {
		json_decref(params);
		return false;
	}
	ctl->fleeting = json_object_get(params, "ttl");
	json_t *result = words_write(ctl, adds ? "var.add" : "var.put", params);
	bool ok = result && (!adds || ctl->json || print_value(ctl, result));
	json_decref(result);
	return ok;
}

bool verb_var(struct ctl *ctl, int count, char **args)
{
	if (!ctl->deletes)
		return count < 2 ? show(ctl, count ? args[0] : NULL) : write_var(ctl, count, args);
	if (count != 1)
		return failure(&ctl->error, ERR_BAD_REQUEST, "usage: vfdctl var NAME --delete");
	json_t *result = words_write(ctl, "var.delete", json_pack("{ss}", "name", args[0]));
	bool ok = result != NULL;
	json_decref(result);
	return ok;
}
