/* Which screen is on show: priorities, rotation and timeouts. */
#include <stdlib.h>

#include "daemon/adapters/lcdproc/menu.h"

void lcd_show(struct lcd *lcd, struct lcd_screen *screen)
{
	if (lcd->shown == screen)
		return;
	if (lcd->shown)
		lcd_say(lcd->shown->client, "ignore %s", lcd->shown->id);
	if (screen)
		lcd_say(screen->client, "listen %s", screen->id);
	lcd->shown = screen;
	lcd->shown_since = lcd->ran_at;
}

/* The next of the same priority, round the end of the list; at worst, itself. */
static struct lcd_screen *neighbour(struct lcd *lcd, struct lcd_screen *from, bool backwards)
{
	struct lcd_screen *at = from;

	do {
		at = backwards ? TAILQ_PREV(at, lcd_screens, link) : TAILQ_NEXT(at, link);
		if (!at)
			at = backwards ? TAILQ_LAST(&lcd->screens, lcd_screens)
				       : TAILQ_FIRST(&lcd->screens);
	} while (at->priority != from->priority);
	return at;
}

/* NEVER for a screen that has nobody to give way to. */
static nsec turn_end(struct lcd *lcd)
{
	struct lcd_screen *shown = lcd->shown;

	if ((shown->priority != LCD_INFO && shown->priority != LCD_FOREGROUND) ||
	    neighbour(lcd, shown, false) == shown)
		return NEVER;
	return lcd->shown_since + shown->duration * LCD_TICK;
}

static struct lcd_screen *choose(struct lcd *lcd, nsec now)
{
	struct lcd_screen *best = lcd->shown, *screen;

	TAILQ_FOREACH (screen, &lcd->screens, link)
		if (!best || screen->priority > best->priority)
			best = screen;
	if (!best || best->priority == LCD_HIDDEN || lcd->menu->open)
		return NULL;
	if (best != lcd->shown)
		return best;
	int steps = lcd->skip ? abs(lcd->skip) : now >= turn_end(lcd);
	while (steps-- > 0)
		best = neighbour(lcd, best, lcd->skip < 0);
	return best;
}

static void age(struct lcd *lcd, nsec now)
{
	struct lcd_screen *shown = lcd->shown;

	if (shown && shown->life != NEVER && lcd->aged_at != NEVER) {
		shown->life -= now - lcd->aged_at;
		if (shown->life <= 0)
			lcd_screen_destroy(shown);
	}
	lcd->aged_at = now;
}

struct lcd_output lcd_run(struct lcd *lcd, nsec now)
{
	struct canvas canvas;
	struct pane display = canvas_begin(&canvas, lcd->picture, lcd->width, lcd->height, now);

	lcd->ran_at = now;
	age(lcd, now);
	lcd_show(lcd, choose(lcd, now));
	/* Keys may have gone all the way round, and that too begins a turn. */
	if (lcd->skip)
		lcd->shown_since = now;
	lcd->skip = 0;
	if (lcd->menu->open) {
		lcd_menu_draw(lcd->menu, &display);
		return (struct lcd_output){lcd->picture, true, canvas.due};
	}
	struct lcd_screen *shown = lcd->shown;
	if (!shown)
		return (struct lcd_output){.due = NEVER};
	lcd_screen_draw(shown, &display);
	nsec change = earlier(turn_end(lcd), shown->life == NEVER ? NEVER : now + shown->life);
	return (struct lcd_output){lcd->picture, lcd_screen_light(shown) >= LIGHT_ON,
				   earlier(canvas.due, change)};
}
