#include "daemon/scene/widgets/scrolling.h"

#include "base/arith.h"
#include "daemon/scene/text/cells.h"

enum { SPEED_ACROSS = 30, SPEED_UP = 8, GAP_LINES = 3 };

/* Steps a second below which text is easier to read in pages. */
enum { SMOOTH_RATE = 10 };

static struct movement *movement_of(const struct scrolling *s)
{
	return &s->paint->slot->movement;
}

/* The module's scroller starts at once from the far edge, and its gap is made of spaces. */
static void follow_scroller(struct scrolling *s)
{
	int cell = rom_fonts[s->box->rom_font].width + 1;

	s->motion.speed =
		s->box->speed > 0 ? s->box->speed : s->paint->parts[0].pace->scroller_speed;
	s->motion.gap = (s->motion.gap + cell / 2) / cell * cell + 1;
	s->motion.lead = s->motion.room;
	s->motion.pause = 0;
}

static bool overflows(const struct scrolling *s)
{
	const struct layout *layout = s->layout;
	struct rect place = s->paint->box;
	int align = s->box->setting.align;

	if (align == UNSET)
		align = layout->right_to_left ? ALIGN_END : ALIGN_START;
	/* The last row is a gap, or a descender's tip. */
	struct rect ink = {place.x + align_offset(align, layout->width, place.w), s->y,
			   layout->width, layout->height - layout->scale};
	return layout->cut || (!rect_is_empty(ink) && !rect_within(ink, s->paint->clip));
}

bool scrolling_find(struct scrolling *s)
{
	const struct text_box *box = s->box;
	const struct layout *layout = s->layout;
	struct rect place = s->paint->box;
	bool too_tall = layout_is_too_tall(layout, place);

	s->up = box->scroll == SCROLL_VERTICAL || (box->scroll == SCROLL_AUTO && too_tall);
	s->x = place.x + (layout->right_to_left ? min_int(0, place.w - layout->width) : 0);
	s->y = place.y + align_offset(box->valign, layout->height, place.h);
	s->paint->slot->overflows = overflows(s);
	s->motion = (struct motion){
		.bounces = box->scroll == SCROLL_BOUNCE,
		.length = s->up ? layout->height : layout->width,
		.room = s->up ? place.h : place.w,
		.gap = box->gap != UNSET ? box->gap : layout->line_height * (s->up ? 1 : GAP_LINES),
		.speed = box->speed > 0 ? box->speed
			 : s->up	? SPEED_UP
					: SPEED_ACROSS,
		.pause = nsec_from_seconds(box->pause),
		.stride = 1,
	};
	if (movement_of(s)->way == WAY_SCROLLER)
		follow_scroller(s);
	return box->scroll != SCROLL_NONE && box->scroll != SCROLL_PAGE &&
	       (s->up ? too_tall : layout->width > place.w);
}

/* The module's glyphs. */

static struct cells cells_at(const struct scrolling *s, int x, int y)
{
	return (struct cells){s->layout, x, y, (enum rom_font)s->box->rom_font};
}

/* Where its letters may be. */
static struct rect reach_of(const struct paint *paint)
{
	struct rect clip = paint->clip;
	bool rises = paint->leeway.headroom && clip.y == paint->box.y && clip.y > 0;

	return rises ? (struct rect){clip.x, clip.y - 1, clip.w, clip.h + 1} : clip;
}

/* Whether every line that is in view stands in rows where its modules can draw. */
static bool can_letter_at(const struct scrolling *s, int y)
{
	const struct paint *paint = s->paint;
	int height = rom_fonts[s->box->rom_font].height;

	for (int top = y; top < y + s->layout->height && top < paint->clip.y + paint->clip.h;
	     top += s->layout->line_height) {
		struct rect line = {paint->clip.x, top, paint->clip.w, height};

		if (!rect_within(line, reach_of(paint)))
			return false;
		for (const struct part *p = paint->parts; p < paint->parts + paint->part_count;
		     p++) {
			struct cell cell = {0, (int16_t)(top - p->area.y), 'A',
					    (uint8_t)s->box->rom_font};

			if (rect_touches(line, p->area) &&
			    (!p->pace->can_letter || !p->pace->can_letter(p->pace->context, &cell)))
				return false;
		}
	}
	return true;
}

