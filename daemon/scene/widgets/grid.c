/* Fits a table to a box. Every row counts towards the columns' widths, so they stay put from page
 * to page. */
#include <stdlib.h>

#include "daemon/scene/widgets/share.h"
#include "daemon/scene/widgets/table.h"
#include "daemon/scene/widgets/text_size.h"

/* A table in a row or column is measured for one size, and then given another. */
enum { GRIDS_KEPT = 16 };

enum { SCALE_MAX = 8 };

/* A column that grows or scrolls gives way first, until it is this many line heights wide. */
enum { YIELDING_WIDTH = 3 };

#define PAGE_SHORTEST (3 * SEC)
#define PAGE_LONGEST (5 * SEC)

struct text_box grid_style(const struct table *table, const struct grid *grid, int column)
{
	struct text_box style = table->columns[column].box;

	if (!style.setting.font) {
		style.setting.font = grid->font;
		style.setting.scale = grid->scale;
	}
	return style;
}

static bool is_admitted(const struct grid *grid, int column)
{
	return grid->admitted >> column & 1;
}

static struct grid_cell *cell_at(const struct table *table, const struct grid *grid, int row,
				 int column)
{
	return &grid->cells[row * table->column_count + column];
}

/* Gives each column and row its own size. Returns how many characters would be boxes. */
static int measure_cells(const struct table *table, struct grid *grid)
{
	struct room room = {grid->width, grid->height};
	int all_missing = 0;

	for (int row = 0; row < table->row_count; row++)
		grid->rows[row].h = 0;
	for (int column = 0; column < table->column_count; column++) {
		struct text_box style = grid_style(table, grid, column);

		style.setting.wrap = false;
		grid->columns[column].w = 0;
		for (int row = 0; is_admitted(grid, column) && row < table->row_count; row++) {
			int missing = 0;
			struct extent text = text_box_measure(
				&style, table_cell(table, row, column), room, &missing);

			*cell_at(table, grid, row, column) =
				(struct grid_cell){text.w.own, text.h.own};
			grid->columns[column].w = max_int(grid->columns[column].w, text.w.own);
			grid->rows[row].h = max_int(grid->rows[row].h, text.h.own);
			all_missing += missing;
		}
	}
	return all_missing;
}

/* One space, as after a tab. */
static int usual_gap(const struct table *table, const struct grid *grid)
{
	struct text_box style = grid_style(table, grid, 0);

	if (table->box.gap != UNSET)
		return table->box.gap;
	style.setting.wrap = false;
	struct extent space =
		text_box_measure(&style, " ", (struct room){grid->width, grid->height}, NULL);
	return space.w.own + 2 * space.bearing;
}

/* The columns that take room. One with nothing in it does not, unless it has been asked to. */
struct widths {
	int count, gap;
	int columns[LIMIT_TABLE_COLUMNS];
	struct share shares[LIMIT_TABLE_COLUMNS];
};

static struct widths own_widths(const struct table *table, const struct grid *grid)
{
	struct widths w = {.gap = usual_gap(table, grid)};

	for (int i = 0; i < table->column_count; i++) {
		const struct widget *asked = &table->columns[i].box.widget;
		int size = asked->place.w.amount == UNSET
				   ? grid->columns[i].w
				   : length_resolve(asked->place.w, grid->width);

		if (!is_admitted(grid, i) || (size == 0 && asked->grow <= 0))
			continue;
		w.columns[w.count] = i;
		w.shares[w.count++] = (struct share){size, size, asked->grow};
	}
	return w;
}

static int total_width(const struct widths *w)
{
	return shares_total(w->shares, w->count) + w->gap * max_int(0, w->count - 1);
}

static int total_height(const struct table *table, const struct grid *grid)
{
	int height = 0;

	for (int row = 0; row < table->row_count; row++)
		height += grid->rows[row].h;
	return height;
}

