/*
 * What only the A7 has. Windows change the glass but not RAM, so each is kept as its settings and
 * a start time, and drawn when somebody looks.
 */
#include <string.h>

#include "base/arith.h"
#include "proto/emu/k610.h"

enum { FOREVER = 0xFF, SCROLL_LINES_MAX = 8 };
enum { INVERT, CLEAR, FILL, PATTERN };

static struct k610_window *selected(struct chip *chip)
{
	struct k610 *k = chip->state;

	return &k->v.windows[k->v.window];
}

static bool within(struct chip *chip, const uint8_t *args, int most)
{
	if (args[1] > most)
		chip_bad(chip, "1BH %02XH takes no more than %02XH", args[0], most);
	return args[1] <= most;
}

static bool defined(struct chip *chip, const struct k610_window *window)
{
	if (rect_is_empty(window->area))
		chip_undefined(chip, "the window has not been defined");
	return !rect_is_empty(window->area);
}

void k610_emu_reset_windows(struct chip *chip)
{
	struct k610 *k = chip->state;

	k->v.window = 0;
	k->v.windows[0] = k->v.windows[1] =
		(struct k610_window){.flash_speed = 0x88, .wipe_speed = 4, .wipe = -1};
	k->v.scroll = (struct k610_scroll){.speed = 2};
	chip->animated = false;
}

/* Flashing. */

static nsec flash_phase(int code)
{
	static const int ms[] = {15,  30,  45,	 100,  150,  200,  250,	 350,
				 500, 750, 1000, 1500, 2000, 2500, 3000, 3500};

	return ms[code & 15] * MSEC;
}

static nsec flash_period(const struct k610_window *window)
{
	return flash_phase(window->flash_speed >> 4) + flash_phase(window->flash_speed);
}

static nsec flash_end(const struct k610_window *window)
{
	if (window->flashes == FOREVER)
		return NEVER;
	return window->flashes ? window->flash_start + window->flashes * flash_period(window) : 0;
}

/* Wipes. */

static int wipe_length(const struct k610_window *window)
{
	bool vertical = window->wipe & 2;
	int size = vertical ? window->area.h : window->area.w;

	return window->wipe >= 8 ? (size + 1) / 2 : size;
}

static nsec wipe_step(const struct k610_window *window)
{
	return window->wipe_speed == 16 ? SEC / 315 : 2 * SEC / 35 / window->wipe_speed;
}

static nsec wipe_end(const struct k610_window *window)
{
	if (window->wipe < 0 || window->wipe_speed == 0)
		return 0;
	return window->wipe_start + wipe_length(window) * wipe_step(window);
}

/* The part of the window that the wipe has covered by now. */
static struct rect wiped(const struct k610_window *window, nsec now)
{
	struct rect area = window->area;
	int *start = window->wipe & 2 ? &area.y : &area.x,
	    *size = window->wipe & 2 ? &area.h : &area.w;
	int length = wipe_length(window);
	int done = window->wipe_speed
			   ? (int)earlier((now - window->wipe_start) / wipe_step(window), length)
			   : 0;

	if (window->wipe >= 8) {
		int margin = window->wipe & 1 ? done : length - done;
		*start += margin;
		*size -= 2 * margin;
		return area;
	}
	bool uncover = window->wipe & 4, backwards = window->wipe & 1;
	*size = uncover ? length - done : done;
	if (uncover != backwards)
		*start += length - *size;
	return area;
}

/* Scrolling. The text comes in from one side and leaves by the other. */

static int scroll_length(const struct k610 *k)
{
	const struct k610_scroll *scroll = &k->v.scroll;
	int lines = 1, longest = 0, cells = 0;

	for (int i = 0; i < scroll->length; i++) {
		cells = scroll->text[i] == 0x0D ? 0 : cells + 1;
		lines += scroll->text[i] == 0x0D;
		longest = max_int(longest, cells);
	}
	bool across = scroll->mode & 2;
	int text = across ? longest * (scroll->font.width + scroll->font.spacing)
			  : lines * (scroll->font.height + 1);
	int padding = across ? k->v.windows[0].area.w : k->v.windows[0].area.h;
	return max_int(1, text + (scroll->mode & 0x20 ? padding : 0));
}

