/* The clients' menus: one tree, with a branch for each client that has items. */
#ifndef DAEMON_ADAPTERS_LCDPROC_MENU_H
#define DAEMON_ADAPTERS_LCDPROC_MENU_H

#include "daemon/adapters/lcdproc/state.h"

/* The second to the fourth are worked within their menu's list. The rest have a page. */
enum item_kind {
	ITEM_MENU,
	ITEM_ACTION,
	ITEM_CHECKBOX,
	ITEM_RING,
	ITEM_SLIDER,
	ITEM_NUMERIC,
	ITEM_ALPHA,
	ITEM_IP
};

enum item_result { RESULT_NONE, RESULT_CLOSE, RESULT_QUIT };

/* Text that has not been given is NULL. */
struct lcd_item {
	char id[LIMIT_LCD_ID_BYTES + 1];
	enum item_kind kind;
	struct lcd_client *client; /* NULL for the root of the tree */
	struct lcd_item *parent;
	TAILQ_HEAD(, lcd_item) children;
	TAILQ_ENTRY(lcd_item) link;

	char *text, *prev, *next;
	char *strings, *min_text, *max_text, *entry, *password, *extra;
	int value; /* for a menu, which of the listed items is selected */
	int min, max, step;
	int hidden, result, gray, caps, noncaps, numbers, v6;
};

struct lcd_menu {
	struct lcd_item root;
	struct lcd_item *home, *open; /* `open` is NULL while screens show */

	/* While a value is typed. What follows a NUL is kept, and comes back if the NUL goes. */
	char entry[LIMIT_LCD_ENTRY_BYTES + 1];
	int place;
	const char *complaint;
};

/* menu_items.c */
lcd_command lcd_menu_add_item, lcd_menu_set_item, lcd_menu_del_item;
lcd_command lcd_menu_goto, lcd_menu_set_main;
struct lcd_item *lcd_item_find(const struct lcd_client *client, const char *id);

/* With all that is below it. */
void lcd_item_destroy(struct lcd_item *item);

/* Of the items that are not hidden: how many there are, and one of them, or NULL. */
int lcd_item_count(const struct lcd_item *menu);
struct lcd_item *lcd_item_child(const struct lcd_item *menu, int index);
int lcd_item_selection(const struct lcd_item *menu);

/* menu_options.c. Refuses each option that is bad, and sets the others. */
void lcd_item_configure(struct lcd_item *item, char **args);

/* menu_keys.c. Opening NULL leaves the menu. */
void lcd_menu_open(struct lcd *lcd, struct lcd_item *item);

/* False if the key is of no concern to the menu. */
bool lcd_menu_press(struct lcd *lcd, const char *key);

/* menu_entry.c: typing a number, a word or an address. */
void lcd_entry_begin(struct lcd_menu *menu);
void lcd_entry_turn(struct lcd_menu *menu, int by);

/* Gives the value to the open item and tells its client, or else sets the complaint. */
bool lcd_entry_accept(struct lcd_menu *menu);

/* menu_draw.c */
void lcd_menu_draw(const struct lcd_menu *menu, const struct pane *display);

#endif
