#include "daemon/adapters/printer.h"

#include <stdlib.h>
#include <string.h>

enum { QUICK_BYTES = 64 << 10, SLOW_TO_FREE = 512 << 10, FIRST_ROOM = 512, VALUE_BYTES = 12 };

struct printing {
	struct task task;
	struct printer *printer;
	json_t *json;
	printer_done *done;
	void (*part_done)(struct printer *printer); /* in place of that, for a part */
	struct printed text;
};

/* Its depth is that of a request, and a few levels more. */
size_t printed_size(json_t *json, size_t most) // NOLINT(misc-no-recursion)
{
	size_t size = VALUE_BYTES + json_string_length(json);

	for (size_t i = 0; size <= most && i < json_array_size(json); i++)
		size += printed_size(json_array_get(json, i), most - size);
	for (void *at = json_object_iter(json); size <= most && at;
	     at = json_object_iter_next(json, at))
		size += json_object_iter_key_len(at) +
			printed_size(json_object_iter_value(at), most - size);
	return size;
}

/* json_dumps() would hold the text three times over, and does not notice every failure. */
static int append(const char *text, size_t size, void *context)
{
	struct printed *p = context;

	if (p->size + size > p->room) {
		size_t room = p->size + p->size / 2 + size + FIRST_ROOM;
		char *grown = realloc(p->line, room);

		p->failed |= !grown;
		if (!grown)
			return -1;
		p->line = grown;
		p->room = room;
	}
	memcpy(p->line + p->size, text, size);
	p->size += size;
	return 0;
}

static void put(struct printed *text, const char *piece)
{
	text->failed |= append(piece, strlen(piece), text) != 0;
}

static void print(struct printed *text, const json_t *json, size_t flags)
{
	flags |= JSON_COMPACT | JSON_REAL_PRECISION(15);
	text->failed |= json_dump_callback(json, append, text, flags) != 0;
}

static void print_items(struct printed *text, const json_t *items)
{
	if (json_array_size(items) == 0)
		return;
	put(text, text->size > 0 ? "," : "[");
	print(text, items, JSON_EMBED);
}

/* NULL if any of it has failed. */
static char *take_line(struct printed *text, size_t *size)
{
	if (text->failed)
		free(text->line);
	*size = text->failed ? 0 : text->size;
	return text->failed ? NULL : text->line;
}

char *print_line(const json_t *json, size_t *size)
{
	struct printed text = {0};

	print(&text, json, 0);
	put(&text, "\n");
	return take_line(&text, size);
}

static void work(struct task *task)
{
	struct printing *p = (struct printing *)task;
	bool in_parts = p->part_done || p->text.size > 0;

	if (in_parts)
		print_items(&p->text, p->json);
	else
		print(&p->text, p->json, 0);
	if (!p->part_done)
		put(&p->text, in_parts ? "]\n" : "\n");
#ifdef JANSSON_THREAD_SAFE_REFCOUNT
	/* A shorter one is better freed by the loop, which would have to wait for malloc's lock. */
	if (printed_size(p->json, SLOW_TO_FREE) > SLOW_TO_FREE) {
		json_decref(p->json);
		p->json = NULL;
	}
#endif
}

static void deliver(struct printing *p)
{
	size_t size;

	p->printer->printing = NULL;
	if (p->part_done) {
		p->printer->parts = p->text;
		p->part_done(p->printer);
		return;
	}
	char *line = take_line(&p->text, &size);
	p->done(p->printer, line, size);
}

static void on_printed(struct task *task)
{
	struct printing *p = (struct printing *)task;

	json_decref(p->json);
	if (task->cancelled)
		free(p->text.line);
	else
		deliver(p);
	free(p);
}

static void start(struct printing order, struct pool *pool)
{
	struct printer *printer = order.printer;
	struct printing *p = printer->printing = order.json ? malloc(sizeof(*p)) : NULL;

	order.text = printer->parts;
	printer->parts = (struct printed){0};
	if (!p) {
		json_decref(order.json);
		order.text.failed = true;
		deliver(&order);
		return;
	}
	*p = order;
	/* With no thread to be had, a late reply is better than none. */
	if (printed_size(p->json, QUICK_BYTES) + p->text.size > QUICK_BYTES &&
	    pool_add_urgent(pool, &p->task))
		return;
	work(&p->task);
	on_printed(&p->task);
}

void printer_start(struct printer *printer, struct pool *pool, json_t *json, printer_done *done)
{
	start((struct printing){{work, on_printed}, printer, json, done}, pool);
}

void printer_add_part(struct printer *printer, struct pool *pool, json_t *items,
		      void (*done)(struct printer *printer))
{
	start((struct printing){{work, on_printed}, printer, items, .part_done = done}, pool);
}

void printer_cancel(struct printer *printer)
{
	if (printer->printing)
		task_cancel(&printer->printing->task);
	free(printer->parts.line);
	*printer = (struct printer){0};
}
