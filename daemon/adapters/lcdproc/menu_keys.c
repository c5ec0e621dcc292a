/* Working the menu with keys. */
#include <string.h>

#include "base/arith.h"
#include "daemon/adapters/lcdproc/menu.h"

enum press { UP, DOWN, LEFT, RIGHT, ENTER, ESCAPE, MENU };

static const char *const presses[] = {"Up",    "Down",	 "Left", "Right",
				      "Enter", "Escape", "Menu", NULL};

static bool has_page(const struct lcd_item *item)
{
	return item->kind == ITEM_MENU || item->kind >= ITEM_SLIDER;
}

static void tell(const struct lcd_item *item, const char *event)
{
	if (item && item->client)
		lcd_say(item->client, "menuevent %s %s", event, item->id);
}

void lcd_menu_open(struct lcd *lcd, struct lcd_item *item)
{
	struct lcd_menu *menu = lcd->menu;

	if (item && !has_page(item)) {
		for (int i = lcd_item_count(item->parent); i-- > 0;)
			if (lcd_item_child(item->parent, i) == item)
				item->parent->value = i;
		item = item->parent;
	} else if (item && item->kind == ITEM_MENU && !(menu->open && menu->open->parent == item)) {
		item->value = 0;
	}
	if (item == menu->open)
		return;
	tell(menu->open, "leave");
	menu->open = item;
	tell(item, "enter");
	if (item && item->kind >= ITEM_NUMERIC)
		lcd_entry_begin(menu);
}

/* Goes where an item's -prev or -next says, which is looked up only now; or else to `otherwise`. */
static void follow(struct lcd *lcd, const struct lcd_item *from, const char *target,
		   const char *otherwise)
{
	const struct lcd_menu *menu = lcd->menu;
	static const char *const specials[] = {"_none_", "_close_", "_quit_", NULL};
	struct lcd_item *item = target && *target ? lcd_item_find(from->client, target) : NULL;
	int result = target ? word_index(target, specials) : -1;

	if (result < 0 && !item)
		result = word_index(otherwise, specials);
	if (result < 0)
		lcd_menu_open(lcd, item);
	else if (result == RESULT_QUIT || (result == RESULT_CLOSE && menu->open == menu->home))
		lcd_menu_open(lcd, NULL);
	else if (result == RESULT_CLOSE)
		lcd_menu_open(lcd, menu->open->parent);
}

static void turn(struct lcd_item *item, int by)
{
	static const char *const checks[] = {"off", "on", "gray"};
	int count = item->kind == ITEM_CHECKBOX ? 2 + item->gray : 1;

	for (const char *at = item->strings; at && *at; at++)
		count += *at == '\t';
	item->value = (clamp_int(item->value, 0, count - 1) + count + by) % count;
	if (item->kind == ITEM_CHECKBOX)
		lcd_say(item->client, "menuevent update %s %s", item->id, checks[item->value]);
	else
		lcd_say(item->client, "menuevent update %s %d", item->id, item->value);
}

static void press_in_list(struct lcd *lcd, struct lcd_item *list, enum press key)
{
	static const char *const results[] = {"_none_", "_close_", "_quit_"};
	int count = lcd_item_count(list), index = lcd_item_selection(list);
	struct lcd_item *item = lcd_item_child(list, index);
	bool turns = item && (item->kind == ITEM_CHECKBOX || item->kind == ITEM_RING);

	if (key == LEFT && !turns)
		follow(lcd, list, list->prev, "_close_");
	else if (!item)
		return;
	else if (key == UP || key == DOWN)
		list->value = (index + count + (key == UP ? -1 : 1)) % count;
	else if (turns && key == ENTER && item->next)
		follow(lcd, item, item->next, "_none_");
	else if (turns)
		turn(item, key == LEFT ? -1 : 1);
	else if (has_page(item))
		lcd_menu_open(lcd, item);
	else if (key == ENTER) {
		tell(item, "select");
		follow(lcd, item, item->next, results[item->result]);
	}
}

static void press_on_slider(struct lcd *lcd, struct lcd_item *item, enum press key)
{
	bool more = key == UP || key == RIGHT;
	int64_t value = (int64_t)item->value + (more ? item->step : -(int64_t)item->step);

	if (key == ENTER) {
		follow(lcd, item, item->next, "_close_");
		return;
	}
	item->value = value < item->min ? item->min : value > item->max ? item->max : (int)value;
	lcd_say(item->client, "menuevent %s %s %d", more ? "plus" : "minus", item->id, item->value);
}

/* Enter moves on as Right does, so that four keys are enough, and accepts at the end. */
static void press_in_entry(struct lcd *lcd, const struct lcd_item *item, enum press key)
{
	struct lcd_menu *menu = lcd->menu;

	menu->complaint = NULL;
	if (key == UP || key == DOWN)
		lcd_entry_turn(menu, key == UP ? 1 : -1);
	else if (key == LEFT)
		menu->place = max_int(0, menu->place - 1);
	else if (menu->entry[menu->place])
		menu->place++;
	else if (key == ENTER && lcd_entry_accept(menu))
		follow(lcd, item, item->next, "_close_");
}

bool lcd_menu_press(struct lcd *lcd, const char *key)
{
	struct lcd_menu *menu = lcd->menu;
	struct lcd_item *open = menu->open;
	int index = word_index(key, presses);

	if (index < 0 || (!open && (index < ESCAPE || TAILQ_EMPTY(&menu->root.children))))
		return false;
	if (!open)
		lcd_menu_open(lcd, menu->home);
	else if (index >= ESCAPE)
		follow(lcd, open, open->prev, "_close_");
	else if (open->kind == ITEM_MENU)
		press_in_list(lcd, open, (enum press)index);
	else if (open->kind == ITEM_SLIDER)
		press_on_slider(lcd, open, (enum press)index);
	else
		press_in_entry(lcd, open, (enum press)index);
	return true;
}