static int64_t scrolled(const struct k610 *k, nsec now)
{
	const struct k610_scroll *scroll = &k->v.scroll;
	int64_t moved = scroll->moved + (now - scroll->since) / MSEC * 35 * scroll->speed / 1000;

	return scroll->repeats ? earlier(moved, (int64_t)scroll->repeats * scroll_length(k))
			       : moved;
}

static nsec scroll_end(const struct k610 *k)
{
	const struct k610_scroll *scroll = &k->v.scroll;

	if (!scroll->active || scroll->speed == 0)
		return 0;
	if (scroll->repeats == 0)
		return NEVER;
	int left = scroll->repeats * scroll_length(k) - scroll->moved;
	return scroll->since + left * SEC / 35 / scroll->speed + MSEC;
}

static void draw_text(struct bitmap *strip, const struct k610_scroll *scroll, int x, int y)
{
	for (int i = 0, at = x; i < scroll->length; i++) {
		if (scroll->text[i] == 0x0D) {
			at = x;
			y += scroll->font.height + 1;
			continue;
		}
		if (at > -scroll->font.width && at < strip->width)
			k610_emu_glyph(strip, &scroll->font, scroll->text[i], at, y, BLEND_OR);
		at += scroll->font.width + scroll->font.spacing;
	}
}

static void draw_scroll(struct chip *chip, struct bitmap *glass)
{
	const struct k610 *k = chip->state;
	const struct k610_scroll *scroll = &k->v.scroll;
	struct rect area = k->v.windows[0].area;
	struct bitmap *strip = bitmap_create(area.w, area.h);

	if (!strip)
		return;
	bool across = scroll->mode & 2, backwards = scroll->mode & 1;
	int size = across ? area.w : area.h, length = scroll_length(k);
	int64_t moved = scrolled(k, chip->now);
	if (scroll->mode & 0x10 && moved < size) {
		int by = backwards ? (int)moved : -(int)moved;
		struct rect was =
			rect_moved(bitmap_bounds(strip), across ? by : 0, across ? 0 : by);
		bitmap_blit(strip, chip->ram, was.x - area.x, was.y - area.y, was, BLEND_OPAQUE);
	}
	for (int64_t pass = later(0, (moved - size) / length); pass * length < moved; pass++) {
		int in = (int)(moved - pass * length);
		int padding = scroll->mode & 0x20 ? size : 0;
		int at = backwards ? in - (length - padding) : size - in;
		draw_text(strip, scroll, across ? at : 0, across ? 0 : at);
	}
	bitmap_blit(glass, strip, area.x, area.y, area, BLEND_OPAQUE);
	bitmap_destroy(strip);
}

static bool pattern_dot(const struct k610_window *window, int x, int y)
{
	uint8_t option = window->pattern_option;

	if (option & 4) {
		x -= option & 1 ? window->area.x : window->area.x + window->area.w;
		y -= option & 2 ? window->area.y : window->area.y + window->area.h;
	}
	bool dot = window->pattern[(x & 15) + (y & 8 ? 16 : 0)] & 0x80 >> (y & 7);
	return option & 8 ? !dot : dot;
}

static void draw_window(const struct k610_window *window, struct bitmap *glass, nsec now)
{
	struct rect area = window->wipe >= 0 ? wiped(window, now) : window->area;
	bool flashing = now < flash_end(window);

	if (flashing ? (now - window->flash_start) % flash_period(window) >=
			       flash_phase(window->flash_speed >> 4)
		     : !window->shown)
		return;
	if (window->mode == INVERT)
		bitmap_invert(glass, area);
	else if (window->mode != PATTERN)
		bitmap_fill(glass, area, window->mode == FILL);
	else
		for (int y = area.y; y < area.y + area.h; y++)
			for (int x = area.x; x < area.x + area.w; x++)
				bitmap_set(glass, x, y, pattern_dot(window, x, y));
}

void k610_emu_draw_windows(struct chip *chip, struct bitmap *glass)
{
	const struct k610 *k = chip->state;
	nsec still = scroll_end(k);

	if (k->v.scroll.active)
		draw_scroll(chip, glass);
	for (int i = 0; i < 2; i++) {
		draw_window(&k->v.windows[i], glass, chip->now);
		still = later(still,
			      later(flash_end(&k->v.windows[i]), wipe_end(&k->v.windows[i])));
	}
	chip->animated = chip->now < still;
}

