#include "daemon/scene/widgets/text_box.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "daemon/scene/text/cells.h"
#include "daemon/scene/text/pages.h"
#include "daemon/scene/widgets/scrolling.h"

#define BLINK_PHASE (500 * MSEC)
#define PAGE_TURN (100 * MSEC)

/* Nanoseconds for a byte of ASCII and of other scripts: to set it, and only to read it. */
enum { SET_PLAIN = 60, SET_OTHER = 250, READ_PLAIN = 8, READ_OTHER = 50, SMALLEST_GLYPH = 24 };

#define AT(member) offsetof(struct text_box, member)

const struct field text_box_fields[] = {
	{"font", FIELD_NAME, AT(font), "A font's name, or \"auto\" for the largest that fits."},
	{"scale", FIELD_INT, AT(setting.scale), "Enlarges a named font. Default: 1.", 1, 8},
	{"align", FIELD_CHOICE, AT(setting.align),
	 "Where lines stand across the box. Default: the side on which the text starts.",
	 .choices = ALIGN_CHOICES},
	{"valign", FIELD_CHOICE, AT(valign),
	 "Where the text stands from top to bottom of the box. Default: top.",
	 .choices = VALIGN_CHOICES},
	{"proportional", FIELD_BOOL, AT(setting.proportional),
	 "Closes up narrow letters; digits keep one width."},
	{"wrap", FIELD_BOOL, AT(setting.wrap), "Breaks lines at spaces to fit the width."},
	{"invert", FIELD_BOOL, AT(invert), "Dark text in a lit box."},
	{"blink", FIELD_BOOL, AT(blink), "Half a second on, half a second off."},
	{"scroll", FIELD_CHOICE, AT(scroll), "How text moves if it does not fit. Default: none.",
	 .choices = CHOICES("none", "auto", "loop", "bounce", "vertical", "page")},
	{"overflow", FIELD_CHOICE, AT(overflow),
	 "ellipsis marks where text that does not scroll is cut. Default: clip; in a row, "
	 "a column or a table, ellipsis.",
	 .choices = CHOICES("clip", "ellipsis")},
	{"speed", FIELD_NUMBER, AT(speed), "Pixels a second. Default: 30 across, 8 up.", 0.1, 1000},
	{"pause", FIELD_NUMBER, AT(pause),
	 "Seconds before it moves, and at each end of a bounce. Default: 1.", 0, 3600},
	{"gap", FIELD_INT, AT(gap),
	 "Pixels before the text comes round again. Default: three line heights across, one up. In "
	 "a table, pixels between columns; default: a space, or less if it is short of room.",
	 SIZE_RANGE},
	{0},
};

/* Text that names no font has asked for no exact shapes, so a module may draw it when it moves. */
static int find_rom_font(const struct text_box *box, const struct fonts *fonts)
{
	const struct font *font = box->setting.font;

	if (box->invert || box->setting.scale != 1)
		return UNSET;
	if (font->rom)
		return font->rom - 1;
	return !box->font && font == fonts->builtin && !box->setting.proportional &&
			       (box->scroll != SCROLL_NONE || box->is_cell)
		       ? ROM_5X7
		       : UNSET;
}

bool text_box_prepare(struct text_box *box, const struct widget_context *context,
		      struct error *error)
{
	struct typesetting *setting = &box->setting;

	/* Its author did not choose the box, and so has not seen where the cut falls. */
	if (box->overflow == UNSET)
		box->overflow = box->widget.parent ? OVERFLOW_ELLIPSIS : OVERFLOW_CLIP;
	setting->fonts = context->fonts;
	setting->scrolls = box->scroll != SCROLL_NONE;
	setting->ellipsis = box->overflow == OVERFLOW_ELLIPSIS && !setting->scrolls;
	setting->wrap |= box->scroll == SCROLL_VERTICAL || box->scroll == SCROLL_PAGE;
	box->rom_font = UNSET;
	box->widget.erases = box->invert;
	box->widget.ends_in_gap = !box->invert;
	if (box->font && strcasecmp(box->font, "auto") == 0)
		return true;
	setting->font =
		box->font ? fonts_find(context->fonts, box->font, error) : context->fonts->standard;
	if (!setting->font)
		return failure_under(error, "font");
	box->rom_font = find_rom_font(box, context->fonts);
	box->widget.letters = box->rom_font != UNSET;
	return true;
}

static const struct layout *lay_out(const struct text_box *box, const char *text, int64_t key,
				    struct paint *paint)
{
	struct typesetting setting = box->setting;
	struct slot *slot = paint->slot;
	bool pages = slot->movement.way == WAY_PAGES;
	uint64_t name = (uint64_t)key << 1 | pages;

	slot->movement.measured &= memo_is(slot->memo, (struct memo_key){name, paint->box});
	const struct layout *known = paint_recall(paint, name);
	if (known)
		return known;
	setting.wrap |= pages;
	struct layout *layout = layout_create(text, &setting, paint->box.w, paint->box.h);
	if (layout && box->scroll == SCROLL_AUTO && layout_is_too_tall(layout, paint->box) &&
	    !setting.wrap) {
		/* It will scroll up, so what is too wide has to wrap. */
		free(layout);
		setting.wrap = true;
		layout = layout_create(text, &setting, paint->box.w, paint->box.h);
	}
	return paint_keep(paint, name, layout);
}

/* Lays the text out, and says how it moves: WAY_UNDECIDED if it does not. `s->layout` may be NULL.
 */
static enum way arrange(struct scrolling *s, const char *text, int64_t key, bool books)
{
	struct slot *slot = s->paint->slot;

