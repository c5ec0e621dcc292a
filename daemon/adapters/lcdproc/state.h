/* What the server holds, shared by the files behind lcd.h. Places and sizes are in cells. */
#ifndef DAEMON_ADAPTERS_LCDPROC_STATE_H
#define DAEMON_ADAPTERS_LCDPROC_STATE_H

#include <sys/queue.h>

#include "daemon/adapters/lcdproc/canvas.h"
#include "daemon/adapters/lcdproc/lcd.h"
#include "daemon/adapters/lcdproc/words.h"

enum lcd_priority { LCD_HIDDEN, LCD_BACKGROUND, LCD_INFO, LCD_FOREGROUND, LCD_ALERT, LCD_INPUT };
enum lcd_light { LIGHT_OPEN, LIGHT_OFF, LIGHT_ON, LIGHT_BLINK, LIGHT_FLASH };
enum lcd_kind {
	LCD_STRING,
	LCD_TITLE,
	LCD_HBAR,
	LCD_VBAR,
	LCD_ICON,
	LCD_NUM,
	LCD_SCROLLER,
	LCD_FRAME
};

struct lcd_widget {
	char id[LIMIT_LCD_ID_BYTES + 1];
	enum lcd_kind kind;
	struct lcd_widget *frame; /* that it is in, which is earlier in the list; or NULL */
	struct lcd_values {
		int x, y, right, bottom, width, height;
		int amount; /* a length, an icon, a digit or a speed */
		char direction;
	} set;
	struct characters text; /* decoded once, not for every frame; no codes until it is set */
	bool drawn;		/* with this text */
	int64_t began;		/* the tick at which it first was */
	struct pane inside;	/* of a frame, while its screen is being drawn */
	bool doomed;
	TAILQ_ENTRY(lcd_widget) link;
};

struct lcd_screen {
	char id[LIMIT_LCD_ID_BYTES + 1];
	struct lcd_client *client;
	enum lcd_priority priority;
	int width, height, duration;
	nsec life; /* what is left of its time on show, or NEVER */
	bool heartbeat;
	enum lcd_light light;
	enum cursor_shape cursor;
	int cursor_x, cursor_y;
	TAILQ_HEAD(, lcd_widget) widgets;
	TAILQ_ENTRY(lcd_screen) link;
};

struct lcd_client {
	struct lcd *lcd;
	lcd_send *send;
	void *context;
	bool greeted, leaving;
	char *name;
	enum lcd_light light;
	int screen_count, widget_count, item_count, key_count;
	struct lcd_key {
		char name[LIMIT_LCD_ID_BYTES + 1];
		bool exclusive;
	} keys[LIMIT_LCD_KEYS];
	struct lcd_item *menu; /* its root, or NULL */
	size_t length;	       /* of the line so far; past the limit, it is being discarded */
	char line[LIMIT_LCD_LINE_BYTES + 1];
	LIST_ENTRY(lcd_client) link;
};

struct lcd {
	struct bitmap *picture;
	int width, height;
	bool keypad;
	int character_count; /* in all widgets */
	LIST_HEAD(, lcd_client) clients;
	TAILQ_HEAD(lcd_screens, lcd_screen) screens;
	struct lcd_screen *shown;
	nsec shown_since, ran_at;
	nsec aged_at; /* when the shown screen's life was last brought up to date, or NEVER */
	int skip;     /* turns that keys have asked to go forwards, or back */
	struct lcd_menu *menu;
};

/* session.c. Control characters in a line become '?', so that no argument can forge another. */
void lcd_say(struct lcd_client *client, const char *format, ...) PRINTF_LIKE(2, 3);

/* For `return lcd_refuse(...)`. */
#define lcd_refuse(client, ...) (lcd_say(client, "huh? " __VA_ARGS__), false)

/* Each refuses what is over its limit, and then changes nothing. */
bool lcd_keep_id(struct lcd_client *client, char id[LIMIT_LCD_ID_BYTES + 1], const char *word);
bool lcd_check_text(struct lcd_client *client, const char *word);
bool lcd_keep_text(struct lcd_client *client, char **text, const char *word);

/* The commands. `args` follows the verb and ends with NULL. True is answered with "success". */
typedef bool lcd_command(struct lcd_client *client, int count, char **args);
lcd_command lcd_screen_add, lcd_screen_del, lcd_screen_set, lcd_backlight;
lcd_command lcd_widget_add, lcd_widget_del, lcd_widget_set;
lcd_command lcd_add_key, lcd_del_key;

/* screens.c */
struct lcd_screen *lcd_screen_find(const struct lcd_client *client, const char *id);
void lcd_screen_destroy(struct lcd_screen *screen);

/* widgets.c. With a NULL widget, it removes all of them. */
void lcd_widgets_remove(struct lcd_screen *screen, const struct lcd_widget *widget);

/* turns.c. Tells both owners. `screen` may be NULL. */
void lcd_show(struct lcd *lcd, struct lcd_screen *screen);

/* draw.c */
void lcd_screen_draw(struct lcd_screen *screen, const struct pane *display);

static inline enum lcd_light lcd_screen_light(const struct lcd_screen *screen)
{
	return screen->client->light != LIGHT_OPEN ? screen->client->light : screen->light;
}

#endif