/* The commands. */

static int select_window(struct chip *chip, const uint8_t *args)
{
	struct k610 *k = chip->state;

	k->v.window = args[0] - 0x80;
	return 50;
}

static int define(struct chip *chip, const uint8_t *args)
{
	struct rect area;

	if (k610_emu_area(chip, args + 1, &area)) {
		selected(chip)->area = area;
		selected(chip)->wipe = -1;
	}
	return 110;
}

static int set_mode(struct chip *chip, const uint8_t *args)
{
	if (within(chip, args, PATTERN))
		selected(chip)->mode = args[1];
	return 50;
}

static int show(struct chip *chip, const uint8_t *args)
{
	selected(chip)->shown = defined(chip, selected(chip));
	return 50;
}

static int kill_window(struct chip *chip, const uint8_t *args)
{
	struct k610 *k = chip->state;
	struct k610_window *window = selected(chip);

	window->area = (struct rect){0};
	window->shown = false;
	window->flashes = 0;
	window->wipe = -1;
	if (k->v.window == 0)
		k->v.scroll.active = false;
	return 50;
}

static int flash(struct chip *chip, const uint8_t *args)
{
	if (args[1] == 0 || defined(chip, selected(chip))) {
		selected(chip)->flashes = args[1];
		selected(chip)->flash_start = chip->now;
		chip->animated = true;
	}
	return 50;
}

static int flash_speed(struct chip *chip, const uint8_t *args)
{
	selected(chip)->flash_speed = args[1];
	return 50;
}

static int wipe(struct chip *chip, const uint8_t *args)
{
	struct k610_window *window = selected(chip);

	if (within(chip, args, 0x0B) && defined(chip, window)) {
		window->wipe = args[1];
		window->wipe_start = chip->now;
		window->shown = chip->animated = true;
	}
	return 50;
}

static int wipe_speed(struct chip *chip, const uint8_t *args)
{
	if (within(chip, args, 0x10))
		selected(chip)->wipe_speed = args[1];
	return 50;
}

/* The sheet's pictures of the sixteen patterns are lost, so these are stand-ins: all differ. */
static int select_pattern(struct chip *chip, const uint8_t *args)
{
	if (within(chip, args, 0x0F))
		for (int i = 0; i < 32; i++)
			selected(chip)->pattern[i] = i % 16 <= args[1] ? (i % 2 ? 0x55 : 0xAA) : 0;
	return 50;
}

static int pattern_byte(struct chip *chip, uint8_t byte)
{
	struct k610 *k = chip->state;

	selected(chip)->pattern[k->v.data_at] = byte;
	if (++k->v.data_at == 32)
		k->v.data = NULL;
	return 50;
}

static int pattern_data(struct chip *chip, const uint8_t *args)
{
	struct k610 *k = chip->state;

	k->v.data = pattern_byte;
	k->v.data_at = 0;
	return 50;
}

static int pattern_option(struct chip *chip, const uint8_t *args)
{
	if (within(chip, args, 0x0F))
		selected(chip)->pattern_option = args[1];
	return 50;
}

static int scroll_byte(struct chip *chip, uint8_t byte)
{
	struct k610 *k = chip->state;
	struct k610_scroll *scroll = &k->v.scroll;

	if (byte != 0 && scroll->length < K610_SCROLL_MAX - 1) {
		if (byte < 0x20 && byte != 0x0D)
			chip_undefined(chip, "%02XH in the text of a scroll", byte);
		if (byte == 0x0D && ++k->v.data_at == SCROLL_LINES_MAX && scroll->mode & 2)
			chip_undefined(chip, "more than %d lines scroll sideways",
				       SCROLL_LINES_MAX);
		scroll->text[scroll->length++] = byte;
		return 50;
	}
	if (byte != 0)
		chip_undefined(chip, "the scroll buffer is full");
	k->v.data = NULL;
	scroll->active = chip->animated = defined(chip, &k->v.windows[0]);
	scroll->font = k->v.font;
	scroll->moved = 0;
	scroll->since = chip->now;
	return 50 + 50 * scroll->length;
}

