/* The commands for widgets. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/adapters/lcdproc/icons.h"
#include "daemon/adapters/lcdproc/state.h"

static const char *const kinds[] = {"string", "title",	  "hbar",  "vbar", "icon",
				    "num",    "scroller", "frame", NULL};

/* The arguments of widget_set, with a letter for each that read_argument() knows. */
static const char *const signatures[] = {
	[LCD_STRING] = "xyt",	    [LCD_TITLE] = "t",	      [LCD_HBAR] = "xya",
	[LCD_VBAR] = "xya",	    [LCD_ICON] = "xyi",	      [LCD_NUM] = "xn",
	[LCD_SCROLLER] = "xyrbdat", [LCD_FRAME] = "xyrbwhda",
};

static struct lcd_widget *find(const struct lcd_screen *screen, const char *id)
{
	struct lcd_widget *widget;

	TAILQ_FOREACH (widget, &screen->widgets, link)
		if (strcmp(widget->id, id) == 0)
			break;
	return widget;
}

bool lcd_widget_add(struct lcd_client *client, int count, char **args)
{
	struct lcd_screen *screen = lcd_screen_find(client, args[0]);
	int kind = word_index(args[2], kinds);
	struct lcd_widget fresh = {0};

	if (!screen)
		return lcd_refuse(client, "Invalid screen id");
	if (kind < 0)
		return lcd_refuse(client, "Invalid widget type");
	if (count > 3 && strcmp(word_undashed(args[3]), "in") == 0) {
		if (count == 4)
			return lcd_refuse(client, "Specify a frame to place widget in");
		fresh.frame = find(screen, args[4]);
		if (!fresh.frame || fresh.frame->kind != LCD_FRAME)
			return lcd_refuse(client, "Error finding frame");
	}
	/* A twin could not be addressed, so clients that add on every update cost nothing. */
	if (find(screen, args[1]))
		return true;
	if (client->widget_count == LIMIT_LCD_WIDGETS)
		return lcd_refuse(client, "The limit is %d widgets", LIMIT_LCD_WIDGETS);
	if (!lcd_keep_id(client, fresh.id, args[1]))
		return false;
	struct lcd_widget *widget = malloc(sizeof(*widget));
	if (!widget)
		return lcd_refuse(client, "Out of memory");
	*widget = fresh;
	widget->kind = (enum lcd_kind)kind;
	TAILQ_INSERT_TAIL(&screen->widgets, widget, link);
	client->widget_count++;
	return true;
}

void lcd_widgets_remove(struct lcd_screen *screen, const struct lcd_widget *widget)
{
	struct lcd_widget *each, *next;

	TAILQ_FOREACH (each, &screen->widgets, link)
		each->doomed = !widget || each == widget || (each->frame && each->frame->doomed);
	for (each = TAILQ_FIRST(&screen->widgets); each; each = next) {
		next = TAILQ_NEXT(each, link);
		if (!each->doomed)
			continue;
		TAILQ_REMOVE(&screen->widgets, each, link);
		screen->client->widget_count--;
		screen->client->lcd->character_count -= each->text.count;
		free(each->text.codes);
		free(each);
	}
}

bool lcd_widget_del(struct lcd_client *client, int count, char **args)
{
	struct lcd_screen *screen = lcd_screen_find(client, args[0]);
	const struct lcd_widget *widget = screen ? find(screen, args[1]) : NULL;

	if (!widget)
		return lcd_refuse(client, "Invalid %s id", screen ? "widget" : "screen");
	lcd_widgets_remove(screen, widget);
	return true;
}

static bool read_place(struct lcd_client *client, int *place, const char *word)
{
	*place = word_number(word);
	return isdigit((unsigned char)word[0]) || lcd_refuse(client, "Invalid coordinates");
}

static bool set_text(struct lcd_client *client, struct lcd_widget *widget, const char *word)
{
	int32_t room[LIMIT_LCD_TEXT_BYTES];
	struct characters text = characters_decode(word, room), *old = &widget->text;
	size_t size = (size_t)text.count * sizeof(*room);

	if (old->codes && old->count == text.count && old->right_to_left == text.right_to_left &&
	    memcmp(old->codes, room, size) == 0)
		return true;
	if (client->lcd->character_count + text.count - old->count > LIMIT_LCD_CHARACTERS)
		return lcd_refuse(client, "The limit is %d characters for all clients together",
				  LIMIT_LCD_CHARACTERS);
	if (!(text.codes = malloc(size + 1)))
		return lcd_refuse(client, "Out of memory");
	memcpy(text.codes, room, size);
	client->lcd->character_count += text.count - old->count;
	free(old->codes);
	*old = text;
	widget->drawn = false;
	return true;
}

/* Text comes last, so it is kept only if all the rest was good. */
static bool read_argument(struct lcd_client *client, struct lcd_widget *widget,
			  struct lcd_values *set, char letter, const char *word)
{
	static const char places[] = "xyrbwh";
	int *const fields[] = {&set->x,	     &set->y,	  &set->right,
			       &set->bottom, &set->width, &set->height};

	switch (letter) {
	case 'a':
		set->amount = word_number(word);
		return true;
	case 'n':
		set->amount = word_number(word);
		return isdigit((unsigned char)word[0]) || lcd_refuse(client, "Invalid number");
	case 'i':
		set->amount = icon_find(word);
		return set->amount >= 0 || lcd_refuse(client, "Invalid icon name");
	case 'd':
		set->direction = word[0];
		return (word[0] && strchr(widget->kind == LCD_FRAME ? "hv" : "hvm", word[0])) ||
		       lcd_refuse(client, "Invalid direction");
	case 't':
		return lcd_check_text(client, word) && set_text(client, widget, word);
	default:
		return read_place(client, fields[strchr(places, letter) - places], word);
	}
}

bool lcd_widget_set(struct lcd_client *client, int count, char **args)
{
	const struct lcd_screen *screen = lcd_screen_find(client, args[0]);
	struct lcd_widget *widget = screen ? find(screen, args[1]) : NULL;
	struct lcd_values set = {0};

	if (!widget)
		return lcd_refuse(client, "Unknown %s id", screen ? "widget" : "screen");
	const char *signature = signatures[widget->kind];
	if ((int)strlen(signature) != count - 2)
		return lcd_refuse(client, "Wrong number of arguments");
	for (int i = 0; signature[i]; i++)
		if (!read_argument(client, widget, &set, signature[i], args[2 + i]))
			return false;
	widget->set = set;
	return true;
}
