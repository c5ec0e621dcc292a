/* The options of menu items. */
#include <limits.h>
#include <string.h>

#include "base/arith.h"
#include "daemon/adapters/lcdproc/menu.h"

#define AT(member) offsetof(struct lcd_item, member)
#define FOR(kind) (1U << ITEM_##kind)
#define FOR_ALL (~0U)

enum form { TEXT, NUMBER, CHOICE };

static const char *const truths[] = {"false", "true", NULL};
static const char *const results[] = {"none", "close", "quit", NULL};
static const char *const checks[] = {"off", "on", "gray", NULL};

static const struct option {
	const char *name;
	unsigned kinds;
	enum form form;
	size_t offset;
	const char *const *choices;
} options[] = {
	{"-text", FOR_ALL, TEXT, AT(text)},
	{"-is_hidden", FOR_ALL, CHOICE, AT(hidden), truths},
	{"-prev", FOR_ALL, TEXT, AT(prev)},
	{"-next", ~FOR(MENU), TEXT, AT(next)},
	{"-menu_result", FOR(ACTION), CHOICE, AT(result), results},
	{"-value", FOR(CHECKBOX), CHOICE, AT(value), checks},
	{"-value", FOR(RING) | FOR(SLIDER) | FOR(NUMERIC), NUMBER, AT(value)},
	{"-value", FOR(ALPHA) | FOR(IP), TEXT, AT(entry)},
	{"-allow_gray", FOR(CHECKBOX), CHOICE, AT(gray), truths},
	{"-strings", FOR(RING), TEXT, AT(strings)},
	{"-minvalue", FOR(SLIDER) | FOR(NUMERIC), NUMBER, AT(min)},
	{"-maxvalue", FOR(SLIDER) | FOR(NUMERIC), NUMBER, AT(max)},
	{"-stepsize", FOR(SLIDER), NUMBER, AT(step)},
	{"-mintext", FOR(SLIDER), TEXT, AT(min_text)},
	{"-maxtext", FOR(SLIDER), TEXT, AT(max_text)},
	{"-minlength", FOR(ALPHA), NUMBER, AT(min)},
	{"-maxlength", FOR(ALPHA), NUMBER, AT(max)},
	{"-password_char", FOR(ALPHA), TEXT, AT(password)},
	{"-allow_caps", FOR(ALPHA), CHOICE, AT(caps), truths},
	{"-allow_noncaps", FOR(ALPHA), CHOICE, AT(noncaps), truths},
	{"-allow_numbers", FOR(ALPHA), CHOICE, AT(numbers), truths},
	{"-allowed_extra", FOR(ALPHA), TEXT, AT(extra)},
	{"-v6", FOR(IP), CHOICE, AT(v6), truths},
};

static const struct option *find(const struct lcd_item *item, const char *name)
{
	const char *fault = name[0] == '-' ? "Unknown option" : "Found non-option";

	for (const struct option *option = options; option < options + COUNT(options); option++) {
		if (strcmp(option->name, name) != 0)
			continue;
		if (option->kinds >> item->kind & 1)
			return option;
		fault = "Option not valid for menuitem type";
	}
	lcd_say(item->client, "huh? %s: \"%.40s\"", fault, name);
	return NULL;
}

static bool set(struct lcd_item *item, const struct option *option, const char *word)
{
	void *field = (char *)item + option->offset;
	int choice = option->choices ? word_index(word, option->choices) : -1;

	if (option->form == TEXT)
		return lcd_keep_text(item->client, field, word);
	if (choice >= 0)
		*(int *)field = choice;
	return choice >= 0 ||
	       (option->form == NUMBER && str_to_int(word, INT_MIN, INT_MAX, field)) ||
	       lcd_refuse(item->client, "Could not interpret value at option: \"%s\"",
			  option->name);
}

void lcd_item_configure(struct lcd_item *item, char **args)
{
	for (; *args; args++) {
		const struct option *option = find(item, *args);

		if (option && !args[1])
			lcd_say(item->client, "huh? Missing value at option: \"%s\"", option->name);
		else if (option)
			(void)set(item, option, *++args);
	}
}
