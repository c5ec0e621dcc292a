#include "daemon/adapters/lcdproc/canvas.h"

#include <fribidi.h>
#include <string.h>
#include <utf8proc.h>

#include "base/arith.h"
#include "daemon/adapters/lcdproc/icons.h"
#include "daemon/adapters/lcdproc/lcd.h"
#include "daemon/scene/text/prose.h"

enum { TITLE_MARGIN = 3, TITLE_SPEED = 3, BLINK_SPEED = 4 };

/* A cell holds one character, so the marks and joiners that would each be a box are left out. */
static void keep_graphemes(struct characters *text)
{
	int32_t last = 0, state = 0;
	int count = 0;

	for (int i = 0; i < text->count; i++) {
		int32_t code = text->codes[i];
		bool starts = i == 0 || utf8proc_grapheme_break_stateful(last, code, &state);
		struct glyph5x7 glyph;

		if (code < ' ' || font5x7_find(code, &glyph) || (starts && !code_is_hidden(code)))
			text->codes[count++] = code;
		last = code;
	}
	text->count = count;
}

static void reorder(struct characters *text)
{
	FriBidiChar visual[LIMIT_LCD_TEXT_BYTES];
	FriBidiParType direction = FRIBIDI_PAR_ON;
	bool needed = false;

	for (int i = 0; i < text->count; i++)
		needed |= FRIBIDI_IS_RTL(fribidi_get_bidi_type((FriBidiChar)text->codes[i]));
	if (!needed || !fribidi_log2vis((const FriBidiChar *)text->codes, text->count, &direction,
					visual, NULL, NULL, NULL))
		return;
	memcpy(text->codes, visual, (size_t)text->count * sizeof(*visual));
	text->right_to_left = FRIBIDI_IS_RTL(direction);
}

struct characters characters_decode(const char *text, int32_t room[LIMIT_LCD_TEXT_BYTES])
{
	const uint8_t *bytes = (const uint8_t *)(text ? text : "");
	int size = (int)strnlen((const char *)bytes, LIMIT_LCD_TEXT_BYTES);
	utf8proc_ssize_t count = utf8proc_decompose(bytes, size, room, size, 0);

	if (count >= 0)
		count = utf8proc_normalize_utf32(room, count, UTF8PROC_COMPOSE | UTF8PROC_STABLE);
	struct characters out = {false, count < 0 ? size : (int)count, room};
	for (int i = 0; count < 0 && i < size; i++)
		room[i] = bytes[i];
	if (count >= 0 && count < size) { /* UTF-8, and more than ASCII */
		keep_graphemes(&out);
		reorder(&out);
	}
	return out;
}

struct pane canvas_begin(struct canvas *canvas, struct bitmap *picture, int width, int height,
			 nsec now)
{
	*canvas = (struct canvas){picture, now / LCD_TICK, NEVER};
	bitmap_clear(picture);
	return (struct pane){canvas, 0, 0, width, height, {0, 0, width, height}};
}

int pane_phase(const struct pane *pane, int speed, int period)
{
	struct canvas *canvas = pane->canvas;

	if (speed == 0 || period <= 1 || rect_is_empty(pane->window))
		return 0;
	int64_t age = canvas->tick - pane->began;
	int64_t step = speed > 0 ? age / speed : age * -speed;
	int64_t next = speed > 0 ? (step + 1) * speed : age + 1;
	canvas->due = earlier(canvas->due, (pane->began + next) * LCD_TICK);
	return (int)(step % period);
}

int pane_bounce(const struct pane *pane, int speed, int most)
{
	int phase = most > 0 ? pane_phase(pane, speed, 2 * most + 2) : 0;

	return most > 0 && phase > most ? 2 * most + 1 - phase : phase;
}

struct pane pane_open(const struct pane *outer, struct rect box, int width, int height, int speed)
{
	struct pane pane = {outer->canvas, 0, 0, width, height, .began = outer->began};

