/* A screen and its widgets as a picture. */
#include "base/arith.h"
#include "daemon/adapters/lcdproc/icons.h"
#include "daemon/adapters/lcdproc/state.h"

enum { DIGIT_CELLS = 3, COLON = 10, HEART_SPEED = 4, BLINK_SPEED = 8, FLASH_SPEED = 2 };

static struct rect box_of(const struct lcd_values *set)
{
	return (struct rect){set->x, set->y, set->right - set->x + 1, set->bottom - set->y + 1};
}

static void draw_scroller(const struct pane *pane, const struct lcd_values *set,
			  const struct characters *text)
{
	struct rect area = box_of(set);

	area.h = set->direction == 'v' ? area.h : 1;
	struct pane box = pane_open(pane, area, area.w, area.h, 0);
	if (rect_is_empty(box.window))
		return;
	if (set->direction == 'v') {
		int rows = (text->count + area.w - 1) / area.w;
		int first = pane_bounce(&box, set->amount, rows - area.h);

		for (int row = first; row < rows; row++)
			pane_write(&box, 1, row - first + 1, text,
				   text->right_to_left ? text->count - (row + 1) * area.w
						       : row * area.w,
				   area.w);
	} else if (set->direction == 'm' && text->count > area.w) {
		int period = text->count + area.w / 2,
		    moved = pane_phase(&box, set->amount, period);
		int first = text->right_to_left ? text->count - area.w - moved + period : moved;

		for (int i = 0; i < area.w; i++) {
			int at = (first + i) % period;

			pane_put(&box, i + 1, 1, at < text->count ? text->codes[at] : ' ');
		}
	} else {
		pane_marquee(&box, 1, 1, area.w, set->amount, text);
	}
}

/* The font's own digit, stretched over the whole height. */
static void draw_number(const struct pane *pane, int x, int number)
{
	int cells = number == COLON ? 1 : DIGIT_CELLS, rows = pane->window.h;
	int y = pane->window.y - pane->top + 1;
	struct glyph5x7 glyph;

	if (number > COLON || !font5x7_find(number == COLON ? ':' : '0' + number, &glyph))
		return;
	pane_fill(pane, x, y, (struct rect){0, 0, cells * CELL_WIDTH, rows * CELL_HEIGHT}, false);
	for (int row = 0; row < GLYPH_HEIGHT; row++)
		for (int column = 0; column < GLYPH_WIDTH; column++)
			pane_fill(pane, x, y,
				  (struct rect){column * cells, row * rows + rows / 2, cells, rows},
				  glyph5x7_get(&glyph, column, row));
}

static void draw_widget(struct lcd_widget *widget, const struct pane *pane)
{
	const struct lcd_values *set = &widget->set;
	const struct characters *text = &widget->text;

	/* This is how clients hide a widget, and how one is before it has been set. */
	if (widget->kind < LCD_SCROLLER && widget->kind != LCD_TITLE &&
	    (set->x == 0 || (set->y == 0 && widget->kind != LCD_NUM)))
		return;
	switch (widget->kind) {
	case LCD_STRING:
		pane_write(pane, set->x, set->y, text, 0, text->count);
		break;
	case LCD_TITLE:
		if (text->codes)
			pane_title(pane, text);
		break;
	case LCD_HBAR:
		pane_fill(pane, set->x, set->y, (struct rect){0, 0, set->amount, GLYPH_HEIGHT},
			  true);
		break;
	case LCD_VBAR:
		pane_fill(pane, set->x, set->y,
			  (struct rect){0, CELL_HEIGHT - set->amount, GLYPH_WIDTH, set->amount},
			  true);
		break;
	case LCD_ICON:
		pane_icon(pane, set->x, set->y, set->amount);
		break;
	case LCD_NUM:
		draw_number(pane, set->x, set->amount);
		break;
	case LCD_SCROLLER:
		draw_scroller(pane, set, text);
		break;
	case LCD_FRAME:
		widget->inside = pane_open(pane, box_of(set), set->width, set->height,
					   set->direction == 'v' ? set->amount : 0);
		break;
	}
}

/* New text starts at its start, when it is first seen. */
static struct pane pane_for(struct lcd_widget *widget, struct pane pane)
{
	if (!widget->drawn)
		widget->began = pane.canvas->tick;
	widget->drawn = true;
	pane.began = widget->began;
	return pane;
}

void lcd_screen_draw(struct lcd_screen *screen, const struct pane *display)
{
	struct bitmap *picture = display->canvas->picture;
	enum lcd_light light = lcd_screen_light(screen);
	struct pane pane = pane_open(display, rect_moved(display->window, 1, 1), screen->width,
				     screen->height, max_int(1, screen->duration / screen->height));
	struct lcd_widget *widget;

	TAILQ_FOREACH (widget, &screen->widgets, link) {
		struct pane own = pane_for(widget, widget->frame ? widget->frame->inside : pane);

		draw_widget(widget, &own);
	}
	if (screen->heartbeat)
		pane_icon(display, display->width, 1,
			  ICON_HEART_OPEN + pane_phase(display, HEART_SPEED, 2));
	pane_cursor(&pane, screen->cursor_x, screen->cursor_y, screen->cursor);
	/* There is no lamp to blink, and the brightness belongs to every layer. */
	if (light >= LIGHT_BLINK &&
	    pane_phase(display, light == LIGHT_BLINK ? BLINK_SPEED : FLASH_SPEED, 4) == 0)
		bitmap_invert(picture, bitmap_bounds(picture));
}