static int scroll_text(struct chip *chip, const uint8_t *args)
{
	struct k610 *k = chip->state;

	if (args[1] & 0xCC)
		chip_undefined(chip, "scroll mode %02XH has bits that mean nothing", args[1]);
	k->v.scroll.active = false;
	k->v.scroll.mode = args[1];
	k->v.scroll.repeats = args[2];
	k->v.scroll.length = 0;
	k->v.data = scroll_byte;
	k->v.data_at = 0;
	return 50;
}

static int scroll_speed(struct chip *chip, const uint8_t *args)
{
	struct k610 *k = chip->state;

	if (within(chip, args, 5)) {
		k->v.scroll.moved = k->v.scroll.active ? (int)scrolled(k, chip->now) : 0;
		k->v.scroll.since = chip->now;
		k->v.scroll.speed = args[1];
		chip->animated |= k->v.scroll.active;
	}
	return 50;
}

static int extended_font(struct chip *chip, const uint8_t *args)
{
	static const int sizes[][2] = {{5, 5}, {5, 7}, {10, 14}, {7, 15}, {5, 7}, {10, 14}};
	struct k610 *k = chip->state;
	int number = args[1] & 7;

	if (number > 5 || args[1] & 0x80)
		chip_bad(chip, "there is no font %02XH", args[1]);
	else
		k->v.font = (struct k610_font){sizes[number][0], sizes[number][1],
					       (args[1] >> 4) + 1, args[1] & 8, number >= 4};
	return 50;
}

static int draw_line(struct chip *chip, const uint8_t *args)
{
	struct k610 *k = chip->state;

	if (k610_emu_cursor_known(chip))
		bitmap_line(chip->ram, k->v.x, k->v.y, args[1], args[2], bitmap_bounds(chip->ram),
			    true);
	k->v.x = args[1];
	k->v.y = args[2];
	k->v.cursor_lost = false;
	return 50;
}

/* The sheet gives no duration, so the fade is over at once. */
static int fade(struct chip *chip, const uint8_t *args)
{
	if (args[1] & 0xC8)
		chip_undefined(chip, "fade %02XH has bits that mean nothing", args[1]);
	chip->brightness = (args[1] & 7) * 100 / 7;
	return 50;
}

static int delay(struct chip *chip, const uint8_t *args)
{
	const struct k610 *k = chip->state;
	nsec until = 0;

	if (args[1] <= 0xF0)
		return 50 + 10000 * max_int(args[1], 1);
	if (args[1] == 0xF8)
		until = scroll_end(k);
	else if (args[1] == 0xFA || args[1] == 0xFB)
		until = flash_end(&k->v.windows[args[1] - 0xFA]);
	else if (args[1] == 0xFC || args[1] == 0xFD)
		until = wipe_end(&k->v.windows[args[1] - 0xFC]);
	else
		chip_bad(chip, "there is no delay %02XH", args[1]);
	if (until == NEVER || until < chip->now)
		return 50;
	return 50 + (int)earlier((until - chip->now) / USEC, INT32_MAX / 2);
}

const struct k610_command k610_a7_escapes[] = {
	{0x80, 0x81, 0, select_window},
	{0x82, 0x82, 4, define},
	{0x83, 0x83, 1, set_mode},
	{0x84, 0x84, 0, show},
	{0x85, 0x85, 0, kill_window},
	{0x86, 0x86, 1, flash},
	{0x87, 0x87, 1, flash_speed},
	{0x88, 0x88, 1, wipe},
	{0x89, 0x89, 1, wipe_speed},
	{0x8D, 0x8D, 1, select_pattern},
	{0x8E, 0x8E, 0, pattern_data},
	{0x8F, 0x8F, 1, pattern_option},
	{0x90, 0x90, 2, scroll_text},
	{0x91, 0x91, 1, scroll_speed},
	{0x98, 0x98, 1, extended_font},
	{0x9A, 0x9A, 2, draw_line},
	{0x9C, 0x9C, 1, fade},
	{0x9F, 0x9F, 1, delay},
	{0},
};