/* The largest in which the whole table fits, with no more boxes than the built-in font leaves. */
static void choose_font(const struct table *table, struct grid *grid)
{
	struct font *best = grid->font;
	int best_scale = 1, missing = measure_cells(table, grid);

	for (struct font *font = table->columns[0].box.setting.fonts->all; font;
	     font = font->next) {
		for (int scale = font->file ? 1 : SCALE_MAX;
		     font->capitals * scale > best->capitals * best_scale; scale--) {
			int rows = grid->height + (font->file ? 0 : scale);

			if (table->row_count * font->height * scale > rows)
				continue;
			grid->font = font;
			grid->scale = scale;
			if (measure_cells(table, grid) > missing ||
			    total_height(table, grid) > rows)
				continue;
			struct widths w = own_widths(table, grid);
			if (total_width(&w) <= grid->width) {
				best = font;
				best_scale = scale;
			}
		}
	}
	grid->font = best;
	grid->scale = best_scale;
}

/* Who gives way, in this order. */
enum squeeze { SQUEEZE_YIELDING, SQUEEZE_FITTED, SQUEEZE_ALL };

static void squeeze(const struct table *table, const struct grid *grid, struct widths *w,
		    enum squeeze whom)
{
	for (int i = 0; i < w->count; i++) {
		struct text_box style = grid_style(table, grid, w->columns[i]);
		struct length asked = style.widget.place.w;
		bool yields =
			style.widget.grow > 0 || style.scroll != SCROLL_NONE || style.setting.wrap;
		int line = style.setting.font->height * style.setting.scale;

		if (whom == SQUEEZE_ALL)
			w->shares[i].least = 1;
		else if (asked.amount == UNSET && (yields || whom == SQUEEZE_FITTED))
			w->shares[i].least = whom == SQUEEZE_FITTED ? line : YIELDING_WIDTH * line;
	}
	shares_shrink(w->shares, w->count, total_width(w) - grid->width);
}

/* Narrows the gaps by as much as is needed, down to `least`. */
static void close_gaps(const struct grid *grid, struct widths *w, int least)
{
	while (w->gap > least && total_width(w) > grid->width)
		w->gap = w->gap > grid->width ? max_int(least, grid->width) : w->gap - 1;
}

static void fit_columns(const struct table *table, struct grid *grid)
{
	struct widths w = own_widths(table, grid);
	bool grows = false;

	for (int i = 0; i < w.count; i++)
		grows |= w.shares[i].grow > 0;
	grid->extent.w.own = grows ? UNSET : min_int(LIMIT_COORDINATE, total_width(&w));
	grid->extent.bearing = w.count > 0;
	if (table->box.gap == UNSET)
		close_gaps(grid, &w, (w.gap + 1) / 2);
	squeeze(table, grid, &w, SQUEEZE_YIELDING);
	squeeze(table, grid, &w, SQUEEZE_FITTED);
	close_gaps(grid, &w, 1);
	squeeze(table, grid, &w, SQUEEZE_ALL);
	shares_grow(w.shares, w.count, grid->width - total_width(&w));
	for (int i = 0; i < table->column_count; i++)
		grid->columns[i].w = 0;
	for (int i = 0, x = 0; i < w.count; x += w.shares[i++].size + w.gap)
		grid->columns[w.columns[i]] = (struct grid_column){x, w.shares[i].size};
}

static void wrap_cells(const struct table *table, struct grid *grid)
{
	for (int column = 0; column < table->column_count; column++) {
		struct text_box style = grid_style(table, grid, column);
		struct room room = {grid->columns[column].w, grid->height};
		bool wraps = style.setting.wrap && style.scroll == SCROLL_NONE && room.w > 0;

		for (int row = 0; wraps && row < table->row_count; row++) {
			struct grid_cell *cell = cell_at(table, grid, row, column);

			if (cell->w <= room.w)
				continue;
			grid->wraps = true;
			cell->h = min_int(
				grid->height,
				text_box_measure(&style, table_cell(table, row, column), room, NULL)
					.h.own);
			grid->rows[row].h = max_int(grid->rows[row].h, cell->h);
		}
	}
}

static void break_pages(const struct table *table, struct grid *grid)
{
	struct grid_page *page = grid->pages;
	/* The last row of a line is the gap below it, or a descender's tip. */
	int room = grid->height + grid_style(table, grid, 0).setting.scale;

	for (int row = 0; row < table->row_count; row++) {
		if (page->count > 0 && page->height + grid->rows[row].h > room)
			*++page = (struct grid_page){.first = row};
		grid->rows[row].y = page->height;
		page->height += grid->rows[row].h;
		page->count++;
		grid->extent.h.least = max_int(grid->extent.h.least, grid->rows[row].h);
	}
	grid->page_count = (int)(page - grid->pages) + 1;
	grid->extent.h.own = min_int(LIMIT_COORDINATE, total_height(table, grid));
}

