/* A value that is typed a character at a time, by turning each through its alphabet. */
#include <arpa/inet.h>
#include <string.h>

#include "daemon/adapters/lcdproc/menu.h"

#define DIGITS "0123456789"

enum { ALPHABET_BYTES = 128 };

void lcd_entry_begin(struct lcd_menu *menu)
{
	const struct lcd_item *item = menu->open;

	memset(menu->entry, 0, sizeof(menu->entry));
	if (item->kind == ITEM_NUMERIC)
		str_format(menu->entry, sizeof(menu->entry), "%d", item->value);
	else if (item->entry)
		str_format(menu->entry, sizeof(menu->entry), "%s", item->entry);
	menu->place = 0;
	menu->complaint = NULL;
}

static void make_alphabet(const struct lcd_menu *menu, char out[ALPHABET_BYTES])
{
	const struct lcd_item *item = menu->open;

	if (item->kind == ITEM_NUMERIC)
		str_format(out, ALPHABET_BYTES, DIGITS "%s",
			   item->min < 0 && menu->place == 0 ? "-" : "");
	else if (item->kind == ITEM_IP)
		str_format(out, ALPHABET_BYTES, DIGITS "%s", item->v6 ? "abcdef:" : ".");
	else
		str_format(out, ALPHABET_BYTES, "%s%s%s",
			   item->caps ? "ABCDEFGHIJKLMNOPQRSTUVWXYZ" : "",
			   item->noncaps ? "abcdefghijklmnopqrstuvwxyz" : "",
			   item->numbers ? DIGITS : "");
	/* A character that came twice would be a loop with no way on. */
	for (const char *extra = item->extra; extra && *extra; extra++)
		if (!strchr(out, *extra))
			str_append(out, ALPHABET_BYTES, "%c", *extra);
}

/* The alphabet's own NUL is one of the choices, and ends the value there. */
void lcd_entry_turn(struct lcd_menu *menu, int by)
{
	char alphabet[ALPHABET_BYTES], *letter = &menu->entry[menu->place];

	if (menu->place == LIMIT_LCD_ENTRY_BYTES ||
	    (menu->open->kind == ITEM_ALPHA && menu->place >= menu->open->max && !*letter))
		return;
	make_alphabet(menu, alphabet);
	int count = (int)strlen(alphabet) + 1,
	    index = (int)(strchrnul(alphabet, *letter) - alphabet);
	*letter = alphabet[(index + count + by) % count];
}

/* NULL if there is nothing wrong with it. */
static const char *check(struct lcd_item *item, const char *entry)
{
	int length = (int)strlen(entry);
	struct in6_addr address;

	if (item->kind == ITEM_NUMERIC)
		return str_to_int(entry, item->min, item->max, &item->value) ? NULL
									     : "Out of range";
	if (item->kind == ITEM_ALPHA)
		return length < item->min ? "Too short" : length > item->max ? "Too long" : NULL;
	return inet_pton(item->v6 ? AF_INET6 : AF_INET, entry, &address) == 1 ? NULL
									      : "Bad address";
}

bool lcd_entry_accept(struct lcd_menu *menu)
{
	struct lcd_item *item = menu->open;

	menu->complaint = check(item, menu->entry);
	if (menu->complaint || !lcd_keep_text(item->client, &item->entry, menu->entry))
		return false;
	if (item->kind == ITEM_NUMERIC)
		lcd_say(item->client, "menuevent update %s %d", item->id, item->value);
	else
		lcd_say(item->client, "menuevent update %s %s", item->id, item->entry);
	return true;
}
