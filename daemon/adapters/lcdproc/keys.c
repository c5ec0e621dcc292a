/* Who holds which key, and who gets a press. */
#include <string.h>

#include "daemon/adapters/lcdproc/menu.h"

static struct lcd_key *find(struct lcd_client *client, const char *name)
{
	for (int i = 0; i < client->key_count; i++)
		if (strcmp(client->keys[i].name, name) == 0)
			return &client->keys[i];
	return NULL;
}

static bool reserve(struct lcd_client *client, const char *name, bool exclusive)
{
	struct lcd_client *holder;

	LIST_FOREACH (holder, &client->lcd->clients, link) {
		const struct lcd_key *held = find(holder, name);

		if (held && (held->exclusive || exclusive))
			return lcd_refuse(client, "Could not reserve key \"%s\"", name);
	}
	if (find(client, name))
		return true;
	if (client->key_count == LIMIT_LCD_KEYS)
		return lcd_refuse(client, "The limit is %d keys", LIMIT_LCD_KEYS);
	if (!lcd_keep_id(client, client->keys[client->key_count].name, name))
		return false;
	client->keys[client->key_count++].exclusive = exclusive;
	return true;
}

/* "success" closes the line, after a refusal for each word that earned one. */
bool lcd_add_key(struct lcd_client *client, int count, char **args)
{
	bool exclusive = strcmp(args[0], "-exclusively") == 0, flagged = args[0][0] == '-';

	if (flagged && !exclusive && strcmp(args[0], "-shared") != 0)
		lcd_say(client, "huh? Invalid option: %.40s", args[0]);
	for (int i = flagged; i < count; i++)
		(void)reserve(client, args[i], exclusive);
	return true;
}

bool lcd_del_key(struct lcd_client *client, int count, char **args)
{
	for (int i = 0; i < count; i++) {
		struct lcd_key *key = find(client, args[i]);

		if (key)
			*key = client->keys[--client->key_count];
	}
	return true;
}

void lcd_set_keypad(struct lcd *lcd, bool present)
{
	lcd->keypad = present;
	if (!present)
		lcd_menu_open(lcd, NULL);
}

void lcd_press(struct lcd *lcd, const char *key)
{
	const struct lcd_client *front = lcd->shown && !lcd->menu->open ? lcd->shown->client : NULL;
	struct lcd_client *client;

	LIST_FOREACH (client, &lcd->clients, link) {
		const struct lcd_key *held = find(client, key);

		if (held && (held->exclusive || client == front)) {
			lcd_say(client, "key %s", key);
			return;
		}
	}
	if (!lcd_menu_press(lcd, key))
		lcd->skip += (strcmp(key, "Right") == 0) - (strcmp(key, "Left") == 0);
}