	box = rect_moved(box, outer->left - 1, outer->top - 1);
	pane.window = rect_intersect(outer->window, box);
	/* What cannot be seen stays at the corner, so that frames within frames cannot overflow. */
	if (!rect_is_empty(pane.window)) {
		pane.left = box.x;
		pane.top = box.y - pane_phase(&pane, speed, height - box.h + 1);
	}
	return pane;
}

static bool shows(const struct pane *pane, int x, int y)
{
	return rect_contains(pane->window, pane->left + x - 1, pane->top + y - 1);
}

static struct rect on_picture(const struct pane *pane, int x, int y, struct rect dots)
{
	struct rect w = pane->window;

	return rect_intersect(rect_moved(dots, (pane->left + x - 1) * CELL_WIDTH,
					 (pane->top + y - 1) * CELL_HEIGHT),
			      (struct rect){w.x * CELL_WIDTH, w.y * CELL_HEIGHT, w.w * CELL_WIDTH,
					    w.h * CELL_HEIGHT});
}

void pane_fill(const struct pane *pane, int x, int y, struct rect dots, bool lit)
{
	bitmap_fill(pane->canvas->picture, on_picture(pane, x, y, dots), lit);
}

static void put_glyph(const struct pane *pane, int x, int y, const struct glyph5x7 *glyph)
{
	struct rect cell = on_picture(pane, x, y, (struct rect){0, 0, CELL_WIDTH, CELL_HEIGHT});

	for (int row = 0; row < cell.h; row++)
		for (int column = 0; column < cell.w; column++)
			bitmap_set(pane->canvas->picture, cell.x + column, cell.y + row,
				   column < GLYPH_WIDTH && glyph5x7_get(glyph, column, row));
}

void pane_put(const struct pane *pane, int x, int y, int32_t code)
{
	struct glyph5x7 glyph;

	if (!shows(pane, x, y))
		return;
	(void)font5x7_find(max_int(code, ' '), &glyph); /* what it lacks shows as a box */
	put_glyph(pane, x, y, &glyph);
}

void pane_write(const struct pane *pane, int x, int y, const struct characters *text, int first,
		int count)
{
	count = min_int(count, pane->window.x + pane->window.w - pane->left - x + 1);
	for (int i = 0; i < count && first + i < text->count; i++)
		if (first + i >= 0)
			pane_put(pane, x + i, y, text->codes[first + i]);
}

void pane_icon(const struct pane *pane, int x, int y, int icon)
{
	struct glyph5x7 glyph = icon_glyph(icon);

	put_glyph(pane, x, y, &glyph);
}

void pane_marquee(const struct pane *pane, int x, int y, int width, int speed,
		  const struct characters *text)
{
	struct pane box = pane_open(pane, (struct rect){x, y, width, 1}, width, 1, 0);
	int most = max_int(0, text->count - width), moved = pane_bounce(&box, speed, most);

	pane_write(&box, 1, 1, text, text->right_to_left ? most - moved : moved, width);
}

void pane_title(const struct pane *pane, const struct characters *title)
{
	int first = pane->window.x - pane->left + 1,
	    last = min_int(pane->width, first + pane->window.w - 1);
	int width = min_int(title->count, pane->width - 2 * TITLE_MARGIN);

	for (int x = first; x <= last; x++) {
		if (x < TITLE_MARGIN || x > TITLE_MARGIN + width + 1)
			pane_icon(pane, x, 1, ICON_BLOCK);
		else
			pane_put(pane, x, 1, ' ');
	}
	pane_marquee(pane, TITLE_MARGIN + 1, 1, width, TITLE_SPEED, title);
}

void pane_cursor(const struct pane *pane, int x, int y, enum cursor_shape shape)
{
	int height = shape == CURSOR_BLOCK ? CELL_HEIGHT : 1;

	if (shape == CURSOR_OFF || !shows(pane, x, y) ||
	    (shape == CURSOR_BLINKING && pane_phase(pane, BLINK_SPEED, 2)))
		return;
	bitmap_invert(pane->canvas->picture,
		      on_picture(pane, x, y,
				 (struct rect){0, CELL_HEIGHT - height, GLYPH_WIDTH, height}));
}
