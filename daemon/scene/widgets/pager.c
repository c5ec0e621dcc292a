/*
 * The page of a table that one view shows. Each of its cells has a slot of its own, so it books,
 * moves and reports as any other text does.
 *
 * The page is counted and not worked out from the time, so that new rows, which change how long
 * the pages last, do not make it jump.
 */
#include <stdlib.h>

#include "daemon/scene/widgets/table.h"

struct pager_cell {
	struct slot slot;
	struct rect box; /* within the table */
	bool moves;
	uint64_t key; /* of one that moves */
};

/* Times are since the table's start. */
struct pager {
	nsec started; /* as the table's slot had it */
	int page;
	nsec page_ends;	 /* NEVER if there is no other */
	bool unbooked;	 /* the page has come since the line was last booked */
	struct rect box; /* for which the cells were made */
	int count;
	struct pager_cell *cells;
};

struct showing {
	const struct table *table;
	const struct grid *grid;
	struct pager *pager;
	struct paint *paint;
};

/* A cell, ready for the text_box functions. */
struct open_cell {
	struct text_box style;
	const char *text;
	struct paint paint;
};

static void drop_cells(struct pager *pager)
{
	for (int i = 0; i < pager->count; i++)
		memo_release(pager->cells[i].slot.memo);
	free(pager->cells);
}

void pager_destroy(struct pager *pager)
{
	if (pager)
		drop_cells(pager);
	free(pager);
}

struct movement *pager_movement(struct pager *pager, int cell)
{
	return pager && cell < pager->count ? &pager->cells[cell].slot.movement : NULL;
}

static uint64_t mixed(uint64_t hash, uint64_t value)
{
	return (hash ^ value) * UINT64_C(0x100000001B3); /* FNV-1a */
}

/* The same for two cells if one may go on from where the other was. */
static uint64_t cell_key(const struct table *table, int row, int column)
{
	const struct text_box *style = &table->columns[column].box;
	uint64_t hash = mixed(UINT64_C(0xCBF29CE484222325), (uint64_t)column);

	hash = mixed(mixed(hash, (uint64_t)style->scroll),
		     (uint64_t)nsec_from_seconds(style->speed));
	for (const char *at = table_cell(table, row, column); *at; at++)
		hash = mixed(hash, (uint8_t)*at);
	return hash;
}

/* Its row may have changed, as when the train above has left. */
static void take_place(struct pager_cell *cell, struct pager *pager)
{
	for (struct pager_cell *old = pager->cells; old < pager->cells + pager->count; old++) {
		if (!old->moves || old->key != cell->key)
			continue;
		cell->slot.started = old->slot.started;
		cell->slot.movement = old->slot.movement;
		old->moves = false;
		return;
	}
}

static struct pager_cell make_cell(const struct showing *s, int row, int column, nsec now)
{
	const struct grid *grid = s->grid;
	const struct grid_cell *text = &grid->cells[row * s->table->column_count + column];
	const struct text_box *style = &s->table->columns[column].box;
	int top = align_offset(s->table->box.valign, grid->pages[s->pager->page].height,
			       grid->height) +
		  grid->rows[row].y;
	/* Beside a taller font, the top of the row would look like a line of its own. */
	int valign = style->valign == ALIGN_START && !grid->wraps ? ALIGN_CENTER : style->valign;
	struct rect box = {grid->columns[column].x,
			   top + align_offset(valign, text->h, grid->rows[row].h),
			   grid->columns[column].w, text->h};

	/* Those that stand still all count from the table's start, and so blink together. */
	if (style->scroll == SCROLL_NONE || text->w <= box.w)
		return (struct pager_cell){.box = box};
	return (struct pager_cell){{.started = now}, box, true, cell_key(s->table, row, column)};
}

/* Those that move start at `now`, unless they may keep the place of one that is there already. */
static bool make_cells(const struct showing *s, nsec now, bool keep_places)
{
	struct pager *pager = s->pager;
	const struct grid_page *page = &s->grid->pages[pager->page];
	int columns = s->table->column_count, count = page->count * columns;
	struct pager_cell *cells = calloc((size_t)count + 1, sizeof(*cells));

	for (int i = 0; cells && i < count; i++) {
		cells[i] = make_cell(s, page->first + i / columns, i % columns, now);
		if (keep_places && cells[i].moves)
			take_place(&cells[i], pager);
	}
	drop_cells(pager);
	pager->cells = cells;
	pager->count = cells ? count : 0;
	pager->box = s->paint->box;
	s->paint->slot->movement.measured = cells != NULL;
	return cells != NULL;
}

