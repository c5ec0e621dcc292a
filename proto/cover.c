/* The module's own glyphs. We do not know their pixels, so a cell is right or wrong as a whole. */
#include "proto/cover.h"

#include "proto/family.h"

static bool is_usable(const struct plan *plan, const struct shadow *shadow, const struct goal *goal,
		      const struct brush *brush, const struct cell *cell)
{
	struct rect area = cell_rect(cell), below = {area.x, area.y + area.h, area.w, 1};
	unsigned assumed =
		plan->state.comms.assumed & ~(brush->blanks_row ? ASSUME_TEXT_KEEPS_ROW : 0U);
	const struct marquee *marquee = &shadow->lettering.marquee;

	/* No sheet says that a marquee keeps its font when another is selected. */
	if (marquee->count > 0 &&
	    (rect_touches(area, marquee->area) || cell->font != marquee->font))
		return false;
	/* The cursor's row, just under the glyph, may be blanked by text. */
	if (!family_can_letter(shadow->model, &plan->state.comms, cell) ||
	    !(assumed & ASSUME_TEXT_KEEPS_ROW || goal_is_dark(goal, below)))
		return false;
	/* Nor may that row belong to another cell, whose real pixels could be lit there. */
	for (int i = 0; !(assumed & ASSUME_TEXT_KEEPS_ROW) && i < goal->lettering.count; i++)
		if (goal->lettering.cells[i].y == below.y &&
		    rect_touches(cell_rect(&goal->lettering.cells[i]), below))
			return false;
	return marquee->count == 0 || !brush->needs_other_font || !brush->needs_other_font(cell);
}

/* A column that the cursor cannot be sent to is reached by writing the cell before it. */
static const struct cell *approach(const struct plan *plan, const struct shadow *shadow,
				   const struct goal *goal, const struct brush *brush,
				   const struct cell *cell)
{
	if (!brush->can_go_to || brush->can_go_to(plan, cell->x))
		return cell;
	for (const struct cell *c = goal->lettering.cells;
	     c < goal->lettering.cells + goal->lettering.count; c++)
		if (c->x + cell_rect(c).w == cell->x && c->y == cell->y && c->font == cell->font)
			return rom_fonts[c->font].exact && brush->can_go_to(plan, c->x) &&
					       is_usable(plan, shadow, goal, brush, c)
				       ? c
				       : NULL;
	return NULL;
}

static bool differs(const struct shadow *shadow, const struct goal *goal, struct rect area)
{
	for (int x = area.x; x < area.x + area.w; x++)
		if (shadow_difference(shadow, goal, x) & row_mask(area.y, area.h))
			return true;
	return false;
}

/* Drops the cells that have to go, and marks what they leave behind. */
static void drop_unwanted(struct shadow *shadow, const struct lettering *wanted)
{
	struct lettering *held = &shadow->lettering;
	int kept = 0;

	for (int i = 0; i < held->count; i++) {
		const struct cell *cell = &held->cells[i], *twin = lettering_find(wanted, cell);
		struct rect area = cell_rect(cell);

		if (twin) {
			held->cells[kept++] = *twin;
			continue;
		}
		/* The last column is known to be dark, so a step of one pixel leaves no trail. */
		area.w -= rom_fonts[cell->font].exact;
		for (int x = area.x; x < area.x + area.w; x++)
			shadow->columns[x].unsure |= row_mask(area.y, area.h);
	}
	held->count = kept;
}

/* A space is only dark pixels. It is sent where it has some to put out, or keeps the cursor going.
 */
static bool is_needless_space(const struct shadow *shadow, const struct goal *goal,
			      const struct lettering *wanted, int index, struct rect area,
			      bool after_letter)
{
	const struct cell *cell = &wanted->cells[index], *next = cell;

	if (cell->code != ' ' || differs(shadow, goal, area))
		return cell->code == ' ' && !rom_fonts[cell->font].exact;
	while (next < wanted->cells + wanted->count && next->code == ' ' && next - cell < 3)
		next++;
	return !after_letter || next == wanted->cells + wanted->count || next->code == ' ' ||
	       next->y != cell->y || !rom_fonts[cell->font].exact ||
	       lettering_has(&shadow->lettering, next);
}

/* Takes the cells that will be written off the pixels' hands, and the needless ones off the list.
 */
static void claim(struct shadow *shadow, const struct goal *goal, struct lettering *wanted,
		  bool blanks_row)
{
	bool after_letter = false;
	int kept = 0;

	for (int i = 0; i < wanted->count; i++) {
		struct cell cell = wanted->cells[i];
		struct rect area = cell_rect(&cell);

		area.h += blanks_row;
		if (is_needless_space(shadow, goal, wanted, i, area, after_letter)) {
			after_letter = false;
			continue;
		}
		after_letter = !lettering_has(&shadow->lettering, &cell);
		if (after_letter)
			shadow_accept(shadow, goal, area);
		wanted->cells[kept++] = cell;
	}
	wanted->count = kept;
}

static void write_cell(struct plan *plan, struct shadow *shadow, const struct goal *goal,
		       const struct brush *brush, const struct cell *cell)
{
	const struct cell *before = approach(plan, shadow, goal, brush, cell);

	if (before && before->x != cell->x &&
	    (shadow->cursor_x != cell->x || shadow->cursor_y != cell->y + cell_rect(cell).h))
		brush->letter(plan, shadow, before);
	plan->state.paths |= PATH_LETTER | (shadow->cursor_x == cell->x ? PATH_ADVANCE : 0);
	brush->letter(plan, shadow, cell);
	plan_last(plan)->flags |= STEP_BREAK;
	if (cell->code != ' ')
		shadow->lettering.cells[shadow->lettering.count++] = *cell;
}

void cover(struct plan *plan, struct shadow *shadow, const struct goal *goal,
	   const struct brush *brush)
{
	struct lettering wanted;

	lettering_clear(&wanted);
	for (int i = 0; i < goal->lettering.count; i++)
		if (is_usable(plan, shadow, goal, brush, &goal->lettering.cells[i]) &&
		    approach(plan, shadow, goal, brush, &goal->lettering.cells[i]))
			wanted.cells[wanted.count++] = goal->lettering.cells[i];
	drop_unwanted(shadow, &wanted);
	claim(shadow, goal, &wanted, brush->blanks_row);
	const struct cell *end = wanted.cells + wanted.count;
	/* These go first, so that they keep their beat whatever else has changed. */
	for (const struct cell *cell = wanted.cells; cell < end; cell++)
		if (cell->moving && !lettering_has(&shadow->lettering, cell))
			write_cell(plan, shadow, goal, brush, cell);
	cover_pixels(plan, shadow, goal, brush);
	for (const struct cell *cell = wanted.cells; cell < end; cell++)
		if (!(cell->moving && cell->code == ' ') &&
		    !lettering_has(&shadow->lettering, cell))
			write_cell(plan, shadow, goal, brush, cell);
}
