/* The open page of the menu as a picture. */
#include <string.h>

#include "base/arith.h"
#include "daemon/adapters/lcdproc/icons.h"
#include "daemon/adapters/lcdproc/menu.h"

enum { LABEL_SPEED = 3 };

/* Returns how many cells it took. */
static int write_left(const struct pane *pane, int y, const char *bytes, int most)
{
	int32_t room[LIMIT_LCD_TEXT_BYTES];
	struct characters text = characters_decode(bytes, room);

	pane_write(pane, 1, y, &text, 0, most);
	return min_int(text.count, most);
}

static int write_right(const struct pane *pane, int y, const char *bytes, int most)
{
	int32_t room[LIMIT_LCD_TEXT_BYTES];
	struct characters text = characters_decode(bytes, room);
	int width = min_int(text.count, most);

	pane_write(pane, pane->width - width + 1, y, &text, 0, width);
	return width;
}

static int draw_ring(const struct pane *pane, int y, const struct lcd_item *item)
{
	const char *at = item->strings ? item->strings : "";
	char choice[LIMIT_LCD_TEXT_BYTES + 1];

	for (int i = 0; i < item->value && strchr(at, '\t'); i++)
		at = strchr(at, '\t') + 1;
	str_format(choice, sizeof(choice), "%.*s", (int)strcspn(at, "\t"), at);
	return write_right(pane, y, choice, pane->width / 2);
}

static void draw_row(const struct pane *pane, int y, const struct lcd_item *item, bool selected)
{
	int32_t room[LIMIT_LCD_TEXT_BYTES];
	struct characters label = characters_decode(item->text, room);
	int taken = item->kind == ITEM_RING ? draw_ring(pane, y, item) : item->kind != ITEM_ACTION;

	if (item->kind == ITEM_CHECKBOX)
		pane_icon(pane, pane->width, y, ICON_CHECKBOX_OFF + item->value);
	else if (item->kind == ITEM_MENU || item->kind >= ITEM_SLIDER)
		pane_icon(pane, pane->width, y, ICON_ARROW_RIGHT);
	if (selected)
		pane_icon(pane, 1, y, ICON_SELECTOR);
	pane_marquee(pane, 2, y, pane->width - 1 - taken - (taken > 0), selected ? LABEL_SPEED : 0,
		     &label);
}

/* On a low display, every row is needed for the items. */
static void draw_list(const struct pane *pane, const struct lcd_item *list)
{
	int titled = pane->height > 2, rows = pane->height - titled;
	int selection = lcd_item_selection(list), first = max_int(0, selection - rows + 1);
	int32_t room[LIMIT_LCD_TEXT_BYTES];
	struct characters title = characters_decode(list->client ? list->text : "Menu", room);
	const struct lcd_item *item;

	if (titled)
		pane_title(pane, &title);
	for (int i = first; i < first + rows && (item = lcd_item_child(list, i)); i++)
		draw_row(pane, titled + i - first + 1, item, i == selection);
}

static void draw_slider(const struct pane *pane, int y, const struct lcd_item *item)
{
	int left = write_left(pane, y, item->min_text, pane->width / 4);
	int right = write_right(pane, y, item->max_text, pane->width / 4);
	int length = (pane->width - left - right) * CELL_WIDTH - 1;
	int64_t range = (int64_t)item->max - item->min,
		part = (int64_t)clamp_int(item->value, item->min, item->max) - item->min;

	pane_fill(pane, left + 1, y, (struct rect){0, GLYPH_HEIGHT / 2, length, 1}, true);
	pane_fill(pane, left + 1, y,
		  (struct rect){0, 0, range > 0 ? (int)(part * length / range) : 0, GLYPH_HEIGHT},
		  true);
}

static void draw_entry(const struct pane *pane, int y, const struct lcd_menu *menu)
{
	const char *mask = menu->open->password;
	int first = max_int(0, menu->place - pane->width + 1);

	/* The character that is being chosen must be seen, even in a password. */
	for (int i = first; menu->entry[i]; i++)
		pane_put(pane, i - first + 1, y,
			 (unsigned char)(mask && *mask && i != menu->place ? *mask
									   : menu->entry[i]));
	pane_cursor(pane, menu->place - first + 1, y, CURSOR_UNDER);
}

void lcd_menu_draw(const struct lcd_menu *menu, const struct pane *display)
{
	const struct lcd_item *item = menu->open;
	const char *complaint = item->kind >= ITEM_NUMERIC ? menu->complaint : NULL;
	int y = min_int(2, display->height);

	if (item->kind == ITEM_MENU) {
		draw_list(display, item);
		return;
	}
	if (complaint || y > 1)
		write_left(display, 1, complaint ? complaint : item->text, display->width);
	if (item->kind == ITEM_SLIDER)
		draw_slider(display, y, item);
	else if (!complaint || y > 1)
		draw_entry(display, y, menu);
}