/* The rows or the box may have changed. The page that is on show still ends when it was going to.
 */
static void follow_grid(const struct showing *s, nsec time)
{
	struct pager *pager = s->pager;

	pager->page = min_int(pager->page, s->grid->page_count - 1);
	if (s->grid->page_count == 1)
		pager->page_ends = NEVER;
	else if (pager->page_ends == NEVER)
		pager->page_ends = time + s->grid->pages[0].lasts;
}

/* Returns when the page that is now due began. */
static nsec turn_pages(const struct showing *s)
{
	struct pager *pager = s->pager;
	nsec time = s->paint->time, began;

	pager->page_ends += (time - pager->page_ends) / s->grid->pass * s->grid->pass;
	do {
		began = pager->page_ends;
		pager->page = (pager->page + 1) % s->grid->page_count;
		pager->page_ends += s->grid->pages[pager->page].lasts;
	} while (time >= pager->page_ends);
	pager->unbooked = true;
	return began;
}

static bool find(struct showing *s, const struct widget *widget, struct paint *paint)
{
	const struct table *table = (const struct table *)widget;

	*s = (struct showing){table, table_grid(table, paint->box.w, paint->box.h, paint->screen),
			      paint->slot->pager, paint};
	return s->grid != NULL;
}

static bool cells_are_current(const struct showing *s)
{
	return s->pager && s->paint->slot->movement.measured &&
	       rect_equal(s->pager->box, s->paint->box);
}

/* Brings the page and its cells up to paint->time. False for want of memory. */
static bool catch_up(struct showing *s, const struct widget *widget, struct paint *paint)
{
	struct slot *slot = paint->slot;

	if (!find(s, widget, paint))
		return false;
	bool starts = !s->pager || s->pager->started != slot->started;
	if (!s->pager && !(s->pager = slot->pager = calloc(1, sizeof(*s->pager))))
		return false;
	if (starts) {
		s->pager->started = slot->started;
		s->pager->page = 0;
		s->pager->page_ends = NEVER;
	}
	follow_grid(s, starts ? 0 : paint->time);
	if (s->pager->page_ends != NEVER && paint->time >= s->pager->page_ends)
		return make_cells(s, turn_pages(s), false);
	if (starts)
		return make_cells(s, 0, false);
	return cells_are_current(s) || make_cells(s, paint->time, true);
}

static struct leeway leeway_of(const struct showing *s, int index)
{
	int columns = s->table->column_count;
	struct leeway leeway = s->paint->leeway;

	if (index >= columns)
		leeway.headroom =
			s->table->box.widget.ends_in_gap && !s->pager->cells[index - columns].moves;
	leeway.pressed |= index + columns < s->pager->count;
	return leeway;
}

/* False if it takes no room. */
static bool open_cell(const struct showing *s, int index, struct open_cell *open)
{
	const struct paint *table = s->paint;
	struct pager_cell *cell = &s->pager->cells[index];
	int in_table = s->grid->pages[s->pager->page].first * s->table->column_count + index;
	nsec last = earlier(table->last, s->pager->page_ends);

	if (cell->box.w == 0)
		return false;
	open->style = grid_style(s->table, s->grid, index % s->table->column_count);
	open->text = s->table->cells[in_table];
	open->paint = *table;
	open->paint.slot = &cell->slot;
	open->paint.shelf = &s->grid->cells[in_table].shelf;
	open->paint.box = rect_moved(cell->box, table->box.x, table->box.y);
	open->paint.clip = rect_intersect(open->paint.box, table->clip);
	open->paint.leeway = leeway_of(s, index);
	open->paint.alone &= s->pager->count == 1;
	open->paint.has_turns = true; /* a module has one scroller, and it could not end a page */
	open->paint.time = later(0, table->time - cell->slot.started);
	open->paint.last = last == NEVER ? NEVER : last - cell->slot.started;
	return true;
}

static void note_page_end(const struct showing *s)
{
	if (s->pager->page_ends != NEVER)
		paint_again_after(s->paint, s->pager->page_ends - s->paint->time);
}