/* Long enough to read, and for each cell that moves to be seen whole. */
static nsec time_page(const struct table *table, const struct grid *grid,
		      const struct grid_page *page)
{
	nsec lasts = table->page_time > 0
			     ? nsec_from_seconds(table->page_time)
			     : earlier(PAGE_LONGEST, PAGE_SHORTEST + (page->count - 1) * SEC);

	for (int column = 0; column < table->column_count; column++) {
		struct text_box style = grid_style(table, grid, column);
		int width = grid->columns[column].w;

		for (int row = page->first; width > 0 && row < page->first + page->count; row++) {
			const struct grid_cell *cell = cell_at(table, grid, row, column);

			if (cell->w > width)
				lasts = later(lasts, text_box_pass_time(
							     &style, table_cell(table, row, column),
							     width, cell->h));
		}
	}
	return lasts;
}

static void fit(const struct table *table, struct grid *grid)
{
	bool has_auto = false;

	grid->font = table->columns[0].box.setting.fonts->builtin;
	grid->scale = 1;
	for (int i = 0; i < table->column_count; i++)
		has_auto |= !table->columns[i].box.setting.font;
	if (has_auto && table->row_count * GLYPH_ROWS < grid->height)
		choose_font(table, grid);
	measure_cells(table, grid);
	fit_columns(table, grid);
	wrap_cells(table, grid);
	break_pages(table, grid);
	if (has_auto)
		grid->extent.h.least = min_int(grid->extent.h.least, GLYPH_ROWS);
	for (int i = 0; grid->page_count > 1 && i < grid->page_count; i++)
		grid->pass += grid->pages[i].lasts = time_page(table, grid, &grid->pages[i]);
}

static size_t grid_size(const struct table *table)
{
	size_t rows = (size_t)table->row_count + 1;

	return sizeof(struct grid) +
	       rows * (sizeof(struct grid_page) + sizeof(struct grid_row) +
		       (size_t)table->column_count * sizeof(struct grid_cell));
}

size_t grids_weight(const struct table *table)
{
	return GRIDS_KEPT * grid_size(table);
}

/* In one block. */
static struct grid *grid_create(const struct table *table, int width, int height, uint32_t admitted)
{
	struct grid *grid = calloc(1, grid_size(table));

	if (!grid)
		return NULL;
	*grid = (struct grid){.width = width, .height = height, .admitted = admitted};
	grid->pages = (struct grid_page *)(grid + 1);
	grid->rows = (struct grid_row *)(grid->pages + table->row_count + 1);
	grid->cells = (struct grid_cell *)(grid->rows + table->row_count + 1);
	fit(table, grid);
	return grid;
}

static void grid_destroy(const struct table *table, struct grid *grid)
{
	for (int i = 0; i < table->row_count * table->column_count; i++)
		shelf_clear(&grid->cells[i].shelf);
	free(grid);
}

const struct grid *table_grid(const struct table *table, int width, int height, struct rect screen)
{
	struct grid **link = table->grids, *grid;
	uint32_t admitted = 0;

	for (int i = 0; i < table->column_count; i++)
		admitted |= (uint32_t)only_admits(&table->columns[i].box.widget.only, screen) << i;
	for (int kept = 1; (grid = *link); link = &grid->next, kept++) {
		if (grid->width == width && grid->height == height && grid->admitted == admitted)
			return grid;
		if (kept == GRIDS_KEPT) {
			grid_destroy(table, grid);
			*link = NULL;
			break;
		}
	}
	if ((grid = grid_create(table, width, height, admitted))) {
		grid->next = *table->grids;
		*table->grids = grid;
	}
	return grid;
}

void grids_destroy(const struct table *table)
{
	for (struct grid *grid = *table->grids, *next; grid; grid = next) {
		next = grid->next;
		grid_destroy(table, grid);
	}
}
