#include "daemon/scene/widgets/table.h"

#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "daemon/scene/text/template.h"

enum { CELL_OVERHEAD = 32, TEMPLATE_BYTES_PER_BYTE = 8 };

#define AT(member) offsetof(struct table, member)

static const struct field fields[] = {
	{"rows", FIELD_ARRAY, AT(rows),
	 "Each is an array of cells, an object for the columns to pick from, or one cell.",
	 .max = LIMIT_BODY_BYTES},
	{"columns", FIELD_ARRAY, AT(column_sources),
	 "Default: one for each item of the longest row, or each key of the rows.",
	 .max = LIMIT_TABLE_COLUMNS},
	{"limit", FIELD_INT, AT(limit), "Only this many of the rows are shown. Default: all.", 1,
	 LIMIT_TABLE_ROWS, .exact = true},
	{"empty", FIELD_TEXT, AT(empty), "Text to show if there are no rows.",
	 .max = LIMIT_TEXT_BYTES},
	{"page_time", FIELD_NUMBER, AT(page_time),
	 "Seconds for each page, unless a cell needs longer to scroll. Default: 3 to 5, by the "
	 "number of rows.",
	 0.1, 3600},
	{0},
};

#define IN_COLUMN(member) offsetof(struct table_column, member)

const struct field table_column_fields[] = {
	{"template", FIELD_TEXT, IN_COLUMN(template),
	 "The cell's text, with paths into the row: {to}, or {0} in an array. Default: the row's "
	 "item in this place.",
	 .max = LIMIT_TEXT_BYTES},
	{"w", FIELD_LENGTH, IN_COLUMN(box.widget.place.w),
	 "Width. Default: that of its widest cell.", SIZE_RANGE},
	{"grow", FIELD_NUMBER, IN_COLUMN(box.widget.grow),
	 "Its share of spare width. It is also the first to give way.", GROW_RANGE},
	{"only", FIELD_OBJECT, IN_COLUMN(box.widget.only.source),
	 "It is left out on screens of other sizes."},
	{0},
};

static json_t *split_line(const char *line, size_t size)
{
	json_t *cells = json_array();

	for (const char *at = line; cells && at <= line + size; at++) {
		size_t length = strcspn(at, "\t\n");

		json_push(&cells, json_stringn(at, length));
		at += length;
	}
	return cells;
}

static json_t *split_lines(const char *text)
{
	json_t *rows = json_array();

	while (rows && *(text += strspn(text, "\r\n"))) {
		size_t size = strcspn(text, "\n");

		json_push(&rows, split_line(text, size));
		text += size;
	}
	return rows;
}

/* Text has a row in each line, with tabs between cells. As a loose list, it would split at words.
 */
static bool expand(json_t *source, const struct widget_context *context, struct error *error)
{
	const char *text = json_string_value(json_object_get(source, "rows"));

	if (!text || (text[0] == '[' && text[strlen(text) - 1] == ']'))
		return true;
	if (strlen(text) > LIMIT_TABLE_BYTES)
		return failure_at(error, "rows", ERR_TOO_LARGE,
				  "rows is %zu bytes of text; the limit is %d", strlen(text),
				  LIMIT_TABLE_BYTES);
	return json_object_set_new(source, "rows", split_lines(text)) == 0 || failure_memory(error);
}

/* What the cells are made from. */
struct reading {
	json_t *rows[LIMIT_TABLE_ROWS];
	const char *keys[LIMIT_TABLE_COLUMNS]; /* of rows that are objects, as they first come */
	int key_count, longest;
};

static bool note_keys(struct reading *r, json_t *row)
{
	const char *key;
	json_t *value;

	json_object_foreach (row, key, value) {
		int i = 0;

		while (i < r->key_count && strcmp(r->keys[i], key) != 0)
			i++;
		if (i == LIMIT_TABLE_COLUMNS)
			return false;
		r->keys[i] = key;
		r->key_count = max_int(r->key_count, i + 1);
	}
	return true;
}

static bool read_rows(struct table *table, struct reading *r, struct error *error)
{
	bool has_columns = json_array_size(table->column_sources) > 0;
	size_t count = json_array_size(table->rows);

	if (table->limit > 0 && count > (size_t)table->limit)
		count = (size_t)table->limit;
	if (count > LIMIT_TABLE_ROWS)
		return failure_at(
			error, "rows", ERR_TOO_LARGE,
			"rows has %zu items; the limit is %d. Set limit to show only the first",
			count, LIMIT_TABLE_ROWS);
	for (size_t i = 0; i < count; i++) {
		json_t *row = json_array_get(table->rows, i);

		if (json_is_null(row))
			continue;
		r->rows[table->row_count++] = row;
		if ((!note_keys(r, row) || json_array_size(row) > LIMIT_TABLE_COLUMNS) &&
		    !has_columns) {
			error_set(error, ERR_TOO_LARGE,
				  "the limit is %d columns. Give columns to pick some",
				  LIMIT_TABLE_COLUMNS);
			error_under_index(error, i);
			return failure_under(error, "rows");
		}
		r->longest =
			max_int(r->longest, json_is_array(row) ? (int)json_array_size(row) : 1);
	}
	table->column_count = has_columns ? (int)json_array_size(table->column_sources)
					  : max_int(1, max_int(r->longest, r->key_count));
	return table->row_count * table->column_count <= LIMIT_TABLE_CELLS ||
	       failure_at(error, "rows", ERR_TOO_LARGE,
			  "the table has %d cells; the limit is %d. Set limit to show only the "
			  "first rows",
			  table->row_count * table->column_count, LIMIT_TABLE_CELLS);
}

