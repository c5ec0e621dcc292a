/*
 * For the table's own files. table.c makes the rows into cells of text, grid.c fits those to a box
 * and breaks them into pages, and pager.c shows one page at a time.
 */
#ifndef DAEMON_SCENE_WIDGETS_TABLE_H
#define DAEMON_SCENE_WIDGETS_TABLE_H

#include "daemon/scene/widgets/text_box.h"

struct table_column {
	struct text_box box; /* the style of its cells; also its w, grow and only */
	const char *template;
};

struct table {
	struct text_box box; /* its gap is the one between columns */
	json_t *rows, *column_sources;
	const char *empty;
	int limit;
	double page_time;

	int row_count, column_count;
	size_t bytes; /* of the cells' text */
	struct table_column *columns;
	char **cells;	     /* row by row */
	struct grid **grids; /* the list of those that have been made, for all views to share */
};

/* The table in a box of one size. */
struct grid {
	struct grid *next;
	int width, height;
	uint32_t admitted; /* a bit for each column that `only` lets in */

	struct font *font; /* for "auto" */
	int scale;
	bool wraps;	      /* some cell has more than one line */
	struct extent extent; /* what it would like */
	struct grid_column {
		int x, w;
	} columns[LIMIT_TABLE_COLUMNS];
	struct grid_cell {
		int w, h; /* of its text */
		struct shelf shelf;
	} * cells;
	struct grid_row {
		int y, h; /* within its page */
	} * rows;
	struct grid_page {
		int first, count, height;
		nsec lasts;
	} * pages;
	int page_count; /* at least 1 */
	nsec pass;	/* through all the pages */
};

static inline const char *table_cell(const struct table *table, int row, int column)
{
	return table->cells[row * table->column_count + column];
}

/* grid.c. It lasts until the next call. NULL for want of memory. */
const struct grid *table_grid(const struct table *table, int width, int height, struct rect screen);
void grids_destroy(const struct table *table);

/* The most that a table's grids can come to keep. */
size_t grids_weight(const struct table *table);

struct text_box grid_style(const struct table *table, const struct grid *grid, int column);

/* pager.c. It may be NULL. */
void pager_destroy(struct pager *pager);
struct movement *pager_movement(struct pager *pager, int cell);

/* The hooks of a widget_type. */
void pager_draw(const struct widget *widget, struct paint *paint);
nsec pager_pass_end(const struct widget *widget, struct paint *paint);
void pager_book(const struct widget *widget, struct paint *paint);
struct motion_report pager_report(const struct widget *widget, struct paint *paint);

#endif
