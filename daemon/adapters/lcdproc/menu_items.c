/* The tree of items, and the commands for it. */
#include <stdlib.h>
#include <string.h>

#include "base/arith.h"
#include "daemon/adapters/lcdproc/menu.h"

enum { DEFAULT_MAX = 100, DEFAULT_LENGTH = 10 };

static const char *const kinds[] = {"menu",    "action", "checkbox", "ring", "slider",
				    "numeric", "alpha",	 "ip",	     NULL};

struct lcd_item *lcd_item_find(const struct lcd_client *client, const char *id)
{
	struct lcd_item *at = client->menu;

	while (at && id[0] && strcmp(at->id, id) != 0) {
		if (!TAILQ_EMPTY(&at->children)) {
			at = TAILQ_FIRST(&at->children);
			continue;
		}
		while (at != client->menu && !TAILQ_NEXT(at, link))
			at = at->parent;
		at = at == client->menu ? NULL : TAILQ_NEXT(at, link);
	}
	return at;
}

int lcd_item_count(const struct lcd_item *menu)
{
	const struct lcd_item *item;
	int count = 0;

	TAILQ_FOREACH (item, &menu->children, link)
		count += !item->hidden;
	return count;
}

struct lcd_item *lcd_item_child(const struct lcd_item *menu, int index)
{
	struct lcd_item *item;

	TAILQ_FOREACH (item, &menu->children, link)
		if (!item->hidden && index-- == 0)
			break;
	return item;
}

int lcd_item_selection(const struct lcd_item *menu)
{
	return clamp_int(menu->value, 0, lcd_item_count(menu) - 1);
}

static void destroy_leaf(struct lcd_item *item)
{
	struct lcd_client *client = item->client;
	struct lcd_menu *menu = client->lcd->menu;
	char *const texts[] = {item->text,     item->prev,     item->next,
			       item->strings,  item->min_text, item->entry,
			       item->max_text, item->password, item->extra};

	if (menu->open == item)
		menu->open = item == menu->home || item == client->menu ? NULL : item->parent;
	if (menu->home == item)
		menu->home = &menu->root;
	if (client->menu == item)
		client->menu = NULL;
	else
		client->item_count--;
	TAILQ_REMOVE(&item->parent->children, item, link);
	if (menu->open == &menu->root && TAILQ_EMPTY(&menu->root.children))
		menu->open = NULL;
	for (size_t i = 0; i < COUNT(texts); i++)
		free(texts[i]);
	free(item);
}

void lcd_item_destroy(struct lcd_item *item)
{
	for (bool last = false; !last;) {
		struct lcd_item *leaf = item;

		// NOLINTNEXTLINE(clang-analyzer-unix.Malloc): it cannot follow TAILQ_REMOVE
		while (!TAILQ_EMPTY(&leaf->children))
			leaf = TAILQ_FIRST(&leaf->children);
		last = leaf == item;
		destroy_leaf(leaf);
	}
}

static struct lcd_item *create(struct lcd_client *client, struct lcd_item *parent,
			       enum item_kind kind, const char *id, const char *text)
{
	struct lcd_item *item = malloc(sizeof(*item));

	if (!item) {
		lcd_say(client, "huh? Out of memory");
		return NULL;
	}
	*item = (struct lcd_item){.kind = kind,
				  .client = client,
				  .parent = parent,
				  .max = kind == ITEM_ALPHA ? DEFAULT_LENGTH : DEFAULT_MAX,
				  .step = 1,
				  .caps = true,
				  .numbers = true};
	if (!lcd_keep_id(client, item->id, id) || !lcd_keep_text(client, &item->text, text)) {
		free(item);
		return NULL;
	}
	TAILQ_INIT(&item->children);
	TAILQ_INSERT_TAIL(&parent->children, item, link);
	return item;
}

/* A client with no items has no place in the main menu. */
static void prune(struct lcd_client *client)
{
	if (client->menu && client->item_count == 0)
		lcd_item_destroy(client->menu);
}

static bool add_item(struct lcd_client *client, int count, char **args)
{
	struct lcd_item *parent = lcd_item_find(client, args[0]);
	bool has_text = count > 3 && args[3][0] != '-';
	int kind = word_index(args[2], kinds);

	if (!parent || parent->kind != ITEM_MENU)
		return lcd_refuse(client, "Cannot find menu id");
	if (lcd_item_find(client, args[1]))
		return lcd_refuse(client, "Item id already in use");
	if (kind < 0)
		return lcd_refuse(client, "Invalid menuitem type");
	if (client->item_count == LIMIT_LCD_ITEMS)
		return lcd_refuse(client, "The limit is %d menu items", LIMIT_LCD_ITEMS);
	struct lcd_item *item =
		create(client, parent, (enum item_kind)kind, args[1], has_text ? args[3] : "");
	if (!item)
		return false;
	client->item_count++;
	lcd_item_configure(item, args + 3 + has_text);
	return true;
}

bool lcd_menu_add_item(struct lcd_client *client, int count, char **args)
{
	if (!client->name)
		return lcd_refuse(client, "You need to give your client a name first");
	if (!client->menu)
		client->menu = create(client, &client->lcd->menu->root, ITEM_MENU, "_client_menu_",
				      client->name);
	bool added = client->menu && add_item(client, count, args);
	prune(client);
	return added;
}

bool lcd_menu_set_item(struct lcd_client *client, int count, char **args)
{
	struct lcd_item *item = lcd_item_find(client, args[1]);

	if (!item)
		return lcd_refuse(client, "Cannot find item");
	lcd_item_configure(item, args + 2);
	return true;
}

bool lcd_menu_del_item(struct lcd_client *client, int count, char **args)
{
	struct lcd_item *item = lcd_item_find(client, args[count - 1]);

	if (!item)
		return lcd_refuse(client, "Cannot find item");
	lcd_item_destroy(item);
	prune(client);
	return true;
}

bool lcd_menu_goto(struct lcd_client *client, int count, char **args)
{
	struct lcd_item *item = lcd_item_find(client, args[0]);

	if (!item && strcmp(args[0], "_quit_") != 0)
		return lcd_refuse(client, "Cannot find menu id");
	if (item && count > 1 && !lcd_keep_text(client, &item->prev, args[1]))
		return false;
	if (client->lcd->keypad)
		lcd_menu_open(client->lcd, item);
	return true;
}

bool lcd_menu_set_main(struct lcd_client *client, int count, char **args)
{
	struct lcd_menu *menu = client->lcd->menu;
	struct lcd_item *item =
		strcmp(args[0], "_main_") == 0 ? &menu->root : lcd_item_find(client, args[0]);

	if (!item)
		return lcd_refuse(client, "Cannot find menu id");
	menu->home = item;
	return true;
}
