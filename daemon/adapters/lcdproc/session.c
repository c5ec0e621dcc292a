/* Clients, their lines, and the table of commands. */
#include "autoconfig.h"

#include <stdlib.h>
#include <string.h>

#include "base/arith.h"
#include "daemon/adapters/lcdproc/menu.h"

enum { REPLY_BYTES = 256, ANY = LIMIT_LCD_WORDS, SLEEP_MAX = 60 };

void lcd_say(struct lcd_client *client, const char *format, ...)
{
	char line[REPLY_BYTES], *at;
	va_list args;

	va_start(args, format);
	str_vformat(line, sizeof(line) - 1, format, args);
	va_end(args);
	/* Other bytes stay, as an id in Latin-1 must come back as it was sent. */
	for (at = line; *at; at++)
		if ((unsigned char)*at < ' ' || *at == '\x7F')
			*at = '?';
	memcpy(at, "\n", 2);
	client->send(client->context, line);
}

bool lcd_keep_id(struct lcd_client *client, char id[LIMIT_LCD_ID_BYTES + 1], const char *word)
{
	if (strlen(word) > LIMIT_LCD_ID_BYTES)
		return lcd_refuse(client, "The limit for an id is %d bytes", LIMIT_LCD_ID_BYTES);
	return str_format(id, LIMIT_LCD_ID_BYTES + 1, "%s", word);
}

bool lcd_check_text(struct lcd_client *client, const char *word)
{
	return strlen(word) <= LIMIT_LCD_TEXT_BYTES ||
	       lcd_refuse(client, "The limit for text is %d bytes", LIMIT_LCD_TEXT_BYTES);
}

bool lcd_keep_text(struct lcd_client *client, char **text, const char *word)
{
	if (!lcd_check_text(client, word))
		return false;
	char *copy = strdup(word);
	if (!copy)
		return lcd_refuse(client, "Out of memory");
	free(*text);
	*text = copy;
	return true;
}

/* Clients read this by position, and choose their dialect by the version. */
static bool hello(struct lcd_client *client, int count, char **args)
{
	client->greeted = true;
	lcd_say(client,
		"connect LCDproc 0.5.9 protocol 0.3 lcd wid %d hgt %d cellwid %d cellhgt %d",
		client->lcd->width, client->lcd->height, CELL_WIDTH, CELL_HEIGHT);
	return false;
}

static bool bye(struct lcd_client *client, int count, char **args)
{
	client->leaving = true;
	return false;
}

static bool noop(struct lcd_client *client, int count, char **args)
{
	lcd_say(client, "noop complete");
	return false;
}

static bool info(struct lcd_client *client, int count, char **args)
{
	lcd_say(client, "vfdd " PACKAGE_VERSION);
	return false;
}

static bool client_set(struct lcd_client *client, int count, char **args)
{
	if (strcmp(word_undashed(args[0]), "name") != 0)
		return lcd_refuse(client, "invalid parameter (%.64s)", word_undashed(args[0]));
	return lcd_keep_text(client, &client->name, args[1]);
}

/* The modules' output pins are for admins, so this only checks its argument. */
static bool output(struct lcd_client *client, int count, char **args)
{
	char *end;

	if (strcmp(args[0], "on") == 0 || strcmp(args[0], "off") == 0)
		return true;
	(void)strtol(args[0], &end, 0);
	return (end != args[0] && !*end) || lcd_refuse(client, "invalid parameter...");
}

static bool doze(struct lcd_client *client, int count, char **args)
{
	lcd_say(client, "sleeping %d seconds", clamp_int(word_number(args[0]), 1, SLEEP_MAX));
	return lcd_refuse(client, "ignored (not fully implemented)");
}

static const struct command {
	const char *verb;
	lcd_command *run;
	int least, most;
	const char *usage;
} commands[] = {
	{"hello", hello, 0, ANY},
	{"bye", bye, 0, ANY},
	{"noop", noop, 0, ANY},
	{"info", info, 0, ANY},
	{"client_set", client_set, 2, 2, "-name NAME"},
	{"output", output, 1, 1, "on|off|NUMBER"},
	{"sleep", doze, 1, 1, "SECONDS"},
	{"backlight", lcd_backlight, 1, 1, "on|off|toggle|blink|flash"},
	{"client_add_key", lcd_add_key, 1, ANY, "[-shared|-exclusively] KEY..."},
	{"client_del_key", lcd_del_key, 1, ANY, "KEY..."},
	{"screen_add", lcd_screen_add, 1, 1, "SCREEN"},
	{"screen_del", lcd_screen_del, 1, 1, "SCREEN"},
	{"screen_set", lcd_screen_set, 1, ANY, "SCREEN OPTION VALUE..."},
	{"widget_add", lcd_widget_add, 3, 5, "SCREEN WIDGET TYPE [-in FRAME]"},
	{"widget_del", lcd_widget_del, 2, 2, "SCREEN WIDGET"},
	{"widget_set", lcd_widget_set, 3, ANY, "SCREEN WIDGET VALUE..."},
	{"menu_add_item", lcd_menu_add_item, 3, ANY, "MENU ITEM TYPE [TEXT] [-OPTION VALUE...]"},
	{"menu_set_item", lcd_menu_set_item, 3, ANY, "MENU ITEM -OPTION VALUE..."},
	{"menu_del_item", lcd_menu_del_item, 1, 2, "[MENU] ITEM"},
	{"menu_goto", lcd_menu_goto, 1, 2, "ITEM [PREDECESSOR]"},
	{"menu_set_main", lcd_menu_set_main, 1, 1, "ITEM"},
};

