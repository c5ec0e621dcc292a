#include "daemon/adapters/printer.h"

#include <stdlib.h>
#include <string.h>

enum { QUICK_BYTES = 64 << 10, FIRST_ROOM = 512, VALUE_BYTES = 12 };

struct printing {
	struct task task;
	struct printer *printer;
	printer_done *done;
	json_t *json;
	char *line;
	size_t size;
};

struct text {
	char *line;
	size_t size, room;
	bool failed;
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
	struct text *p = context;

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

char *print_line(const json_t *json, size_t *size)
{
	struct text text = {0};

	if (json_dump_callback(json, append, &text, JSON_COMPACT | JSON_REAL_PRECISION(15)) != 0 ||
	    append("\n", 1, &text) != 0 || text.failed) {
		free(text.line);
		return NULL;
	}
	*size = text.size;
	return text.line;
}

static void work(struct task *task)
{
	struct printing *p = (struct printing *)task;

	p->line = print_line(p->json, &p->size);
#ifdef JANSSON_THREAD_SAFE_REFCOUNT
	/* To free a long reply takes about as long as to print it. */
	json_decref(p->json);
	p->json = NULL;
#endif
}

static void on_printed(struct task *task)
{
	struct printing *p = (struct printing *)task;

	json_decref(p->json);
	if (task->cancelled) {
		free(p->line);
	} else {
		p->printer->printing = NULL;
		p->done(p->printer, p->line, p->size);
	}
	free(p);
}

void printer_start(struct printer *printer, struct pool *pool, json_t *json, printer_done *done)
{
	struct printing *p = printer->printing = json ? malloc(sizeof(*p)) : NULL;

	if (!p) {
		json_decref(json);
		done(printer, NULL, 0);
		return;
	}
	*p = (struct printing){{work, on_printed}, printer, done, json};
	/* With no thread to be had, a late reply is better than none. */
	if (printed_size(json, QUICK_BYTES) > QUICK_BYTES && pool_add(pool, &p->task))
		return;
	work(&p->task);
	on_printed(&p->task);
}

void printer_cancel(struct printer *printer)
{
	if (printer->printing)
		task_cancel(&printer->printing->task);
	printer->printing = NULL;
}
