#include "daemon/scene/widgets/text_box.h"

#include <stdlib.h>
#include <strings.h>

#include "daemon/scene/text/motion.h"

#define BLINK_PHASE (500 * MSEC)

enum { SPEED_ACROSS = 30, SPEED_UP = 8, GAP_LINES = 3 };

#define AT(member) offsetof(struct text_box, member)

const struct field text_box_fields[] = {
	{"font", FIELD_NAME, AT(font), "A font's name, or \"auto\" for the largest that fits."},
	{"scale", FIELD_INT, AT(setting.scale), "Enlarges a named font. Default: 1.", 1, 8},
	{"align", FIELD_CHOICE, AT(setting.align), "Default: left.", .choices = ALIGN_CHOICES},
	{"valign", FIELD_CHOICE, AT(valign), "Default: top.", .choices = VALIGN_CHOICES},
	{"proportional", FIELD_BOOL, AT(setting.proportional),
	 "Closes up narrow letters; digits keep one width."},
	{"wrap", FIELD_BOOL, AT(setting.wrap), "Breaks lines at spaces to fit the width."},
	{"invert", FIELD_BOOL, AT(invert), "Dark text in a lit box."},
	{"blink", FIELD_BOOL, AT(blink), "Half a second on, half a second off."},
	{"scroll", FIELD_CHOICE, AT(scroll), "How text moves if it does not fit. Default: none.",
	 .choices = CHOICES("none", "auto", "loop", "bounce", "vertical")},
	{"speed", FIELD_NUMBER, AT(speed), "Pixels a second. Default: 30 across, 8 up.", 0.1, 1000},
	{"pause", FIELD_NUMBER, AT(pause),
	 "Seconds before it moves, and at each end of a bounce. Default: 1.", 0, 3600},
	{"gap", FIELD_INT, AT(gap),
	 "Pixels before the text comes round again. Default: three line heights across, one up.",
	 SIZE_RANGE},
	{0},
};

bool text_box_prepare(struct text_box *box, const struct widget_context *context,
		      struct error *error)
{
	struct typesetting *setting = &box->setting;

	setting->fonts = context->fonts;
	setting->scrolls = box->scroll != SCROLL_NONE;
	setting->wrap |= box->scroll == SCROLL_VERTICAL;
	if (box->font && strcasecmp(box->font, "auto") == 0)
		return true;
	setting->font =
		box->font ? fonts_find(context->fonts, box->font, error) : context->fonts->standard;
	box->widget.letters = setting->font && setting->font->rom;
	return setting->font || failure_under(error, "font");
}

static bool too_tall(const struct layout *layout, struct rect place)
{
	/* The last row of a line is the gap below it, or a descender's tip. */
	return layout->lines > 1 && layout->height - layout->scale > place.h;
}

static const struct layout *lay_out(const struct text_box *box, const char *text, int64_t key,
				    struct paint *paint)
{
	struct typesetting setting = box->setting;
	struct slot *slot = paint->slot;

	if (slot->cache && slot->key == key)
		return slot->cache;
	free(slot->cache);
	struct layout *layout = layout_create(text, &setting, paint->box.w, paint->box.h);
	if (layout && box->scroll == SCROLL_AUTO && too_tall(layout, paint->box) && !setting.wrap) {
		/* It will scroll up, so what is too wide has to wrap. */
		free(layout);
		setting.wrap = true;
		layout = layout_create(text, &setting, paint->box.w, paint->box.h);
	}
	slot->key = key;
	return slot->cache = layout;
}

/* False if the text stands still. */
static bool find_motion(const struct text_box *box, const struct layout *layout, struct rect place,
			struct motion *motion, bool *up)
{
	*up = box->scroll == SCROLL_VERTICAL ||
	      (box->scroll == SCROLL_AUTO && too_tall(layout, place));
	*motion = (struct motion){
		.bounces = box->scroll == SCROLL_BOUNCE,
		.length = *up ? layout->height : layout->width,
		.room = *up ? place.h : place.w,
		.gap = box->gap != UNSET ? box->gap : layout->line_height * (*up ? 1 : GAP_LINES),
		.speed = box->speed > 0 ? box->speed
			 : *up		? SPEED_UP
					: SPEED_ACROSS,
		.pause = nsec_from_seconds(box->pause),
	};
	return box->scroll != SCROLL_NONE &&
	       (*up ? too_tall(layout, place) : layout->width > place.w);
}

/* A module can run the loop by itself, but only if that is all that there is to it. */
static void offer_marquee(const struct text_box *box, const struct layout *layout,
			  const struct motion *motion, int y, struct paint *paint)
{
	const struct font *font = box->setting.font;
	struct marquee *marquee = &paint->lettering->marquee;
	struct rect area = {paint->box.x, y, paint->box.w, font->ascent};
	int advance = rom_fonts[font->rom - 1].width + 1,
	    gap = (motion->gap + advance / 2) / advance;

	if (motion->bounces || layout->lines != 1 || layout->scale != 1 ||
	    box->setting.proportional || layout->count + gap > MARQUEE_MAX ||
	    !rect_within(area, paint->clip))
		return;
	*marquee = (struct marquee){layout->count + gap, area, font->rom - 1,
				    (int)(motion->speed + 0.5)};
	for (int i = 0; i < layout->count + gap; i++) {
		marquee->codes[i] = i < layout->count ? (uint16_t)layout->glyphs[i].code : ' ';
		if (i < layout->count &&
		    (!layout->glyphs[i].glyph.rom || layout->glyphs[i].code > UINT16_MAX))
			marquee->count = 0;
	}
}

void text_box_draw(const struct text_box *box, const char *text, int64_t key, struct paint *paint)
{
	const struct layout *layout = lay_out(box, text, key, paint);
	struct motion motion;
	bool up;

	if (!layout) {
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
	int x = paint->box.x,
	    y = paint->box.y + align_offset(box->valign, layout->height, paint->box.h);
	bool moves = find_motion(box, layout, paint->box, &motion, &up);
	if (box->widget.letters && paint->lettering && !box->invert && !moves)
		layout_letter(layout, paint->lettering, x, y, paint->clip);
	if (box->widget.letters && paint->lettering && !box->invert && moves && !up && !box->blink)
		offer_marquee(box, layout, &motion, y, paint);
	if (moves) {
		struct motion_state state = motion_at(&motion, paint->time);
		int repeat = motion.length + motion.gap;

		paint_again_after(paint, state.next - paint->time);
		*(up ? &y : &x) -= state.offset;
		/* On the last pass of a turn, the text does not start to come round again. */
		if (!motion.bounces && state.pass_end < paint->last)
			layout_draw(layout, paint->bitmap, x + (up ? 0 : repeat),
				    y + (up ? repeat : 0), paint->clip, !box->invert);
	}
	layout_draw(layout, paint->bitmap, x, y, paint->clip, !box->invert);
}

nsec text_box_pass_end(const struct text_box *box, const char *text, int64_t key,
		       struct paint *paint)
{
	const struct layout *layout = box->scroll ? lay_out(box, text, key, paint) : NULL;
	struct motion motion;
	bool up;

	if (!layout || !find_motion(box, layout, paint->box, &motion, &up))
		return NEVER;
	return motion_pass_end(&motion, paint->time);
}