	if (!(s->layout = lay_out(s->box, text, key, s->paint)))
		return WAY_UNDECIDED;
	bool moves = scrolling_find(s);
	if (s->box->scroll == SCROLL_PAGE)
		return pages_count(s->layout, s->paint->box.h) > 1 ? WAY_PAGES : WAY_UNDECIDED;
	if (slot->movement.way == WAY_PAGES)
		return WAY_PAGES;
	if (!moves)
		return WAY_UNDECIDED;
	scrolling_decide(s, books);
	if (slot->movement.way == WAY_PAGES)
		s->layout = lay_out(s->box, text, key, s->paint);
	return s->layout ? slot->movement.way : WAY_UNDECIDED;
}

static void draw_still(const struct scrolling *s, int x, int y, struct rect clip, bool letters)
{
	layout_draw(s->layout, s->paint->bitmap, x, y, clip, !s->box->invert);
	if (letters && s->box->rom_font != UNSET && s->paint->lettering)
		cells_offer(&(struct cells){s->layout, x, y, (enum rom_font)s->box->rom_font},
			    s->paint->lettering, clip, false);
}

bool paint_is_slow(const struct paint *paint)
{
	for (int i = 0; i < paint->part_count; i++)
		if (time_to_paint_page(paint->clip, 0, &paint->parts[i]) > PAGE_TURN)
			return true;
	return false;
}

static void draw_page(const struct scrolling *s)
{
	struct paint *paint = s->paint;
	struct page page = page_at(s->layout, paint->box.h, paint->time);
	int top = paint->box.y + align_offset(s->box->valign, page.height, paint->box.h);
	struct rect rows = {paint->clip.x, top, paint->clip.w, page.height};

	if (page.height < s->layout->height)
		paint_again_after(paint, page.ends - paint->time);
	draw_still(s, paint->box.x, top - page.top, rect_intersect(rows, paint->clip),
		   s->box->font || paint_is_slow(paint));
}

struct cost text_box_cost(const struct text_box *box, const char *text, const struct paint *paint)
{
	const struct font *font = box->setting.font;
	nsec bytes = 0, others = 0, side = font ? font->height * box->setting.scale : paint->box.h;

	for (; text[bytes]; bytes++)
		others += (unsigned char)text[bytes] >= 0x80;
	/* Of text that does not scroll, little more is set than fits. */
	nsec room = box->scroll ? bytes : (nsec)paint->box.w * paint->box.h / SMALLEST_GLYPH;
	nsec setting = 3000 + SET_PLAIN * earlier(bytes - others, room) +
		       SET_OTHER * earlier(others, room);
	return (struct cost){
		.memo = READ_PLAIN * (bytes - others) + READ_OTHER * others +
			setting * (font ? 1 : 2),
		.start = box->scroll && box->widget.letters ? (others ? 25 : 8) * bytes : 0,
		.draw = (box->scroll ? 1500 : 500) + 3 * bytes +
			2 * earlier(paint_area(paint), bytes * side * side),
	};
}

bool text_box_needs_fonts(const struct text_box *box, const char *text)
{
	while (*text && (unsigned char)*text < 0x80)
		text++;
	return *text || !box->setting.font || box->setting.font->file;
}

void text_box_draw(const struct text_box *box, const char *text, int64_t key, struct paint *paint)
{
	struct scrolling s = {box, .paint = paint};
	enum way way = arrange(&s, text, key, false);

	if (!s.layout) {
		paint_retry(paint);
		return;
	}
	if (box->invert)
		paint_fill(paint, paint->box);
	if (box->blink) {
		paint_again_after(paint, BLINK_PHASE - paint->time % BLINK_PHASE);
		if (paint->time / BLINK_PHASE % 2)
			return;
	}
	if (way == WAY_PAGES)
		draw_page(&s);
	else if (way != WAY_UNDECIDED)
		scrolling_draw(&s);
	else
		draw_still(&s, s.x, s.y, paint->clip,
			   (box->setting.font && box->setting.font->rom) || paint->hurries);
}

void text_box_warm(const struct text_box *box, const char *text, int64_t key, struct paint *paint)
{
	lay_out(box, text, key, paint);
}

nsec text_box_pass_end(const struct text_box *box, const char *text, int64_t key,
		       struct paint *paint)
{
	struct scrolling s = {box, .paint = paint};
	enum way way = box->scroll ? arrange(&s, text, key, false) : WAY_UNDECIDED;

	if (way == WAY_PAGES)
		return page_at(s.layout, paint->box.h, later(0, paint->time - 1)).pass_end;
	return way == WAY_UNDECIDED ? NEVER : motion_pass_end(&s.motion, paint->time);
}

void text_box_book_pages(const struct text_box *box, struct paint *paint)
{
	pages_book(paint->clip, box->rom_font == UNSET ? 0 : rom_fonts[box->rom_font].width + 1,
		   paint->parts, paint->part_count);
}

void text_box_book(const struct text_box *box, const char *text, int64_t key, struct paint *paint)
{
	struct scrolling s = {box, .paint = paint};

	if (box->scroll && arrange(&s, text, key, true) == WAY_PAGES &&
	    pages_count(s.layout, paint->box.h) > 1)
		text_box_book_pages(box, paint);
}

struct motion_report text_box_report(const struct text_box *box, const char *text, int64_t key,
				     struct paint *paint)
{
	struct scrolling s = {box, .paint = paint};
	enum way way = box->scroll ? arrange(&s, text, key, false) : WAY_UNDECIDED;

	return way == WAY_UNDECIDED || way == WAY_PAGES ? (struct motion_report){way}
							: scrolling_report(&s);
}
