/* What ties a screen to its variables. A screen that shows none has none. */
#ifndef DAEMON_SCENE_BINDING_H
#define DAEMON_SCENE_BINDING_H

#include "daemon/scene/content.h"
#include "daemon/scene/resolve.h"

/* Why a screen cannot be shown. */
struct hindrance {
	char var[LIMIT_NAME + 1]; /* empty if no one variable is to blame */
	char reason[256];	  /* empty if nothing hinders it; it may quote a value */
};

struct binding {
	struct vars *vars;
	struct screen *screen;
	struct hindrance hindrance;
	size_t weight;
	struct binding_list *queue; /* NULL if it is up to date */
	TAILQ_ENTRY(binding) link;
	int count;
	struct use uses[];
};

/*
 * content_parse(), for a source that may show variables. Only the writer's mistakes are errors:
 * if the values are at fault, the content has blanks, and the binding has the hindrance.
 */
struct content *binding_parse(struct binding **binding, struct scene *scene, json_t *source,
			      const struct content *old, const struct widget_context *context,
			      struct error *error);

/* The content again, with the values as they are now. NULL means a hindrance. */
struct content *binding_reparse(const struct vars *vars, const struct content *old,
				const struct widget_context *context, struct hindrance *hindrance);

/* `path` is that of the variable to blame, or is empty. */
void hindrance_set(struct hindrance *hindrance, const char *path, const struct error *error);

void binding_destroy(struct binding *binding);

/* Puts it at the end of the queue of stale ones, unless it is in it; and takes it out. */
void binding_outdate(struct binding *binding);
void binding_dequeue(struct binding *binding);

/* Moves it to the end of that queue. */
void binding_enqueue(struct binding *binding, struct binding_list *queue);

#endif