static bool obey(struct lcd_client *client, const char *verb, int count, char **args)
{
	const struct command *command = commands;

	/* A web page can make a browser post commands here, but not without this header. */
	if (!client->greeted && strcmp(verb, "Host:") == 0)
		return bye(client, count, args);
	while (strcmp(command->verb, verb) != 0)
		if (++command == commands + COUNT(commands))
			return lcd_refuse(client, "Invalid command \"%.40s\"", verb);
	if (!client->greeted && command->run != hello && command->run != bye)
		return lcd_refuse(client, "Function returned error \"%s\"", verb);
	if (count < command->least || count > command->most)
		return lcd_refuse(client, "Usage: %s %s", verb, command->usage);
	return command->run(client, count, args);
}

static bool take_line(struct lcd_client *client)
{
	char *words[LIMIT_LCD_WORDS + 1];

	if (client->length > LIMIT_LCD_LINE_BYTES)
		return lcd_refuse(client, "The limit for a line is %d bytes", LIMIT_LCD_LINE_BYTES);
	client->line[client->length] = '\0';
	int count = words_split(client->line, words);
	if (count == WORDS_TOO_MANY)
		return lcd_refuse(client, "The limit for a line is %d words", LIMIT_LCD_WORDS);
	if (count == WORDS_MALFORMED)
		return lcd_refuse(client, "Could not parse command");
	return count > 0 && obey(client, words[0], count - 1, words + 1);
}

bool lcd_client_feed(struct lcd_client *client, const char *bytes, size_t size)
{
	for (size_t i = 0; i < size && !client->leaving; i++) {
		if (bytes[i] == '\n' || bytes[i] == '\r' || bytes[i] == '\0') {
			if (take_line(client))
				lcd_say(client, "success");
			client->length = 0;
		} else if (client->length <= LIMIT_LCD_LINE_BYTES) {
			client->line[client->length++] = bytes[i];
		}
	}
	return !client->leaving;
}

struct lcd_client *lcd_client_create(struct lcd *lcd, lcd_send *send, void *context)
{
	struct lcd_client *client = calloc(1, sizeof(*client));

	if (!client)
		return NULL;
	client->lcd = lcd;
	client->send = send;
	client->context = context;
	LIST_INSERT_HEAD(&lcd->clients, client, link);
	return client;
}

void lcd_client_destroy(struct lcd_client *client)
{
	if (!client)
		return;
	struct lcd *lcd = client->lcd;
	/* It has left, and is not to be told so. */
	if (lcd->shown && lcd->shown->client == client)
		lcd->shown = NULL;
	for (struct lcd_screen *screen = TAILQ_FIRST(&lcd->screens), *next; screen; screen = next) {
		next = TAILQ_NEXT(screen, link);
		if (screen->client == client)
			lcd_screen_destroy(screen);
	}
	if (client->menu)
		lcd_item_destroy(client->menu);
	LIST_REMOVE(client, link);
	free(client->name);
	free(client);
}

struct lcd *lcd_create(int width, int height)
{
	struct lcd *lcd = calloc(1, sizeof(*lcd));

	if (!lcd || !(lcd->picture = bitmap_create(width, height)) ||
	    !(lcd->menu = calloc(1, sizeof(*lcd->menu)))) {
		lcd_destroy(lcd);
		return NULL;
	}
	lcd->width = max_int(1, width / CELL_WIDTH);
	lcd->height = max_int(1, height / CELL_HEIGHT);
	TAILQ_INIT(&lcd->screens);
	TAILQ_INIT(&lcd->menu->root.children);
	lcd->menu->home = &lcd->menu->root;
	return lcd;
}

void lcd_destroy(struct lcd *lcd)
{
	if (!lcd)
		return;
	bitmap_destroy(lcd->picture);
	free(lcd->menu);
	free(lcd);
}