static bool any_moves(const struct pager *pager)
{
	for (int i = 0; i < pager->count; i++)
		if (pager->cells[i].moves)
			return true;
	return false;
}

void pager_draw(const struct widget *widget, struct paint *paint)
{
	struct showing s;
	struct open_cell cell;

	if (!catch_up(&s, widget, paint)) {
		paint_retry(paint);
		return;
	}
	if (s.table->box.invert)
		paint_fill(paint, paint->box);
	note_page_end(&s);
	paint->slot->overflows = s.grid->page_count > 1;
	paint->hurries = s.grid->page_count > 1 && paint_is_slow(paint) && !any_moves(s.pager);
	for (int i = 0; i < s.pager->count; i++) {
		if (!open_cell(&s, i, &cell))
			continue;
		if (s.table->box.invert && !cell.style.invert)
			bitmap_fill(paint->bitmap, cell.paint.clip, false);
		text_box_draw(&cell.style, cell.text, 0, &cell.paint);
		paint_again_after(paint, cell.paint.lasts);
		paint->slot->overflows |= cell.paint.slot->overflows;
	}
}

void pager_book(const struct widget *widget, struct paint *paint)
{
	struct showing s;
	struct open_cell cell;

	if (!catch_up(&s, widget, paint))
		return;
	note_page_end(&s);
	/* If it has been drawn already, its cells chose while the last page still had the line. */
	for (int i = 0; s.pager->unbooked && i < s.pager->count; i++)
		slot_forget_way(&s.pager->cells[i].slot);
	s.pager->unbooked = false;
	if (s.grid->page_count > 1 && !paint->books_newcomers)
		text_box_book_pages(&s.table->columns[0].box, paint);
	for (int i = 0; i < s.pager->count; i++) {
		bool is_new = s.pager->cells[i].slot.movement.way == WAY_UNDECIDED;

		if (s.pager->cells[i].moves && is_new == paint->books_newcomers &&
		    open_cell(&s, i, &cell))
			text_box_book(&cell.style, cell.text, 0, &cell.paint);
	}
}

static nsec end_of_pages(const struct showing *s)
{
	nsec end = s->pager->page_ends, pass = s->grid->pass;

	for (int page = s->pager->page + 1; page < s->grid->page_count; page++)
		end += s->grid->pages[page].lasts;
	return end + (later(0, s->paint->time - end) + pass - 1) / pass * pass;
}

/* On a single page, the cell that takes longest sets the passes. One that came later does not
 * count. */
static nsec end_of_cells(const struct showing *s)
{
	struct open_cell cell;
	nsec longest = 0, end = NEVER;

	for (int i = 0; i < s->pager->count; i++) {
		nsec started = s->pager->cells[i].slot.started;

		if (!s->pager->cells[i].moves || started >= s->paint->time ||
		    !open_cell(s, i, &cell))
			continue;
		nsec next = text_box_pass_end(&cell.style, cell.text, 0, &cell.paint);
		cell.paint.time = 0;
		nsec first = text_box_pass_end(&cell.style, cell.text, 0, &cell.paint);
		if (first != NEVER && first > longest) {
			longest = first;
			end = started + next;
		}
	}
	return end;
}

/* It is asked about the future, so it turns no page: booking has just done that. */
nsec pager_pass_end(const struct widget *widget, struct paint *paint)
{
	struct showing s;

	if (!find(&s, widget, paint) || !cells_are_current(&s))
		return NEVER;
	return s.grid->page_count > 1 ? end_of_pages(&s) : end_of_cells(&s);
}

struct motion_report pager_report(const struct widget *widget, struct paint *paint)
{
	struct motion_report worst = {WAY_UNDECIDED};
	struct showing s;
	struct open_cell cell;

	if (!catch_up(&s, widget, paint))
		return worst;
	for (int i = 0; i < s.pager->count; i++)
		if (s.pager->cells[i].moves && open_cell(&s, i, &cell))
			worst = motion_worse(
				worst, text_box_report(&cell.style, cell.text, 0, &cell.paint));
	return worst.way == WAY_UNDECIDED && s.grid->page_count > 1
		       ? (struct motion_report){WAY_PAGES}
		       : worst;
}