/* It starts with the table's style. `source` may be NULL. */
static bool read_column(const struct table *table, struct table_column *column, json_t *source,
			const struct widget_context *context, struct error *error)
{
	const struct field *const tables[] = {table_column_fields, text_box_fields, NULL};

	*column = (struct table_column){table->box};
	column->box.widget = (struct widget){&table_widget, .place = PLACE_DEFAULTS};
	column->box.gap = UNSET;
	column->box.is_cell = true;
	fields_drop_nulls(tables, source);
	if (source && !fields_parse(tables, source, column, error))
		return false;
	if (column->template && !template_check(column->template, NULL, NULL, error))
		return failure_under(error, "template");
	return only_parse(&column->box.widget.only, error) &&
	       text_box_prepare(&column->box, context, error);
}

static bool read_columns(struct table *table, const struct widget_context *context,
			 struct error *error)
{
	struct text_box style = table->box;

	if (!text_box_prepare(&style, context, error))
		return false;
	table->columns = calloc((size_t)table->column_count, sizeof(*table->columns));
	if (!table->columns)
		return failure_memory(error);
	for (int i = 0; i < table->column_count; i++) {
		if (!read_column(table, &table->columns[i],
				 json_array_get(table->column_sources, (size_t)i), context,
				 error)) {
			error_under_index(error, (size_t)i);
			return failure_under(error, "columns");
		}
	}
	return true;
}

/* A row that is one cell is as good as an array of it. */
static json_t *look_up(void *row, const char *path)
{
	if (json_is_array((json_t *)row) || json_is_object((json_t *)row))
		return template_follow(row, path);
	return strcmp(path, "0") == 0 ? row : NULL;
}

static json_t *take_whole(void *item, const char *path)
{
	return item;
}

static json_t *find_item(const struct reading *r, json_t *row, int column)
{
	if (json_is_object(row))
		return column < r->key_count ? json_object_get(row, r->keys[column]) : NULL;
	return json_is_array(row) ? json_array_get(row, (size_t)column) : column == 0 ? row : NULL;
}

/* On one line, and without the spaces that a feed may have left at its end. */
static char *copy_cell(char *text)
{
	size_t length = strlen(text);

	for (char *at = text; (at = strpbrk(at, "\t\n"));)
		*at = ' ';
	while (length > 0 && (text[length - 1] == ' ' || text[length - 1] == '\r'))
		length--;
	return strndup(text, length);
}

static bool fill_cell(struct table *table, const struct reading *r, int index, struct error *error)
{
	int column = index % table->column_count;
	json_t *row = r->rows[index / table->column_count];
	const char *template = table->columns[column].template;
	char text[LIMIT_TEXT_BYTES + 1];

	if (!(template ? template_render_blanks(template, look_up, row, text, sizeof(text), error)
		       : template_render_blanks("{0}", take_whole, find_item(r, row, column), text,
						sizeof(text), error))) {
		error_under_index(error, (size_t)(index / table->column_count));
		return failure_under(error, "rows");
	}
	table->cells[index] = copy_cell(text);
	table->box.widget.needs_fonts |= text_box_needs_fonts(&table->columns[column].box, text);
	return table->cells[index] || failure_memory(error);
}

static bool fill_cells(struct table *table, const struct reading *r, struct error *error)
{
	int count = table->row_count * table->column_count;

	for (int i = 0; i < count; i++) {
		if (!fill_cell(table, r, i, error))
			return false;
		/* Reading a template is work, even if it gives nothing. */
		const char *template = table->columns[i % table->column_count].template;
		size_t size = strlen(table->cells[i]),
		       read = template ? strlen(template) / TEMPLATE_BYTES_PER_BYTE : 0;
		table->bytes += size > read ? size : read;
		if (table->bytes > LIMIT_TABLE_BYTES)
			return failure_at(error, "rows", ERR_TOO_LARGE,
					  "the cells come to more than %d bytes. Set limit to show "
					  "only the first rows",
					  LIMIT_TABLE_BYTES);
	}
	return true;
}

/* The table becomes that one cell. The columns that were asked for have been checked all the same.
 */