/* Going down, it would be right on top of what is below. */
static bool can_nudge(const struct scrolling *s, int rows)
{
	const struct paint *paint = s->paint;
	bool at_bottom = s->y + s->layout->height >= paint->box.y + paint->box.h;

	return !(rows > 0 && at_bottom && paint->leeway.pressed) && can_letter_at(s, s->y + rows);
}

static void measure_letters(struct scrolling *s)
{
	static const int nudges[] = {0, 1, -1};
	struct movement *m = movement_of(s);
	const struct part *widest = NULL;
	size_t i = 0;

	if (s->up || s->box->rom_font == UNSET || !rom_fonts[s->box->rom_font].exact ||
	    !s->box->widget.letters || !s->paint->may_letter || m->travel.underlined)
		return;
	/* Some rows cannot be named to some modules. Moving text is as good one row away. */
	while (i < COUNT(nudges) && !can_nudge(s, nudges[i]))
		i++;
	for (const struct part *p = s->paint->parts; p < s->paint->parts + s->paint->part_count;
	     p++)
		if (rect_touches(p->area, m->travel.area) && p->pace->can_letter &&
		    (!widest || p->area.w > widest->area.w))
			widest = p;
	if (i == COUNT(nudges) || !widest)
		return;
	struct cells cells = cells_at(s, 0, 0);
	m->nudge = nudges[i];
	m->travel.cell_width = rom_fonts[s->box->rom_font].width + 1;
	m->travel.insists = s->box->setting.font->rom;
	cells_count_lacking(&cells, widest->pace,
			    min_int(widest->area.w, m->travel.area.w) + m->travel.cell_width,
			    s->motion.length + s->motion.gap, &m->travel.host_runs,
			    &m->travel.host_columns);
}

/* A module can run the loop by itself, but only if that is all that there is to it. */
static bool make_marquee(const struct scrolling *s, struct marquee *marquee)
{
	const struct layout *layout = s->layout;
	const struct paint *paint = s->paint;
	const struct rom_metrics *font = &rom_fonts[s->box->rom_font];
	struct cells cells = cells_at(s, 0, 0);
	struct rect area = {paint->box.x, s->y, paint->box.w, font->height};
	int count = layout->count + s->motion.gap / (font->width + 1);
	struct cell cell;

	if (count > MARQUEE_MAX || !rect_within(area, paint->clip) ||
	    !rect_within(area, paint->parts[0].area))
		return false;
	*marquee = (struct marquee){count, area, s->box->rom_font, (int)(s->motion.speed + 0.5)};
	for (int i = 0; i < count; i++) {
		if (i < layout->count && !cells_find(&cells, &layout->glyphs[i], &cell))
			return false;
		marquee->codes[i] = i < layout->count ? cell.code : ' ';
	}
	return true;
}

/* A turn has to know when the text ends, which only the host's own scrolling does.
 * Text that changes by itself, such as a clock's, would start the scroller again each time. */
static bool fits_scroller(const struct scrolling *s)
{
	const struct paint *paint = s->paint;
	const struct pace *pace = paint->parts[0].pace;
	struct scrolling trial = *s;
	struct marquee marquee;

	if (!pace->can_scroll || paint->part_count > 1 || paint->has_turns ||
	    !s->box->widget.type->book || !paint->may_letter || s->box->rom_font == UNSET ||
	    s->box->blink || s->motion.bounces || s->up || s->layout->lines > 1 ||
	    s->layout->right_to_left)
		return false;
	follow_scroller(&trial);
	return make_marquee(&trial, &marquee) && pace->can_scroll(pace->context, &marquee);
}

static void measure(struct scrolling *s)
{
	struct movement *m = movement_of(s);
	struct rect swept = s->paint->box;

	if (!s->up)
		swept = (struct rect){swept.x, s->y, swept.w, s->layout->height};
	m->travel.speed = s->motion.speed;
	m->travel.alone = s->paint->alone;
	if (m->measured)
		return;
	m->travel = (struct travel){
		.area = rect_intersect(swept, s->paint->clip),
		.speed = s->motion.speed,
		.upward = s->up,
		.rightward = s->motion.bounces || s->layout->right_to_left,
		.alone = s->paint->alone,
		.underlined = m->travel.underlined,
	};
	m->travel.lines = max_int(1, (m->travel.area.h + 1) / s->layout->line_height);
	m->nudge = 0;
	measure_letters(s);
	m->scroller_fits = fits_scroller(s);
	m->measured = true;
}

