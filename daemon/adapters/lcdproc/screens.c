/* The commands for screens. */
#include <stdlib.h>
#include <string.h>

#include "base/arith.h"
#include "daemon/adapters/lcdproc/state.h"

enum { DEFAULT_DURATION = 32, LAST_FOREGROUND = 64, LAST_INFO = 191 };

struct lcd_screen *lcd_screen_find(const struct lcd_client *client, const char *id)
{
	struct lcd_screen *screen;

	TAILQ_FOREACH (screen, &client->lcd->screens, link)
		if (screen->client == client && strcmp(screen->id, id) == 0)
			break;
	return screen;
}

bool lcd_screen_add(struct lcd_client *client, int count, char **args)
{
	struct lcd_screen fresh = {.client = client,
				   .priority = LCD_INFO,
				   .width = client->lcd->width,
				   .height = client->lcd->height,
				   .duration = DEFAULT_DURATION,
				   .life = NEVER,
				   .cursor_x = 1,
				   .cursor_y = 1};

	if (lcd_screen_find(client, args[0]))
		return lcd_refuse(client, "Screen already exists");
	if (client->screen_count == LIMIT_LCD_SCREENS)
		return lcd_refuse(client, "The limit is %d screens", LIMIT_LCD_SCREENS);
	if (!lcd_keep_id(client, fresh.id, args[0]))
		return false;
	struct lcd_screen *screen = malloc(sizeof(*screen));
	if (!screen)
		return lcd_refuse(client, "Out of memory");
	*screen = fresh;
	TAILQ_INIT(&screen->widgets);
	TAILQ_INSERT_TAIL(&client->lcd->screens, screen, link);
	client->screen_count++;
	return true;
}

void lcd_screen_destroy(struct lcd_screen *screen)
{
	struct lcd *lcd = screen->client->lcd;

	if (lcd->shown == screen)
		lcd_show(lcd, NULL);
	lcd_widgets_remove(screen, NULL);
	TAILQ_REMOVE(&lcd->screens, screen, link);
	screen->client->screen_count--;
	free(screen);
}

bool lcd_screen_del(struct lcd_client *client, int count, char **args)
{
	struct lcd_screen *screen = lcd_screen_find(client, args[0]);

	if (!screen)
		return lcd_refuse(client, "Unknown screen id");
	lcd_screen_destroy(screen);
	return true;
}

/* Here and for the cursor, a word that is not known succeeds and changes nothing. */
static void set_light(enum lcd_light *light, const char *word)
{
	static const char *const names[] = {"open", "off", "on", "blink", "flash", NULL};
	int index = word_index(word, names);

	if (index >= 0)
		*light = (enum lcd_light)index;
	else if (strcmp(word, "toggle") == 0)
		*light = *light == LIGHT_ON ? LIGHT_OFF : LIGHT_ON;
}

bool lcd_backlight(struct lcd_client *client, int count, char **args)
{
	set_light(&client->light, args[0]);
	return true;
}

static bool set_priority(struct lcd_screen *screen, const char *word)
{
	static const char *const names[] = {"hidden", "background", "info", "foreground",
					    "alert",  "input",	    NULL};
	int index = word_index(word, names), number = word_number(word);

	if (index >= 0)
		screen->priority = (enum lcd_priority)index;
	else if (number > LAST_INFO)
		screen->priority = LCD_BACKGROUND;
	else if (number > 0)
		screen->priority = number > LAST_FOREGROUND ? LCD_INFO : LCD_FOREGROUND;
	else
		return lcd_refuse(screen->client, "invalid argument at -priority");
	return true;
}

static bool move_cursor(struct lcd_screen *screen, int *place, int to, int most)
{
	if (to < 1 || to > most)
		return lcd_refuse(screen->client, "Cursor position outside screen");
	*place = to;
	return true;
}

enum option { NAME, PRIORITY, DURATION, TIMEOUT, WID, HGT, HEARTBEAT, BACKLIGHT, CURSOR, X, Y };

static const char *const options[] = {"name",	"priority", "duration",	 "timeout",
				      "wid",	"hgt",	    "heartbeat", "backlight",
				      "cursor", "cursor_x", "cursor_y",	 NULL};

static bool set_option(struct lcd_screen *screen, enum option option, const char *word)
{
	static const char *const cursors[] = {"off", "on", "under", "block", NULL};
	struct lcd *lcd = screen->client->lcd;
	int number = word_number(word), shape = word_index(word, cursors);

	switch (option) {
	case NAME: /* nothing here lists screens by name */
		break;
	case PRIORITY:
		return set_priority(screen, word);
	case DURATION:
		screen->duration = number > 0 ? number : screen->duration;
		break;
	case TIMEOUT:
		screen->life = number > 0 ? number * LCD_TICK : screen->life;
		if (number > 0 && lcd->shown == screen)
			lcd->aged_at = NEVER;
		break;
	case WID:
		screen->width = max_int(1, number);
		break;
	case HGT:
		screen->height = max_int(1, number);
		break;
	case HEARTBEAT:
		screen->heartbeat = strcmp(word, "on") == 0;
		break;
	case BACKLIGHT:
		set_light(&screen->light, word);
		break;
	case CURSOR:
		screen->cursor = shape >= 0 ? (enum cursor_shape)shape : screen->cursor;
		break;
	case X:
		return move_cursor(screen, &screen->cursor_x, number, screen->width);
	case Y:
		return move_cursor(screen, &screen->cursor_y, number, screen->height);
	}
	return true;
}

/* Each option has a reply of its own. */
bool lcd_screen_set(struct lcd_client *client, int count, char **args)
{
	struct lcd_screen *screen = lcd_screen_find(client, args[0]);

	if (count == 1)
		return lcd_refuse(client, "What do you want to set?");
	if (!screen)
		return lcd_refuse(client, "Unknown screen id");
	for (int i = 1; i < count; i++) {
		int option = word_index(word_undashed(args[i]), options);

		if (option < 0)
			lcd_say(client, "huh? invalid parameter");
		else if (++i == count)
			lcd_say(client, "huh? -%s requires a parameter", options[option]);
		else if (set_option(screen, (enum option)option, args[i]))
			lcd_say(client, "success");
	}
	return false;
}