static bool say_empty(struct table *table, const struct widget_context *context,
		      struct error *error)
{
	table->row_count = table->column_count = 1;
	table->cells[0] = strdup(table->empty);
	table->bytes = strlen(table->empty);
	if (!table->cells[0])
		return failure_memory(error);
	if (!read_column(table, table->columns, NULL, context, error))
		return false;
	table->columns[0].box.widget.grow = 1;
	table->box.widget.needs_fonts = text_box_needs_fonts(&table->columns[0].box, table->empty);
	return true;
}

static int most_rows_in(const struct table *table, int height)
{
	int lowest = INT_MAX;

	for (int i = 0; i < table->column_count; i++) {
		const struct typesetting *setting = &table->columns[i].box.setting;

		lowest = min_int(lowest, setting->font ? setting->font->height * setting->scale
						       : GLYPH_ROWS);
	}
	return min_int(table->row_count, height / max_int(1, lowest) + 1);
}

#define COST_OF_CELL ((nsec)500)

static void weigh(struct table *table, struct rect room)
{
	struct widget *widget = &table->box.widget;
	size_t cells = (size_t)table->row_count * (size_t)table->column_count;

	widget->weight += (size_t)table->column_count * sizeof(struct table_column) + table->bytes +
			  cells * CELL_OVERHEAD + grids_weight(table);
	widget->reading = (nsec)cells * COST_OF_CELL;
	widget->layout_weight = table->bytes * sizeof(struct placed) +
				cells * (sizeof(struct memo) + sizeof(struct layout));
	widget->cell_count = most_rows_in(table, place_resolve(widget->place, room.w, room.h).h) *
			     table->column_count;
	widget->erases = table->box.invert;
	for (int i = 0; i < table->column_count; i++) {
		widget->letters |= table->columns[i].box.widget.letters;
		widget->erases |= table->columns[i].box.invert;
	}
	widget->ends_in_gap = !widget->erases;
}

/* All the cells are measured; those on one page are drawn. */
static struct cost cost(const struct widget *widget, const struct paint *paint)
{
	const struct table *table = (const struct table *)widget;
	int on_page = most_rows_in(table, paint->box.h);
	struct paint cell = {
		.clip = {0, 0, paint->clip.w, paint->clip.h / max_int(1, on_page - 1)}};
	struct cost all = {0};
	nsec dearest_row = 0;

	cell.box = cell.clip;
	for (int row = 0; row < table->row_count; row++) {
		nsec draw = 0;

		for (int column = 0; column < table->column_count; column++) {
			const struct text_box *style = &table->columns[column].box;
			struct cost its =
				text_box_cost(style, table_cell(table, row, column), &cell);

			/* One that may move or wrap is laid out again at its column's width. */
			all.memo += its.memo * (style->scroll || style->setting.wrap ? 2 : 1);
			draw += its.draw + its.start;
		}
		dearest_row = later(dearest_row, draw);
	}
	all.draw = on_page * dearest_row;
	return all;
}

static void warm(const struct widget *widget, struct paint *paint)
{
	table_grid((const struct table *)widget, paint->box.w, paint->box.h, paint->screen);
}

static bool prepare(struct widget *widget, const struct widget *old,
		    const struct widget_context *context, struct error *error)
{
	struct table *table = (struct table *)widget;
	struct reading reading = {0};

	if (!read_rows(table, &reading, error) || !read_columns(table, context, error))
		return false;
	table->cells =
		calloc((size_t)table->row_count * (size_t)table->column_count + 1, sizeof(char *));
	table->grids = calloc(1, sizeof(struct grid *));
	if (!table->cells || !table->grids)
		return failure_memory(error);
	if (table->row_count == 0 && table->empty ? !say_empty(table, context, error)
						  : !fill_cells(table, &reading, error))
		return false;
	weigh(table, context->room);
	return true;
}

static void release(struct widget *widget)
{
	struct table *table = (struct table *)widget;

	for (int i = 0; table->cells && i < table->row_count * table->column_count; i++)
		free(table->cells[i]);
	if (table->grids)
		grids_destroy(table);
	free(table->grids);
	free(table->cells);
	free(table->columns);
}

/* New rows do not send it back to the first page, or a lively feed would hide all the others. */
static bool continues(const struct widget *widget, const struct widget *old)
{
	return true;
}

static struct extent measure(const struct widget *widget, struct room room, struct instant now)
{
	const struct grid *grid =
		table_grid((const struct table *)widget, room.w, room.h, room.screen);

	return grid ? grid->extent : (struct extent){{UNSET}, {UNSET}};
}

const struct widget_type table_widget = {
	.name = "table",
	.help = "Rows of text, in columns that fit their content. Rows that do not fit come in "
		"pages.",
	.size = sizeof(struct table),
	.defaults = &(const struct table){.box = TEXT_BOX_WITH(OVERFLOW_ELLIPSIS)},
	.fields = {widget_fields, fields, text_box_fields},
	.has_cells = true,
	.draw = pager_draw,
	.cost = cost,
	.warm = warm,
	.expand = expand,
	.prepare = prepare,
	.release = release,
	.continues = continues,
	.measure = measure,
	.pass_end = pager_pass_end,
	.book = pager_book,
	.report = pager_report,
};