/* The way. */

static struct stride stride_of(const struct scrolling *s)
{
	const struct movement *m = movement_of(s);

	/* The way is chosen for one display after another, before the rest have the screen. */
	return travel_stride(&m->travel, s->paint->parts, s->paint->part_count,
			     m->way == WAY_UNDECIDED);
}

static bool scroller_runs(const struct movement *m)
{
	return m->way == WAY_SCROLLER && m->scroller_fits && !m->crossed;
}

static void book(const struct scrolling *s, int sign)
{
	travel_book(&movement_of(s)->travel, s->paint->parts, s->paint->part_count, sign);
}

static enum way choose_way(const struct scrolling *s)
{
	const struct movement *m = movement_of(s);

	book(s, 1);
	struct stride stride = stride_of(s);
	book(s, -1);
	/* Its speed is not quite the default, so that gives way to it only for smoother steps. */
	if (m->scroller_fits && !m->crossed && (s->box->speed > 0 || stride.pixels > 1))
		return WAY_SCROLLER;
	bool jerky =
		stride.limit > 0 && stride.limit < SMOOTH_RATE && stride.limit < s->motion.speed;
	return jerky && s->box->scroll == SCROLL_AUTO ? WAY_PAGES : WAY_STEPS;
}

void scrolling_decide(struct scrolling *s, bool books)
{
	struct movement *m = movement_of(s);

	measure(s);
	if (m->way == WAY_UNDECIDED && (m->way = choose_way(s)) == WAY_SCROLLER) {
		follow_scroller(s);
		measure(s);
	}
	if (books && m->way != WAY_PAGES && !scroller_runs(m))
		book(s, 1);
}

/* While the scroller runs, the frame only shows what it is doing. */
static struct stride stride_in_use(const struct scrolling *s)
{
	return scroller_runs(movement_of(s)) ? (struct stride){DRAW_LETTERS, 1} : stride_of(s);
}

struct motion_report scrolling_report(const struct scrolling *s)
{
	struct stride stride = stride_in_use(s);
	double rate = s->motion.speed / stride.pixels;

	return (struct motion_report){
		scroller_runs(movement_of(s)) ? WAY_SCROLLER : WAY_STEPS, stride,
		stride.limit > 0 && stride.limit < rate ? stride.limit : rate, s->motion.speed};
}

/* Drawing. */

static void draw_copy(const struct scrolling *s, enum drawing drawing, int along)
{
	struct paint *paint = s->paint;
	int x = s->x + (s->up ? 0 : s->layout->right_to_left ? -along : along);
	int y = s->y + (s->up ? along : 0);

	if (drawing == DRAW_PIXELS) {
		layout_draw(s->layout, paint->bitmap, x, y, paint->clip, !s->box->invert);
		return;
	}
	struct cells cells = cells_at(s, x, y + movement_of(s)->nudge);
	if (drawing == DRAW_WHOLE_LETTERS)
		cells_draw_whole(&cells, paint->bitmap, reach_of(paint));
	else
		layout_draw(s->layout, paint->bitmap, cells.x, cells.y, reach_of(paint), true);
	if (paint->lettering)
		cells_offer(&cells, paint->lettering, reach_of(paint), true);
}

void scrolling_draw(struct scrolling *s)
{
	struct paint *paint = s->paint;
	struct stride stride = stride_in_use(s);
	int repeat = s->motion.length + s->motion.gap;

	s->motion.stride = stride.pixels;
	struct motion_state state = motion_at(&s->motion, paint->time);
	paint_again_after(paint, state.next - paint->time);
	/* On the last pass of a turn, the text does not start to come round again. */
	bool again = !s->motion.bounces && state.pass_end < paint->last &&
		     repeat - state.offset < s->motion.room;
	draw_copy(s, stride.drawing, -state.offset);
	if (again)
		draw_copy(s, stride.drawing, repeat - state.offset);
	if (!paint->lettering)
		return;
	if (scroller_runs(movement_of(s)) && !make_marquee(s, &paint->lettering->marquee))
		paint->lettering->marquee.count = 0;
	paint->lettering->any_font = stride.shifts && movement_of(s)->travel.cell_width > 0;
}
