/* One reply on its way out. A long one is made into text off the loop. */
#ifndef DAEMON_ADAPTERS_PRINTER_H
#define DAEMON_ADAPTERS_PRINTER_H

#include <jansson.h>

#include "base/pool.h"

struct printer;

/* It gets `line`, which ends with a newline and no NUL. NULL for want of memory. */
typedef void printer_done(struct printer *printer, char *line, size_t size);

struct printed {
	char *line;
	size_t size, room;
	bool failed;
};

/* Zero it before first use. */
struct printer {
	struct printed parts;
	struct printing *printing; /* while a worker has it */
};

/*
 * It takes `json`, even NULL, of which no part may change any more. `done` follows once, perhaps
 * before this returns, unless it is cancelled.
 */
void printer_start(struct printer *printer, struct pool *pool, json_t *json, printer_done *done);

/* The same for some items of an array, whose last ones will be given to printer_start(). */
void printer_add_part(struct printer *printer, struct pool *pool, json_t *items,
		      void (*done)(struct printer *printer));
void printer_cancel(struct printer *printer);

/* The same on the spot, for what is known to be short. */
char *print_line(const json_t *json, size_t *size);

/* About how long its text will be. It stops counting once that is more than `most`. */
size_t printed_size(json_t *json, size_t most);

#endif
